"""Events that change which trips a day has, or where a scheduler wants them. Each returns a summary of itself."""

from collections.abc import Iterable
from dataclasses import replace

from jrtjax.operations import events
from jrtjax.operations.commitments import has_begun, linked_with
from jrtjax.operations.explain.sentences import carrier_in_words, clock_in_words
from jrtjax.operations.refusal import refuse_unless
from jrtjax.operations.remainder.draft import Draft
from jrtjax.operations.state import TAXI, Booking, Denial, Status
from jrtjax.problem.costs import Overflow
from jrtjax.problem.messages import refuse, shown
from jrtjax.problem.trips import Trip, with_link_ids
from jrtjax.problem.will_call import called
from jrtjax.problem.words import counted


def book(draft: Draft, event: events.Book) -> str:
    """The same request may come twice. An id that is served or promised may come again only as the same trip."""
    day, asked = draft.day, (*event.trips, *event.will_call)
    known = {trip.trip_id: one for trip in asked if (one := day.state.bookings.get(trip.trip_id)) and one.active}
    held = {
        name for name, one in known.items() if name in day.carriers or (one.status == "promised" and one.awaits_call)
    }
    for trip in (trip for trip in asked if trip.trip_id in held):
        other = f"{shown(trip.trip_id)} is booked already, with other details; cancel it first, or use another id"
        refuse_unless(_is_same(known[trip.trip_id], trip, event.flexible_minutes), other, "conflict")
    unplanned = any(one.status == "unplanned" and one.due for one in day.state.bookings.values())
    refuse_unless(not unplanned, "This day has imported trips that are not planned yet. Solve it first.", "unplanned")
    draft.update(sorted(held), status="promised")
    fields = {"standing_order": event.standing_order, "preferred_run": event.preferred_run}
    _enter(
        draft,
        [t for t in event.trips if t.trip_id not in held],
        [t for t in event.will_call if t.trip_id not in held],
        "promised",
        **fields,
    )
    for trip in event.trips:
        # Where a rider is served whole or not at all, their imported trips that found no room come too.
        legs = draft.day.legs(trip.trip_id) if day.service.rules.all_or_nothing else [trip]
        unserved = (draft.day.state.bookings[leg.trip_id] for leg in legs if leg.trip_id not in draft.day.carriers)
        draft.required += [one.trip.trip_id for one in unserved if one.status != "promised" or not one.unserved]
    draft.force |= event.force
    return f"Booked {_names(draft, asked)}"


def import_trips(draft: Draft, event: events.Import) -> str:
    """A row that is called off, or bad, takes the trip with its id away."""
    export, known = event.trips, {name: one for name, one in draft.day.state.bookings.items() if one.active}
    rows = {trip.trip_id: trip for trip in (*export, *export.will_call)}
    unread = {*export.left_out, *(row.trip_id for row in export.skipped)}
    gone = sorted(known.keys() & unread - rows.keys())
    same = {name for name, trip in rows.items() if name in known and _is_same(known[name], trip)}
    differing = [name for name in (*gone, *rows) if name in known and name not in same]
    fixed = [n for n in differing if known[n].status == "promised" or has_begun(draft.day, n, draft.now)]
    refuse(
        "the export",
        [f"{name} was promised, and its row differs" for name in fixed],
        "Cancel such a trip first, or take its row out.",
    )
    draft.take_off(differing)
    reprinted = {
        n: replace(known[n], trip=replace(known[n].trip, printed=rows[n].printed))
        for n in rows
        if n in same and rows[n].printed
    }
    draft.day = draft.day.with_bookings(dict.fromkeys(gone) | reprinted)
    _enter(
        draft,
        [t for t in export if t.trip_id not in same],
        [t for t in export.will_call if t.trip_id not in same],
        "unplanned",
    )
    old, replaced = draft.day.state.unread, unread | rows.keys()
    skipped = (*(row for row in old.skipped if row.trip_id not in replaced), *export.skipped)
    left_out = (*(name for name in old.left_out if name not in replaced), *export.left_out)
    draft.day = draft.day.changed(unread=replace(old, skipped=skipped, left_out=left_out))
    draft.waiting += [name for name in rows if name not in same]
    draft.replanning = True
    return f"Imported {counted(len(rows), 'trip')}"


def wait(draft: Draft, event: events.Wait) -> str:
    for trip in *event.trips, *event.will_call:
        known = draft.day.state.bookings.get(trip.trip_id)
        refuse_unless(not (known and known.active), f"{shown(trip.trip_id)} is booked already.", "conflict")
    _enter(draft, event.trips, event.will_call, "waiting_list")
    return f"Put {_names(draft, (*event.trips, *event.will_call))} on the waiting list"


