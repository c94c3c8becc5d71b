"""Mend a schedule during the day."""

import time
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

from jrtjax.api.arguments import AnySchedule, as_schedule, check_effort, checked_trips
from jrtjax.api.inputs import travel_times
from jrtjax.api.result import Result
from jrtjax.operations.replan.broken_promises import broken_promises
from jrtjax.operations.replan.changes import Change, changes_between
from jrtjax.operations.replan.news import News
from jrtjax.operations.replan.replanner import replanned
from jrtjax.operations.replan.request import request_of
from jrtjax.problem.checker.faults import Fault
from jrtjax.problem.checker.schedule import check
from jrtjax.problem.clock import FOREVER, HOUR, MINUTE, parse_clock
from jrtjax.problem.errors import JrtjaxError, require
from jrtjax.problem.geography.travel import TravelTimes
from jrtjax.problem.messages import shown
from jrtjax.problem.schedule import Stop
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Trip, Trips
from jrtjax.problem.words import counted
from jrtjax.solver.budget import Budget

TALLIED = ("cancelled", "added", "refused", "dropped", "moved", "retimed")
LONGEST_DELAY = 24 * HOUR

# "HH:MM", or seconds.
Time = str | int
# A trip, "pickup" or "dropoff", and a time.
Report = tuple[str, str, Time]


@dataclass(frozen=True, eq=False, repr=False)
class Replan(Result):
    """A result with its `changes`. `faults` is what the checker finds in it: the past cannot be mended, and a rider
    who has been taken out stays so even when no vehicle can bring them home.

    `broken_promises` has a sentence for each promised trip that is dropped, or that will be late from now on.
    """

    changes: tuple[Change, ...] = ()
    faults: tuple[Fault, ...] = ()
    broken_promises: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "faults", tuple(check(self.trips, self.service, self.travel, self.schedule)))

    def summary(self) -> str:
        """What changed, the most urgent first, then any rule that is broken, then the totals."""
        kinds = Counter(change.kind for change in self.changes)
        tally = ", ".join(f"{kinds[kind]} {kind}" for kind in TALLIED)
        lines = [*map(str, self.changes)] or ["Nothing changes."]
        lines += [f"BROKEN RULE: {fault}" for fault in self.faults]
        if (cost := self.schedule.operating_cost) is not None:
            before = self.earlier.operating_cost if self.earlier else None
            lines.append(f"The day costs {cost:,.2f}" + ("." if before in (None, cost) else f" (was {before:,.2f})."))
        return "\n".join([*lines, f"{counted(self.served, 'trip')} served, {len(self.unserved):,} not: {tally}."])


class BrokenPromiseError(JrtjaxError):
    """A strict `replan` found no way to keep every promise. `replan` holds the best that it did find."""

    def __init__(self, replan: Replan) -> None:
        super().__init__("\n  ".join(["no plan was found that keeps every promise:", *replan.broken_promises]))
        self.replan = replan


