from collections.abc import Sequence

from pricing.model.deadline import Deadline
from pricing.model.instance import Instance

class PaperPricer:
    def __init__(
        self,
        instance: Instance,
        first: Sequence[int],
        heads: Sequence[int],
        max_columns: int,
        max_labels_per_node: int,
        max_bytes: int,
    ) -> None: ...
    def price(
        self,
        trip_duals: Sequence[float],
        fleet_dual: float,
        vehicle: int,
        start: int,
        end: int,
        deadline: Deadline,
        max_steps: float,
    ) -> tuple[list[tuple[tuple[int, ...], tuple[int, ...]]], int]: ...
