"""From a written schedule, which may have been edited by hand, back to tours."""

from collections import Counter
from collections.abc import Mapping

from jrtjax.problem.day import Day, Tour
from jrtjax.problem.schedule import Route, Schedule, vehicle_type_of
from jrtjax.solver.model.timetable import keeps_rules


def tours_from(day: Day, schedule: Schedule) -> list[Tour]:
    """The schedule's routes and taxis. They may break rules: `insert_leftovers` mends them. A valid one loses nothing.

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
    """The route's stops as they stand, but for those whose trips are not in `numbers`."""
    stops = [stop for stop in route.stops if stop.trip_id in numbers]
    nodes = tuple(numbers[stop.trip_id] + day.size * (stop.kind == "dropoff") for stop in stops)
    return Tour(vehicle, nodes, tuple(sum(stop.time < taken.end for stop in stops) for taken in route.breaks))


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
    return tour._replace(nodes=tuple(nodes))


def _with_a_type(day: Day, tour: Tour, in_use: Counter[int]) -> Tour:
    options = [tour._replace(vehicle=number) for number in range(len(day.fleet))]
    if len(options) == 1:
        return options[0]
    return max(options, key=lambda one: (in_use[one.vehicle] < day.fleet[one.vehicle].count, keeps_rules(day, [one])))
