from collections.abc import Sequence

from pricing.model.instance import Instance

class Timetable:
    holds: bool
    def __init__(self, instance: Instance, tours: Sequence[tuple[int, Sequence[int], Sequence[int]]]) -> None: ...
    def written(self) -> list[tuple[int, int, list[int], list[int]]]: ...
