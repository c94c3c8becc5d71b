"""From a written schedule, which may have been edited by hand, back to tours."""

from collections import Counter
from collections.abc import Mapping

from jrtjax.problem.day import AFTER_DRIVE, WAIVED, Day, Tour
from jrtjax.problem.schedule import Route, Schedule, vehicle_type_of
from jrtjax.solver.model.timetable import keeps_rules


def tours_from(day: Day, schedule: Schedule) -> list[Tour]:
    """The schedule's routes and taxis. They may break rules: `insert_leftovers` repairs them.

    A trip stays on the first route that both picks it up and drops it off; stops of unknown trips are left out.
    A route that names no known vehicle type gets a free one that can drive it.
    """
    unplaced = trip_numbers(day)
    types = {kind.name: number for number, kind in enumerate(day.fleet)}
    tours = [_take_trips(day, route, types.get(_type_name(day, route), -1), unplaced) for route in schedule.routes]
    tours = [tour for tour in tours if tour.nodes]
    in_use = Counter(tour.vehicle for tour in tours)
    for index, tour in enumerate(tours):
        if tour.vehicle < 0:
            tours[index] = _with_a_type(day, tour, in_use)
            in_use[tours[index].vehicle] += 1
    return tours + [day.in_taxi(unplaced.pop(name)) for name in schedule.overflow if name in unplaced]


def trip_numbers(day: Day) -> dict[str, int]:
    return {trip.trip_id: number for number, trip in enumerate(day.trips)}


def tour_of(day: Day, route: Route, vehicle: int, numbers: Mapping[str, int]) -> Tour:
    """The route's stops as they stand, except those whose trips are not in `numbers`."""
    stops = [stop for stop in route.stops if stop.trip_id in numbers]
    nodes = tuple(numbers[stop.trip_id] + day.size * (stop.kind == "dropoff") for stop in stops)
    rules = day.fleet[vehicle].breaks if 0 <= vehicle < len(day.fleet) else ()
    waived = [WAIVED for rule in rules if route.shift_start >= rule.waived_from]
    taken = [sum(stop.time < rest.end for stop in stops) + AFTER_DRIVE * rest.at_next_stop for rest in route.breaks]
    return Tour(vehicle, nodes, (*waived, *taken))


def _type_name(day: Day, route: Route) -> str:
    kind = vehicle_type_of(route, day.fleet)
    return kind.name if kind else ""


def _take_trips(day: Day, route: Route, vehicle: int, unplaced: dict[str, int]) -> Tour:
    boarded = {stop.trip_id for stop in route.stops if stop.kind == "pickup"}
    whole = {stop.trip_id for stop in route.stops if stop.kind == "dropoff"} & boarded
    tour = tour_of(day, route, vehicle, {name: unplaced.pop(name) for name in whole if name in unplaced})
    position = {node: index for index, node in enumerate(dict.fromkeys(tour.nodes))}
    nodes = list(position)
    for pickup in [node for node in nodes if node < day.size]:
        first, second = sorted((position[pickup], position[pickup + day.size]))
        nodes[first], nodes[second] = pickup, pickup + day.size
    # On these days the start is part of the plan, and another one may break the limit or the on-time target.
    keeps_start = day.service.delays is not None or day.service.max_at_once is not None
    return tour._replace(nodes=tuple(nodes), start=route.shift_start if keeps_start else -1)


def _with_a_type(day: Day, tour: Tour, in_use: Counter[int]) -> Tour:
    options = [tour._replace(vehicle=number) for number in range(len(day.fleet))]
    if len(options) == 1:
        return options[0]
    return max(options, key=lambda one: (in_use[one.vehicle] < day.fleet[one.vehicle].count, keeps_rules(day, [one])))
