"""What the reports need of one day's trips and plan, small enough to store. docs/reports.md defines each figure."""

import math
from collections import Counter
from itertools import pairwise
from typing import Any, NamedTuple, TypedDict

from jrtjax.operations.state import TAXI, Booking, DayState, Report, Run
from jrtjax.operations.workday import Workday
from jrtjax.problem.clock import HOUR, MINUTE
from jrtjax.problem.geography.travel import great_circle_km
from jrtjax.problem.schedule import vehicle_type_of
from jrtjax.problem.trips import Trip
from jrtjax.problem.will_call import is_continuation
from jrtjax.server.drivers.manifest import is_closed, report_of, stops_of
from jrtjax.server.standing_orders.begun_days import WITHDRAWN

# Stored summaries are found by this name. Change it whenever `summarise` would give another answer.
SUMMARY_KIND = "report 1"
# US rules let an agency negotiate a pickup by up to an hour.
NEGOTIABLE = HOUR
# The reasons that the desk itself gives: when Undo takes back a booking, and when a standing order's trip is replaced.
NOT_BY_THE_RIDER = "booked by mistake", WITHDRAWN


class RunSummary(NamedTuple):
    """Seconds and metres. The actual ends of revenue service are known if the first and the last stop were reported."""

    first_pickup: int | None = None
    last_dropoff: int | None = None
    planned_vehicle_time: int = 0
    planned_revenue_time: int = 0
    planned_vehicle_distance: float | None = None
    planned_revenue_distance: float | None = None
    planned_breaks: int = 0


class DaySummary(TypedDict):
    """`minutes` holds frequency tables, as pairs of whole minutes and a count, so that a report can set thresholds."""

    counts: dict[str, int]
    minutes: dict[str, list[tuple[int, int]]]
    runs: dict[str, Any]


def summarise(_date: str, workday: Workday) -> DaySummary:
    counts = Counter(denials=_denied_trips(workday.state))
    minutes: dict[str, Counter[int]] = {}
    for trip_id, booking in workday.state.bookings.items():
        if booking.status == "cancelled" and booking.reason in NOT_BY_THE_RIDER:
            continue
        # After a breakdown, a second booking holds the rest of the ride. It is no new trip, and has no booked pickup.
        if not (resumed := is_continuation(trip_id, workday.state.bookings)):
            counts.update(_counts_of(booking, workday.carriers.get(trip_id)))
        for name, value in _minutes_of(workday, booking, resumed).items():
            minutes.setdefault(name, Counter())[value] += 1
    runs = {name: _run_summary(workday, run) for name, run in workday.state.runs.items() if run.scheduled}
    return {"counts": counts, "minutes": {name: list(table.items()) for name, table in minutes.items()}, "runs": runs}


def _reached(report: Report) -> int | None:
    """Beside a departure, the start of service is only the model's estimate, and so is not used."""
    return _left(report) if report.arrived is None else report.arrived


def _left(report: Report) -> int | None:
    return report.started if report.departed is None else report.departed


def _counts_of(booking: Booking, carrier: str | None) -> dict[str, int]:
    party = booking.trip.seats_taken + booking.trip.wheelchairs
    if booking.status in ("no_show", "cancelled"):
        return {"no_shows" if booking.status == "no_show" else "cancellations": 1}
    if carrier is None:
        return {"unserved": int(booking.due)}
    if carrier == TAXI:
        return {"taxi_trips": 1}
    actual = {"trips": 1, "passengers": party} if is_closed(booking, "pickup") or is_closed(booking, "dropoff") else {}
    return {"planned_trips": 1, "planned_passengers": party, "unreported": int(not actual), **actual}


def _minutes_of(workday: Workday, booking: Booking, resumed: bool) -> dict[str, int]:
    trip = booking.trip
    if booking.status == "cancelled":
        if booking.closed_at is None or booking.awaits_call:
            return {}
        return {"notice": (trip.pickup_window.earliest - booking.closed_at) // MINUTE}
    pickup, dropoff = report_of(booking, "pickup"), booking.dropoff or Report()
    planned = [workday.time_of(trip.trip_id, kind) for kind in ("pickup", "dropoff")]
    boarded = None if planned[0] is None else planned[0] + workday.service.rules.boarding(trip)
    spans = {}
    if not resumed:
        spans["pickup_lateness"] = trip.pickup_window.latest, _reached(pickup)
    if not booking.transfer:
        spans["dropoff_lateness"] = trip.dropoff_window.latest, _reached(dropoff)
    rides = {"ride": (_left(pickup), _reached(dropoff)), "planned_ride": (boarded, planned[1])}
    return {
        name: max(0, math.ceil((end - start) / MINUTE))
        for name, (start, end) in (spans if resumed or booking.transfer else {**spans, **rides}).items()
        if start is not None and end is not None
    }


def _denied_trips(state: DayState) -> int:
    """A trip counts once however often it is refused, and not at all if it was then booked close to the time asked."""

    def journey(trip: Trip) -> object:
        return trip.rider_id or trip.trip_id, trip.pickup, trip.dropoff

    asked: dict[object, int] = {}
    for denial in state.denials.values():
        for trip in denial.trips:
            asked.setdefault(journey(trip), trip.pickup_window.earliest)
    for booking in state.bookings.values() if asked else ():
        booked = (key := journey(booking.trip)) in asked and booking.status != "waiting_list"
        if booked and abs(booking.trip.pickup_window.earliest - asked[key]) <= NEGOTIABLE:
            del asked[key]
    return len(asked)


def _run_summary(workday: Workday, run: Run) -> RunSummary:
    route, service, bookings = run.route, workday.service, workday.state.bookings
    reports = [report_of(bookings[stop.trip_id], stop.kind) for stop in stops_of(workday, run)]
    reached, left = [_reached(report) for report in reports], [_left(report) for report in reports]
    first = min(time for time in reached if time is not None) if reports and reached[0] is not None else None
    last = max(time for time in left if time is not None) if reports and left[-1] is not None else None
    revenue = 0
    if route.stops:
        start, end = route.stops[0].time, route.stops[-1].time
        end += service.rules.alighting(workday.trip(route.stops[-1].trip_id))
        revenue = end - start - sum(rest.end - rest.start for rest in route.breaks if start < rest.end <= end)
    duration = route.shift_end - route.shift_start - sum(rest.end - rest.start for rest in route.breaks)
    return RunSummary(first, last, duration, revenue, *_planned_distances(workday, run), len(route.breaks))


def _planned_distances(workday: Workday, run: Run) -> tuple[float | None, float | None]:
    """From straight lines, so that a report never waits for a map or a road-time server."""
    kind = vehicle_type_of(run.route, workday.service.vehicle_types) or workday.service.vehicle_types[0]
    places = [
        kind.depot,
        *(getattr(workday.trip(stop.trip_id), stop.kind) for stop in run.route.stops),
        kind.last_depot,
    ]
    if not all(place.located for place in places):
        return None, None
    drives = [1000 * workday.service.travel.road_factor * great_circle_km(*ends) for ends in pairwise(places)]
    return round(sum(drives), 1), round(sum(drives[1:-1]), 1)
