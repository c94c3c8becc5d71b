from numpy.typing import ArrayLike

from pricing.halt import Halt
from pricing.states import StateGraph

class Outlook:
    settled: bool
    steps: int
    def __init__(self, graph: StateGraph) -> None: ...
    def update(self, prizes: ArrayLike, max_gains: int, halt: Halt) -> None: ...
