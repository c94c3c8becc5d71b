"""Everything that can happen to a live day, as plain data. Times are seconds of the service day.

The names of these classes and their fields are a stored format.
"""

from dataclasses import dataclass

from jrtjax.operations.state import Bounds, Patch
from jrtjax.problem.schedule import Route, StopKind, Unserved
from jrtjax.problem.trips import Place, Trip, Trips


@dataclass(frozen=True, kw_only=True)
class Event:
    """`at` is the wall-clock time, in ISO 8601. It and `author` are only recorded."""

    author: str = ""
    at: str = ""


@dataclass(frozen=True)
class Book(Event):
    """One caller's trips, promised together or not at all. Each may move by up to `flexible_minutes` to find room.

    With `force` they are placed where they break time rules least, if they fit nowhere within the rules.
    """

    trips: tuple[Trip, ...]
    will_call: tuple[Trip, ...] = ()
    flexible_minutes: int = 0
    standing_order: str = ""
    preferred_run: str = ""
    force: bool = False


@dataclass(frozen=True)
class Import(Event):
    """An export's rows replace the trips that have their ids. They become promises only when the day is published."""

    trips: Trips


@dataclass(frozen=True)
class Wait(Event):
    """Trips join the waiting list. Booking them later takes them off it."""

    trips: tuple[Trip, ...]
    will_call: tuple[Trip, ...] = ()


@dataclass(frozen=True)
class Deny(Event):
    """Records that a request was refused."""

    trips: tuple[Trip, ...]
    reason: str
    cause: str = ""


@dataclass(frozen=True)
class Cancel(Event):
    trip_id: str
    reason: str = ""


@dataclass(frozen=True)
class Edit(Event):
    """Replaces the trip that has this one's id."""

    trip: Trip
    force: bool = False


@dataclass(frozen=True)
class Move(Event):
    """Puts a trip on a run, or in a taxi, and locks it there. `force` lets it break time rules."""

    trip_id: str
    run: str
    force: bool = False


@dataclass(frozen=True)
class Lock(Event):
    trip_id: str


@dataclass(frozen=True)
class Unlock(Event):
    trip_id: str


@dataclass(frozen=True)
class Ready(Event):
    """A will-call rider has rung, and can be picked up from `time`. A second call replaces the first."""

    trip_id: str
    time: int


@dataclass(frozen=True)
class NoShow(Event):
    """`time` is when the driver left the door, if that was reported."""

    trip_id: str
    time: int | None = None


@dataclass(frozen=True)
class Late(Event):
    """The run will reach its next stop so much later than written."""

    run: str
    seconds: int


@dataclass(frozen=True)
class Expected(Event):
    """A stop is still to be made, even if its written time has passed, and the vehicle will be there at `time`."""

    trip_id: str
    kind: StopKind
    time: int


@dataclass(frozen=True)
class Arrived(Event):
    trip_id: str
    kind: StopKind
    time: int


@dataclass(frozen=True)
class Done(Event):
    """A stop was made. `time` is the start of service or, with `departed`, its end."""

    trip_id: str
    kind: StopKind
    time: int
    departed: bool = False


@dataclass(frozen=True)
class Breakdown(Event):
    """The van stops where it is, and its riders wait to be collected. By default `place` is estimated."""

    run: str
    place: Place | None = None


@dataclass(frozen=True)
class OutOfService(Event):
    """The van sets down its riders at their drop-offs, and returns to its depot."""

    run: str


@dataclass(frozen=True)
class BackInService(Event):
    run: str


@dataclass(frozen=True)
class Repair(Event):
    """Hands over the trips that break a rule where they are, and tries again to place every unserved trip.

    With `forestall` it also moves trips that are likely to be late, though their planned times keep the rules.
    """

    forestall: bool = True


@dataclass(frozen=True)
class Publish(Event):
    """The manifests are out, and every served trip is now a promise."""


@dataclass(frozen=True)
class Notified(Event):
    """These runs' manifests have been reprinted, and these trips' riders have been rung."""

    runs: tuple[str, ...] = ()
    trip_ids: tuple[str, ...] = ()


@dataclass(frozen=True)
class ChangeService(Event):
    """The workday has been given another service, by which every run is judged again."""


@dataclass(frozen=True)
class NewSchedule(Event):
    """The result of a background search, which took the past to be fixed until `planned_from`.

    `basis` is the `fingerprint` of the day that was searched. It is compared only within one process.
    """

    routes: tuple[Route, ...]
    overflow: tuple[str, ...]
    unserved: tuple[Unserved, ...]
    planned_from: int
    basis: tuple[int, int, int]
    bounds: Bounds | None = None
    # An improvement serves the same trips. Otherwise the search also chose among the imported ones.
    improvement: bool = False


@dataclass(frozen=True)
class Undo(Event):
    """`patch` leads from the present state back to an earlier one."""

    patch: Patch


@dataclass(frozen=True)
class StartFromMaster(Event):
    """`patch` leads from an empty day to a master schedule of standing orders."""

    patch: Patch
