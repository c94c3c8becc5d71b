"""Placing a trip that fits nowhere within the rules, where it does the least harm."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from jrtjax.operations.progress.driving import Item, Position, stops_of
from jrtjax.operations.progress.vehicles import Tracker, Vehicle
from jrtjax.operations.remainder.fleet import first_start
from jrtjax.operations.workday import Run
from jrtjax.problem.checker.exceptions import TIME_RULES, may_be_excepted
from jrtjax.problem.checker.faults import Fault
from jrtjax.problem.clock import FOREVER, HOUR, MINUTE
from jrtjax.problem.schedule import Break, Route, Stop

# Harm is counted in seconds of one rider's lateness. Each broken rule adds this much, so that few are broken.
FAULT_HARM = 5 * MINUTE
# For a rule that has no size in seconds.
OTHER_HARM = 30 * MINUTE
# How much a second counts under the rules that harm less than lateness does.
_WEIGHTS = {"margin": 0.1, "idle": 0.25, "hours": 0.5, "shift_length": 0.75, "break": 0.5}
# Positions are tried for the pickup from so long before its window, and for the drop-off up to so many stops later.
_LEAD, _PICKUP_POSITIONS, _DROPOFF_POSITIONS = 20 * MINUTE, 10, 6
# Of the orders with the least lateness, so many that break only rules that may be excepted are compared in full.
_COMPARED = 4


class Forced(NamedTuple):
    """The run with the trip on it, and the faults that are new or have grown."""

    harm: float
    run: Run
    faults: list[Fault]

    @property
    def allowed(self) -> bool:
        return all(map(may_be_excepted, self.faults))


def harm_of(faults: Iterable[Fault]) -> float:
    """It grows with the square of a fault's size, so that an hour late for one rider is worse than half for two."""
    sizes = [fault.size * _WEIGHTS.get(fault.rule, 1) if fault.rule in TIME_RULES else None for fault in faults]
    return sum(OTHER_HARM if size is None else FAULT_HARM + size * (1 + size / HOUR) for size in sizes)


def worsened(old: Iterable[Fault], new: Iterable[Fault]) -> list[Fault]:
    """Those of the new faults that are larger than any old one of the same rule and trip, or run."""
    sizes: dict[tuple[str, str], int] = {}
    for fault in old:
        key = fault.rule, fault.trip_id or fault.vehicle
        sizes[key] = max(sizes.get(key, 0), fault.size)
    return [fault for fault in new if fault.size > sizes.get((fault.rule, fault.trip_id or fault.vehicle), -1)]


def forced_onto(tracker: Tracker, run: Run, trip_id: str, bound: float = FOREVER) -> Forced | None:
    """The least harmful insertion; one that is `allowed`, if there is any. None if the run is over, or past `bound`."""
    at = tracker.locate(run if run.scheduled else _pulling_out(tracker, run, trip_id))
    if run.out_of_service or (at.state == "over" and run.route.shift_end < tracker.now and not run.standby):
        return None
    driving = tracker.driving
    pickup, dropoff = (driving.soonest(Stop(trip_id, kind, 0), tracker.now) for kind in ("pickup", "dropoff"))
    soonest = [driving.soonest(item, tracker.now) if isinstance(item, Stop) else item for item in at.ahead]

    def judged(board: int, alight: int) -> Forced:
        # Other riders keep their times if they can, and are otherwise served as early as they may be.
        orders = ([*one[:board], pickup, *one[board:alight], dropoff, *one[alight:]] for one in (at.ahead, soonest))
        timed = (tracker.checked(replace(at.run, route=tracker.projected(at, items))) for items in orders)
        best = min(timed, key=lambda one: harm_of(one.faults))
        return Forced(harm_of(best.faults) - harm_of(run.faults), best, worsened(run.faults, best.faults))

    lateness = _Lateness(tracker, at, soonest)
    ranked = sorted((lateness.added(pickup, dropoff, *gaps, bound), gaps) for gaps in _positions(tracker, at, pickup))
    candidates = [gaps for late, gaps in ranked if late < bound]
    allowed = list(islice((one for gaps in candidates if (one := judged(*gaps)).allowed), _COMPARED))
    return min(allowed, key=lambda one: one.harm) if allowed else judged(*candidates[0]) if candidates else None


