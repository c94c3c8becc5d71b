"""From tours to timed routes, and to their rank among schedules."""

from collections.abc import Sequence

import numpy as np

from jrtjax.problem.day import Day, Tour
from jrtjax.problem.schedule import Break, Route, Stop
from jrtjax.solver.model.objective import Objective, objective_of, operating_costs
from jrtjax.solver.model.shift_times import Timing, can_be_timed, timings_of

# Breaks ties in cost. It is the price of a second of driving or riding, far too small to outweigh a cent.
_TIE_BREAK = 1e-9


def served(tours: Sequence[Tour]) -> int:
    return sum(len(tour.nodes) for tour in tours) // 2


def by_van(day: Day, tours: Sequence[Tour]) -> list[Tour]:
    return [tour for tour in tours if tour.nodes and tour.vehicle != day.taxi]


def by_taxi(day: Day, tours: Sequence[Tour]) -> list[int]:
    return [tour.nodes[0] for tour in tours if tour.nodes and tour.vehicle == day.taxi]


def driving(day: Day, tours: Sequence[Tour]) -> int:
    """Seconds of the vans' driving, from and to the depots included."""
    total = 0
    for tour in by_van(day, tours):
        path = np.append(day.place[[2 * day.size + tour.vehicle, *tour.nodes]], day.last_place[tour.vehicle])
        total += int(day.travel[path[:-1], path[1:]].sum())
    return total


def trips_served(day: Day, tours: Sequence[Tour]) -> tuple[int, int]:
    """The sum of `Day.precedence` over the trips that the tours serve, and the number of those trips."""
    pickups = [node for tour in tours for node in tour.nodes if node < day.size]
    return int(day.precedence[pickups].sum()), len(pickups)


def merit(day: Day, tours: Sequence[Tour]) -> tuple[int, int, float]:
    """Greater is better: precedence first, then the number of trips, then the objective. The tours keep the rules."""
    objective = objective_of(day)
    if day.service.priced:
        objective = objective.plus(_TIE_BREAK, _TIE_BREAK)
    return *trips_served(day, tours), -cost_of(day, tours, objective)


def cost_of(day: Day, tours: Sequence[Tour], objective: Objective | None = None) -> float:
    """The tours' value under an objective, by default the operating cost, at the times that would be written."""
    objective, vans = objective or operating_costs(day), by_van(day, tours)
    total = float(objective.fare[by_taxi(day, tours)].sum())
    if not (objective.ride or any(rates.paid for rates in objective.rates)):
        return total + sum(objective.rates[tour.vehicle].of_route(0, driving(day, [tour])) for tour in vans)
    for tour, timing in zip(vans, _timings(day, vans), strict=True):
        nodes, times = np.array(tour.nodes), np.array(timing.times)
        ridden = np.where(nodes < day.size, -times - day.dwell[nodes], times).sum()
        total += objective.rates[tour.vehicle].of_route(timing.end - timing.start, driving(day, [tour]))
        total += objective.ride * int(ridden)
    return total


def keeps_rules(day: Day, tours: Sequence[Tour]) -> bool:
    """Whether the tours, which share no trip, can be driven by the vans that may be out at once.

    `all_or_nothing` and the number of shifts are not checked.
    """
    return can_be_timed(day, by_van(day, tours))


def shifts_of(day: Day, tours: Sequence[Tour]) -> list[tuple[int, int]]:
    """The start and end that would be written for each van's tour, in the same order."""
    return [(timing.start, timing.end) for timing in _timings(day, by_van(day, tours))]


def routes_of(day: Day, tours: Sequence[Tour]) -> list[Route]:
    """One timed route for each van's tour, in the same order. The runs are not named."""
    vans = by_van(day, tours)
    return [_route(day, tour, timing) for tour, timing in zip(vans, _timings(day, vans), strict=True)]


def _timings(day: Day, vans: Sequence[Tour]) -> list[Timing]:
    if (timings := timings_of(day, vans)) is None:
        raise ValueError("these tours break a rule, so they have no timetable")
    return timings


def _route(day: Day, tour: Tour, timing: Timing) -> Route:
    vehicle = day.fleet[tour.vehicle]
    stops = tuple(
        Stop(day.trips[node % day.size].trip_id, "pickup" if node < day.size else "dropoff", time)
        for node, time in zip(tour.nodes, timing.times, strict=True)
    )
    breaks = [Break(start, start + vehicle.breaks[rule].length, at_door) for rule, start, at_door in timing.breaks]
    return Route(timing.start, timing.end, stops, "", vehicle.name, next(iter(breaks), None), tuple(breaks[1:]))
