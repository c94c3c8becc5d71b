"""Plans the rest of a day again, around what has already happened."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count

from jrtjax.operations.offers import OfferFinder, served_legs
from jrtjax.operations.reasons import listed, no_room, offered, ruled_out, waiting_riders
from jrtjax.operations.replan.priorities import Promises, ranks, with_ties
from jrtjax.operations.replan.request import ReplanRequest
from jrtjax.operations.replan.rest_of_day import rest_of_day
from jrtjax.operations.replan.retiming import retimed_routes
from jrtjax.operations.replan.vehicle_state import Tracker, VehicleState, stops_made
from jrtjax.problem.checker.schedule import CANCELLED
from jrtjax.problem.clock import format_clock
from jrtjax.problem.day import Day, Tour
from jrtjax.problem.schedule import Route, Schedule, Stop, Unserved
from jrtjax.problem.trips import Trips
from jrtjax.solver.budget import Budget
from jrtjax.solver.model.arcs import servable
from jrtjax.solver.model.prepare import prepare_day
from jrtjax.solver.model.start import tour_of, trip_numbers
from jrtjax.solver.model.timetable import keeps_rules

# Of the budget; the rest is for holding times steady and for offers.
SEARCH_SHARE = 0.85
LEAST_CLOSING = 0.2


def replanned(request: ReplanRequest, budget: Budget, seed: int) -> Schedule:
    return _Replanner(request).schedule(budget, seed)


class _Replanner:
    def __init__(self, request: ReplanRequest) -> None:
        self._request = s = request
        live = Trips(tuple(trip for trip in s.trips if trip.trip_id not in s.cancelled))
        untied = replace(s.service, rules=replace(s.service.rules, all_or_nothing=False))
        self._whole = prepare_day(live, untied, s.travel)
        self._tracker = Tracker({trip.trip_id: trip for trip in live}, s.service.rules, s.travel, s.now)
        self._promised = {stop.trip_id for route in s.schedule.routes for stop in route.stops}
        self._vehicles: list[VehicleState] = []
        self._ended: list[Route] = []
        for route in s.schedule.routes:
            self._locate(route)
        self._day = self._rest_of_day()
        if stuck := self._stuck():
            self._vehicles = [self._tracker.emptied(at) if at in stuck else at for at in self._vehicles]
            self._day = self._rest_of_day()

    def schedule(self, budget: Budget, seed: int) -> Schedule:
        s, day = self._request, self._day
        begun = {stop.trip_id for stop in self._settled()}
        riders_out = {trip.rider_id for trip in s.trips if trip.rider_id and trip.trip_id in begun}
        refused = {entry.trip_id for entry in s.schedule.unserved if entry.cause != "skipped"}
        rank = ranks(day, self._promised, refused, riders_out, s.service.rules.all_or_nothing)
        promises = Promises(day, self._planned(), [len(at.aboard) for at in self._vehicles])
        tours = promises.best_tours(rank, budget.part(SEARCH_SHARE * budget.left), seed)
        # A search that ends late must not cost every rider their time.
        closing = Budget((1 - SEARCH_SHARE) * budget.amount + LEAST_CLOSING, counted=budget.counted)
        ahead = self._timed([tour for tour in tours if tour.nodes], closing)
        routes = tuple(self._whole_routes(ahead))
        served = sum(len(route.stops) for route in routes) // 2
        cancelled = [Unserved(name, "it was cancelled", CANCELLED) for name in s.cancelled]
        unserved = listed(s.trips, [*self._reasons(ahead, routes, closing), *cancelled])
        bound = max(served, int(servable(self._whole).sum()))
        return Schedule(routes, unserved, served, bound, out_of_service=tuple(s.out_of_service.items()))

    def _locate(self, route: Route) -> None:
        s = self._request
        kind = next(kind for kind in self._whole.fleet if kind.name == route.vehicle_type)
        withdrawn = {stop.trip_id for stop in route.stops} - self._tracker.trips.keys()
        if off_the_road := route.vehicle in s.out_of_service:
            withdrawn = {stop.trip_id for stop in route.stops} - {stop.trip_id for stop in stops_made(route, s.now)}
        at = self._tracker.state_of(route, kind, withdrawn)
        if at.state == "over":
            self._ended.append(at.plan)
        elif not off_the_road:
            self._vehicles.append(at)
        elif at.state == "running":
            self._ended.append(self._tracker.sent_home(at))

    def _settled(self) -> list[Stop]:
        parts = [route.stops for route in self._ended] + [at.settled for at in self._vehicles]
        return [stop for stops in parts for stop in stops]

    def _rest_of_day(self) -> Day:
        s = self._request
        type_of = {route.vehicle: route.vehicle_type for route in s.schedule.routes} | dict(s.out_of_service)
        taken = Counter(type_of.values())
        idle = [replace(kind, count=max(0, kind.count - taken[kind.name])) for kind in self._whole.fleet]
        day = rest_of_day(self._whole, s.travel, self._vehicles, idle, self._settled(), s.now)
        aboard = {stop.trip_id for at in self._vehicles for stop in at.aboard}
        return with_ties(day, self._promised, aboard) if s.service.rules.all_or_nothing else day

    def _planned(self) -> list[Tour]:
        numbers = trip_numbers(self._day)
        plans = [replace(at.plan, stops=(*at.aboard, *at.ahead)) for at in self._vehicles]
        return [tour_of(self._day, plan, vehicle, numbers) for vehicle, plan in enumerate(plans)]

    def _stuck(self) -> list[VehicleState]:
        """Vehicles that cannot deliver their riders within the rules, as when the real times have been written in."""
        stuck = []
        for at, tour in zip(self._vehicles, self._planned(), strict=True):
            aboard = tour.nodes[: len(at.aboard)]
            straight = tour._replace(nodes=tuple(node for node in tour.nodes if node % self._day.size in aboard))
            if aboard and not keeps_rules(self._day, [tour]) and not keeps_rules(self._day, [straight]):
                stuck.append(at)
        return stuck

    def _timed(self, tours: list[Tour], budget: Budget) -> list[Route]:
        """The remainder's routes, named: one for each scheduled vehicle, stops or none, and then the new ones."""
        s, own = self._request, len(self._vehicles)
        plans = [at.plan for at in self._vehicles]
        routes = [Route(0, 0, (), plan.vehicle, kind.name) for plan, kind in zip(plans, self._day.fleet, strict=False)]
        taken = {route.vehicle for route in s.schedule.routes} | s.out_of_service.keys()
        names = (name for name in map(str, count(len(taken) + 1)) if name not in taken)
        for tour, route in zip(tours, retimed_routes(self._day, tours, plans, budget), strict=True):
            if tour.vehicle < own:
                routes[tour.vehicle] = replace(route, vehicle=plans[tour.vehicle].vehicle)
            else:
                routes.append(replace(route, vehicle=next(names)))
        return routes

    def _whole_routes(self, ahead: list[Route]) -> Iterator[Route]:
        """In the schedule's order, and then the new ones."""
        route_of = {route.vehicle: route for route in self._ended}
        for at, route in zip(self._vehicles, ahead, strict=False):
            if route.stops:
                start = at.plan.shift_start if at.state == "running" else route.shift_start
                stops, rest = at.settled + route.stops[len(at.aboard) :], at.rest or route.driver_break
                route_of[route.vehicle] = Route(start, route.shift_end, stops, route.vehicle, at.kind.name, rest)
            elif at.state == "running":
                route_of[route.vehicle] = self._tracker.sent_home(at)
        yield from (route_of[old.vehicle] for old in self._request.schedule.routes if old.vehicle in route_of)
        yield from ahead[len(self._vehicles) :]

    def _reasons(self, ahead: list[Route], routes: Sequence[Route], budget: Budget) -> Iterator[Unserved]:
        s, day = self._request, self._day
        finder = OfferFinder(day, ahead, served_legs(s.trips, s.service.rules, routes))
        ever, still, numbers = servable(self._whole), servable(day), trip_numbers(self._whole)
        for legs in waiting_riders(day, ahead):
            names = [day.trips[leg].trip_id for leg in legs]
            if certain := ruled_out(self._whole, [numbers[name] for name in names], ever):
                yield from certain
                continue
            offers = None if budget.exhausted else finder.offers(legs)
            missed = [name for name, leg in zip(names, legs, strict=True) if not still[leg]]
            if not missed:
                yield from no_room(day, legs, offers)
                continue
            for name in names:
                what = "it" if name in missed else f"the rider's other trip, {missed[0]},"
                reason = f"no vehicle that is available at {format_clock(s.now)} can still serve {what} in its window"
                yield Unserved(
                    name, reason + offered(offers), "too_late" if name in missed else "other_trip", offers or ()
                )
