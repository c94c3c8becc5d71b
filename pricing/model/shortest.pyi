import numpy as np
from numpy.typing import NDArray

def shortest_times(travel: NDArray[np.int32], dwell: int) -> NDArray[np.int32]: ...
