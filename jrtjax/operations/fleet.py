"""Solves one day at several fleet sizes, each from the schedule of the size above it."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from jrtjax.problem.day import Arcs, Day, Tour
from jrtjax.solver.bounds.cost_certificate import CostCertificate
from jrtjax.solver.bounds.cost_proof import prove_cost
from jrtjax.solver.bounds.proof import prove
from jrtjax.solver.budget import Budget
from jrtjax.solver.methods import run_method
from jrtjax.solver.model.arcs import COMPLETE_TRIPS, feasible_arcs, possible_trips
from jrtjax.solver.model.timetable import merit, served
from jrtjax.solver.search.annealing import insert_leftovers
from jrtjax.solver.task import Outcome, Task

# The table goes down to this share of the smallest fleet that serves everyone, in at most so many steps.
LOWEST_SHARE, ROWS_BELOW = 0.7, 8
# Shares of what is left of the budget, for an attempt to do with several fewer vehicles, and with one fewer.
STRIDE_SHARE, STEP_SHARE = 0.06, 0.2
PROOF_SHARE = 0.4
# For the cheapest schedule with vehicles to spare, which every size of a priced day starts from.
CHEAPEST_SHARE = 0.25


def with_count(day: Day, vehicle: int, count: int) -> Day:
    """More than one of a named run are so many runs like it."""
    kind = day.fleet[vehicle]
    kind = replace(kind, count=count, named_run=kind.named_run and count <= 1)
    return replace(day, fleet=(*day.fleet[:vehicle], kind, *day.fleet[vehicle + 1 :]))


class _KeptProofs(CostCertificate):
    """The dual values behind a cost bound are valid at any fleet size, so they are kept for the other sizes."""

    def __init__(self, day: Day, arcs: Arcs, kept: list[tuple[Any, ...]]) -> None:
        self._kept = kept
        super().__init__(day, arcs)

    def add(self, *proof: Any) -> None:  # type: ignore[override]
        self._kept.append(proof)
        super().add(*proof)


class FleetSweep:
    """Varies the count of one vehicle type. `report` hears of each size and the trips served at it."""

    def __init__(self, task: Task, vehicle: int, report: Callable[[int, int], None]) -> None:
        self._task, self._vehicle, self._report = task, vehicle, report
        self._found: dict[int, Outcome] = {}
        # (size, trips, cost): with no more vehicles, no schedule that serves so many trips costs less.
        self._cost_bounds: list[tuple[int, int, float]] = []
        self._cost_proofs: list[tuple[Any, ...]] = []
        self._priced = task.day.service.priced
        self._unlimited = with_count(task.day, vehicle, task.day.size)
        # The trips of the riders whom some fleet might serve.
        self.everyone = int(possible_trips(self._unlimited).sum())

    def own_sizes(self) -> list[int]:
        """Look for the smallest fleet that serves everyone; then choose sizes from there down, and the present one.

        On a priced day the sizes go down from that of the cheapest schedule instead, which may be larger.
        """
        present, cheapest = self._task.day.fleet[self._vehicle].count, self._cheapest() if self._priced else 0
        smallest = self._smallest()
        top = max(smallest, cheapest)
        lowest = max(1, min(present, math.floor(LOWEST_SHARE * top), top - 3, smallest))
        below = np.linspace(lowest, top - 1, ROWS_BELOW).round().astype(int).tolist() if lowest < top else []
        return sorted({*below, smallest, top, present})

    def outcomes(self, sizes: Iterable[int]) -> dict[int, Outcome]:
        """By size, smallest first. No size does worse than a smaller one, or has a lower bound."""
        budget, wanted = self._task.budget, sorted(set(sizes), reverse=True)
        pending = [size for size in wanted if self._priced or size < self._enough()]
        for_proofs = PROOF_SHARE * budget.left if self._task.day.size <= COMPLETE_TRIPS else 0
        for done, size in enumerate(pending):
            self._attempt(size, max(0.0, budget.left - for_proofs) / (len(pending) - done))
        self._prove(pending, budget.share(0.5) if self._priced else budget)
        if self._priced and for_proofs:
            self._prove_costs(pending, budget)
        return {size: self._with_cost_bound(size, self._best_at(size)) for size in reversed(wanted)}

    def _prove(self, sizes: list[int], whole: Budget) -> None:
        """A proof at one size holds at all, and is tightest nearby. Small fleets go first: they prove soonest."""
        task = self._task
        short = sorted(size for size in sizes if 0 < size < self._enough())
        chosen = sorted({short[len(short) // 4], short[3 * len(short) // 4]}) if short else []
        for done, size in enumerate(chosen):
            day = with_count(task.day, self._vehicle, size)
            budget = whole.part(whole.left / (len(chosen) - done))
            certificate = prove(day, budget, self._best_at(size).tours, threads=task.thread_count)
            for other in sizes:
                counts = [kind.count for kind in with_count(day, self._vehicle, other).fleet]
                self._note(other, Outcome((), certificate.at(counts)))

    def _prove_costs(self, sizes: list[int], whole: Budget) -> None:
        """At the largest size that is used in full, and at one half way down."""
        used = sorted(
            {sum(tour.vehicle == self._vehicle for tour in self._best_at(size).tours) for size in sizes} - {0}
        )
        chosen = sorted({used[len(used) // 2], used[-1]}) if used else []
        for done, size in enumerate(chosen):
            day, budget = with_count(self._task.day, self._vehicle, size), whole.part(whole.left / (len(chosen) - done))
            if not budget.exhausted:
                arcs, tours = feasible_arcs(day), self._best_at(size).tours
                prove_cost(
                    day, budget, tours, arcs, _KeptProofs(day, arcs, self._cost_proofs), threads=self._task.thread_count
                )

    def _cheapest(self) -> int:
        return self._keep(self._attempt(self._unlimited.size, CHEAPEST_SHARE * self._task.budget.left).tours)

    def _smallest(self) -> int:
        """If no fleet is found to serve everyone, then the smallest that serves as many as the largest did."""
        budget, day, seed = self._task.budget, self._task.day, self._task.seed
        if (
            day.taxis
            and served(tours := insert_leftovers(with_count(day, self._vehicle, 0), [], seed)) == self.everyone
        ):
            return self._keep(tours)
        tours = list(self._found[day.size].tours) if self._priced else insert_leftovers(self._unlimited, [], seed)
        if served(tours) < self.everyone and not self._priced:
            tours = list(self._attempt(self._unlimited.size, STRIDE_SHARE * budget.left, tours).tours)
        most, smallest = served(tours), self._keep(tours)
        stride = max(1, smallest // 8)
        while smallest > 0 and stride > 0 and not budget.exhausted:
            size = max(0, smallest - stride)
            outcome = self._attempt(size, (STEP_SHARE if stride == 1 else STRIDE_SHARE) * budget.left, enough=most)
            if served(outcome.tours) >= most:
                smallest = self._keep(outcome.tours)
            else:
                stride //= 2
        return smallest

    def _keep(self, tours: Sequence[Tour]) -> int:
        """Note a schedule under the size that it really uses."""
        size = sum(tour.vehicle == self._vehicle for tour in tours)
        self._note(size, Outcome(tours, self.everyone))
        return size

    def _enough(self) -> float:
        full = [size for size, outcome in self._found.items() if served(outcome.tours) == self.everyone]
        return min(full, default=math.inf)

    def _attempt(self, size: int, amount: float, start: Sequence[Tour] = (), enough: int | None = None) -> Outcome:
        day, budget = with_count(self._task.day, self._vehicle, size), self._task.budget.part(amount)
        above = [other for other in self._found if other > size or (other == size and self._priced)]
        start = start or (self._found[min(above)].tours if above else ())
        # On a priced day there is more to gain once everyone is served.
        target = enough if enough is not None else math.inf if self._priced else self.everyone

        def stop_when_full(tours: Sequence[Tour] | None, *bounds: object) -> None:
            if tours is not None and served(tours) >= target:
                budget.stop()

        task = replace(self._task, day=day, budget=budget, start=start, listener=stop_when_full)
        outcome = run_method("hybrid", task)
        self._note(size, outcome)
        self._keep(outcome.tours)
        self._cost_bounds.append((size, served(outcome.tours), outcome.cost_lower_bound))
        self._report(size, served(outcome.tours))
        return outcome

    def _note(self, size: int, outcome: Outcome) -> None:
        both = [outcome, self._found.get(size, outcome)]
        self._found[size] = self._merged(both, both)

    def _best_at(self, size: int) -> Outcome:
        """A schedule suits any larger fleet, and a bound holds for any smaller one."""
        smaller = [outcome for other, outcome in self._found.items() if other <= size]
        return self._merged(smaller, [outcome for other, outcome in self._found.items() if other >= size])

    def _with_cost_bound(self, size: int, outcome: Outcome) -> Outcome:
        if not self._priced:
            return outcome
        certificate, most = CostCertificate(with_count(self._task.day, self._vehicle, size)), served(outcome.tours)
        for proof in self._cost_proofs:
            certificate.add(*proof)
        carried = [cost for other, trips, cost in self._cost_bounds if other >= size and trips <= most]
        return replace(outcome, cost_lower_bound=max([certificate.at(most), *carried]))

    def _merged(self, schedules: list[Outcome], bounds: list[Outcome]) -> Outcome:
        tours = max((outcome.tours for outcome in schedules), key=lambda tours: merit(self._task.day, tours))
        return Outcome(tours, min([self.everyone, *(outcome.upper_bound for outcome in bounds)]))
