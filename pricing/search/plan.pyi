from collections.abc import Sequence

from pricing.model.instance import Instance

class Plan:
    def __init__(
        self, instance: Instance, vehicles: Sequence[int], weight: Sequence[int], home: Sequence[int], move_cost: int
    ) -> None: ...
