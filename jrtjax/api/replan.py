"""Repair a schedule during the day."""

import time
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

from jrtjax.api.arguments import AnySchedule, as_schedule, check_effort, checked_trips
from jrtjax.api.inputs import travel_times
from jrtjax.api.result import Result
from jrtjax.operations.changes import Change
from jrtjax.operations.known_times import KnownTimes
from jrtjax.operations.stored.written_day import Reports, replanned
from jrtjax.problem.checker.faults import Fault
from jrtjax.problem.checker.schedule import check
from jrtjax.problem.clock import FOREVER, HOUR, MINUTE, parse_clock
from jrtjax.problem.errors import JrtjaxError, require
from jrtjax.problem.geography.travel import TravelTimes
from jrtjax.problem.messages import shown
from jrtjax.problem.schedule import RuleException, Stop
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Trip, Trips
from jrtjax.problem.words import counted

TALLIED = ("cancelled", "added", "refused", "dropped", "moved", "retimed")
LONGEST_DELAY = 24 * HOUR

# "HH:MM", or seconds.
Time = str | int
# A trip, "pickup" or "dropoff", and a time.
Report = tuple[str, str, Time]


@dataclass(frozen=True, eq=False, repr=False)
class Replan(Result):
    """A result with its `changes`. `faults` is what the checker finds in it: the past cannot be changed, and without
    `rescue` a rider who has been taken out may have no way home.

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
        lines += [f"EXCEPTION: {_in_words(exception)}" for exception in self.schedule.exceptions]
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
    rescue: bool = False,
    breakdown: Iterable[str] = (),
    back_in_service: Iterable[str] = (),
) -> Replan:
    """The schedule from `now` on, with as few trips moved as can be found. Times are "HH:MM", or seconds.

    `trips` are the bookings as they now stand: one that the schedule lacks is new, and one that only the schedule has
    is cancelled, as are those in `cancel`. The vehicles in `out_of_service` set down their riders and go home.
    Those in `breakdown` stop where they are, and others collect their riders. `back_in_service` ends either.
    `late` gives the minutes by which a vehicle will miss its next stop's time, and `ready` the time from which a
    will-call trip's rider can be picked up. `done` and `expected` hold (trip, "pickup" or "dropoff", time) for stops
    that were made, and that are still to be made. The new schedule remembers all this, so give each report once.

    With `rescue`, every rider who has been taken out is brought home, and the rules that this breaks are recorded in
    the schedule's `exceptions`. With `strict`, a plan that drops a promised trip or makes one late raises
    BrokenPromiseError. `travel`, from an earlier result, saves working the travel times out again.
    """
    began = time.monotonic()
    check_effort(time_limit, work, seed)
    trips, schedule = checked_trips(trips, service), as_schedule(schedule)
    require(not service.travel.time_scale, "a benchmark instance has no time of day, so it cannot be re-planned")
    reports = Reports(
        now=_time("now", now),
        cancel=_names(cancel),
        no_show=_names(no_show),
        out_of_service=_names(out_of_service),
        breakdown=_names(breakdown),
        back_in_service=_names(back_in_service),
        late={name: _delay(minutes) for name, minutes in _by_name("late", late).items()},
        done=_stops("done", done),
        expected=_stops("expected", expected),
        ready={name: _time("ready", at) for name, at in _by_name("ready", ready).items()},
    )
    require(travel is None or isinstance(travel, TravelTimes), "travel must be the `travel` of an earlier result")
    # Kept back for the reasons and the checker.
    deadline = began + time_limit - 0.05 - 0.0002 * len(trips)
    times = KnownTimes(travel_times, service, travel)
    new = replanned(schedule, trips, service, times, reports, rescue, lambda: deadline - time.monotonic(), work, seed)
    statistics = {"seconds": time.monotonic() - began}
    result = Replan(new.schedule, new.trips, new.service, new.travel, statistics, schedule, new.changes, (), new.broken)
    if strict and new.broken:
        raise BrokenPromiseError(result)
    return result


def _in_words(exception: RuleException) -> str:
    size = f", by {exception.minutes:g} min" if exception.minutes else ""
    return f"{exception.trip_id or f'run {exception.vehicle}'} breaks the rule {exception.rule!r}{size}"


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
