"""One run as its driver sees it: the stops with their riders and actual times, and the run's log."""

from collections.abc import Callable
from urllib.parse import quote

from pydantic import BaseModel

from jrtjax.files.outputs.wording import needs_in_words
from jrtjax.operations.state import Booking, Report, Run
from jrtjax.operations.workday import Workday
from jrtjax.problem.clock import format_clock
from jrtjax.problem.schedule import Stop, StopKind
from jrtjax.problem.trips import Place, Trip
from jrtjax.problem.words import counted
from jrtjax.server.days.desk import Desk
from jrtjax.server.drivers.run_log import RunLog, all_faults_in
from jrtjax.server.intake.contacts import meaning_of
from jrtjax.server.web.views.moment import clock_or_none
from jrtjax.server.web.views.runs import BreakView
from jrtjax.server.web.views.trips import label_of

_DIRECTIONS = "https://www.google.com/maps/dir/?api=1&travelmode=driving&destination="


class ManifestStop(BaseModel):
    """`time` is the planned start of service. A stop is `closed` once it is reported as made or as a no-show."""

    trip_id: str
    kind: StopKind
    name: str
    phone: str
    place: str
    directions: str
    party: str
    notes: list[str]
    time: str
    earliest: str
    latest: str
    arrived: str | None
    departed: str | None
    no_show: bool
    closed: bool


class ReadingView(BaseModel):
    time: str | None
    odometer: float | None


class Manifest(BaseModel):
    """`start`, `end` and `breaks` are planned. `faults` name the entries of `log` that contradict each other."""

    date: str
    name: str
    van: str
    in_service: bool
    start: str
    end: str
    breaks: list[BreakView]
    stops: list[ManifestStop]
    log: dict[str, ReadingView]
    faults: list[str]
    distance_unit: str


def manifest_of(
    desk: Desk, date: str, workday: Workday, run: Run, log: RunLog, notes_on: Callable[[str], str]
) -> Manifest:
    """`notes_on` gives the notes in a rider's record, by id."""
    route, bookings = run.route, workday.state.bookings
    return Manifest(
        date=date,
        name=route.vehicle,
        van=route.van,
        in_service=not run.out_of_service,
        start=format_clock(route.shift_start),
        end=format_clock(route.shift_end),
        breaks=[BreakView(start=format_clock(one.start), end=format_clock(one.end)) for one in route.breaks],
        stops=[_stop(desk, stop, bookings[stop.trip_id], notes_on) for stop in stops_of(workday, run)],
        log=log_view(log),
        faults=all_faults_in(log),
        distance_unit=workday.service.travel.distance_unit,
    )


def log_view(log: RunLog) -> dict[str, ReadingView]:
    return {point: ReadingView(time=clock_or_none(one.time), odometer=one.odometer) for point, one in log.items()}


def stops_of(workday: Workday, run: Run) -> list[Stop]:
    """The route's stops, and among them the run's calls at the doors of no-shows, which have left the route."""
    stops, bookings = list(run.route.stops), workday.state.bookings
    for name, until in {hold.trip_id: hold.until for hold in run.holds}.items():
        if name in bookings and bookings[name].status == "no_show":
            time = bookings[name].closed_at or until
            stops.insert(sum(stop.time <= time for stop in stops), Stop(name, "pickup", time))
    return stops


def report_of(booking: Booking, kind: StopKind) -> Report:
    """The vehicle leaves the door of a no-show when that is reported."""
    report = booking.report(kind) or Report()
    return Report(report.arrived, departed=booking.closed_at) if booking.status == "no_show" else report


def is_closed(booking: Booking, kind: StopKind) -> bool:
    report = report_of(booking, kind)
    return booking.status == "no_show" or report.started is not None or report.departed is not None


def _stop(desk: Desk, stop: Stop, booking: Booking, notes_on: Callable[[str], str]) -> ManifestStop:
    trip, report = booking.trip, report_of(booking, stop.kind)
    place, window = getattr(trip, stop.kind), getattr(trip, f"{stop.kind}_window")
    return ManifestStop(
        trip_id=stop.trip_id,
        kind=stop.kind,
        **desk.contact_of(trip)._asdict(),
        place=label_of(place),
        directions=_directions_to(place),
        party=_party(trip),
        notes=_notes(trip, stop.kind, notes_on(trip.rider_id)),
        time=format_clock(stop.time),
        earliest=format_clock(window.earliest),
        latest=format_clock(window.latest),
        arrived=clock_or_none(report.arrived),
        departed=clock_or_none(report.departed),
        no_show=booking.status == "no_show",
        closed=is_closed(booking, stop.kind),
    )


def _directions_to(place: Place) -> str:
    return _DIRECTIONS + quote(f"{place.lat:.6f},{place.lon:.6f}" if place.located else place.key, safe=",")


def _party(trip: Trip) -> str:
    counts = {"wheelchair": trip.wheelchairs, "seated rider": trip.seats, "companion": trip.companions}
    return ", ".join(counted(count, noun) for noun, count in counts.items() if count)


def _notes(trip: Trip, kind: StopKind, on_record: str) -> list[str]:
    columns = [
        text if meaning_of(header) == "notes" else f"{header}: {text}"
        for header, text in trip.printed
        if meaning_of(header) not in ("name", "phone")
    ]
    needs = needs_in_words(trip) if kind == "pickup" else "wait for the rider" if trip.vehicle_waits else ""
    return [note for note in dict.fromkeys([*columns, on_record, needs[:1].upper() + needs[1:]]) if note]
