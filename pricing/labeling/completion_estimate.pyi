from numpy.typing import ArrayLike

from pricing.labeling.charges import Charges
from pricing.labeling.state_graph import StateGraph
from pricing.labeling.state_space import ArcPrizes

SHIFTS_AT_ONCE: int

class CompletionEstimate:
    steps: int
    def __init__(self, graph: StateGraph, cells_per_state: float, bias: float) -> None: ...
    def update(
        self,
        prizes: ArrayLike,
        arc_prizes: ArcPrizes,
        charges: Charges,
        depot: int,
        first_start: int,
        spacing: int,
        shifts: int,
    ) -> None: ...
