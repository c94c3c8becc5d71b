from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pricing.model.times import Table

class Adjusted(Table):
    def __init__(
        self,
        plain: Table,
        degrees: NDArray[np.float64],
        weights: NDArray[np.float64],
        curve: Sequence[tuple[float, float]],
        by_heading: Sequence[float],
    ) -> None: ...
