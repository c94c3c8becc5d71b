from collections.abc import Mapping, Sequence

from numpy.typing import ArrayLike

from pricing.model.times import Table

class Instance:
    def __init__(
        self,
        *,
        travel: Table,
        shortest: Table,
        distance: Table | None,
        vehicles: Sequence[Mapping[str, object]],
        periods: Sequence[Mapping[str, object]],
        **arrays: ArrayLike,
    ) -> None: ...
