"""The arguments that solve, check, fleet and replan share, and what each may be given as."""

import math
import os
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from numbers import Integral, Real

from jrtjax.api.inputs import check_inputs
from jrtjax.api.result import Result
from jrtjax.files.outputs.schedule_file import read_schedule
from jrtjax.problem.errors import require
from jrtjax.problem.schedule import Schedule
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Trip, Trips
from jrtjax.solver.budget import Budget

AnyPath = str | os.PathLike[str]
AnySchedule = Schedule | Result | AnyPath


def checked_trips(trips: Trips | Iterable[Trip], service: Service) -> Trips:
    require(isinstance(service, Service), "service must be what jrtjax.read_service returns")
    if not isinstance(trips, Trips):
        items = tuple(trips) if isinstance(trips, Iterable) else (trips,)
        require(all(isinstance(trip, Trip) for trip in items), "trips must be what jrtjax.read_trips returns")
        trips = Trips(items)
    check_inputs(trips, service)
    return trips


def as_schedule(source: AnySchedule) -> Schedule:
    require(isinstance(source, Schedule | Result | str | os.PathLike), "a schedule is a result, or a file's path")
    if isinstance(source, Result):
        return source.schedule
    return source if isinstance(source, Schedule) else read_schedule(os.fspath(source))


def check_effort(time_limit: float, work: float | None, seed: int, threads: int | None = None) -> None:
    for name, amount in ("time_limit", time_limit), ("work", 1 if work is None else work):
        require(isinstance(amount, Real) and 0 < amount < math.inf, f"{name} must be a number above zero")
    require(isinstance(seed, Integral) and seed >= 0, "seed must be a whole number, 0 or more")
    require(threads is None or (isinstance(threads, Integral) and threads >= 1), "threads must be 1 or more")


@contextmanager
def ended_by(stop: threading.Event | None, budget: Budget) -> Iterator[None]:
    """Stop the budget when the event is set, and on the way out, so that no thread outlives an error."""
    over = threading.Event()

    def watch(event: threading.Event) -> None:
        while not (event.is_set() or over.wait(0.05)):
            pass
        budget.stop()

    if stop:
        threading.Thread(target=watch, args=(stop,), daemon=True).start()
    try:
        yield
    finally:
        over.set()
        budget.stop()
