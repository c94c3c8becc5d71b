"""The limits on the fleet as a whole: how many shifts there are, how many overlap, and which van drives each."""

import heapq
from collections.abc import Iterator

from jrtjax.problem.checker.faults import Fault
from jrtjax.problem.schedule import Route, Schedule, vehicle_type_of
from jrtjax.problem.service import VehicleType
from jrtjax.problem.words import counted, in_words


def fleet_faults(schedule: Schedule, fleet: tuple[VehicleType, ...], max_at_once: int | None) -> Iterator[Fault]:
    numbered = list(enumerate(schedule.routes, 1))
    yield from _surplus_runs(schedule, numbered, fleet)
    named: set[str] = set()
    for route in schedule.routes:
        if route.vehicle in named:
            yield Fault("fleet", f"two runs are named {route.vehicle}")
        elif route.vehicle:
            named.add(route.vehicle)
    by_start = sorted(numbered, key=lambda entry: (entry[1].shift_start, entry[1].shift_end))
    yield from _vans_in_two_places(by_start)
    if max_at_once is not None:
        yield from _too_many_at_once(by_start, max_at_once)


def _surplus_runs(
    schedule: Schedule, numbered: list[tuple[int, Route]], fleet: tuple[VehicleType, ...]
) -> Iterator[Fault]:
    """The surplus is attributed to the runs that are recorded as extra, and then to the last ones."""
    extra = {exception.vehicle for exception in schedule.exceptions if exception.rule == "fleet"}
    runs: dict[str, list[int]] = {kind.name: [] for kind in fleet}
    for number, route in sorted(numbered, key=lambda entry: entry[1].vehicle in extra):
        if kind := vehicle_type_of(route, fleet):
            runs[kind.name].append(number)
    for kind in fleet:
        of_type = f" of type {kind.name}" if len(fleet) > 1 else ""
        for number in runs[kind.name][kind.count :]:
            message = f"the day has {counted(len(runs[kind.name]), 'run')}{of_type}, and the fleet allows {kind.count}"
            yield Fault("fleet", message, number, size=1)


def _vans_in_two_places(by_start: list[tuple[int, Route]]) -> Iterator[Fault]:
    back_at: dict[str, int] = {}
    for number, route in by_start:
        if route.van and (size := back_at.get(route.van, 0) - route.shift_start) > 0:
            yield Fault("van", f"it pulls out {in_words(size)} before van {route.van} is back", number, size=size)
        back_at[route.van] = max(back_at.get(route.van, 0), route.shift_end)


def _too_many_at_once(by_start: list[tuple[int, Route]], limit: int) -> Iterator[Fault]:
    """A fault's size is the time for which its shift overlaps `limit` shifts that started no later."""
    ends: list[int] = []
    peak = limit
    for number, route in by_start:
        while ends and ends[0] <= route.shift_start:
            heapq.heappop(ends)
        if len(ends) >= limit and route.shift_end > route.shift_start:
            size = min([route.shift_end, *heapq.nlargest(limit, ends)]) - route.shift_start
            message = f"for {in_words(size)} it makes more than {counted(limit, 'van')} on the road at once"
            yield Fault("max_at_once", message, number, size=size)
            peak = max(peak, len(ends) + 1)
        heapq.heappush(ends, route.shift_end)
    if (size := len({route.van for _, route in by_start if route.van}) - peak) > 0:
        yield Fault("van", f"the runs name {counted(peak + size, 'van')}, and the fleet has {limit}", size=size)
