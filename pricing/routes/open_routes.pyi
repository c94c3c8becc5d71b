from collections.abc import Sequence

from pricing.model.instance import Instance

class OpenRoutes:
    def __init__(
        self, instance: Instance, vehicles: Sequence[int], routes: Sequence[Sequence[int]], waits_for: Sequence[int]
    ) -> None: ...
    def narrow(self, node: int, earliest: int, latest: int) -> None: ...
