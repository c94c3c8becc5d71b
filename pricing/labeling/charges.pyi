from collections.abc import Sequence

from pricing.model.instance import Instance

MAX_CUTS: int

class Charges:
    def __init__(
        self,
        instance: Instance,
        shifts: Sequence[tuple[float, ...]] = (),
        arcs: Sequence[tuple[int, float]] = (),
        arc_count: int = 0,
        cuts: Sequence[tuple[tuple[int, ...], float]] = (),
    ) -> None: ...
