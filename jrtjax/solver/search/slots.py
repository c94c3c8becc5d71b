"""The kernel keeps one slot for each vehicle. This puts the tours that a search starts from into slots."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from jrtjax.problem.day import Day, Ints, Tour
from jrtjax.solver.model.timetable import by_taxi

# As in pricing/search/plan.pxd.
NO_SLOT, TAXI = -1, -2


class Slots:
    """Where a type has more tours than vehicles, its shortest tours get no slot."""

    def __init__(self, day: Day, tours: Sequence[Tour]) -> None:
        self._day, self._tours = day, tours
        given = Counter(tour.vehicle for tour in tours)
        # By slot. Spare vehicles beyond one for each trip are of no use.
        self.types = [k for k, kind in enumerate(day.fleet) for _ in range(min(kind.count, day.size + given[k]))]
        free: dict[int, list[int]] = {}
        for slot in reversed(range(len(self.types))):
            free.setdefault(self.types[slot], []).append(slot)
        self._of_tour = [TAXI if tour.vehicle == day.taxi else NO_SLOT for tour in tours]
        for index in sorted(range(len(tours)), key=lambda index: -len(tours[index].nodes)):
            if free.get(tours[index].vehicle):
                self._of_tour[index] = free[tours[index].vehicle].pop()
        self._placed = [(slot, tour) for slot, tour in zip(self._of_tour, tours, strict=True) if slot >= 0]

    def of_tours(self, numbers: Ints) -> list[int]:
        """The slots of the tours with these numbers. The number -1 gives NO_SLOT."""
        return np.array([*self._of_tour, NO_SLOT])[numbers].tolist()

    def starts(self) -> list[int]:
        """By slot: its tour's shift start, or -1."""
        given = {slot: tour.start for slot, tour in self._placed}
        return [given.get(slot, -1) for slot in range(len(self.types))]

    def leading_stops(self, counts: Sequence[int]) -> list[tuple[int, tuple[int, ...]]]:
        """Pairs of a slot and its first stops, for each tour whose count is not zero."""
        tours = zip(self._of_tour, self._tours, counts, strict=False)
        return [(slot, tour.nodes[:count]) for slot, tour, count in tours if count and slot >= 0]

    def routes(self) -> tuple[list[list[int]], list[tuple[int, ...]], list[int], list[int]]:
        """Each slot's stops, breaks and start, and the trips in taxis.

        A trip is kept on the first tour that picks it up and then drops it off. Its other stops are left out.
        """
        routes: list[list[int]] = [[] for _ in self.types]
        breaks: list[tuple[int, ...]] = [()] * len(self.types)
        taken, n = set[int](), self._day.size
        for slot, tour in self._placed:
            position = {node: index for index, node in enumerate(dict.fromkeys(tour.nodes))}
            whole = {node for node in position if node < n and position.get(n + node, -1) > position[node]} - taken
            routes[slot], breaks[slot] = [node for node in position if node % n in whole], tour.breaks
            taken |= whole
        in_taxis = [trip for trip in dict.fromkeys(by_taxi(self._day, self._tours)) if trip not in taken]
        return routes, breaks, self.starts(), in_taxis

    def in_given_order(self, by_slot: Sequence[Tour], in_taxis: Sequence[Tour]) -> list[Tour]:
        """First what became of each given tour, which may have no stops left. Then the new tours, and new taxis."""
        taxis, given = {tour.nodes: tour for tour in in_taxis}, set(self._of_tour)
        kept = []
        for slot, tour in zip(self._of_tour, self._tours, strict=True):
            emptied = Tour(tour.vehicle, ())
            kept.append(by_slot[slot] if slot >= 0 else taxis.pop(tour.nodes, emptied) if slot == TAXI else emptied)
        return [
            *kept,
            *(tour for slot, tour in enumerate(by_slot) if tour.nodes and slot not in given),
            *taxis.values(),
        ]
