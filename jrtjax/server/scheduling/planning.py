"""A whole day solved afresh, with its promises and locks kept."""

import threading
from collections.abc import Callable
from dataclasses import replace

from jrtjax.api.result import Progress
from jrtjax.api.solve import solve
from jrtjax.server.errors import Refused
from jrtjax.server.scheduling.fitting import Fitting
from jrtjax.server.scheduling.locks import Locked
from jrtjax.server.scheduling.workday import Workday
from jrtjax.solver.threads import cores

# For fitting the changes that were made during a solve into its schedule.
MERGING_SECONDS = 0.3


def solved(workday: Workday, seconds: float, stop: threading.Event, progress: Callable[[Progress], None]) -> Workday:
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
    new = workday.changed(schedule=locked.named(result.schedule))
    if not held <= new.carriers.keys():
        raise Refused("The schedule stays as it was: the one that was found would have broken a promise.")
    # A bound that was proven under locks says nothing of the day without them.
    return new.with_trips(new.state.trips) if workday.state.locks else new


def merged(solution: Workday, current: Workday) -> Workday:
    """The solution for a day that has changed since its solve began."""
    wanted = solution.carriers.keys() & current.booked.keys() | _held(current)
    start = current.changed(schedule=solution.state.schedule).with_trips(current.state.trips)
    fitting = Fitting(start, wanted) if current.state.now is None else None
    if not (fitting and fitting.make_room(lambda: MERGING_SECONDS)):
        raise Refused("The schedule stays as it was: the changes made during the solve did not fit the new one.")
    return fitting.result()


def _held(workday: Workday) -> set[str]:
    return workday.carriers.keys() & {*workday.state.promised, *workday.state.locks}
