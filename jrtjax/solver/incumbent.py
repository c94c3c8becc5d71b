"""The best schedule and the best bounds so far, shared by the threads of one solve."""

import threading
from collections.abc import Sequence

from jrtjax.problem.day import Tour
from jrtjax.solver.bounds.certificate import Certificate
from jrtjax.solver.budget import Budget
from jrtjax.solver.model.arcs import possible_trips
from jrtjax.solver.model.timetable import merit, trips_served
from jrtjax.solver.task import Outcome, Task


class Incumbent:
    """Stops `serving`, the budget for serving more trips, once no schedule can serve more."""

    def __init__(self, task: Task, serving: Budget) -> None:
        self._task, self._serving, self._lock = task, serving, threading.RLock()
        self._must_serve = int((task.day.must_serve & possible_trips(task.day)).sum())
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
        # The bound counts all trips alike, so reaching it settles nothing while a must-serve trip might still fit.
        return self.served >= (self._must_serve, self.bound)

    def offer(self, tours: Sequence[Tour]) -> None:
        served = trips_served(self._task.day, tours)
        with self._lock:
            offered = merit(self._task.day, tours) if served == self.served else None
            if offered > self.merit if offered else served > self.served:
                # A cost bound holds for more trips too, but a must-serve trip may come in for several others.
                self.cost_bound = self.cost_bound if served[1] >= self.served[1] else 0.0
                self.tours, self.served, self._merit = tours, served, offered
                self._tell(tours, None)

    def offer_bound(self, bound: int) -> None:
        with self._lock:
            self.bound = min(self.bound, bound)
            self._tell(None, self.bound)

    def offer_cost_bound(self, trips: int, cost: float) -> None:
        """No schedule of so many trips or more costs less."""
        with self._lock:
            if trips <= self.served[1] and cost > self.cost_bound:
                self.cost_bound = cost
                self._task.cost_listener(cost)

    def outcome(self, statistics: dict[str, float]) -> Outcome:
        with self._lock:
            return Outcome(self.tours, self.bound, statistics, self.cost_bound)

    def _tell(self, tours: Sequence[Tour] | None, bound: int | None) -> None:
        if self.proven:
            self._serving.stop()
        self._task.listener(tours, bound)
