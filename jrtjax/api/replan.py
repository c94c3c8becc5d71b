"""Mend a schedule during the day."""

import time
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from jrtjax.api.arguments import AnySchedule, as_schedule, check_effort, checked_trips
from jrtjax.api.inputs import travel_times
from jrtjax.api.result import Result
from jrtjax.operations.replan.replanner import replanned
from jrtjax.operations.replan.request import request_of
from jrtjax.problem.checker.changes import Change, changes_between
from jrtjax.problem.checker.faults import Fault
from jrtjax.problem.checker.schedule import check
from jrtjax.problem.clock import FOREVER, parse_clock
from jrtjax.problem.errors import require
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Trip, Trips
from jrtjax.problem.words import counted
from jrtjax.solver.budget import Budget

TALLIED = ("cancelled", "added", "refused", "dropped", "moved", "retimed")


@dataclass(frozen=True, eq=False, repr=False)
class Replan(Result):
    """A result with its `changes`. `faults` is what the checker finds in it: the past cannot be mended, and a rider
    who has been taken out stays so even when no vehicle can bring them home."""

    changes: tuple[Change, ...] = ()
    faults: tuple[Fault, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "faults", tuple(check(self.trips, self.service, self.travel, self.schedule)))

    def summary(self) -> str:
        """What changed, the most urgent first, then any rule that is broken, then the totals."""
        kinds = Counter(change.kind for change in self.changes)
        tally = ", ".join(f"{kinds[kind]} {kind}" for kind in TALLIED)
        lines = [*map(str, self.changes)] or ["Nothing changes."]
        lines += [f"BROKEN RULE: {fault}" for fault in self.faults]
        return "\n".join([*lines, f"{counted(self.served, 'trip')} served, {len(self.unserved):,} not: {tally}."])


def replan(
    trips: Trips | Iterable[Trip],
    service: Service,
    schedule: AnySchedule,
    *,
    now: str | int,
    cancel: Iterable[str] = (),
    out_of_service: Iterable[str] = (),
    time_limit: float = 2.5,
    seed: int = 0,
    work: float | None = None,
) -> Replan:
    """The schedule from `now` ("HH:MM", or seconds) on, with as few trips moved as can be found.

    `trips` are the bookings as they now stand: one that the schedule lacks is new, and one that only the schedule has
    is cancelled, as are those in `cancel`. The vehicles in `out_of_service` set down their riders and go home.
    """
    began = time.monotonic()
    check_effort(time_limit, work, seed)
    trips, schedule, cancel = checked_trips(trips, service), as_schedule(schedule), _names(cancel)
    now = parse_clock(now) if isinstance(now, str) else now
    require(isinstance(now, int) and 0 <= now < FOREVER, 'now must be a time of the service day, such as "10:30"')
    require(not service.travel.time_scale, "a benchmark instance has no time of day, so it cannot be re-planned")
    travel = travel_times(trips, service)
    request = request_of(schedule, trips, service, travel, now, cancel, _names(out_of_service))
    # Kept back for setting up the search, the reasons and the checker.
    seconds = time_limit - (time.monotonic() - began) - 0.0002 * len(trips)
    new = replanned(request, Budget(seconds) if work is None else Budget(work, counted=True), seed)
    changes = changes_between(request.schedule, new, [name for name in cancel if name in request.begun])
    statistics = {"seconds": time.monotonic() - began}
    return Replan(new, trips, request.service, travel, statistics, schedule, changes)


def _names(given: Iterable[str]) -> list[str]:
    names = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    return list(dict.fromkeys(map(str, names)))
