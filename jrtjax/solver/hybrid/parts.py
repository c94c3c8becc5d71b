"""Column generation on a day too large for it: a few neighbouring routes at a time, as a day of their own."""

import math
import threading
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from jrtjax.problem.day import Day, Ints, Tour
from jrtjax.solver.budget import Budget
from jrtjax.solver.columns.dive import dive
from jrtjax.solver.columns.generation import ColumnGeneration
from jrtjax.solver.columns.master import trips_of
from jrtjax.solver.incumbent import Incumbent
from jrtjax.solver.model.arcs import feasible_arcs
from jrtjax.solver.model.part import part_of, with_own_tables
from jrtjax.solver.model.timetable import driving, keeps_rules, served, trips_served
from jrtjax.solver.search.annealing import annealed
from jrtjax.solver.search.data import SearchData

# A part has routes with about so many trips, and this share again of unserved ones. Smaller parts gain more slowly.
_TRIPS, _WAITING_SHARE = 700, 0.15
# Routes are near each other by how many of their trips are among each other's nearest so many.
_NEAREST = 20
_ROOT_ROUNDS, _ROOT_SHARE, _DIVE_SHARE = 20, 0.2, 0.8


class _Part(NamedTuple):
    tours: list[Tour]
    trips: list[int]


class Parts:
    """Any number of threads may improve the incumbent at once, each on routes and riders of its own."""

    def __init__(self, data: SearchData, best: Incumbent) -> None:
        self._data, self._day, self._best, self._lock = data, data.day, best, threading.Lock()
        self._tours = list(best.tours)
        self._busy = np.zeros(data.day.rider.max() + 1, dtype=bool)

    def improve(self, budget: Budget, length: float, seed: int) -> None:
        """Spend `length` on each part, until the budget ends or no part is to be had."""
        random = np.random.default_rng(seed)
        while not budget.exhausted:
            with self._lock:
                part = self._choose(random)
                self._busy[self._day.rider[part.trips]] = True
            if not part.tours:
                return
            found = self._solve(part, budget.part(length), int(random.integers(2**31)))
            with self._lock:
                self._busy[self._day.rider[part.trips]] = False
                self._merge(part, found)

    def _choose(self, random: np.random.Generator) -> _Part:
        """The routes around an unserved trip, and the unserved riders nearest to them."""
        day = self._day
        tour_of = np.full(day.size, -1, dtype=np.int32)
        for number, tour in enumerate(self._tours):
            tour_of[[node for node in tour.nodes if node < day.size]] = number
        waiting = np.flatnonzero((tour_of < 0) & self._data.servable & ~self._busy[day.rider])
        tours = self._tours_around(int(random.choice(waiting)), tour_of, random) if len(waiting) else []
        trips = trips_of(day, tours)
        closeness = np.isin(self._data.neighbours[waiting], trips).sum(axis=1) + random.random(len(waiting))
        invited = waiting[np.argsort(-closeness)[: math.ceil(_WAITING_SHARE * len(trips))]]
        return _Part(tours, trips + np.flatnonzero(np.isin(day.rider, day.rider[invited])).tolist())

    def _tours_around(self, trip: int, tour_of: Ints, random: np.random.Generator) -> list[Tour]:
        """Each next route is, give or take some chance, the one with the most neighbours of the trips so far."""
        day, links = self._day, np.zeros(len(self._tours))
        free = np.array([tour.vehicle != day.taxi for tour in self._tours], dtype=bool)
        free[tour_of[self._busy[day.rider] & (tour_of >= 0)]] = False
        tours: list[Tour] = []
        added = [trip]
        while free.any() and served(tours) < _TRIPS:
            linked = tour_of[self._data.neighbours[added, :_NEAREST]]
            np.add.at(links, linked[linked >= 0], 1)
            number = int(np.argmax(np.where(free, links * random.uniform(0.5, 1, len(links)), -1)))
            tours.append(self._tours[number])
            free[number], added = False, trips_of(day, tours[-1:])
        return tours

    def _solve(self, part: _Part, budget: Budget, seed: int) -> list[Tour]:
        day = self._as_day(part)
        data, nodes = SearchData(day, self._data.settings), np.append(part.trips, np.add(part.trips, self._day.size))
        inward = {node: number for number, node in enumerate(nodes.tolist())}
        tours = [tour._replace(nodes=tuple(inward[node] for node in tour.nodes)) for tour in part.tours]
        root = ColumnGeneration(day, feasible_arcs(day), seed=seed)
        root.add(tours)
        root.run(budget.share(_ROOT_SHARE), _ROOT_ROUNDS)
        tours = dive(root, budget.share(_DIVE_SHARE))
        tours = annealed(data, tours, budget.share(1), data.settings.serving(heat=0), seed)
        return [tour._replace(nodes=tuple(nodes[list(tour.nodes)].tolist())) for tour in tours]

    def _as_day(self, part: _Part) -> Day:
        """A trip whose rider has a leg outside the part must stay served."""
        whole = self._day
        day = with_own_tables(part_of(whole, part.trips, range(len(whole.fleet))))
        riders: Ints = whole.rider[part.trips]
        tied = np.bincount(whole.rider)[riders] > np.bincount(riders)[riders]
        counts = Counter(tour.vehicle for tour in part.tours)
        fleet = tuple(replace(kind, count=counts[number]) for number, kind in enumerate(whole.fleet))
        return replace(day, fleet=fleet, must_serve=day.must_serve | tied, fare=np.full(day.size, np.inf), taxis=0)

    def _merge(self, part: _Part, found: list[Tour]) -> None:
        """Legs on routes outside the part may have lost their partners, or their order."""
        day, replaced = self._day, set(part.tours)
        old, new = ((trips_served(day, tours), -driving(day, tours)) for tours in (part.tours, found))
        merged = [tour for tour in self._tours if tour not in replaced] + found
        legs = np.bincount(day.rider[trips_of(day, merged)], minlength=len(self._busy))
        if new > old and np.all((legs == 0) | (legs == np.bincount(day.rider))) and keeps_rules(day, merged):
            self._tours = merged
            self._best.offer(merged)
