"""The search for tours that serve a remainder's trips by rank, and move as few trips as it can."""

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from jrtjax.operations.commitments import Rank
from jrtjax.operations.remainder.day import Remainder
from jrtjax.problem.clock import HOUR, MINUTE
from jrtjax.problem.day import Day, Flags, Ints, Tour
from jrtjax.solver.budget import Budget
from jrtjax.solver.model.timetable import keeps_rules
from jrtjax.solver.search.annealing import Search
from jrtjax.solver.search.commitments import Commitments
from jrtjax.solver.search.data import SearchData
from jrtjax.solver.search.settings import Cooling, Stage

# Prices of moving a trip to another run, in seconds of driving. The first is more than a move ever saves.
MOVE_COST, LOOSE_MOVE_COST, PREFERRED_RUN_COST = 4 * HOUR, 200, 10 * MINUTE
# Of what is left of the budget when each phase of a steady search begins.
FIRST_SHARE, LOOSE_SHARE, RETURN_SHARE = 0.2, 0.7, 0.5
# Shares of the solver's range of temperatures: a search this short must not melt the schedule.
ROOM_HEAT, IMPROVING_HEAT = 0.3, 0.7
# A rank outweighs all those below it together, up to this multiple of the next. Beyond that, costs would round away.
STEEPEST = 30


@dataclass(frozen=True)
class Effort:
    """A search ends when its budget does, or as soon as `interrupted` says so."""

    budget: Budget
    seed: int = 0
    interrupted: Callable[[], bool] = lambda: False

    def share(self, fraction: float) -> "Effort":
        return replace(self, budget=self.budget.share(fraction))

    @property
    def exhausted(self) -> bool:
        return self.budget.exhausted or self.interrupted()


