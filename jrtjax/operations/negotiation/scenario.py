"""A schedule of the promised trips, a caller's, and placeholders for later callers' (Bent and Van Hentenryck 2004).

The search serves as many placeholders as it can, so the place that it finds for the caller leaves room for them.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from jrtjax.operations.negotiation.ranges import STEP, Range, least_shift
from jrtjax.operations.remainder.day import Remainder
from jrtjax.operations.remainder.search import IMPROVING_HEAT, Effort
from jrtjax.problem.day import Day, Tour
from jrtjax.problem.trips import Trip
from jrtjax.solver.model.start import trip_numbers
from jrtjax.solver.model.timetable import routes_of
from jrtjax.solver.search.annealing import Search
from jrtjax.solver.search.commitments import Commitments
from jrtjax.solver.search.data import SearchData
from jrtjax.solver.search.settings import Stage

# The share of the search's range of temperatures that a scenario is annealed over.
_HEAT = 0.4
# A real trip weighs as much as so many placeholders.
_REAL_WEIGHT = 20


class Scenario:
    """It starts from the runs as they are, and inserts every trip that fits. `expected` names the placeholders."""

    def __init__(self, rest: Remainder, expected: Collection[str], inconvenience: float, seed: int) -> None:
        self._rest, self._numbers, self._seed = rest, trip_numbers(rest.day), seed
        self._inconvenience = inconvenience
        self._real = np.array([trip.trip_id not in expected for trip in rest.day.trips], dtype=bool)
        home, stays = rest.locks()
        weight = np.where(self._real, _REAL_WEIGHT, 1).astype(np.int32)
        # A run that breaks a rule is fixed up to its last fault, and may have riders aboard there.
        aboard = tuple(len(at.aboard) for at in rest.vehicles)
        self._commitments = Commitments(weight, aboard, np.where(stays, home, -1).astype(np.int32), stays=stays)
        self._stage = Stage.SERVING
        self._data, self._search = self._filled(rest.day, rest.tours)
        if rest.day.service.priced and self._search.score[0] == weight[self._data.servable].sum():
            # With room for everyone, the time should be chosen for its cost.
            self._stage = Stage.COST
            self._data, self._search = self._filled(rest.day, rest.tours)

    @property
    def tours(self) -> list[Tour]:
        return self._search.runs()

    @property
    def keeps_promises(self) -> bool:
        """Whether every real trip is served."""
        return {node for tour in self.tours for node in tour.nodes} >= set(np.flatnonzero(self._real).tolist())

    def improve(self, effort: Effort) -> None:
        settings = self._data.settings
        cooling = settings.serving(_HEAT) if self._stage is Stage.SERVING else settings.cost_cutting(IMPROVING_HEAT)
        for _ in self._search.anneal(effort.budget, cooling):
            if effort.interrupted():
                break

    def choose_shift(self, asked: Trip, span: Range) -> int:
        """Fix the trip's shift: the smallest that is nearly as good as the one that its place needs."""
        vans = [tour for tour in self.tours[: len(self._rest.vehicles)] if tour.nodes]
        stops = (stop for route in routes_of(self._data.day, vans) for stop in route.stops)
        times = {stop.kind: stop.time for stop in stops if stop.trip_id == asked.trip_id}
        needed = least_shift(asked, span, self._rest.day.service.rules, times.get("pickup"), times.get("dropoff"))
        smaller = [shift for size in range(0, abs(needed), STEP) for shift in (size, -size)]
        served, cost = self._search.score
        for shift in dict.fromkeys(shift for shift in (*smaller, needed) if span.least <= shift <= span.most):
            data, search = self._filled(self._narrowed(asked, shift), self.tours)
            allowance = self._inconvenience * (abs(needed) - abs(shift))
            if (search.score[0], -search.score[1]) >= (served, -cost - allowance):
                break
        self._data, self._search = data, search
        return shift

    def _narrowed(self, asked: Trip, shift: int) -> Day:
        day, trip = self._data.day, self._numbers[asked.trip_id]
        earliest, latest = day.earliest.copy(), day.latest.copy()
        for node, window in (trip, asked.pickup_window), (day.size + trip, asked.dropoff_window):
            earliest[node] = max(earliest[node], window.earliest + shift)
            latest[node] = min(latest[node], day.service.rules.planned(window).latest + shift)
        return replace(day, earliest=earliest, latest=latest)

    def _filled(self, day: Day, tours: Sequence[Tour]) -> tuple[SearchData, Search]:
        data = SearchData(day)
        search = Search(data, tours, self._seed, self._commitments, self._stage)
        search.fill()
        return data, search
