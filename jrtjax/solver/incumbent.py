"""The best schedule and the best bound so far, shared by the threads of one solve."""

import threading
from collections.abc import Sequence

from jrtjax.problem.day import Tour
from jrtjax.solver.bounds.certificate import Certificate
from jrtjax.solver.budget import Budget
from jrtjax.solver.model.arcs import possible_trips
from jrtjax.solver.model.timetable import merit
from jrtjax.solver.task import Task


class Incumbent:
    """Stops `serving`, the budget for serving more trips, once no schedule can serve more."""

    def __init__(self, task: Task, serving: Budget) -> None:
        self._task, self._serving, self._lock = task, serving, threading.Lock()
        self._must_serve = int((task.day.must_serve & possible_trips(task.day)).sum())
        self.tours: Sequence[Tour] = []
        self.merit = merit(task.day, [])
        self.bound = task.day.size
        self.offer_bound(Certificate(task.day).bound)

    @property
    def proven(self) -> bool:
        # The bound counts all trips alike, so reaching it settles nothing while a must-serve trip might still fit.
        return self.merit[:2] >= (self._must_serve, self.bound)

    def offer(self, tours: Sequence[Tour]) -> None:
        offered = merit(self._task.day, tours)
        with self._lock:
            if offered > self.merit:
                self.tours, self.merit = tours, offered
                self._tell(tours, None)

    def offer_bound(self, bound: int) -> None:
        with self._lock:
            self.bound = min(self.bound, bound)
            self._tell(None, self.bound)

    def _tell(self, tours: Sequence[Tour] | None, bound: int | None) -> None:
        if self.proven:
            self._serving.stop()
        self._task.listener(tours, bound)
