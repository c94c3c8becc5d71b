from collections.abc import Sequence

from pricing.model.instance import Instance

class Lateness:
    def __init__(
        self,
        instance: Instance,
        drive: float,
        dwell: float,
        opens: Sequence[int],
        closes: Sequence[int],
        allowance: float,
        limit: float,
    ) -> None: ...
    def chances(self, vehicle: int, nodes: Sequence[int], start: int) -> list[float]: ...
