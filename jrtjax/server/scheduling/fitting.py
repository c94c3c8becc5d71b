"""The search as the desk uses it: for schedules that serve all of some trips, and no others."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

import numpy as np

from jrtjax.operations.schedule import schedule_of
from jrtjax.problem.day import Day, Flags, Ints, Tour
from jrtjax.problem.schedule import Schedule
from jrtjax.server.scheduling.locks import Locked
from jrtjax.server.scheduling.workday import UNPLANNED, Workday
from jrtjax.solver.budget import Budget
from jrtjax.solver.model.prepare import prepare_day
from jrtjax.solver.model.start import tours_from
from jrtjax.solver.search.annealing import Commitments, Search
from jrtjax.solver.search.data import SearchData
from jrtjax.solver.search.settings import Cooling, Stage
from jrtjax.solver.threads import cores, run_together

# The seconds that a search may still take. It is asked again and again, since others may have begun to wait.
Patience = Callable[[], float]
# Shares of the solver's own ranges of temperature: a search this short must not melt the schedule.
ROOM_HEAT, SETTLING_HEAT = 0.3, 0.7
MOST_THREADS = 2


class Fitting:
    """Starts from the day's schedule, and puts in the `wanted` trips that fit with nobody else moved."""

    def __init__(self, workday: Workday, wanted: Collection[str], seed: int = 0) -> None:
        self._workday, self._locked = workday, Locked(workday)
        self._day = day = prepare_day(self._locked.trips, self._locked.service, workday.travel)
        self._data = SearchData(replace(day, rider=_tied_by_vehicle(day)))
        self._seed = seed
        self._start(self._flags(wanted), tours_from(day, self._locked.schedule))

    def _flags(self, names: Collection[str]) -> Flags:
        return np.array([trip.trip_id in names for trip in self._day.trips], dtype=bool)

    def _start(self, wanted: Flags, tours: Sequence[Tour], stage: Stage = Stage.SETTLING) -> None:
        weight = np.where(wanted, 1, -1).astype(np.int32)
        commitments = Commitments(weight, (), np.full(len(weight), -1, dtype=np.int32), 0)
        self._wanted, self._search = wanted, Search(self._data, tours, self._seed, commitments, stage)
        self._search.fill()

    @property
    def fits(self) -> bool:
        return self._search.score[0] == self._wanted.sum()

    def make_room(self, patience: Patience) -> bool:
        """Move other trips until all fit, whatever that costs."""
        if not self.fits and patience() > 0 and self._data.servable[self._wanted].all():
            self._start(self._wanted, self._search.tours(), Stage.SERVING)
            self._anneal(patience(), self._data.settings.serving(ROOM_HEAT), lambda: self.fits or patience() <= 0)
        return self.fits

    def admit(self, names: Collection[str], patience: Patience) -> bool:
        """Want these too, if room can be made for them. If not, nothing changes."""
        before = self._wanted, self._search
        self._start(self._wanted | self._flags(names), self._search.tours())
        if not (admitted := self.make_room(patience)):
            self._wanted, self._search = before
        return admitted

    def improve(self, seconds: float, interrupted: Callable[[], bool]) -> bool:
        """Drive less, or pay less, with all of them served. Says whether that succeeded."""
        _, cost = self._search.score
        self._anneal(seconds, self._data.settings.settling(SETTLING_HEAT), interrupted)
        return self.fits and self._search.score[1] < cost

    def _anneal(self, seconds: float, cooling: Cooling, done: Callable[[], bool]) -> None:
        search, budget = self._search, Budget(seconds)

        def work() -> None:
            for _ in search.anneal(budget, cooling, search.new_annealer()):
                if done():
                    budget.stop()

        run_together([work] * (min(MOST_THREADS, cores()) if search.shareable else 1), budget)

    def result(self) -> Workday:
        proven, tours = self._workday.state.schedule, self._search.tours()
        schedule = self._locked.named(schedule_of(self._day, tours, proven.upper_bound, Budget(0)))
        unplanned = {entry.trip_id: entry for entry in proven.unserved if entry.cause == UNPLANNED}
        unserved = tuple(unplanned.get(entry.trip_id, entry) for entry in schedule.unserved)
        return self._workday.changed(schedule=_with_bounds_of(proven, replace(schedule, unserved=unserved)))


def _with_bounds_of(proven: Schedule, schedule: Schedule) -> Schedule:
    """The bound on cost holds for schedules that serve as many trips as the one that it was proven for."""
    holds = proven.cost_lower_bound is not None and schedule.served >= proven.served
    return replace(schedule, cost_lower_bound=proven.cost_lower_bound) if holds else schedule


def _tied_by_vehicle(day: Day) -> Ints:
    """A rider's legs are wanted together anyway. Left tied, a new one would unseat those that have their places."""
    first = np.arange(day.size)
    for leg in np.flatnonzero(day.next_leg >= 0):
        first[first == first[day.next_leg[leg]]] = first[leg]
    return np.unique(first, return_inverse=True)[1].astype(np.int32)
