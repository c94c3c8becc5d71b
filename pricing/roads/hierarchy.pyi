from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

class Hierarchy:
    def __init__(
        self, vertices: int, tail: NDArray[np.int32], head: NDArray[np.int32], weight: NDArray[np.int32]
    ) -> None: ...
    def label(
        self, ends: Sequence[tuple[int, int]], lanes: Sequence[tuple[int, int]], leaving: bool
    ) -> NDArray[np.int32]: ...
