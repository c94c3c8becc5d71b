"""A schedule: its runs, their stops, and the unserved trips. Times are seconds."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from jrtjax.problem.fields import added
from jrtjax.problem.service import VehicleType
from jrtjax.problem.trips import Place

StopKind = Literal["pickup", "dropoff"]


@dataclass(frozen=True, slots=True)
class Stop:
    """`time` is the start of service."""

    trip_id: str
    kind: StopKind
    time: int


@dataclass(frozen=True, slots=True)
class Break:
    """A break, taken where the vehicle stands or, if `at_next_stop`, after the drive to the next pickup."""

    start: int
    end: int
    at_next_stop: bool = added(False)


@dataclass(frozen=True, slots=True)
class Route:
    """A run: one driver's shift, from depot to depot. `vehicle` is its name, which re-planning does not change."""

    shift_start: int
    shift_end: int
    stops: tuple[Stop, ...]
    vehicle: str = ""
    vehicle_type: str = ""
    driver_break: Break | None = None
    later_breaks: tuple[Break, ...] = ()
    # Where the service has `max_at_once`: the van that drives this shift, numbered from 1.
    van: str = added("")

    @property
    def breaks(self) -> tuple[Break, ...]:
        return (self.driver_break, *self.later_breaks) if self.driver_break else ()


@dataclass(frozen=True, slots=True)
class Offer:
    """The rider fits the schedule as it stands with these stops, each on the vehicle beside it.

    `moves` gives, for each of the rider's trips, the seconds by which both of its windows move. A schedule's `joint`
    offers can all be taken up together; any other may use the room of another rider's.
    """

    moves: tuple[tuple[str, int], ...]
    stops: tuple[tuple[str, Stop], ...]
    joint: bool = False


@dataclass(frozen=True, slots=True)
class Unserved:
    """`cause` is a short fixed word for programs; `reason` is a sentence for people."""

    trip_id: str
    reason: str = ""
    cause: str = ""
    offers: tuple[Offer, ...] = ()


@dataclass(frozen=True, slots=True)
class Hold:
    """A vehicle that is off its plan leaves no sooner than `until`.

    It stands at the pickup of `trip_id`, a no-show, or else where its route left it.
    """

    vehicle: str
    until: int
    trip_id: str = ""


@dataclass(frozen=True, slots=True)
class Transfer:
    """The run `vehicle` broke down with this trip aboard, which waits at `place` from `time` to be collected."""

    trip_id: str
    vehicle: str
    place: Place
    time: int


@dataclass(frozen=True, slots=True)
class RuleException:
    """Consent to break `rule`, a `Fault.rule`, by up to `minutes`: for one trip, or else for the run `vehicle`."""

    rule: str
    minutes: float = 0
    trip_id: str = ""
    vehicle: str = ""


@dataclass(frozen=True)
class Schedule:
    """`upper_bound` is proven: no schedule serves more. `cost` and `time_scale` belong to benchmark instances."""

    routes: tuple[Route, ...]
    unserved: tuple[Unserved, ...]
    served: int
    upper_bound: int
    cost: float | None = None
    time_scale: int | None = None
    # (vehicle, type) of each one taken off the road, so that re-planning again does not put it back to work.
    out_of_service: tuple[tuple[str, str], ...] = ()
    # The trips handed to taxis. `served` counts them.
    overflow: tuple[str, ...] = ()
    # Where the service is priced. The bound is proven: no schedule that serves as many trips costs less.
    operating_cost: float | None = None
    cost_lower_bound: float | None = None
    # Will-call trips: those whose riders have not called, and (trip, time at which the rider is ready) for the rest.
    awaiting_call: tuple[str, ...] = ()
    calls: tuple[tuple[str, int], ...] = ()
    # Each run's last hold is in force. Earlier ones are kept because they record the detours to no-shows.
    holds: tuple[Hold, ...] = ()
    transfers: tuple[Transfer, ...] = added(())
    exceptions: tuple[RuleException, ...] = added(())
    # Where the service has [delays]: the share of stops that are expected to start within their windows.
    expected_on_time: float | None = added(None)
    # Of a live day: the number of the change that made this schedule. Manifests print it.
    revision: int | None = added(None)


def vehicle_type_of(route: Route, fleet: Sequence[VehicleType]) -> VehicleType | None:
    """The type that the route names. With a single type, or as a named run, it need not name one."""
    if route.vehicle_type:
        return next((kind for kind in fleet if kind.name == route.vehicle_type), None)
    if len(fleet) == 1:
        return fleet[0]
    return next((kind for kind in fleet if kind.named_run and kind.name == route.vehicle), None)
