"""Booking and cancelling, and the schedule that results."""

from typing import Annotated, Any

from fastapi import APIRouter, Response
from pydantic import BaseModel, Field

from jrtjax.files.outputs.schedule_file import schedule_json
from jrtjax.problem.clock import format_clock
from jrtjax.problem.geography.travel import PlaceError
from jrtjax.problem.trips import Trips
from jrtjax.server.days import calls
from jrtjax.server.days.open_day import Version
from jrtjax.server.intake.rows import MOST_ROWS, off_the_map, read_request
from jrtjax.server.scheduling.booking import trips_of
from jrtjax.server.scheduling.changes import cancelled
from jrtjax.server.web.answers import Problem, problems
from jrtjax.server.web.parameters import EDIT_ANSWERS, Arrived, Body, Day, PerhapsSeen, TheDesk
from jrtjax.server.web.roles import Audience, allow

router = APIRouter(prefix="/api/days/{day}", tags=["bookings"])


class Booking(Body):
    trips: Annotated[list[dict[str, Any]], Field(min_length=1, max_length=MOST_ROWS, description="Rows of bookings")]


class PromisedTrip(BaseModel):
    """The windows are the promise. The run and the times are today's plan, and may change within them."""

    trip_id: str
    pickup_earliest: str
    pickup_latest: str
    dropoff_earliest: str
    dropoff_latest: str
    run: str | None
    pickup: str | None
    dropoff: str | None


class Promise(BaseModel):
    revision: int
    trips: list[PromisedTrip]


class NoRoom(Problem):
    cause: str
    offers: Annotated[list[dict[str, Any]], Field(description="As in schedule.json, each with the `windows` to book")]


@router.post(
    "/bookings",
    status_code=201,
    response_description="Promised and stored",
    responses={
        200: {"model": Promise, "description": "The same request was taken already"},
        409: {"model": NoRoom, "description": "No room"},
    },
)
@allow(Audience.BOOKING)
def book(desk: TheDesk, day: Day, booking: Booking, arrived: Arrived, response: Response) -> Promise:
    """One rider's trips, taken together or not at all."""
    rows = booking.trips
    for hook in desk.row_hooks:
        rows = hook(day, rows)
    request = read_request(rows, day.name, day.service)
    for check in desk.booking_checks:
        check(day, request)
    try:
        yes = calls.book(day, request, arrived)
    except PlaceError as error:
        raise off_the_map(request, error) from error
    finally:
        desk.improve(day)
    response.status_code = 200 if yes.repeated else 201
    return _promise(yes.version, request)


@router.delete("/bookings/{trip_id:path}", status_code=204, responses=problems(_404="No such trip") | EDIT_ANSWERS)
@allow(Audience.BOOKING)
def cancel(desk: TheDesk, day: Day, trip_id: str, seen: PerhapsSeen, arrived: Arrived) -> None:
    """Cancel one trip. The rider's others stay."""
    with day.turn(seen, arrived) as workday:
        day.commit(cancelled(workday, trip_id, day.patience), "cancel", f"Cancelled {trip_id}", checked=False)
        # One who cancels on a view is working on it by hand, and would not want it rearranged.
        if seen is None:
            desk.improve(day)


@router.get("/schedule", responses={200: {"content": {"application/json": {}}}})
@allow(Audience.READING)
def schedule(day: Day) -> Response:
    """The present schedule, as schedule.json. Its ETag is the day's revision."""
    revision, workday = day.current
    text = schedule_json(workday.state.schedule)
    return Response(text, media_type="application/json", headers={"ETag": f'"{revision}"'})


def _promise(version: Version, request: Trips) -> Promise:
    carriers, routes = version.workday.carriers, version.workday.state.schedule.routes
    names = {trip.trip_id for trip in request}
    times = {(s.trip_id, s.kind): format_clock(s.time) for r in routes for s in r.stops if s.trip_id in names}
    trips = [
        PromisedTrip(
            trip_id=trip.trip_id,
            pickup_earliest=format_clock(trip.pickup_window.earliest),
            pickup_latest=format_clock(trip.pickup_window.latest),
            dropoff_earliest=format_clock(trip.dropoff_window.earliest),
            dropoff_latest=format_clock(trip.dropoff_window.latest),
            run=carriers.get(trip.trip_id),
            pickup=times.get((trip.trip_id, "pickup")),
            dropoff=times.get((trip.trip_id, "dropoff")),
        )
        for trip in trips_of(request)
    ]
    return Promise(revision=version.revision, trips=trips)
