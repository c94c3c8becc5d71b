from numpy.typing import ArrayLike

from pricing.pull import Pull
from pricing.states import StateGraph

SHIFTS_AT_ONCE: int

class Guide:
    steps: int
    def __init__(self, graph: StateGraph, cells_per_state: float, bias: float) -> None: ...
    def update(
        self, prizes: ArrayLike, pull: Pull, depot: int, first_start: int, spacing: int, shifts: int
    ) -> None: ...
