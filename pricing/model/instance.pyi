import numpy as np
from numpy.typing import NDArray

class Instance:
    def __init__(
        self,
        stops: NDArray[np.int32],
        vehicles: NDArray[np.int32],
        travel: NDArray[np.int32],
        shortest: NDArray[np.int32],
        max_ride: NDArray[np.int32],
        rider: NDArray[np.int32],
        leg_order: NDArray[np.int32],
    ) -> None: ...
