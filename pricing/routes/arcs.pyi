import numpy as np
from numpy.typing import NDArray

from pricing.model.deadline import Deadline
from pricing.model.instance import Instance

def servable_trips(instance: Instance) -> NDArray[np.bool_]: ...
def all_arcs(instance: Instance) -> tuple[NDArray[np.int32], NDArray[np.int32]]: ...
def closest_arcs(
    instance: Instance, per_stop: int, deadline: Deadline
) -> tuple[NDArray[np.int32], NDArray[np.int32]]: ...
