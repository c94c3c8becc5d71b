from collections.abc import Sequence

from pricing.model.instance import Instance

class Timetable:
    holds: bool
    def __init__(
        self, instance: Instance, tours: Sequence[tuple[int, Sequence[int], Sequence[int], int, int]]
    ) -> None: ...
    def written(self, end_early: bool = False) -> list[tuple[int, int, list[tuple[int, int, bool]], list[int]]]: ...
