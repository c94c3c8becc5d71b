"""Who comes first when the rest of a day is planned again, and the search that keeps to it."""

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from enum import IntEnum

import numpy as np

from jrtjax.problem.clock import HOUR
from jrtjax.problem.day import Day, Flags, Ints, Tour
from jrtjax.solver.budget import Budget
from jrtjax.solver.model.timetable import keeps_rules
from jrtjax.solver.search.annealing import Commitments, annealed
from jrtjax.solver.search.data import SearchData

# In seconds of driving: more than a change of vehicle ever saves.
MOVE_COST = 4 * HOUR
LOOSE_MOVE_COST = 200
# Of what is left of the budget when each phase of the search begins.
FIRST_SHARE, LOOSE_SHARE = 0.2, 0.6
# A rank outweighs all those below it together, up to this multiple of the next, which keeps weights in 32 bits.
STEEPEST = 30


class Rank(IntEnum):
    REFUSED = 0
    NEW = 1
    NEW_MUST_SERVE = 2
    NEW_FOR_A_PROMISED_RIDER = 3
    PROMISED = 4
    PROMISED_MUST_SERVE = 5
    WAY_HOME = 6


class Promises:
    """`planned` has a tour for each scheduled vehicle of the remainder, and begins with its `aboard[i]` riders."""

    def __init__(self, day: Day, planned: Sequence[Tour], aboard: Sequence[int]) -> None:
        self.day, self._planned, self._aboard = day, list(planned), tuple(aboard)
        self._data = SearchData(day)
        self._home = np.full(day.size, -1, dtype=np.int32)
        for tour in planned:
            self._home[[node for node in tour.nodes if node < day.size]] = tour.vehicle

    def best_tours(self, start: Sequence[Tour], rank: Ints, budget: Budget, seed: int) -> list[Tour]:
        """A tour, perhaps empty, for each scheduled vehicle; then those of idle vehicles and taxis. So is `start`."""
        weight = _weights(rank)
        weight[rank == Rank.REFUSED] = -1
        tours = self._filled(self._mendable(start), weight, seed)
        wanted = ~np.isin(self.day.rider, self.day.rider[(weight < 0) | ~self._data.servable])
        if (wanted & ~self._on(tours)).any():
            tours = self._searched(tours, weight, wanted & (rank >= Rank.PROMISED), budget, seed)
            tours = self._in_planned_order(tours, seed)
        # Those who were refused before get a seat only if nobody has to move for them.
        weight[rank == Rank.REFUSED] = 1
        tours = self._filled(tours, weight, seed)
        if (pointless := self._pointless(rank, tours)).any():
            weight[pointless] = -1
            tours = self._filled(tours, weight, seed)
        return tours

    def lost(self, rank: Ints, tours: Sequence[Tour]) -> int:
        """The weight of the promised trips that the tours leave out."""
        return int(_weights(rank)[(rank >= Rank.PROMISED) & ~self._on(tours)].sum())

    def _mendable(self, tours: Sequence[Tour]) -> list[Tour]:
        """The search mends a route by taking trips out of it. That cannot help a rider aboard whose next leg is due
        too soon on another route, so such legs are put back afterwards."""
        aboard = [node for tour, count in zip(tours, self._aboard, strict=False) for node in tour.nodes[:count]]
        waiting = set(self.day.leg_order[np.isin(self.day.leg_order[:, 0], aboard), 1].tolist())
        waiting -= set(self.day.next_leg.tolist())
        if not waiting or keeps_rules(self.day, [tour for tour in tours if tour.nodes]):
            return list(tours)
        return [t._replace(nodes=tuple(node for node in t.nodes if node % self.day.size not in waiting)) for t in tours]

    def _searched(self, tours: list[Tour], weight: Ints, promised: Flags, budget: Budget, seed: int) -> list[Tour]:
        """Move trips only for a gain in hand. To save a promise, move them freely, and then back where possible."""
        tours = self._improved(tours, weight, budget.part(FIRST_SHARE * budget.left), seed, MOVE_COST)
        if (promised & ~self._on(tours)).any():
            loose = self._improved(tours, weight, budget.part(LOOSE_SHARE * budget.left), seed, LOOSE_MOVE_COST)
            tours = max(tours, loose, key=lambda candidate: weight[promised & self._on(candidate)].sum())
        return self._improved(tours, weight, budget, seed + 1, MOVE_COST)

    def _filled(self, tours: list[Tour], weight: Ints, seed: int) -> list[Tour]:
        return self._improved(tours, weight, Budget(0, counted=True), seed, MOVE_COST)

    def _improved(self, tours: list[Tour], weight: Ints, budget: Budget, seed: int, move_cost: int) -> list[Tour]:
        own = len(self._planned)
        commitments = Commitments(weight, self._aboard + (0,) * (len(tours) - own), self._home, move_cost)
        # Settling never gives up a trip in the hope of a better one.
        found = annealed(self._data, tours, budget, self._data.settings.settling(), seed, commitments)
        tour_of = {tour.vehicle: tour for tour in found}
        called_on = [tour for tour in found if tour.vehicle >= own]
        return [tour_of.get(number, Tour(number, ())) for number in range(own)] + called_on

    def _on(self, tours: Sequence[Tour]) -> Flags:
        return np.isin(np.arange(self.day.size), [node for tour in tours for node in tour.nodes])

    def _pointless(self, rank: Ints, tours: Sequence[Tour]) -> Flags:
        """New trips of riders who have lost the promised ones that they are tied to, and have not been taken out."""
        lost = np.flatnonzero(~self._on(tours) & (rank >= Rank.PROMISED) & (rank < Rank.WAY_HOME))
        riders = {self.day.trips[index].rider_id for index in lost.tolist()}
        of_those = np.array([trip.rider_id in riders for trip in self.day.trips], dtype=bool)
        return of_those & (rank == Rank.NEW_FOR_A_PROMISED_RIDER)

    def _in_planned_order(self, tours: list[Tour], seed: int) -> list[Tour]:
        """Undo reshuffling where the newcomers fit without it: a little less driving is not worth new times."""
        own = tours[: len(self._planned)]
        stayers = [
            planned._replace(nodes=tuple(node for node in planned.nodes if node in tour.nodes))
            for planned, tour in zip(self._planned, own, strict=True)
        ]
        by_van = replace(self.day, fare=np.full(self.day.size, np.inf), taxis=0)
        one_by_one = Promises(with_ties(by_van, range(self.day.size)), own, self._aboard)
        rebuilt = one_by_one._filled(stayers, np.where(self._on(own), 1, -1).astype(np.int32), seed)
        for number, (tour, orderly) in enumerate(zip(own, rebuilt, strict=False)):
            if orderly.nodes != tour.nodes and set(orderly.nodes) == set(tour.nodes):
                trial = [*tours[:number], orderly, *tours[number + 1 :]]
                if keeps_rules(self.day, [one for one in trial if one.nodes]):
                    tours = trial
        return tours


