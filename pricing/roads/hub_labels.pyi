import numpy as np
from numpy.typing import NDArray

from pricing.model.times import Table

class HubLabels(Table):
    def __init__(
        self, hubs: NDArray[np.int32], first: NDArray[np.int32], ticks_a_second: int, penalty: int
    ) -> None: ...
