from numpy.typing import ArrayLike

from pricing.labeling.state_graph import StateGraph
from pricing.model.deadline import Deadline

class CompletionBound:
    settled: bool
    steps: int
    def __init__(self, graph: StateGraph) -> None: ...
    def update(
        self,
        prizes: ArrayLike,
        depot: int,
        opens: int,
        ends: ArrayLike,
        rewards: ArrayLike,
        max_gains: int,
        deadline: Deadline,
    ) -> None: ...
    def from_depot(self, start: int) -> float: ...
