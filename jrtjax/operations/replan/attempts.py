"""The rest of the day within the rules if that keeps every promise, and otherwise with delayed vehicles late."""

from collections.abc import Sequence

from jrtjax.operations.replan.lateness import on_time_again, stretched
from jrtjax.operations.replan.priorities import Promises
from jrtjax.operations.replan.rest_of_day import planned_tours, tour_left
from jrtjax.operations.replan.vehicle_state import Tracker, VehicleState
from jrtjax.problem.day import Day, Ints, Tour
from jrtjax.solver.budget import Budget
from jrtjax.solver.model.start import trip_numbers

# Of what is left of the budget, where another attempt may follow.
ATTEMPT_SHARE = 0.6


class Attempts:
    def __init__(self, day: Day, vehicles: Sequence[VehicleState], tracker: Tracker, rank: Ints, seed: int) -> None:
        self._day, self._vehicles, self._tracker, self._rank, self._seed = day, vehicles, tracker, rank, seed
        self._planned = planned_tours(day, vehicles)
        self._delayed = [vehicle for vehicle, at in enumerate(vehicles) if at.delayed]

    def best(self, budget: Budget) -> tuple[Day, list[Tour]]:
        """Tours, and the day whose rules they keep.

        A vehicle that runs late keeps the trips that no other has taken over, or failing that all that it had.
        """
        lost, tours = self._attempt(self._day, self._planned, budget.share(ATTEMPT_SHARE if self._delayed else 1))
        best = self._day, tours
        for basis in (tours, self._planned) if self._delayed else ():
            if lost:
                day, start = self._running_late(basis)
                still_lost, found = self._attempt(day, start, budget.share(ATTEMPT_SHARE))
                if still_lost < lost:
                    lost, best = still_lost, (day, found)
        return self._with_fewer_late(*best, lost, budget)

    def _attempt(self, day: Day, start: Sequence[Tour], budget: Budget) -> tuple[int, list[Tour]]:
        promises = Promises(day, self._planned, [len(at.aboard) for at in self._vehicles])
        tours = promises.best_tours(start, self._rank, budget, self._seed)
        return promises.lost(self._rank, tours), tours

    def _running_late(self, basis: list[Tour]) -> tuple[Day, list[Tour]]:
        """The tours, with each delayed vehicle that has lost a trip back on its plan; and the day that allows it."""
        day, tours = self._day, list(basis)
        vehicle_of = {node: tour.vehicle for tour in tours for node in tour.nodes}
        for vehicle in self._delayed:
            at, nodes = self._vehicles[vehicle], self._planned[vehicle].nodes
            if basis is self._planned or not vehicle_of.keys() >= set(nodes):
                staying = {day.trips[n % day.size].trip_id for n in nodes if vehicle_of.get(n, vehicle) == vehicle}
                route = self._tracker.projected(at, staying)
                day = stretched(day, self._vehicles, vehicle, route)
                tours[vehicle] = tour_left(day, vehicle, at, route, trip_numbers(day))
        return day, tours

    def _with_fewer_late(self, day: Day, tours: list[Tour], lost: int, budget: Budget) -> tuple[Day, list[Tour]]:
        """Each late trip in turn goes wherever it is on time, which also helps those behind it."""
        ahead = [node for v in self._delayed for node in tours[v].nodes[len(self._vehicles[v].aboard) :]]
        for trip in (node for node in ahead if node < day.size):
            if day.trips[trip] != self._day.trips[trip] and not budget.exhausted:
                stricter = on_time_again(day, self._day, trip)
                without = [t._replace(nodes=tuple(node for node in t.nodes if node % day.size != trip)) for t in tours]
                still_lost, found = self._attempt(stricter, without, budget.part(0))
                if still_lost <= lost:
                    day, tours = stricter, found
        return day, tours
