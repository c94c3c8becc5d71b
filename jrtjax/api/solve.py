"""Schedule one day."""

import threading
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from numbers import Real

from jrtjax.api.arguments import AnyPath, AnySchedule, as_schedule, check_effort, checked_trips, ended_by
from jrtjax.api.inputs import travel_times
from jrtjax.api.result import Progress, Result
from jrtjax.files.config import read_config, section
from jrtjax.learn.scorers import load_scorer
from jrtjax.operations.schedule import in_cents, schedule_of
from jrtjax.problem.day import Day, Tour
from jrtjax.problem.errors import require
from jrtjax.problem.geography.travel import TravelTimes
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Trip, Trips
from jrtjax.solver.budget import Budget
from jrtjax.solver.methods import METHODS, SECTIONS, run_method
from jrtjax.solver.model.prepare import prepare_day
from jrtjax.solver.model.start import tours_from
from jrtjax.solver.model.timetable import cost_of, served
from jrtjax.solver.task import Task
from jrtjax.solver.threads import cores

# Seconds spent on offers for unserved riders once a stop has been asked for.
_HURRIED_CLOSING = 0.05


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
    model: AnyPath | None = None,
    work: float | None = None,
    start_from: AnySchedule | None = None,
    config: AnyPath | None = None,
    stop: threading.Event | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Choose shifts and routes that serve as many trips as possible, and among equals cost the least.

    Where the service states no costs, the least driving and riders' time decide.

    `work` replaces the clock by counted effort, in nominal seconds: the same inputs, seed and work then give the same
    schedule, on one thread. Setting `stop` ends the solve early with the best so far. `progress` may be called from any
    thread. The other arguments are those of `jrtjax solve`.
    """
    options = Options(tau, time_limit, seed, threads, method, scorer, model, work, start_from, config, stop, progress)
    checked = checked_trips(trips, service)
    return solve_day(checked, service, lambda: travel_times(checked, service, lambda _: _interrupt_if(stop)), options)


@dataclass(frozen=True)
class Options:
    """The keyword arguments of `solve`, and when its time began."""

    tau: float = 10
    time_limit: float = 30
    seed: int = 0
    threads: int | None = None
    method: str = "hybrid"
    scorer: str = "gnn"
    model: AnyPath | None = None
    work: float | None = None
    start_from: AnySchedule | None = None
    config: AnyPath | None = None
    stop: threading.Event | None = None
    progress: Callable[[Progress], None] | None = None
    began: float = field(default_factory=time.monotonic)


def solve_day(trips: Trips, service: Service, find_travel: Callable[[], TravelTimes], options: Options) -> Result:
    """`solve` with any source of travel times. They may take long to find, so the options are checked first."""
    method, tau, seed, threads = options.method, options.tau, options.seed, options.threads
    work, stop, began = options.work, options.stop, options.began
    require(method in METHODS, f"there is no method {method!r}; choose from {', '.join(METHODS)}")
    require(isinstance(tau, Real) and 0 < tau <= 100, "tau is a percentage above 0 and at most 100")
    check_effort(options.time_limit, work, seed, threads)
    sections = read_config(options.config)
    settings: dict[str, object] = {name: section(kind, sections, name) for name, kind in SECTIONS.items()}
    score = load_scorer(options.scorer, options.model)
    earlier = None if options.start_from is None else as_schedule(options.start_from)
    travel = find_travel()
    day = prepare_day(trips, service, travel)
    start = tours_from(day, earlier) if earlier else []

    # Kept back for timing the routes, explaining the unserved trips, simulating delays and checking.
    closing = 0.03 + 0.0002 * len(trips) + (0.04 + 0.0001 * len(trips) if service.delays else 0)
    seconds = options.time_limit - (time.monotonic() - began) - closing
    budget = Budget(seconds) if work is None else Budget(work, counted=True)
    reporter = _Reporter(day, budget, options.progress)
    task = Task(day, budget, score, tau, seed, threads or cores(), start, reporter.listen, reporter.listen_for_cost)
    with ended_by(stop, budget):
        outcome = run_method(method, task, settings)
    hurried = stop is not None and stop.is_set()
    closing_budget = Budget(min(closing, _HURRIED_CLOSING) if hurried else closing, counted=work is not None)
    schedule = schedule_of(day, outcome.tours, outcome.upper_bound, closing_budget, outcome.cost_lower_bound)
    statistics = {**outcome.statistics, "seconds": time.monotonic() - began}
    return Result(schedule, trips, service, travel, statistics, earlier)


def _interrupt_if(stop: threading.Event | None) -> None:
    """While road times are fetched, there is no schedule to return yet."""
    if stop and stop.is_set():
        raise KeyboardInterrupt


class _Reporter:
    """Passes each better schedule and bound to the caller, as `Progress`."""

    def __init__(self, day: Day, budget: Budget, progress: Callable[[Progress], None] | None) -> None:
        self._day, self._budget, self._progress, self._lock = day, budget, progress, threading.Lock()
        self._state = Progress(0, day.size, day.size + len(day.trips.skipped), budget.left)

    def listen(self, tours: Sequence[Tour] | None, upper_bound: int | None) -> None:
        if not self._progress:
            return
        with self._lock:
            if tours is not None:
                cost = round(cost_of(self._day, tours), 2) if self._day.service.priced else None
                self._state = replace(self._state, served=served(tours), operating_cost=cost)
            if upper_bound is not None:
                self._state = replace(self._state, upper_bound=min(self._state.upper_bound, upper_bound))
            self._progress(replace(self._state, seconds_left=self._budget.left))

    def listen_for_cost(self, lower_bound: float) -> None:
        with self._lock:
            self._state = replace(self._state, cost_lower_bound=in_cents(lower_bound))
        self.listen(None, None)
