from numpy.typing import ArrayLike

from pricing.labeling.state_graph import StateGraph
from pricing.model.deadline import Deadline

class CompletionBound:
    settled: bool
    steps: int
    def __init__(self, graph: StateGraph) -> None: ...
    def update(self, prizes: ArrayLike, vehicle: int, max_gains: int, deadline: Deadline) -> None: ...
