"""Booking, editing and cancelling trips, the waiting list, and the schedule that results."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response
from fastapi import Body as Content
from pydantic import BaseModel, Field

from jrtjax.files.outputs.schedule_file import schedule_json
from jrtjax.operations import events
from jrtjax.operations.workday import Booking, Workday
from jrtjax.problem.clock import format_clock
from jrtjax.problem.geography.travel import PlaceError
from jrtjax.problem.messages import shown
from jrtjax.problem.trips import Trip, Trips
from jrtjax.server.days import calls
from jrtjax.server.days.desk import Desk
from jrtjax.server.days.open_day import OpenDay
from jrtjax.server.days.refusals import windows_of
from jrtjax.server.errors import NotFound
from jrtjax.server.intake.edits import edited
from jrtjax.server.intake.rows import MOST_ROWS, Row, off_the_map, read_request
from jrtjax.server.web.answers import Changed, Problem, changed, problems
from jrtjax.server.web.parameters import EDIT_ANSWERS, Arrived, Body, Day, PerhapsSeen, Seen, TheDesk
from jrtjax.server.web.roles import Audience, TheUser, allow
from jrtjax.server.web.views.day import written_schedule

router = APIRouter(prefix="/api/days/{day}", tags=["bookings"])
MOST_FLEXIBLE_MINUTES = 24 * 60
Reason = Annotated[str, Query(max_length=200)]


class Rows(Body):
    trips: Annotated[list[dict[str, Any]], Field(min_length=1, max_length=MOST_ROWS, description="Rows of bookings")]


class Request(Rows):
    flexible_minutes: int = Field(
        0, ge=0, le=MOST_FLEXIBLE_MINUTES, strict=True, description="How far the desk may move each trip, either way"
    )
    allow_duplicate: bool = Field(False, description="Book a trip although its rider has the same one already")


class Windows(BaseModel):
    trip_id: str
    pickup_earliest: str
    pickup_latest: str
    dropoff_earliest: str
    dropoff_latest: str


class PromisedTrip(Windows):
    """The windows are the promise. The run and the times are the present plan, and may change within them."""

    run: str | None
    pickup: str | None
    dropoff: str | None
    seats: int
    wheelchairs: int
    companions: int
    needs: tuple[str, ...]


class Promise(BaseModel):
    revision: int
    date: str
    trips: list[PromisedTrip]
    windows: list[Windows]


class NoRoom(Problem):
    cause: str
    offers: Annotated[list[dict[str, Any]], Field(description="As in schedule.json, each with the `windows` to book")]


class Options(BaseModel):
    """The best first. `error` says why the trips cannot be booked as asked."""

    offers: list[dict[str, Any]]
    error: str | None


_REFUSED: dict[int | str, dict[str, Any]] = {409: {"model": NoRoom, "description": "Refused, for its `cause`"}}
_REPEATED: dict[int | str, dict[str, Any]] = {200: {"model": Promise, "description": "It was taken already"}}


@router.post("/bookings", status_code=201, response_description="Promised and stored", responses=_REPEATED | _REFUSED)
@allow(Audience.BOOKING)
def book(desk: TheDesk, day: Day, request: Request, user: TheUser, arrived: Arrived, response: Response) -> Promise:
    """One rider's trips, taken together or not at all."""
    trips = _read(desk, day, request.trips)
    booking = events.Book(trips.items, trips.will_call, request.flexible_minutes)
    return _booked(desk, day, booking, user.name, arrived, response, allow_duplicate=request.allow_duplicate)


@router.post("/booking-options", responses=_REFUSED)
@allow(Audience.BOOKING)
def list_booking_options(desk: TheDesk, day: Day, request: Request, user: TheUser) -> Options:
    """The times at which these trips could be booked now. Nothing is promised or recorded."""
    trips = _read(desk, day, request.trips)
    booking = events.Book(trips.items, trips.will_call, request.flexible_minutes)
    if not request.allow_duplicate:
        calls.require_new(day.current.workday, (*trips, *trips.will_call))
    with _placed((*trips, *trips.will_call)):
        offers, error = calls.options(day, booking, user.name, choose_time=desk.time_chooser(day))
    return Options(offers=offers, error=error)


@router.delete("/bookings/{trip_id:path}", status_code=204, responses=problems(_404="No such trip") | EDIT_ANSWERS)
@allow(Audience.BOOKING)
def cancel(desk: TheDesk, day: Day, trip_id: str, user: TheUser, seen: PerhapsSeen, reason: Reason = "") -> None:
    """Cancel one trip. The rider's others stay."""
    if day.submit(events.Cancel(trip_id, reason), user.name, seen=seen).repeated:
        raise NotFound(f"The trip {shown(trip_id)} has been cancelled already.")
    # One who cancels on a view is working on it by hand, and would not want it rearranged.
    if seen is None:
        desk.improve(day)


