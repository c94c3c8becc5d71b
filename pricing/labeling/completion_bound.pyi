from numpy.typing import ArrayLike

from pricing.labeling.charges import Charges
from pricing.labeling.state_graph import StateGraph
from pricing.model.deadline import Deadline

class CompletionBound:
    complete: bool
    steps: int
    def __init__(self, graph: StateGraph) -> None: ...
    def update(
        self,
        prizes: ArrayLike,
        charges: Charges,
        depot: int,
        opens: int,
        ends: ArrayLike,
        rewards: ArrayLike,
        max_gains: int,
        deadline: Deadline,
        exact: bool = True,
    ) -> None: ...
    def from_depot(self, start: int) -> float: ...
