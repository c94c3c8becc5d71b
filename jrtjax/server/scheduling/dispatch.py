"""A day that is under way, in which the past stays as it was."""

from typing import Any

from jrtjax.api.replan import replan
from jrtjax.problem.checker.changes import Change
from jrtjax.server.scheduling.locks import Locked
from jrtjax.server.scheduling.workday import Workday

# Re-planning spends some of its limit on setting up, however many callers wait.
LEAST_SECONDS = 0.05


def replanned(workday: Workday, *, seconds: float, **news: Any) -> tuple[Workday, tuple[Change, ...]]:
    """From `workday.state.now` on. The `news` are arguments of `replan`."""
    state = workday.state
    # A lock cannot hold a rider on a van that has left the road.
    locks = {name: run for name, run in state.locks.items() if run not in news.get("out_of_service", ())}
    locked = Locked(workday.changed(locks=locks))
    limit = max(LEAST_SECONDS, seconds)
    result = replan(locked.trips, locked.service, locked.schedule, now=state.now or 0, time_limit=limit, **news)
    return workday.changed(schedule=locked.restored(result.schedule), locks=locks), result.changes
