import numpy as np
from numpy.typing import ArrayLike, NDArray

from pricing.labeling.completion_bound import CompletionBound
from pricing.labeling.completion_estimate import CompletionEstimate
from pricing.labeling.state_graph import StateGraph
from pricing.model.deadline import Deadline

_Route = tuple[int, tuple[int, ...], tuple[int, ...], int]

class Pricer:
    steps: int
    def __init__(self, graph: StateGraph) -> None: ...
    def heuristic(
        self,
        estimate: CompletionEstimate,
        starts: ArrayLike,
        floor: float,
        leeway: float,
        width: int,
        per_shift: int,
        deadline: Deadline,
    ) -> list[_Route]: ...
    def exact(
        self,
        bound: CompletionBound,
        vehicle: int,
        ranges: ArrayLike,
        floor: float,
        width: int,
        max_labels: int,
        per_range: int,
        deadline: Deadline,
    ) -> tuple[list[_Route], float, NDArray[np.float64]]: ...
