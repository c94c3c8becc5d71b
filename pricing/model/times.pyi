import numpy as np
from numpy.typing import NDArray

class Table:
    def between(self, origin: int, destination: int) -> int: ...
    def pairwise(self, origins: NDArray[np.int32], destinations: NDArray[np.int32]) -> NDArray[np.int32]: ...

class Matrix(Table):
    def __init__(self, cells: NDArray[np.int32]) -> None: ...

class GreatCircles(Table):
    def __init__(
        self, degrees: NDArray[np.float64], radius_km: float, road_factor: float, speed_kmh: float
    ) -> None: ...

class LeastDetours(Table):
    def __init__(self, direct: Table, leave: NDArray[np.int32], enter: NDArray[np.int32]) -> None: ...
