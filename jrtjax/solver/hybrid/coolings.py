"""The search's part in the default method: coolings that start from the incumbent, and hand it what they find.

A cooling is one run of simulated annealing, from a high temperature to a low one.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from jrtjax.problem.day import Tour
from jrtjax.solver.budget import Budget
from jrtjax.solver.incumbent import Incumbent
from jrtjax.solver.model.arcs import COMPLETE_TRIPS
from jrtjax.solver.search.annealing import Search
from jrtjax.solver.search.data import SearchData
from jrtjax.solver.search.punctuality import times_vary
from jrtjax.solver.search.settings import Cooling, Stage
from jrtjax.solver.search.shift_starts import filled_by_demand
from jrtjax.solver.threads import run_together
from pricing.search.annealer import Annealer

# The search only estimates riders' time where other rules hold a van back. So on a day this small, the incumbent also
# ranks the schedules that a cooling passes through, by their exact timetables.
_SAMPLED_TRIPS = 20
# Reading a schedule out of the kernel holds the GIL. A day is read once in one more slice for each so many trips.
_TRIPS_A_SLICE = 1000


class Coolings:
    def __init__(self, data: SearchData, best: Incumbent, threads: int, seed: int) -> None:
        self._data, self._best, self._threads, self._random = data, best, threads, np.random.default_rng(seed)
        self._first: tuple[Sequence[Tour], Search] | None = None

    def seed(self) -> int:
        return int(self._random.integers(2**63))

    def begin(self, tours: Sequence[Tour]) -> None:
        """Give the incumbent its first schedule: these tours, and the riders who can be inserted in them."""
        if not tours and self._data.day.size > COMPLETE_TRIPS:
            tours = filled_by_demand(self._data, self.seed())
        search = self.search_from(tours)
        self._first = search.tours(), search
        self._best.offer_valid(self._first[0])

    def search_from(self, tours: Sequence[Tour], stage: Stage = Stage.SERVING) -> Search:
        """Loading and filling a city's day takes seconds, so the search that made the first schedule goes on."""
        first, self._first = self._first, None
        if first and first[0] is tours and stage is Stage.SERVING:
            return first[1]
        search = Search(self._data, tours, self.seed(), stage=stage)
        search.fill()
        return search

    def cool(
        self,
        budget: Budget,
        cooling: Cooling,
        *,
        start: Sequence[Tour] | None = None,
        beside: Callable[[], object] = lambda: None,
    ) -> Sequence[Tour]:
        """One cooling on all threads, of which the last first does `beside`. Returns its best, by its own objective."""
        start = self._best.tours if start is None else start
        if budget.exhausted:
            return start
        searches = [self.search_from(start, cooling.stage)]
        while len(searches) < self._threads:
            searches.append(searches[0] if searches[0].shareable else self.search_from(start, cooling.stage))

        def join(thread: int) -> None:
            if thread == self._threads - 1:
                beside()
            joins = thread > 0 and searches[thread] is searches[0]
            self.anneal(searches[thread], budget, cooling, searches[thread].new_annealer() if joins else None)

        run_together([partial(join, thread) for thread in range(self._threads)], budget)
        return max(searches, key=lambda search: (search.score[0], -search.score[1])).tours()

    def anneal(self, search: Search, budget: Budget, cooling: Cooling, annealer: Annealer | None = None) -> None:
        """Offers the incumbent schedules that serve more as they are found, and the best at the end."""
        day, offered, visited = self._data.day, -1, set()
        samples = day.size <= _SAMPLED_TRIPS and cooling.stage is not Stage.SERVING and not times_vary(day)
        for count, _ in enumerate(search.anneal(budget, cooling, annealer), 1):
            if count % (1 + day.size // _TRIPS_A_SLICE) == 0 and search.score[0] > offered:
                offered = search.score[0]
                self._best.offer_valid(search.tours())
            if samples and (current := tuple(search.tours(best=False))) not in visited:
                visited.add(current)
                self._best.offer_valid(current)
        self._best.offer_valid(search.tours())