class _Lateness:
    """Of a vehicle's stops if each is made as early as it can be, which no other timing of that order beats."""

    def __init__(self, tracker: Tracker, at: Vehicle, items: Sequence[Item]) -> None:
        self._driving, self._at, self._items = tracker.driving, at, items
        # Before each item, and after the last: where the vehicle is, and the lateness so far.
        self._states: list[tuple[Position, int]] = [(tracker.departure(at), 0)]
        for item in items:
            self._states.append(self._after(self._states[-1], [item]))

    def added(self, pickup: Stop, dropoff: Stop, board: int, alight: int, bound: float) -> float:
        """By two more stops before the items with these numbers. It stops counting at the bound."""
        state = self._after(self._states[board], [pickup, *self._items[board:alight], dropoff])
        for number in range(alight, len(self._items)):
            state = self._after(state, [self._items[number]])
            position, late = self._states[number + 1]
            if state[0] == position or state[1] - late >= bound:
                return state[1] - late
        return self._with_overtime(state) - self._with_overtime(self._states[-1])

    def _after(self, state: tuple[Position, int], items: Sequence[Item]) -> tuple[Position, int]:
        timed, position = self._driving.pushed(state[0], items)
        return position, state[1] + sum(max(0, s.time - self._driving.window(s).latest) for s in stops_of(timed))

    def _with_overtime(self, state: tuple[Position, int]) -> float:
        kind = self._at.kind
        due = min(kind.latest_end, self._at.run.route.shift_start + kind.max_duration)
        return state[1] + _WEIGHTS["hours"] * max(0, self._driving.arrival(state[0], kind.last_depot) - due)


def _pulling_out(tracker: Tracker, spare: Run, trip_id: str) -> Run:
    """A spare with the last start that reaches the pickup as its window opens, or else the first start to come."""
    if tracker.workday.published and spare.route.shift_start > max(0, tracker.now):
        return replace(spare, route=replace(spare.route, shift_end=spare.route.shift_start + 1))
    kind, trip = tracker.workday.kind_of(spare), tracker.driving.trips[trip_id]
    ideal = trip.pickup_window.earliest - tracker.driving.travel.between(kind.depot, trip.pickup)
    ideal = min(ideal, FOREVER if kind.latest_start is None else kind.latest_start)
    start = max(first_start(kind, tracker.now + 1), ideal - (ideal - kind.earliest_start) % (kind.step or 1))
    return replace(spare, route=Route(start, start + 1, (), spare.route.vehicle, kind.name))


def _positions(tracker: Tracker, at: Vehicle, pickup: Stop) -> Iterator[tuple[int, int]]:
    """The items ahead before which a trip's stops may go: after its rider's earlier legs, with no break between."""
    ahead, trip_id = at.ahead, pickup.trip_id
    legs = [leg.trip_id for leg in tracker.workday.legs(trip_id)]
    own = [(n, legs.index(s.trip_id)) for n, s in enumerate(ahead) if isinstance(s, Stop) and s.trip_id in legs]
    first = max((n + 1 for n, leg in own if leg < legs.index(trip_id)), default=0)
    last = max(first, min((n for n, leg in own if leg > legs.index(trip_id)), default=len(ahead)))
    gaps = [
        n for n in range(first, last + 1) if not (0 < n < len(ahead) and tracker.waits_between(*ahead[n - 1 : n + 1]))
    ]
    passed = sum((item.time if isinstance(item, Stop) else item.start) < pickup.time - _LEAD for item in ahead)
    for board in dict.fromkeys([*[n for n in gaps if n >= passed][:_PICKUP_POSITIONS], *gaps[-1:]]):
        for alight in (n for n in gaps if board <= n < board + _DROPOFF_POSITIONS):
            if not any(isinstance(item, Break) for item in ahead[board:alight]):
                yield board, alight
