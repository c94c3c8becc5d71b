from collections.abc import Sequence

from pricing.model.instance import Instance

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
    ) -> None: ...