def deny(draft: Draft, event: events.Deny) -> str:
    denials = draft.day.state.denials
    denial = Denial(event.trips, event.reason, event.cause, draft.now if draft.now >= 0 else None)
    draft.day = draft.day.changed(denials=denials | {str(len(denials) + 1): denial})
    return f"Found no room for {_names(draft, event.trips)}"


def cancel(draft: Draft, event: events.Cancel) -> str:
    """The rider's other trips stay."""
    booking, who = draft.booking(event.trip_id), draft.day.label(event.trip_id)
    if booking.status == "waiting_list":
        draft.day = draft.day.with_bookings({event.trip_id: None})
        return f"Took {who} off the waiting list"
    refuse_unless(booking.active, f"{who} is a no-show already.", "no_show")
    _require_not_begun(draft, [event.trip_id])
    draft.take_off([event.trip_id])
    closed_at = draft.now if draft.now >= 0 else None
    draft.update([event.trip_id], status="cancelled", reason=event.reason, closed_at=closed_at, lock="", unserved=None)
    return f"Cancelled {who}"


def edit(draft: Draft, event: events.Edit) -> str:
    name, old = event.trip.trip_id, draft.booking(event.trip.trip_id)
    trip = replace(event.trip, printed=event.trip.printed or old.trip.printed, linked_to=old.trip.linked_to)
    if old.lock == TAXI:
        draft.update([name], trip=trip)
        draft.send_by_taxi([name])
    elif old.due and not _is_same(old, trip):
        _require_not_begun(draft, [name])
        legs = [leg for leg in linked_with(draft.day, name) if not has_begun(draft.day, leg, draft.now)]
        run = draft.day.carriers.get(name, TAXI)
        draft.take_off(legs)
        draft.update(legs, preferred_run=old.preferred_run or (run if draft.steady and run != TAXI else ""))
        draft.required += legs
        draft.force |= event.force
    draft.update([name], trip=trip)
    return f"Changed the trip of {draft.day.label(name)}"


def ready(draft: Draft, event: events.Ready) -> str:
    """A rider who did not show may ring again. Nobody is collected before their own appointment."""
    name, booking = event.trip_id, draft.booking(event.trip_id)
    will_call = (booking.awaits_call or booking.called_at is not None) and booking.status != "waiting_list"
    refuse_unless(will_call, f"There is no will-call trip {shown(name)} on this day.", "not_found")
    _require_not_begun(draft, [name])
    draft.take_off([name])
    earlier = (leg for leg in draft.day.legs(name) if leg.trip_id != name and leg.pickup_window.earliest <= event.time)
    time = max([event.time, *(leg.appointment or 0 for leg in earlier)])
    trip = called(booking.trip, time, draft.day.service, draft.day.travel_for([booking.trip]))
    fields = {"awaits_call": False, "called_at": time, "unserved": None, "closed_at": None, "pickup": None}
    draft.update([name], trip=trip, status="promised", **fields)
    _link(draft, [name])
    draft.waiting.append(name)
    return f"{draft.day.label(name)} is ready at {clock_in_words(draft.day, time)}"


def move(draft: Draft, event: events.Move) -> str:
    """Legs that stay with one vehicle move together."""
    name, booking, run = event.trip_id, draft.booking(event.trip_id), event.run
    who, legs = draft.day.label(name), linked_with(draft.day, name)
    cannot, where = f"{who} cannot go {carrier_in_words(run)}", "in a taxi" if run == TAXI else f"on run {run}"
    refuse_unless(booking.due, f"{cannot}: the trip has no time yet, or is not booked.", "will_call")
    if run != TAXI:
        refuse_unless(not draft.run(run).out_of_service, f"{cannot}: it is out of service.", "out_of_service")
    if draft.day.carriers.get(name) == run:
        draft.update([leg for leg in legs if draft.day.carriers.get(leg) == run], lock=run)
        return f"Locked {who} {where}"
    _require_not_begun(draft, legs)
    draft.update(legs, lock=run)
    draft.take_off(legs)
    if run == TAXI:
        _require_taxi(draft, event, len(legs), cannot)
        draft.send_by_taxi(legs)
    else:
        draft.required += legs
        draft.force |= event.force
    if draft.day.service.rules.all_or_nothing:
        draft.waiting += [
            leg.trip_id for leg in draft.day.legs(name) if draft.booking(leg.trip_id).status != "promised"
        ]
    return f"Put {who} {where}"


