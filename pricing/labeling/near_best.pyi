import numpy as np
from numpy.typing import NDArray

from pricing.labeling.completion_bound import CompletionBound

def near_best(bound: CompletionBound, count: int, most_loss: float, spacing: int) -> NDArray[np.int32]: ...
