"""Schedule one day."""

import math
import os
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from numbers import Integral, Real

from jrtjax.api.inputs import check_inputs, travel_times
from jrtjax.api.result import Progress, Result, schedule_of
from jrtjax.files.config import read_config, section
from jrtjax.files.schedule_file import read_schedule
from jrtjax.learn.scorers import load_scorer
from jrtjax.problem.day import Day, Tour
from jrtjax.problem.errors import require
from jrtjax.problem.schedule import Schedule
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Trip, Trips
from jrtjax.solver.budget import Budget
from jrtjax.solver.methods import METHODS, SECTIONS, run_method
from jrtjax.solver.prepare import prepare_day
from jrtjax.solver.start import tours_from
from jrtjax.solver.task import Listener, Task
from jrtjax.solver.timetable import served

_Path = str | os.PathLike[str]


def solve(
    trips: Trips | Iterable[Trip],
    service: Service,
    *,
    tau: float = 10,
    time_limit: float = 30,
    seed: int = 0,
    threads: int | None = None,
    method: str = "hybrid",
    scorer: str = "gnn",
    model: _Path | None = None,
    work: float | None = None,
    start_from: Schedule | Result | _Path | None = None,
    config: _Path | None = None,
    stop: threading.Event | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Choose shifts and routes that serve as many trips as possible, with the least driving among equals.

    `work` replaces the clock by counted effort, in nominal seconds: the same inputs, seed, threads and work then give
    the same schedule. Setting `stop` ends the solve early with the best so far. `progress` may be called from any
    thread. The other arguments are those of `jrtjax solve`.
    """
    began = time.monotonic()
    _check_options(tau, time_limit, seed, threads, method, work)
    require(isinstance(service, Service), "service must be what jrtjax.read_service returns")
    trips = _as_trips(trips)
    check_inputs(trips, service)
    sections = read_config(config)
    settings = {name: section(kind, sections, name) for name, kind in SECTIONS.items()}
    score, earlier = load_scorer(scorer, model), _as_schedule(start_from)
    travel = travel_times(trips, service, lambda _: _interrupt_if(stop))
    day = prepare_day(trips, service, travel)
    start = tours_from(day, earlier) if earlier else []

    # Kept back for timing the routes, explaining the unserved trips and checking.
    closing = 0.03 + 0.0002 * len(trips)
    seconds = time_limit - (time.monotonic() - began) - closing
    budget = Budget(seconds) if work is None else Budget(work, counted=True)
    task = Task(day, budget, score, tau, seed, threads or _cores(), start, _listener(day, budget, progress))
    with _ended_by(stop, budget):
        outcome = run_method(method, task, settings)
    closing_budget = Budget(closing, counted=work is not None)
    schedule = schedule_of(day, travel, outcome.tours, outcome.upper_bound, closing_budget)
    statistics = {**outcome.statistics, "seconds": time.monotonic() - began}
    return Result(schedule, trips, service, travel, statistics, earlier)


def _check_options(tau: float, time_limit: float, seed: int, threads: int | None, method: str, work: float | None) -> None:
    require(method in METHODS, f"there is no method {method!r}; choose from {', '.join(METHODS)}")
    require(isinstance(tau, Real) and 0 < tau <= 100, "tau is a percentage above 0 and at most 100")
    for name, amount in ("time_limit", time_limit), ("work", 1 if work is None else work):
        require(isinstance(amount, Real) and 0 < amount < math.inf, f"{name} must be a number above zero")
    require(isinstance(seed, Integral) and seed >= 0, "seed must be a whole number, 0 or more")
    require(threads is None or (isinstance(threads, Integral) and threads >= 1), "threads must be 1 or more")


def _as_trips(trips: Trips | Iterable[Trip]) -> Trips:
    if isinstance(trips, Trips):
        return trips
    items = tuple(trips) if isinstance(trips, Iterable) else (trips,)
    require(all(isinstance(trip, Trip) for trip in items), "trips must be what jrtjax.read_trips returns")
    return Trips(items)


def _as_schedule(source: Schedule | Result | _Path | None) -> Schedule | None:
    if isinstance(source, Result):
        return source.schedule
    return source if source is None or isinstance(source, Schedule) else read_schedule(source)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _interrupt_if(stop: threading.Event | None) -> None:
    """While road times are being fetched there is no schedule to return yet."""
    if stop and stop.is_set():
        raise KeyboardInterrupt


def _listener(day: Day, budget: Budget, progress: Callable[[Progress], None] | None) -> Listener:
    lock, most, least = threading.Lock(), 0, day.size

    def listen(tours: Sequence[Tour] | None, upper_bound: int | None) -> None:
        nonlocal most, least
        with lock:
            most = most if tours is None else served(tours)
            least = least if upper_bound is None else min(least, upper_bound)
            if progress:
                progress(Progress(most, least, day.size + len(day.trips.skipped), budget.left))

    return listen


@contextmanager
def _ended_by(stop: threading.Event | None, budget: Budget) -> Iterator[None]:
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
