import numpy as np
from numpy.typing import ArrayLike, NDArray

from pricing.master.pool import Pool
from pricing.master.rounding_bonus import RoundingBonus

class Proximal:
    steps: int
    def __init__(
        self,
        pool: Pool,
        legs: ArrayLike,
        first_leg: ArrayLike,
        counts: ArrayLike,
        duals: tuple[ArrayLike, ArrayLike, ArrayLike],
        served: ArrayLike,
        limits: ArrayLike,
        seed: int,
    ) -> None: ...
    def duals(self) -> tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.float64]]: ...
    def riders(self) -> NDArray[np.float64]: ...
    def solve(self, worth: ArrayLike, rounding: RoundingBonus, penalty: float, updates: int, sweeps: int) -> float: ...
