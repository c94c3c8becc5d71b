"""Taking up an offer as a scheduler would, with the independent timing."""

from dataclasses import replace
from itertools import accumulate, combinations_with_replacement, product

from jrtjax.problem.day import AFTER_DRIVE
from jrtjax.problem.trips import Trips, Window
from tests.support.builders import Case
from tests.support.facts import Facts, Plan
from tests.support.plan_timing import earliest_times, timed_routes


def with_moves(day, moves):
    """The day after both windows of each trip in `moves` have moved by so many seconds."""

    def moved(window, move):
        return Window(max(0, window.earliest + move), window.latest + move)

    trips = [
        replace(trip, pickup_window=moved(trip.pickup_window, move), dropoff_window=moved(trip.dropoff_window, move))
        for trip in day.trips
        for move in [moves.get(trip.trip_id, 0)]
    ]
    return Case(Trips(tuple(trips)), day.service, day.travel)


def plans_by_vehicle(day, routes):
    numbers = {trip.trip_id: number for number, trip in enumerate(day.trips)}
    types = [kind.name for kind in day.service.vehicle_types]
    return {
        route.vehicle: Plan(
            types.index(route.vehicle_type),
            tuple(numbers[stop.trip_id] + len(numbers) * (stop.kind == "dropoff") for stop in route.stops),
            tuple(sum(s.time < r.end for s in route.stops) + AFTER_DRIVE * r.at_next_stop for r in route.breaks),
        )
        for route in routes
    }


def insertions(facts, plan, trips):
    """Every way to add the trips to the plan that one vehicle can drive, with its other stops in their order."""
    orders = [plan.nodes]
    for trip in trips:
        orders = [
            (*nodes[:first], trip, *nodes[first:second], facts.size + trip, *nodes[second:])
            for nodes in orders
            for first, second in combinations_with_replacement(range(len(nodes) + 1), 2)
        ]
        orders = [nodes for nodes in orders if _in_time(facts, nodes)]
    for nodes in filter(lambda nodes: _may_carry(facts, plan.vehicle, nodes), orders):
        yield from (option for option in facts.with_breaks(plan.vehicle, nodes) if earliest_times(facts, [option]))


def taken_up(day, routes, *offers):
    """The moved day, and its routes with the offered stops on the offered vehicles at exactly the offered times."""
    day = with_moves(day, dict(move for offer in offers for move in offer.moves))
    facts, plans = Facts(day), plans_by_vehicle(day, routes)
    numbers = {trip.trip_id: number for number, trip in enumerate(day.trips)}
    added = {}
    for vehicle, stop in (entry for offer in offers for entry in offer.stops):
        node = numbers[stop.trip_id] + facts.size * (stop.kind == "dropoff")
        booked = facts.windows[node]
        assert booked.earliest <= stop.time <= booked.latest
        facts.windows[node] = Window(stop.time, stop.time)
        added.setdefault(vehicle, []).extend([node] if stop.kind == "pickup" else [])
    types = [kind.name for kind in facts.fleet]
    for vehicle in added.keys() - plans.keys():
        plans[vehicle] = Plan(types.index(vehicle if vehicle in types else vehicle.split()[1]), ())
    return day, with_trips(facts, plans, added)


def with_trips(facts, plans, added):
    """Routes for the plans, by vehicle, with the trips that are `added` to each; or None."""
    options = [list(insertions(facts, plan, added[name])) if name in added else [plan] for name, plan in plans.items()]
    choices = ([plan for plan in chosen if plan.nodes] for chosen in product(*options))
    return next(filter(None, (timed_routes(facts, chosen) for chosen in choices)), None)


def _in_time(facts, nodes):
    """A quick test that spares most orders the exact one."""
    opens = accumulate((facts.windows[node].earliest for node in nodes), max)
    return all(time <= facts.windows[node].latest for node, time in zip(nodes, opens, strict=True))


def _may_carry(facts, vehicle, nodes):
    aboard = set()
    for node in nodes:
        aboard ^= {node % facts.size}
        if not facts.fits(vehicle, aboard):
            return False
    return facts.keeps_links(nodes)
