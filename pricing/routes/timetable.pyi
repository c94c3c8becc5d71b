from collections.abc import Sequence

from pricing.model.instance import Instance

def timetable(
    instance: Instance, vehicles: Sequence[int], routes: Sequence[Sequence[int]], breaks: Sequence[int]
) -> list[tuple[int, int, int | None, list[int]]] | None: ...
