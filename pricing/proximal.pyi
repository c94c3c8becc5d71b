import numpy as np
from numpy.typing import ArrayLike, NDArray

from pricing.pool import Pool
from pricing.pull import Pull

class Proximal:
    steps: int
    def __init__(
        self,
        pool: Pool,
        legs: ArrayLike,
        first_leg: ArrayLike,
        counts: ArrayLike,
        prices: ArrayLike,
        rents: ArrayLike,
        served: ArrayLike,
        seed: int,
    ) -> None: ...
    def duals(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]: ...
    def riders(self) -> NDArray[np.float64]: ...
    def solve(self, worth: ArrayLike, pull: Pull, penalty: float, updates: int, sweeps: int) -> float: ...
