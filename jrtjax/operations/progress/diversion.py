"""Turning a van aside while it drives to its next stop, where the service allows that.

The point that it has reached becomes a place of its own. Its time to any other place comes from the three sides of
the triangle that this place makes with the two stops, by Stewart's theorem, so it needs no coordinates.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from jrtjax.operations.progress.driving import Position, breaks_of
from jrtjax.operations.progress.vehicles import Tracker, Vehicle
from jrtjax.problem.trips import Place

# The times are copied into a matrix, which for more places would take too long.
_MOST_PLACES = 3000


def diverted(tracker: Tracker, vehicles: Sequence[Vehicle]) -> list[Vehicle]:
    """Each vehicle that is between two stops is free to go anywhere from there. The tracker learns the times."""
    driving, service, travel = tracker.driving, tracker.workday.service, tracker.driving.travel
    places = {place for trip in driving.trips.values() for place in (trip.pickup, trip.dropoff)}
    places.update(place for kind in service.vehicle_types for place in (kind.depot, kind.last_depot))
    if not service.may_divert or len(places) > _MOST_PLACES:
        return list(vehicles)
    rows = np.unique([travel.index[place] for place in places])
    index = {place: int(np.searchsorted(rows, travel.index[place])) for place in places}
    seconds, found = np.asarray(travel.table[rows[:, None], rows]), list(vehicles)
    for number, located in enumerate(vehicles):
        if (leg := _drive_in_progress(tracker, located)) is None:
            continue
        at, target, share = leg
        from_origin, from_target = seconds[index[at.position.place]].astype(float), seconds[index[target]].astype(float)
        length = from_origin[index[target]]
        squared = (1 - share) * from_origin**2 + share * from_target**2 - share * (1 - share) * length**2
        times = np.maximum(
            np.ceil(np.sqrt(np.maximum(0, squared)) - 1e-6), np.ceil(from_origin - share * length - 1e-6)
        )
        times[index[target]] = np.floor((1 - share) * length + 1e-6)
        here = replace(at.position.place, key=f"on the way: {at.name}")
        index[here], seconds = len(seconds), np.block([[seconds, times[:, None]], [times, 0]]).astype(np.int32)
        found[number] = replace(at, position=Position(here, tracker.now))
    driving.travel = replace(travel, index=index, seconds=seconds)
    return found


def _drive_in_progress(tracker: Tracker, located: Vehicle) -> tuple[Vehicle, Place, float] | None:
    """The vehicle as of its last stop, where it is going, and the share of that drive that is behind it.

    Rules that count every second or meter of the way cannot be judged from a point between two stops.
    """
    at, driving = tracker.so_far(located.run), tracker.driving
    stop = at.next_stop
    on_its_way = located.state == "over" or len(located.fixed) > len(at.fixed)
    counted = at.kind.max_meters or (driving.rules.max_idle is not None and at.aboard)
    if not on_its_way or counted or breaks_of(located.fixed[len(at.fixed) :]) or tracker.must_wait(at):
        return None
    target, due = (driving.place(stop), stop.time) if stop else (at.kind.last_depot, at.run.route.shift_end)
    left = driving.leaving(at.position, target, due) + at.position.door
    return (at, target, (tracker.now - left) / (due - left)) if left < tracker.now < due else None
