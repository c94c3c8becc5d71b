"""A day as the pages list it."""

from pydantic import BaseModel

from jrtjax.problem.clock import format_clock
from jrtjax.problem.schedule import Route, StopKind
from jrtjax.problem.trips import Place, Trip
from jrtjax.server.days.open_day import Version
from jrtjax.server.scheduling.runs import runs_of
from jrtjax.server.scheduling.workday import Workday


class StopView(BaseModel):
    trip_id: str
    kind: StopKind
    time: str
    reported: bool


class RunView(BaseModel):
    """One with no stops is a spare, which could take a trip."""

    name: str
    vehicle_type: str
    in_service: bool
    stops: list[StopView] = []


class EndView(BaseModel):
    place: Place
    earliest: str
    latest: str


class TripView(BaseModel):
    """`reason` says why it has no `run`."""

    trip_id: str
    rider_id: str
    pickup: EndView
    dropoff: EndView
    seats: int
    wheelchairs: int
    run: str | None
    promised: bool
    locked: bool
    awaits_call: bool
    reason: str


class DayView(BaseModel):
    """`now` is the time of the last news from the road. `undo` is what an undo would take back.

    `printed` are the headers of the columns for the manifests, which a booking may have too.
    """

    revision: int
    served: int
    upper_bound: int
    operating_cost: float | None
    cost_lower_bound: float | None
    has_taxis: bool
    printed: list[str]
    now: str | None
    undo: str | None
    faults: list[str]
    skipped: list[str]
    runs: list[RunView]
    trips: list[TripView]


def view_of(version: Version, undoable: tuple[int, str] | None) -> DayView:
    workday, state = version.workday, version.workday.state
    schedule = state.schedule
    return DayView(
        revision=version.revision,
        served=schedule.served,
        upper_bound=schedule.upper_bound,
        operating_cost=schedule.operating_cost,
        cost_lower_bound=schedule.cost_lower_bound,
        has_taxis=workday.agency.overflow is not None,
        printed=list(workday.agency.bookings.printed),
        now=None if state.now is None else format_clock(state.now),
        undo=undoable[1] if undoable else None,
        faults=[str(fault) for fault in workday.faults()],
        skipped=[entry.reason for entry in state.trips.skipped],
        runs=_runs(workday),
        trips=_trips(workday),
    )


def _runs(workday: Workday) -> list[RunView]:
    def stops(route: Route) -> list[StopView]:
        return [
            StopView(trip_id=s.trip_id, kind=s.kind, time=format_clock(s.time), reported=(s.trip_id, s.kind) in done)
            for s in route.stops
        ]

    schedule, done, available = workday.state.schedule, workday.state.done, runs_of(workday)
    routes = {route.vehicle: route for route in schedule.routes}
    types = {name: route.vehicle_type for name, route in routes.items()} | dict(schedule.out_of_service)
    types |= {name: kind.name for name, kind in available.items()}
    return [
        RunView(name=name, vehicle_type=kind, in_service=name in available, stops=stops(route) if route else [])
        for name, kind in types.items()
        for route in [routes.get(name)]
    ]


def _trips(workday: Workday) -> list[TripView]:
    state, carriers = workday.state, workday.carriers
    reasons = {entry.trip_id: entry.reason for entry in state.schedule.unserved}
    uncalled = {trip.trip_id for trip in state.trips.will_call}
    return [
        TripView(
            trip_id=name,
            rider_id=trip.rider_id,
            pickup=_end(trip, "pickup"),
            dropoff=_end(trip, "dropoff"),
            seats=trip.seats_taken,
            wheelchairs=trip.wheelchairs,
            run=carriers.get(name),
            promised=name in state.promised,
            locked=name in state.locks,
            awaits_call=name in uncalled,
            reason=reasons.get(name, ""),
        )
        for name, trip in workday.booked.items()
    ]


def _end(trip: Trip, stop: StopKind) -> EndView:
    window = getattr(trip, f"{stop}_window")
    return EndView(
        place=getattr(trip, stop), earliest=format_clock(window.earliest), latest=format_clock(window.latest)
    )