def lock(draft: Draft, event: events.Lock) -> str:
    _require_not_begun(draft, [draft.booking(event.trip_id).trip.trip_id])
    run = draft.day.carriers.get(event.trip_id, "")
    refuse_unless(run, f"{draft.day.label(event.trip_id)} is on no run.", "unserved")
    return move(draft, events.Move(event.trip_id, run))


def unlock(draft: Draft, event: events.Unlock) -> str:
    draft.booking(event.trip_id)
    draft.update(linked_with(draft.day, event.trip_id), lock="")
    return f"Unlocked {draft.day.label(event.trip_id)}"


def _enter(draft: Draft, trips: Iterable[Trip], will_call: Iterable[Trip], status: Status, **fields: str) -> None:
    entered = {}
    for trip, awaits_call in [*((trip, False) for trip in trips), *((trip, True) for trip in will_call)]:
        known = draft.day.state.bookings.get(trip.trip_id)
        # A caller's row lacks the columns that the export gave for the manifests.
        trip = replace(trip, printed=known.trip.printed) if known and not trip.printed else trip
        entered[trip.trip_id] = Booking(trip, status, awaits_call=awaits_call, **fields)  # type: ignore[arg-type]
    day = draft.day.with_bookings(entered)
    if day.service.trips_per_vehicle is not None:
        count = sum(one.due or one.status == "no_show" for one in day.state.bookings.values() if one.called_at is None)
        day = day.changed(most_trips=max(day.state.most_trips, count))
    draft.day = day
    _link(draft, [name for name, one in entered.items() if one.due])


def _link(draft: Draft, trip_ids: Iterable[str]) -> None:
    """Record by id which legs of these trips' riders stay with one vehicle."""
    bookings, linked = draft.day.state.bookings, dict[str, Trip]()
    for legs in map(draft.day.legs, trip_ids):
        linked |= {new.trip_id: new for old, new in zip(legs, with_link_ids(legs), strict=True) if new != old}
    draft.day = draft.day.with_bookings({name: replace(bookings[name], trip=trip) for name, trip in linked.items()})


def _is_same(booking: Booking, asked: Trip, flexible_minutes: int = 0) -> bool:
    """Whether the booking is what this row asks for, at a time that the row allows."""
    trip = booking.trip
    shift = trip.pickup_window.earliest - asked.pickup_window.earliest
    asked = shifted(asked, shift) if abs(shift) <= 60 * flexible_minutes else asked
    if booking.called_at is not None:
        asked = replace(asked, pickup_window=trip.pickup_window, dropoff_window=trip.dropoff_window)
    return replace(asked, printed=trip.printed, linked_to=trip.linked_to) == trip


def shifted(trip: Trip, seconds: int) -> Trip:
    """With both windows, and its appointment, so much later."""
    windows = {
        name: replace(window, earliest=max(0, window.earliest + seconds), latest=max(0, window.latest + seconds))
        for name, window in (("pickup_window", trip.pickup_window), ("dropoff_window", trip.dropoff_window))
    }
    return replace(trip, **windows, appointment=trip.appointment and trip.appointment + seconds)  # type: ignore[arg-type]


def _names(draft: Draft, trips: Iterable[Trip]) -> str:
    return ", ".join(dict.fromkeys(map(draft.day.name_of, trips)))


def _require_not_begun(draft: Draft, trip_ids: Iterable[str]) -> None:
    for name in trip_ids:
        begun = f"The trip of {draft.day.label(name)} has begun. If the rider did not come, mark a no-show."
        refuse_unless(not has_begun(draft.day, name, draft.now), begun, "begun")


def _require_taxi(draft: Draft, event: events.Move, legs: int, cannot: str) -> None:
    terms, trip = draft.day.service.overflow, draft.day.trip(event.trip_id)
    refuse_unless(legs == 1, f"{cannot}: the trip stays on one van with the rider's other leg.", "same_vehicle")
    takes = (terms or Overflow()).takes(trip)
    refuse_unless(takes, f"{cannot}: taxis may not carry this rider, or lack what the trip needs.", "no_taxi")
    taken = sum(run == TAXI for run in draft.day.carriers.values())
    why = (
        f"taxis have their limit of trips already, which is {terms.max_trips}" if terms else "the service has no taxis"
    )
    room = terms and (terms.max_trips is None or taken < terms.max_trips)
    refuse_unless(room or event.force, f"{cannot}: {why}.", "overflow", forcible=True)
