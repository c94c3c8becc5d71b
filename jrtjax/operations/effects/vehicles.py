"""Events that take a vehicle off the road, or put it back. Each returns a summary of itself."""

from dataclasses import replace

from jrtjax.operations import events
from jrtjax.operations.progress.driving import stops_of, with_items
from jrtjax.operations.progress.vehicles import Tracker, Vehicle
from jrtjax.operations.refusal import refuse_unless
from jrtjax.operations.remainder.draft import Draft
from jrtjax.operations.state import Booking, Run
from jrtjax.problem.schedule import Route, Stop, Transfer
from jrtjax.problem.trips import Place
from jrtjax.problem.will_call import split


def out_of_service(draft: Draft, event: events.OutOfService) -> str:
    run = draft.run(event.run)
    tracker = draft.tracker(run)
    kept = {stop.trip_id for stop in stops_of(tracker.so_far(run).fixed)}
    at = tracker.emptied(tracker.locate(draft.without(run, run.trip_ids.keys() - kept)))
    _withdraw(draft, run, tracker.projected(at, ()) if at.state != "waiting" else None)
    return f"Run {event.run} is out of service"


def breakdown(draft: Draft, event: events.Breakdown) -> str:
    """Each ride in progress ends at the van, and the rest of it becomes a trip for another run."""
    run = draft.run(event.run)
    tracker = draft.tracker(run)
    at = tracker.so_far(run)
    if not at.aboard:
        return out_of_service(draft, events.OutOfService(event.run)).replace("is out of service", "has broken down")
    place, time = event.place or _whereabouts(tracker, at), max(draft.now, at.position.free)
    if place != at.position.place:
        passing = replace(draft.day.trip(at.aboard[0].trip_id), pickup=at.position.place, dropoff=place)
        time = max(
            time,
            at.position.free + at.position.door + draft.day.travel_for([passing]).between(at.position.place, place),
        )
    for name in (stop.trip_id for stop in at.aboard):
        booking, transfer = draft.booking(name), Transfer(name, event.run, place, time)
        first, rest = split(booking.trip, transfer, draft.day.service)
        refuse_unless(rest.trip_id not in draft.day.state.bookings, f"The id {rest.trip_id} is taken.", "conflict")
        continued = Booking(rest, standing_order=booking.standing_order)
        draft.day = draft.day.with_bookings(
            {name: replace(booking, trip=first, transfer=transfer), rest.trip_id: continued}
        )
        draft.waiting.append(rest.trip_id)
    alighting = [Stop(stop.trip_id, "dropoff", time) for stop in at.aboard]
    stopped = replace(run, route=with_items(run.route, [*at.fixed, *alighting]))
    # The shift is taken to end when the van could have been back at its depot.
    _withdraw(draft, run, draft.tracker(stopped).projected(at, alighting), standby=True)
    return f"Run {event.run} has broken down"


def back_in_service(draft: Draft, event: events.BackInService) -> str:
    """The trips that were dropped are tried again."""
    run = draft.run(event.run)
    refuse_unless(run.out_of_service, f"Run {event.run} is in service.", "in_service")
    draft.set_runs([replace(run, out_of_service=False, standby=run.scheduled)])
    draft.waiting += [
        name for name, one in draft.day.state.bookings.items() if one.status == "promised" and one.unserved
    ]
    return f"Run {event.run} is back in service"


def _withdraw(draft: Draft, run: Run, route: Route | None, standby: bool = False) -> None:
    """The run ends with this route, or never pulls out. Its other trips wait for other runs, whatever their locks."""
    route = route or run.unscheduled().route
    new = replace(run, route=route, out_of_service=True, standby=standby)
    displaced = [name for name in run.trip_ids if name not in new.trip_ids]
    draft.set_runs([new])
    draft.update(displaced, lock="", pickup=None)
    draft.waiting += displaced


def _whereabouts(tracker: Tracker, at: Vehicle) -> Place:
    """On straight lines, the point that the van has reached. On roads, the last stop that it made."""
    here, stop = at.position.place, at.next_stop
    if stop is None or tracker.workday.service.travel.on_roads:
        return here
    there = tracker.driving.place(stop)
    share = max(0, tracker.now - at.position.free) / max(1, stop.time - at.position.free)
    lat, lon = here.lat + share * (there.lat - here.lat), here.lon + share * (there.lon - here.lon)
    return Place(round(lat, 6), round(lon, 6)) if share else here
