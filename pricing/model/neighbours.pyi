import numpy as np
from numpy.typing import NDArray

from pricing.model.instance import Instance

def nearest_trips(instance: Instance, count: int, time_weight: float) -> NDArray[np.int32]: ...
