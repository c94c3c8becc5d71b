"""A rider's trips on the desk's days: checking them against the record, exporting them and erasing them."""

import datetime
from collections.abc import Iterator, Sequence

from jrtjax.operations.events import Cancel
from jrtjax.operations.workday import Booking, Workday
from jrtjax.problem.messages import shown
from jrtjax.server.days.desk import Desk
from jrtjax.server.days.open_day import OpenDay
from jrtjax.server.errors import NotFound, Refused
from jrtjax.server.riders.directory import Directory
from jrtjax.server.riders.record import Rider

ERASED = "The rider's data was erased"


def outdated_trips(desk: Desk, riders: Sequence[Rider]) -> list[str]:
    """Warnings of days to come on which a rider is booked without a wheelchair place, or is no longer eligible."""
    warnings = []
    for rider in (one for one in riders if one.takes_wheelchair_place or one.eligible_from or one.eligible_until):
        for day in _days_to_come(desk, rider.rider_id):
            own = _bookings(day.current.workday, rider.rider_id).values()
            # Standing orders follow the record by themselves, from tomorrow on.
            trips = [one.trip for one in own if one.active and (not one.standing_order or day.date == desk.today())]
            if rider.takes_wheelchair_place and not all(trip.wheelchairs for trip in trips):
                warnings.append(f"{rider.name} has a trip on {day.name} with no wheelchair place. Edit that trip.")
            if trips and day.date and (reason := rider.why_not_eligible(day.date)):
                warnings.append(f"{reason} Their trips on {day.name} are still booked.")
    return warnings


def exported(desk: Desk, riders: Directory, rider_id: str) -> dict[str, object]:
    """Everything that is stored about the rider, who need not have a record. Times of day are in seconds."""
    days = {}
    for name in sorted(desk.days_of_rider(rider_id)):
        for _, _, workday in desk.stored_days(name, name):
            own = _bookings(workday, rider_id)
            stops = [stop for run in workday.state.runs.values() for stop in run.route.stops if stop.trip_id in own]
            denials = [one for one in workday.state.denials.values() if one.trips[0].rider_id == rider_id]
            days[name] = {"bookings": list(own.values()), "planned_stops": stops, "denials": denials}
    held = {name: part for name, holder in riders.holders.items() if (part := holder.export(rider_id))}
    if not (riders.get(rider_id) or days or held):
        raise NotFound(f"Nothing is stored about a rider with the id {shown(rider_id)}.")
    own_parts = {"rider_id": rider_id, "record": riders.get(rider_id), "history": riders.audit.entries(rider_id)}
    return {"format_version": 1, **own_parts, **held, "days": days}


def erase(desk: Desk, riders: Directory, rider_id: str, author: str) -> None:
    """The record goes last, since its name is needed to clear the days' history if this has to be asked again."""
    with riders.lock:
        stored = [riders.get(rider_id), desk.days_of_rider(rider_id)]
        if not any([*stored, *(holder.export(rider_id) for holder in riders.holders.values())]):
            # An earlier request may have erased everything but the write-ahead log.
            desk.database.purge()
            raise NotFound(f"Nothing is stored about a rider with the id {shown(rider_id)}.")
        for day in _days_to_come(desk, rider_id):
            if day.now() is not None and _unfinished(day, rider_id):
                raise Refused("The rider has trips today that are not over. Cancel them first, or wait until they are.")
        for holder in riders.holders.values():
            holder.erase(rider_id)
        for day in _days_to_come(desk, rider_id):
            if names := _unfinished(day, rider_id):
                day.submit([Cancel(name, ERASED) for name in names], author)
        desk.erase_rider(rider_id)
        riders.erase(rider_id, author)
    desk.database.purge()


def _days_to_come(desk: Desk, rider_id: str) -> Iterator[OpenDay]:
    # Yesterday's service may run past midnight.
    first = str(desk.today() - datetime.timedelta(days=1))
    days = (desk.day(name) for name in sorted(desk.days_of_rider(rider_id)) if name >= first)
    return (day for day in days if day.date and not day.is_past)


def _bookings(workday: Workday, rider_id: str) -> dict[str, Booking]:
    return {name: one for name, one in workday.state.bookings.items() if one.trip.rider_id == rider_id}


def _unfinished(day: OpenDay, rider_id: str) -> list[str]:
    workday, now = day.current.workday, day.now() or -1
    return [
        name
        for name, one in _bookings(workday, rider_id).items()
        if (one.active or one.status == "waiting_list")
        and not (one.dropoff and one.dropoff.started is not None)
        and (workday.time_of(name, "dropoff") or one.trip.dropoff_window.latest) > now
    ]