def ranks(
    day: Day, promised: Mapping[str, str], refused: Collection[str], riders_out: Collection[str], tied: bool
) -> Ints:
    """By trip. `promised` gives each such trip's rider, and `riders_out` are those who have been picked up today."""
    promised_riders = {rider for rider in promised.values() if tied and rider}
    rank = []
    for trip in day.trips:
        if trip.trip_id in promised:
            plain = Rank.PROMISED_MUST_SERVE if trip.must_serve else Rank.PROMISED
            rank.append(Rank.WAY_HOME if trip.rider_id in riders_out else plain)
        elif trip.rider_id in promised_riders or (
            trip.rider_id in riders_out and (tied or trip.trip_id not in refused)
        ):
            rank.append(Rank.NEW_FOR_A_PROMISED_RIDER)
        elif trip.must_serve:
            rank.append(Rank.NEW_MUST_SERVE)
        else:
            rank.append(Rank.REFUSED if trip.trip_id in refused else Rank.NEW)
    # Tied trips are served together, so a refused one is as good as new if one tied to it is.
    ranked = np.array(rank, dtype=np.int32)
    ranked[(ranked == Rank.REFUSED) & np.isin(day.rider, day.rider[ranked > Rank.REFUSED])] = Rank.NEW
    return ranked


def with_ties(day: Day, keys: Iterable[Hashable]) -> Day:
    """Trips with equal keys are served together, and so are legs that stay with one vehicle."""
    numbers: dict[Hashable, int] = {}
    rider = np.array([numbers.setdefault(key, len(numbers)) for key in keys], dtype=np.int32)
    for leg in np.flatnonzero(day.next_leg >= 0):
        rider[rider == rider[day.next_leg[leg]]] = rider[leg]
    return replace(day, rider=np.unique(rider, return_inverse=True)[1].astype(np.int32))


def _weights(rank: Ints) -> Ints:
    weight, last = np.zeros(len(rank), dtype=np.int32), 1
    for level in np.unique(rank[rank > Rank.REFUSED]):
        last = min(int(weight.sum()) + 1, STEEPEST * last)
        weight[rank == level] = last
    return weight
