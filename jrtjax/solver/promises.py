"""Who comes first when the rest of a day is planned again, and the search that keeps to it."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from enum import IntEnum

import numpy as np

from jrtjax.problem.clock import HOUR
from jrtjax.problem.day import Day, Flags, Ints, Tour
from jrtjax.solver.arcs import servable
from jrtjax.solver.budget import Budget
from jrtjax.solver.search import Commitments, improve
from jrtjax.solver.timetable import keeps_rules

# In seconds of driving: more than a change of vehicle ever saves.
MOVE_COST = 4 * HOUR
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
        self._home = np.full(day.size, -1, dtype=np.int32)
        for tour in planned:
            self._home[[node for node in tour.nodes if node < day.size]] = tour.vehicle

    def best_tours(self, rank: Ints, budget: Budget, seed: int) -> list[Tour]:
        """A tour, perhaps empty, for each scheduled vehicle; then those of the idle vehicles that are called on."""
        weight = _weights(rank)
        weight[rank == Rank.REFUSED] = -1
        tours = self._filled(self._planned, weight, seed)
        if self._wanted(weight)[~self._on(tours)].any():
            tours = self._in_planned_order(self._improved(tours, weight, budget, seed))
        # Those who were refused before get a seat only if nobody has to move for them.
        weight[rank == Rank.REFUSED] = 1
        tours = self._filled(tours, weight, seed)
        if (pointless := self._pointless(rank, tours)).any():
            weight[pointless] = -1
            tours = self._filled(tours, weight, seed)
        return tours

    def _filled(self, tours: list[Tour], weight: Ints, seed: int) -> list[Tour]:
        return self._improved(tours, weight, Budget(0, counted=True), seed)

    def _improved(self, tours: list[Tour], weight: Ints, budget: Budget, seed: int) -> list[Tour]:
        own = len(self._planned)
        commitments = Commitments(weight, self._aboard + (0,) * (len(tours) - own), self._home, MOVE_COST)
        found = improve(self.day, tours, budget, seed=seed, commitments=commitments)
        tour_of = {tour.vehicle: tour for tour in found}
        return [
            *(tour_of.get(number, Tour(number, ())) for number in range(own)),
            *(t for t in found if t.vehicle >= own),
        ]

    def _on(self, tours: Sequence[Tour]) -> Flags:
        return np.isin(np.arange(self.day.size), [node for tour in tours for node in tour.nodes])

    def _wanted(self, weight: Ints) -> Flags:
        return ~np.isin(self.day.rider, self.day.rider[(weight < 0) | ~servable(self.day)])

    def _pointless(self, rank: Ints, tours: Sequence[Tour]) -> Flags:
        """New trips of riders who have lost the promised ones that they are tied to, and have not been taken out."""
        lost = np.flatnonzero(~self._on(tours) & (rank >= Rank.PROMISED) & (rank < Rank.WAY_HOME))
        riders = {self.day.trips[index].rider_id for index in lost.tolist()}
        of_those = np.array([trip.rider_id in riders for trip in self.day.trips], dtype=bool)
        return of_those & (rank == Rank.NEW_FOR_A_PROMISED_RIDER)

    def _in_planned_order(self, tours: list[Tour]) -> list[Tour]:
        """Undo the reshuffling of routes that took nobody on: a little less driving is not worth new times."""
        for number, planned in enumerate(self._planned):
            kept = set(tours[number].nodes)
            nodes = tuple(node for node in planned.nodes if node in kept)
            if len(nodes) == len(kept) and nodes != tours[number].nodes:
                trial = [*tours[:number], planned._replace(nodes=nodes), *tours[number + 1 :]]
                if keeps_rules(self.day, [tour for tour in trial if tour.nodes]):
                    tours = trial
        return tours


def ranks(
    day: Day, promised: Collection[str], refused: Collection[str], riders_out: Collection[str], tied: bool
) -> Ints:
    """By trip. `riders_out` are those who have been picked up today."""
    promised_riders = {trip.rider_id for trip in day.trips if tied and trip.rider_id and trip.trip_id in promised}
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


def with_ties(day: Day, promised: Collection[str], aboard: Collection[str]) -> Day:
    """Tie a rider's promised trips together, and the others together, so that a new trip cannot sink a promise."""
    numbers: dict[object, int] = {}
    keys = [
        (trip.rider_id, trip.trip_id in promised) if trip.rider_id and trip.trip_id not in aboard else trip.trip_id
        for trip in day.trips
    ]
    return replace(day, rider=np.array([numbers.setdefault(key, len(numbers)) for key in keys], dtype=np.int32))


def _weights(rank: Ints) -> Ints:
    weight, last = np.zeros(len(rank), dtype=np.int32), 1
    for level in np.unique(rank[rank > Rank.REFUSED]):
        last = min(int(weight.sum()) + 1, STEEPEST * last)
        weight[rank == level] = last
    return weight
