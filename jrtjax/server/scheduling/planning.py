"""A whole day solved afresh, with its promises and locks kept."""

import threading
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from jrtjax.api.result import Progress
from jrtjax.api.solve import solve
from jrtjax.operations.schedule import schedule_of
from jrtjax.problem.day import Day, Ints
from jrtjax.server.errors import Refused
from jrtjax.server.scheduling.fitting import ROOM_HEAT
from jrtjax.server.scheduling.locks import Locked
from jrtjax.server.scheduling.workday import Workday, carriers_of
from jrtjax.solver.budget import Budget
from jrtjax.solver.model.prepare import prepare_day
from jrtjax.solver.model.start import tours_from
from jrtjax.solver.search.annealing import Commitments, annealed
from jrtjax.solver.search.data import SearchData
from jrtjax.solver.threads import cores

# For each attempt to fit the promises into a solve's schedule. Callers wait meanwhile.
MERGING_SECONDS = 0.15
# A rank of trips outweighs so many of the next.
_RANK_STEP = 100


def solved(workday: Workday, seconds: float, stop: threading.Event, progress: Callable[[Progress], None]) -> Workday:
    """The solver ranks promises with the trips that must be served, so `settled` has the last word."""
    locked, held = Locked(workday), _held(workday)
    items = tuple(replace(trip, must_serve=True) if trip.trip_id in held else trip for trip in locked.trips)
    result = solve(
        replace(locked.trips, items=items),
        locked.service,
        tau=100,
        time_limit=seconds,
        # One core is left for the calls that come meanwhile.
        threads=max(1, cores() - 1),
        start_from=locked.schedule,
        stop=stop,
        progress=progress,
    )
    new = workday.changed(schedule=locked.named(result.schedule), proven_under=workday.fingerprint)
    # A bound that was proven under locks says nothing of the day without them.
    return new.with_trips(new.state.trips) if workday.state.locks else new


def settled(start: Workday, solution: Workday, current: Workday) -> Workday:
    """The solution for the day as it is now. Trips that have no promise give way to those that have."""
    held = _held(current)
    if current.state == start.state and held <= solution.carriers.keys():
        return solution
    if current.state.now is not None:
        raise Refused("The schedule stays as it was, since the day got under way during the solve.")
    for origin in current.following(solution), current:
        locked = Locked(origin)
        day = prepare_day(locked.trips, locked.service, current.travel)
        data, tours = SearchData(day), tours_from(day, locked.schedule)
        commitments = Commitments(_weights(day, held), (), np.full(day.size, -1, dtype=np.int32), 0)
        tours = annealed(data, tours, Budget(MERGING_SECONDS), data.settings.serving(ROOM_HEAT), 0, commitments)
        schedule = locked.named(schedule_of(day, tours, day.size, Budget(0)))
        if held <= carriers_of(schedule).keys():
            return current.changed(schedule=schedule)
    raise Refused("The schedule stays as it was: none was found that keeps every promise and lock.")


def _weights(day: Day, held: set[str]) -> Ints:
    ranks = [2 if trip.trip_id in held else int(trip.must_serve) for trip in day.trips]
    return _RANK_STEP ** np.array(ranks, dtype=np.int32)


def _held(workday: Workday) -> set[str]:
    return workday.carriers.keys() & {*workday.state.promised, *workday.state.locks}