@router.patch("/bookings/{trip_id:path}", responses=problems(_404="No such trip") | EDIT_ANSWERS | _REFUSED)
@allow(Audience.BOOKING)
def edit(
    desk: TheDesk, day: Day, trip_id: str, fields: Annotated[Row, Content()], user: TheUser, seen: Seen
) -> Changed:
    """Change a trip's time, places or party: the body has those fields of its row. If refused, it stays as it was."""
    day.require_bookable()
    with day.turn(seen) as workday:
        booking = _booking(workday, trip_id)
        with _placed([booking.trip]):
            trip = edited(booking.trip, fields, day.name, day.service, booking.awaits_call)
        for check in desk.booking_checks:
            check(day, Trips((), will_call=(trip,)) if booking.awaits_call else Trips((trip,)))
        with _placed([trip]):
            return changed(day.record(day.tried(events.Edit(trip), user.name)))


@router.post("/waiting-list", status_code=201, responses=EDIT_ANSWERS)
@allow(Audience.BOOKING)
def join_waiting_list(desk: TheDesk, day: Day, request: Rows, user: TheUser) -> Changed:
    """Keep a refused request, to try again when room appears."""
    trips = _read(desk, day, request.trips)
    return changed(day.submit(events.Wait(trips.items, trips.will_call), user.name))


@router.post("/waiting-list/{trip_id:path}/booking", status_code=201, responses=_REFUSED)
@allow(Audience.BOOKING)
def book_from_waiting_list(
    desk: TheDesk, day: Day, trip_id: str, user: TheUser, arrived: Arrived, response: Response
) -> Promise:
    """Try again for this trip and its rider's other waiting trips. If refused, they stay on the list."""
    waiting = _waiting_with(day.current.workday, trip_id)
    timed, will_call = (tuple(one.trip for one in waiting if one.awaits_call == awaits) for awaits in (False, True))
    return _booked(desk, day, events.Book(timed, will_call), user.name, arrived, response, allow_duplicate=False)


@router.delete("/waiting-list/{trip_id:path}", status_code=204, responses=problems(_404="It is not on the list"))
@allow(Audience.BOOKING)
def leave_waiting_list(day: Day, trip_id: str, user: TheUser, reason: Reason = "left the waiting list") -> None:
    with day.turn() as workday:
        _waiting_with(workday, trip_id)
        day.record(day.tried(events.Cancel(trip_id, reason), user.name))


@router.get("/schedule", responses={200: {"content": {"application/json": {}}}})
@allow(Audience.READING)
def schedule(day: Day) -> Response:
    """The present schedule, as schedule.json. Its ETag is the day's revision."""
    revision, workday = day.current
    text = day.remembered("schedule", revision, lambda: schedule_json(written_schedule(workday)))
    return Response(text, media_type="application/json", headers={"ETag": f'"{revision}"'})


def _read(desk: Desk, day: OpenDay, rows: list[Row]) -> Trips:
    day.require_bookable()
    for hook in desk.row_hooks:
        rows = hook(day, rows)
    trips = read_request(rows, day.name, day.service)
    for check in desk.booking_checks:
        check(day, trips)
    return trips


def _booked(
    desk: Desk, day: OpenDay, request: events.Book, author: str, arrived: float, response: Response, **options: Any
) -> Promise:
    asked = (*request.trips, *request.will_call)
    with _placed(asked):
        done = calls.booked(day, request, author, arrived, choose_time=desk.time_chooser(day), **options)
    if done.repeated:
        response.status_code = 200
    else:
        desk.improve(day)
    return _promise(day, done.revision, done.workday, asked)


@contextmanager
def _placed(trips: Sequence[Trip]) -> Iterator[None]:
    try:
        yield
    except PlaceError as error:
        raise off_the_map(trips, error) from error


def _booking(workday: Workday, trip_id: str) -> Booking:
    if trip_id not in workday.state.bookings:
        raise NotFound(f"There is no trip {shown(trip_id)} on this day.")
    return workday.state.bookings[trip_id]


def _waiting_with(workday: Workday, trip_id: str) -> list[Booking]:
    own = _booking(workday, trip_id)
    if own.status != "waiting_list":
        raise NotFound("That trip is not on the waiting list.")
    waiting = [one for one in workday.state.bookings.values() if one.status == "waiting_list"]
    return [one for one in waiting if one.trip.rider_id == own.trip.rider_id] if own.trip.rider_id else [own]


def _promise(day: OpenDay, revision: int, workday: Workday, asked: Sequence[Trip]) -> Promise:
    trips = [workday.state.bookings[trip.trip_id].trip for trip in asked]
    windows = [Windows(**windows_of(trip)) for trip in trips]
    return Promise(
        revision=revision, date=day.name, trips=[_promised(workday, trip) for trip in trips], windows=windows
    )


def _promised(workday: Workday, trip: Trip) -> PromisedTrip:
    carrier = workday.carriers.get(trip.trip_id)
    stops = run.route.stops if (run := workday.state.runs.get(carrier or "")) else ()
    times = {stop.kind: format_clock(stop.time) for stop in stops if stop.trip_id == trip.trip_id}
    party: dict[str, Any] = {
        "seats": trip.seats_taken,
        "wheelchairs": trip.wheelchairs,
        "companions": trip.companions,
        "needs": trip.needs,
    }
    return PromisedTrip(
        **windows_of(trip), **party, run=carrier, pickup=times.get("pickup"), dropoff=times.get("dropoff")
    )
