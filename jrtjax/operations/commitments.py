"""What a live day owes its riders: which trips come first, which are tied together, and who must be brought home."""

from collections.abc import Callable
from enum import IntEnum

from jrtjax.operations.workday import TAXI, Workday
from jrtjax.problem.clock import FOREVER
from jrtjax.problem.schedule import StopKind
from jrtjax.problem.trips import linked_legs
from jrtjax.problem.will_call import is_continuation

# On a published day, a booking moves at most so many other trips to another run.
MOST_MOVES = 3


class Rank(IntEnum):
    """Where not every trip can be served, those of a higher rank come first."""

    # It found no room before, and gets a seat only if no other trip has to move.
    REFUSED = 0
    NEW = 1
    NEW_MUST_SERVE = 2
    NEW_FOR_A_PROMISED_RIDER = 3
    PROMISED = 4
    # It must be served, or belongs to a standing order.
    PROMISED_FIRST = 5
    WAY_HOME = 6
    # It is on a run, and nobody has consented to its being dropped.
    KEPT = 7


def rank_of(workday: Workday, trip_id: str, now: int, was_served: bool) -> Rank:
    booking, tied = workday.state.bookings[trip_id], workday.service.rules.all_or_nothing
    out = is_way_home(workday, trip_id, now)
    if was_served or (booking.status == "promised" and booking.unserved):
        first = booking.trip.must_serve or booking.standing_order
        return Rank.WAY_HOME if out else Rank.PROMISED_FIRST if first else Rank.PROMISED
    legs = [leg.trip_id for leg in workday.legs(trip_id)] if tied else [trip_id]
    if (out and (tied or not booking.unserved)) or any(leg in workday.carriers for leg in legs):
        return Rank.NEW_FOR_A_PROMISED_RIDER
    if any(workday.trip(leg).must_serve for leg in legs):
        return Rank.NEW_MUST_SERVE
    return Rank.REFUSED if all(workday.state.bookings[leg].unserved for leg in legs) else Rank.NEW


def has_begun(workday: Workday, trip_id: str, now: int) -> bool:
    """Whether a van has picked the rider up. A stop with no report counts as made once its time has come."""
    pickup, report = workday.time_of(trip_id, "pickup"), workday.state.bookings[trip_id].pickup
    return pickup is not None and (pickup <= now or (report is not None and report.started is not None))


def is_way_home(workday: Workday, trip_id: str, now: int) -> bool:
    """Whether the trip's rider is out: taken out by an earlier leg, ready after a will-call, or left by a breakdown."""
    if workday.state.bookings[trip_id].called_at is not None or is_continuation(trip_id, workday.state.bookings):
        return True
    for leg in workday.legs(trip_id):
        if leg.trip_id == trip_id:
            break
        in_taxi = workday.carriers.get(leg.trip_id) == TAXI and leg.pickup_window.earliest <= now
        if in_taxi or has_begun(workday, leg.trip_id, now):
            return True
    return False


def stranded(workday: Workday, now: int | None) -> list[str]:
    """The trips that would bring home riders who are out, and that no run or taxi serves."""
    unserved = (name for name, one in workday.state.bookings.items() if one.due and name not in workday.carriers)
    return [name for name in unserved if is_way_home(workday, name, workday.clock(now))]


def linked_with(workday: Workday, trip_id: str) -> list[str]:
    """The legs that stay with one vehicle with this trip, itself included, in order."""
    legs = workday.legs(trip_id)
    chains = {leg.trip_id: [leg.trip_id] for leg in legs}
    for leg, later in linked_legs(legs):
        chains[legs[later].trip_id] = chains[legs[leg].trip_id]
        chains[legs[leg].trip_id].append(legs[later].trip_id)
    return chains[trip_id]


def between_legs(workday: Workday, trip_id: str, is_fixed: Callable[[str, StopKind], bool]) -> tuple[int, int]:
    """The earliest pickup and latest drop-off that the rider's appointments and other legs' fixed stops leave."""
    rules, not_before, not_after, earlier = workday.service.rules, 0, FOREVER, True
    for leg in workday.legs(trip_id) if rules.legs_in_order and workday.trip(trip_id).rider_id else ():
        if leg.trip_id == trip_id:
            earlier = False
        elif earlier:
            ends = workday.time_of(leg.trip_id, "dropoff")
            fixed_end = ends + rules.alighting(leg) if ends is not None and is_fixed(leg.trip_id, "dropoff") else 0
            not_before = max(not_before, fixed_end, leg.appointment or 0)
        elif (starts := workday.time_of(leg.trip_id, "pickup")) is not None and is_fixed(leg.trip_id, "pickup"):
            not_after = min(not_after, starts - rules.alighting(workday.trip(trip_id)))
    return not_before, not_after
