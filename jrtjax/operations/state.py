"""What is stored of a live day. The names of these fields, and of the fields within them, are a stored format."""

from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Literal

from jrtjax.problem.checker.faults import Fault
from jrtjax.problem.schedule import Hold, Route, StopKind, Transfer, Unserved
from jrtjax.problem.trips import Trip, Trips

# Stands for a run's name where a trip goes by taxi.
TAXI = "(taxi)"

# An imported trip is "unplanned" until a search has looked at it, and then "planned", whether or not it found room.
Status = Literal["unplanned", "planned", "promised", "waiting_list", "cancelled", "no_show"]


@dataclass(frozen=True, slots=True)
class Report:
    """The actual times of one stop, as far as they were reported. `started` is the start of service."""

    arrived: int | None = None
    started: int | None = None
    departed: int | None = None


@dataclass(frozen=True, slots=True)
class Booking:
    trip: Trip
    status: Status = "promised"
    # Why and when it was cancelled, or became a no-show.
    reason: str = ""
    closed_at: int | None = None
    # A will-call trip has no windows of its own until its rider rings, and is ready from `called_at`.
    awaits_call: bool = False
    called_at: int | None = None
    # The run, or TAXI, that the trip may not leave.
    lock: str = ""
    # Set while the trip goes by taxi.
    fare: float | None = None
    # Set while the trip should be served and is not.
    unserved: Unserved | None = None
    standing_order: str = ""
    preferred_run: str = ""
    # On a published day: the pickup time that the rider was last told.
    told: int | None = None
    pickup: Report | None = None
    dropoff: Report | None = None
    # Set if the trip was cut short by a breakdown. Another booking holds the rest of it.
    transfer: Transfer | None = None

    @property
    def active(self) -> bool:
        return self.status in ("unplanned", "planned", "promised")

    @property
    def due(self) -> bool:
        """Whether a schedule should serve it."""
        return self.active and not self.awaits_call

    def report(self, kind: StopKind) -> Report | None:
        return self.pickup if kind == "pickup" else self.dropoff


@dataclass(frozen=True)
class Run:
    """`faults` are the rules that its route breaks, and `cost` is unrounded. Both are renewed with the route."""

    route: Route
    # The last is in force. Earlier ones are kept for the places of no-shows.
    holds: tuple[Hold, ...] = ()
    out_of_service: bool = False
    # Back in service after a breakdown: it can pull out again even if it has pulled in.
    standby: bool = False
    faults: tuple[Fault, ...] = ()
    cost: float = 0.0

    @property
    def scheduled(self) -> bool:
        """False for a spare, and for a run that lost its trips, or went out of service, before it pulled out."""
        return bool(self.route.stops or self.route.shift_end)

    def is_available(self, now: int) -> bool:
        return not self.out_of_service and (self.route.shift_end >= now or self.standby or not self.scheduled)

    def unscheduled(self) -> "Run":
        """With no stops. It remembers its start, which stands if the day has been published."""
        return replace(self, route=Route(self.route.shift_start, 0, (), self.route.vehicle, self.route.vehicle_type))

    @cached_property
    def times(self) -> dict[tuple[str, StopKind], int]:
        return {(stop.trip_id, stop.kind): stop.time for stop in self.route.stops}

    @cached_property
    def trip_ids(self) -> dict[str, str]:
        """Its trips in the order of their pickups, each with the run's name."""
        return {stop.trip_id: self.route.vehicle for stop in self.route.stops}


@dataclass(frozen=True, slots=True)
class Manifest:
    """A run as its driver last received it. Revisions count from 1."""

    route: Route
    revision: int


@dataclass(frozen=True, slots=True)
class Denial:
    """A request that was refused. It holds no place in the day."""

    trips: tuple[Trip, ...]
    reason: str
    cause: str = ""
    time: int | None = None


@dataclass(frozen=True, slots=True)
class Bounds:
    """Proven for the day's trips and service. The cost bound holds for schedules that serve at least `served`."""

    upper_bound: int
    served: int = 0
    cost_lower_bound: float | None = None


@dataclass(frozen=True)
class DayState:
    """Nothing changes these dictionaries in place, so that versions of a day can share their entries."""

    bookings: dict[str, Booking] = field(default_factory=dict)
    runs: dict[str, Run] = field(default_factory=dict)
    manifests: dict[str, Manifest] = field(default_factory=dict)
    denials: dict[str, Denial] = field(default_factory=dict)
    # The imports' date, and their rows that were skipped or left out. It holds no trips.
    unread: Trips = field(default_factory=lambda: Trips(()))
    published: bool = False
    # The time of the latest event that came during the service day.
    now: int | None = None
    # A fleet that follows the number of trips follows this one, so that a cancellation takes no van away.
    most_trips: int = 0
    bounds: Bounds | None = None


@dataclass(frozen=True)
class Patch:
    """The difference between two states.

    `values` holds the entries that are new or changed, and the other fields that `replaced` names.
    `removed` gives, by field, the keys of the entries that are gone.
    """

    values: DayState = field(default_factory=DayState)
    replaced: tuple[str, ...] = ()
    removed: dict[str, tuple[str, ...]] = field(default_factory=dict)

    def keys(self, name: str) -> list[str]:
        """Of all the entries of that field which it touches."""
        return [*getattr(self.values, name), *self.removed.get(name, ())]


def patch_between(old: DayState, new: DayState) -> Patch:
    values: dict[str, Any] = {}
    replaced, removed = [], {}
    for name in (one.name for one in fields(DayState)):
        before, after = getattr(old, name), getattr(new, name)
        if before is after:
            continue
        if isinstance(after, dict):
            values[name] = {key: one for key, one in after.items() if one is not before.get(key) != one}
            if gone := tuple(key for key in before if key not in after):
                removed[name] = gone
        elif before != after:
            values[name] = after
            replaced.append(name)
    return Patch(DayState(**values), tuple(replaced), removed)


def patched(state: DayState, patch: Patch) -> DayState:
    values = {name: getattr(patch.values, name) for name in patch.replaced}
    for name in (one.name for one in fields(DayState)):
        if isinstance(entries := getattr(patch.values, name), dict) and patch.keys(name):
            values[name] = getattr(state, name) | entries
            for key in patch.removed.get(name, ()):
                del values[name][key]
    return replace(state, **values)