class RemainderSearch:
    """Trips with equal `ties` are served together. A `steady` search keeps trips on their runs and in their order."""

    def __init__(
        self,
        rest: Remainder,
        ranks: Mapping[str, Rank],
        ties: Mapping[str, Hashable],
        steady: bool,
        max_moves: int | None = None,
        punctual: bool = False,
    ) -> None:
        names = [trip.trip_id for trip in rest.day.trips]
        self._rest, self._steady = rest, steady
        self._data = SearchData(_with_ties(rest.day, (ties.get(name, name) for name in names)))
        self._rank = np.array([ranks[name] for name in names], dtype=np.int32)
        self._home, stays = rest.locks()
        self._weight = np.where(stays & (self._home < 0), -1, _weights(self._rank))
        # Before the day is in use, only a lock or a preferred run holds a trip in place.
        preferred = np.array([bool(rest.workday.state.bookings[name].preferred_run) for name in names], dtype=bool)
        home = self._home if steady else np.where(stays | preferred, self._home, -1)
        aboard = tuple(len(at.aboard) for at in rest.vehicles)
        self._commitments = Commitments(self._weight, aboard, home, stays=stays, max_moves=max_moves, punctual=punctual)

    def best_tours(self, effort: Effort, all_or_none: bool = False) -> list[Tour]:
        """Insert what fits; then search until every trip is served. With `all_or_none`, ranks do not steer it."""
        refused, rider = self._rank == Rank.REFUSED, self._data.day.rider
        weight = np.where(refused, -1, np.minimum(self._weight, 1) if all_or_none else self._weight)
        wanted = ~np.isin(rider, rider[(weight < 0) | ~self._data.servable])
        tours = self._searched(self._rest.tours, weight)
        if not self._on(tours)[wanted].all() and not effort.exhausted and (wanted.all() or not all_or_none):
            tours = self._with_room(tours, weight, wanted, effort)
        return self._searched(tours, np.where(refused, 1, weight)) if refused.any() else tours

    def cheaper_tours(self, effort: Effort) -> list[Tour] | None:
        """Tours for the same trips at a lower cost, if any are found."""
        tours, cooling = self._rest.tours, self._data.settings.cost_cutting(IMPROVING_HEAT)
        weight = np.where(self._on(tours), 1, -1)
        searches = [self._search(tours, weight, PREFERRED_RUN_COST, Stage.COST, effort.seed)]
        goal, cost = int((weight > 0).sum()), searches[0].score[1]
        if len(vans := tours[: len(self._rest.vehicles)]) < len(tours):
            # No single trip pays for a new shift, so a search that starts from taxis may never call a van on.
            no_taxis = SearchData(replace(self._data.day, fare=self._data.day.fare + np.inf, taxis=0))
            vans_first = Search(no_taxis, vans, effort.seed, replace(self._commitments, weight=weight), Stage.SERVING)
            vans_first.fill()
            searches.append(self._search(vans_first.runs(), weight, PREFERRED_RUN_COST, Stage.COST, effort.seed))
        for number, search in enumerate(searches):
            self._anneal(search, effort.share(1 / (len(searches) - number)), cooling, None)
        best = max(searches, key=lambda search: (search.score[0], -search.score[1]))
        return best.runs() if best.score[0] == goal and best.score[1] < cost else None

    def _with_room(self, tours: list[Tour], weight: Ints, wanted: Flags, effort: Effort) -> list[Tour]:
        """A steady search first moves trips only for a gain in hand; failing that freely, and then back."""
        settings, goal = self._data.settings, int(weight[wanted].sum())
        if not self._steady:
            return self._searched(tours, weight, effort, settings.serving(ROOM_HEAT), goal)
        tours = self._searched(tours, weight, effort.share(FIRST_SHARE), settings.cost_cutting(), goal)
        if not self._on(tours)[wanted].all():
            cooling = settings.serving(ROOM_HEAT)
            loose = self._searched(tours, weight, effort.share(LOOSE_SHARE), cooling, goal, LOOSE_MOVE_COST)
            tours = max(tours, loose, key=lambda found: weight[self._on(found)].sum())
        if self._moves(tours) > 1:
            tours = self._searched(tours, weight, effort.share(RETURN_SHARE), settings.cost_cutting())
        return self._in_planned_order(tours)

    def _searched(
        self,
        tours: list[Tour],
        weight: Ints,
        effort: Effort | None = None,
        cooling: Cooling | None = None,
        goal: int | None = None,
        move_cost: int = MOVE_COST,
    ) -> list[Tour]:
        """With no effort it only inserts, at the least cost. It ends once the weight served reaches the goal."""
        cost = move_cost if self._steady else PREFERRED_RUN_COST
        stage, seed = cooling.stage if cooling else Stage.COST, effort.seed if effort else 0
        search = self._search(tours, weight, cost, stage, seed)
        # Pricing shifts under rush hours can make the kernel reject a valid route, which the serving stage accepts.
        if stage is not Stage.SERVING and not self._on(search.runs())[self._on(tours)].all():
            search = max(search, self._search(tours, weight, cost, Stage.SERVING, seed), key=lambda one: one.score[0])
        if effort and cooling:
            self._anneal(search, effort, cooling, goal)
        return search.runs()

    def _search(self, tours: list[Tour], weight: Ints, move_cost: int, stage: Stage, seed: int) -> Search:
        commitments = replace(self._commitments, weight=weight, move_cost=move_cost)
        search = Search(self._data, tours, seed, commitments, stage)
        search.fill()
        return search

    def _anneal(self, search: Search, effort: Effort, cooling: Cooling, goal: int | None) -> None:
        for _ in search.anneal(effort.budget.share(1), cooling):
            if effort.interrupted() or (goal is not None and search.score[0] >= goal):
                break

    def _on(self, tours: Collection[Tour]) -> Flags:
        on = np.zeros(2 * self._data.day.size, dtype=bool)
        on[[node for tour in tours for node in tour.nodes]] = True
        return on[: self._data.day.size]

    def _moves(self, tours: list[Tour]) -> int:
        pairs = zip(self._rest.tours, tours, strict=False)
        return int(
            sum(self._on([planned]).sum() - len(set(planned.nodes) & set(tour.nodes)) // 2 for planned, tour in pairs)
        )

    def _in_planned_order(self, tours: list[Tour]) -> list[Tour]:
        """Undo reordering where the newcomers fit without it: a little less driving is not worth new times."""
        day, count = self._data.day, len(self._rest.vehicles)
        home = np.full(day.size, -1, dtype=np.int32)
        stayers = []
        for planned, tour in zip(self._rest.tours[:count], tours, strict=False):
            home[[node for node in tour.nodes if node < day.size]] = tour.vehicle
            stayers.append(planned._replace(nodes=tuple(node for node in planned.nodes if node in tour.nodes)))
        pinned = replace(
            self._commitments, weight=np.where(home < 0, -1, 1), home=home, stays=home >= 0, max_moves=None
        )
        search = Search(SearchData(self._rest.day), stayers, 0, pinned, Stage.COST)
        search.fill()
        orderly = [
            new if set(new.nodes) == set(old.nodes) else old
            for new, old in zip(search.runs(), tours[:count], strict=False)
        ]
        return [*orderly, *tours[count:]] if keeps_rules(day, orderly) else tours


def _with_ties(day: Day, keys: Iterable[Hashable]) -> Day:
    """Trips with equal keys are served together, and so are legs that stay with one vehicle."""
    numbers: dict[Hashable, int] = {}
    rider = np.array([numbers.setdefault(key, len(numbers)) for key in keys], dtype=np.int32)
    for leg in np.flatnonzero(day.next_leg >= 0):
        rider[rider == rider[day.next_leg[leg]]] = rider[leg]
    return replace(day, rider=np.unique(rider, return_inverse=True)[1].astype(np.int32))


def _weights(rank: Ints) -> Ints:
    weight, last = np.zeros(len(rank), dtype=np.int64), 1
    for level in np.unique(rank[rank > Rank.REFUSED]):
        last = min(int(weight.sum()) + 1, STEEPEST * last)
        weight[rank == level] = last
    return weight  # type: ignore[return-value]
