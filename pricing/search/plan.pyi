from collections.abc import Sequence

from pricing.model.instance import Instance
from pricing.search.lateness import Lateness
from pricing.search.shifts import Wages

class Plan:
    def __init__(
        self,
        instance: Instance,
        vehicles: Sequence[int],
        starts: Sequence[int],
        weight: Sequence[int],
        home: Sequence[int],
        stays: Sequence[bool],
        move_cost: int,
        max_moves: int,
        lateness: Lateness | None,
        max_at_once: int,
        busy: Sequence[tuple[int, int]],
        accuracy: Wages,
    ) -> None: ...
