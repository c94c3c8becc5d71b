import numpy as np
from numpy.typing import ArrayLike, NDArray

from pricing.guide import Guide
from pricing.halt import Halt
from pricing.outlook import Outlook
from pricing.states import StateGraph

class Pricer:
    steps: int
    def __init__(self, graph: StateGraph) -> None: ...
    def guided(
        self, guide: Guide, starts: ArrayLike, floor: float, leeway: float, width: int, per_shift: int, halt: Halt
    ) -> list[tuple[int, tuple[int, ...], int]]: ...
    def exact(
        self, outlook: Outlook, vehicle: int, ranges: ArrayLike, floor: float, width: int, max_labels: int, halt: Halt
    ) -> tuple[list[tuple[int, tuple[int, ...], int]], float, NDArray[np.float64]]: ...
