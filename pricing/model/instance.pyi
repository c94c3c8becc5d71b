from collections.abc import Mapping, Sequence

from numpy.typing import ArrayLike

class Instance:
    def __init__(
        self, *, vehicles: Sequence[Mapping[str, object]], periods: Sequence[Mapping[str, object]], **arrays: ArrayLike
    ) -> None: ...
