"""The best schedule and the best bounds so far, shared by the threads of one solve."""

import threading
from collections.abc import Sequence

from jrtjax.problem.day import Day, Tour
from jrtjax.solver.bounds.certificate import Certificate
from jrtjax.solver.budget import Budget
from jrtjax.solver.model.arcs import possible_trips
from jrtjax.solver.model.timetable import cost_of, merit, served, trips_served
from jrtjax.solver.search.annealing import within_fleet_limits
from jrtjax.solver.task import Outcome, Task

# A cost bound may pass a schedule's cost by so much money, and by this share of it, through rounding alone.
_ROUNDING, _RELATIVE_ROUNDING = 1e-3, 1e-7


class Incumbent:
    """Stops `serving`, the budget for serving more trips, once no schedule can serve more.

    A bound that contradicts the schedule raises RuntimeError.
    """

    def __init__(self, task: Task, serving: Budget) -> None:
        self._task, self._serving, self._lock = task, serving, threading.RLock()
        self._precedence = int(task.day.precedence[possible_trips(task.day)].sum())
        self._merit: tuple[int, int, float] | None = None
        self.tours: Sequence[Tour] = []
        self.served = 0, 0
        self.bound, self.cost_bound = task.day.size, 0.0
        self.offer_bound(Certificate(task.day).bound)

    @property
    def merit(self) -> tuple[int, int, float]:
        """It takes a timetable, so it is worked out only when asked for."""
        with self._lock:
            self._merit = self._merit or merit(self._task.day, self.tours)
            return self._merit

    @property
    def proven(self) -> bool:
        # The bound counts all trips alike, so reaching it proves nothing while a must-serve trip might still fit.
        return self.served >= (self._precedence, self.bound)

    def offer(self, tours: Sequence[Tour]) -> None:
        """Tours that each keep their own rules. Trips are taken out if together they break a limit on the fleet."""
        self.offer_valid(within_fleet_limits(self._task.day, tours))

    def offer_valid(self, tours: Sequence[Tour]) -> None:
        """Tours that keep every rule, as the search's do. They become the incumbent if they are better."""
        count = trips_served(self._task.day, tours)
        with self._lock:
            offered = merit(self._task.day, tours) if count == self.served else None
            if offered > self.merit if offered else count > self.served:
                # A cost bound holds for more trips too, but a must-serve trip may come in for several others.
                self.cost_bound = self.cost_bound if count[1] >= self.served[1] else 0.0
                self.tours, self.served, self._merit = tours, count, offered
                require_true_bounds(self._task.day, self.outcome({}))
                self._tell(tours, None)

    def offer_bound(self, bound: int) -> None:
        """No schedule serves more trips."""
        with self._lock:
            self.bound = min(self.bound, bound)
            require_true_bounds(self._task.day, Outcome(self.tours, self.bound))
            self._tell(None, self.bound)

    def offer_cost_bound(self, trips: int, cost: float) -> None:
        """No schedule of so many trips or more costs less."""
        with self._lock:
            if trips <= self.served[1] and cost > self.cost_bound:
                self.cost_bound = cost
                require_true_bounds(self._task.day, self.outcome({}))
                self._task.cost_listener(cost)

    def outcome(self, statistics: dict[str, float]) -> Outcome:
        with self._lock:
            return Outcome(self.tours, self.bound, statistics, self.cost_bound)

    def _tell(self, tours: Sequence[Tour] | None, bound: int | None) -> None:
        if self.proven:
            self._serving.stop()
        self._task.listener(tours, bound)


def require_true_bounds(day: Day, outcome: Outcome) -> None:
    """A schedule that beats a bound shows a fault in the proof or in the schedule, so neither may be handed out."""
    count, least = served(outcome.tours), outcome.cost_lower_bound
    if count > outcome.upper_bound:
        found = f"at most {outcome.upper_bound} trips can be served, and then served {count}"
    elif least > 0 and least > (cost := cost_of(day, outcome.tours)) * (1 + _RELATIVE_ROUNDING) + _ROUNDING:
        found = f"{count} trips cost at least {least:.4f}, and then served them for {cost:.4f}"
    else:
        return
    raise RuntimeError(f"jrtjax proved that {found}. This is a bug.")