def replan(
    trips: Trips | Iterable[Trip],
    service: Service,
    schedule: AnySchedule,
    *,
    now: Time,
    cancel: Iterable[str] = (),
    out_of_service: Iterable[str] = (),
    no_show: Iterable[str] = (),
    late: Mapping[str, float] | None = None,
    done: Iterable[Report] = (),
    expected: Iterable[Report] = (),
    ready: Mapping[str, Time] | None = None,
    strict: bool = False,
    travel: TravelTimes | None = None,
    time_limit: float = 2.5,
    seed: int = 0,
    work: float | None = None,
) -> Replan:
    """The schedule from `now` on, with as few trips moved as can be found. Times are "HH:MM", or seconds.

    `trips` are the bookings as they now stand: one that the schedule lacks is new, and one that only the schedule has
    is cancelled, as are those in `cancel`. The vehicles in `out_of_service` set down their riders and go home.
    `late` gives the minutes by which a vehicle will miss its next stop's time, and `ready` the time from which a
    will-call trip's rider can be picked up. `done` and `expected` hold (trip, "pickup" or "dropoff", time) for stops
    that were made, and that are still to be made. The new schedule remembers all this, so give each piece of news once.

    With `strict`, a plan that drops a promised trip or makes one late raises BrokenPromiseError. `travel`, from an
    earlier result, saves working the travel times out again if it has every place.
    """
    began = time.monotonic()
    check_effort(time_limit, work, seed)
    trips, schedule = checked_trips(trips, service), as_schedule(schedule)
    require(not service.travel.time_scale, "a benchmark instance has no time of day, so it cannot be re-planned")
    news = News(
        now=_time("now", now),
        cancel=_names(cancel),
        no_show=_names(no_show),
        out_of_service=_names(out_of_service),
        late={name: _delay(minutes) for name, minutes in _by_name("late", late).items()},
        done=_stops("done", done),
        expected=_stops("expected", expected),
        ready={name: _time("ready", at) for name, at in _by_name("ready", ready).items()},
    )
    travel = _travel(trips, service, travel)
    request = request_of(schedule, trips, service, travel, news)
    # Kept back for setting up the search, the reasons and the checker.
    seconds = time_limit - (time.monotonic() - began) - 0.0002 * len(trips)
    new = replanned(request, Budget(seconds) if work is None else Budget(work, counted=True), seed)
    changes = changes_between(request.schedule, new, [name for name in news.cancel if name in request.begun])
    # The time at which a rider was picked up is no news to whoever reported it.
    changes = tuple(change for change in changes if change.kind != "retimed" or change.trip_id not in request.begun)
    broken = broken_promises(request, new, changes)
    statistics = {"seconds": time.monotonic() - began}
    result = Replan(new, request.trips, request.service, travel, statistics, schedule, changes, (), broken)
    if strict and broken:
        raise BrokenPromiseError(result)
    return result


def _travel(trips: Trips, service: Service, known: TravelTimes | None) -> TravelTimes:
    require(known is None or isinstance(known, TravelTimes), "travel must be the `travel` of an earlier result")
    places = {place for trip in (*trips, *trips.will_call) for place in (trip.pickup, trip.dropoff)}
    places.update(place for kind in service.vehicle_types for place in (kind.depot, kind.last_depot))
    return known if known and known.index.keys() >= places else travel_times(trips, service)


def _names(given: Iterable[str]) -> list[str]:
    names = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    return list(dict.fromkeys(map(str, names)))


def _by_name(argument: str, given: Mapping[str, Any] | None) -> dict[str, Any]:
    require(given is None or isinstance(given, Mapping), f"{argument} must be a dict by name, not {shown(given)}")
    return {str(name): value for name, value in (given or {}).items()}


def _time(argument: str, given: Time) -> int:
    seconds = parse_clock(given) if isinstance(given, str) else given
    valid = isinstance(seconds, int) and 0 <= seconds < FOREVER // 2
    require(valid, f'{argument} must be a time of the service day, such as "10:30"')
    return seconds


def _delay(minutes: float) -> int:
    valid = isinstance(minutes, Real) and 0 <= minutes * MINUTE <= LONGEST_DELAY
    require(valid, f"late: {shown(minutes)} is not a number of minutes from 0 to {LONGEST_DELAY // MINUTE}")
    return round(minutes * MINUTE)


def _stops(argument: str, given: Iterable[Report]) -> list[Stop]:
    form = f'{argument} must be a list of (trip, "pickup" or "dropoff", time)'
    require(isinstance(given, Iterable), form)
    reports: list[Any] = list(given)
    for one in reports:
        valid = isinstance(one, tuple | list) and len(one) == 3 and one[1] in ("pickup", "dropoff")
        require(valid, f"{form}, and {shown(one)} is not one")
    return list(dict.fromkeys(Stop(str(trip), kind, _time(argument, at)) for trip, kind, at in reports))
