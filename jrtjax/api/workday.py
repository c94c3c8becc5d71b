"""A live day with its travel times, and its solve."""

import threading
from collections.abc import Callable
from dataclasses import replace

from jrtjax.api.inputs import travel_times
from jrtjax.api.result import Progress
from jrtjax.api.solve import solve
from jrtjax.operations.events import NewSchedule
from jrtjax.operations.known_times import KnownTimes
from jrtjax.operations.planning import from_solver, is_open, replanned
from jrtjax.operations.workday import BY_ID, DayState, Workday
from jrtjax.problem.geography.travel import TravelTimes
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Trip, Trips
from jrtjax.solver.threads import cores


def open_workday(
    service: Service,
    state: DayState | None = None,
    name_of: Callable[[Trip], str] = BY_ID,
    travel: TravelTimes | None = None,
) -> Workday:
    """An empty day, or a stored one. `travel` is used for as long as it has every place."""
    return Workday(state or DayState(), service, KnownTimes(travel_times, service, travel), name_of)


def solved(
    workday: Workday,
    now: int | None,
    seconds: float,
    stop: threading.Event | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> NewSchedule:
    """The day planned afresh, with its commitments kept. One core is left for the calls that come meanwhile."""
    if not is_open(workday, now, seconds):
        return replanned(workday, now, seconds, stop.is_set if stop else lambda: False)
    due = [one for one in workday.state.bookings.values() if one.due]
    trips = Trips(tuple(replace(one.trip, must_serve=True) if one.status == "promised" else one.trip for one in due))
    result = solve(
        trips,
        workday.fleet_service,
        tau=100,
        time_limit=seconds,
        threads=max(1, cores() - 1),
        start_from=workday.schedule,
        stop=stop,
        progress=progress,
    )
    return from_solver(workday, result.schedule)
