"""Plans the rest of a day again, around what has already happened."""

from collections import Counter
from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from itertools import chain, count

import numpy as np

from jrtjax.operations.explain.reasons import listed
from jrtjax.operations.replan.attempts import Attempts
from jrtjax.operations.replan.driving import Driving, with_breaks
from jrtjax.operations.replan.lateness import stretched
from jrtjax.operations.replan.left_out import called_off, left_out
from jrtjax.operations.replan.priorities import ranks, with_ties
from jrtjax.operations.replan.progress import RouteProgress
from jrtjax.operations.replan.request import ReplanRequest
from jrtjax.operations.replan.rest_of_day import planned_tours, rest_of_day
from jrtjax.operations.replan.retiming import retimed_routes
from jrtjax.operations.replan.vehicle_state import Tracker, VehicleState
from jrtjax.problem.day import Day, Ints, Tour
from jrtjax.problem.operating_cost import operating_cost
from jrtjax.problem.schedule import Hold, Route, Schedule, Stop
from jrtjax.problem.trips import Trips, linked_legs
from jrtjax.solver.budget import Budget
from jrtjax.solver.model.arcs import possible_trips
from jrtjax.solver.model.prepare import prepare_day
from jrtjax.solver.model.start import trip_numbers
from jrtjax.solver.model.timetable import keeps_rules

# Of the budget; the rest is for holding times steady and for offers.
SEARCH_SHARE = 0.85
LEAST_CLOSING = 0.2


def replanned(request: ReplanRequest, budget: Budget, seed: int) -> Schedule:
    return _Replanner(request).schedule(budget, seed)


class _Replanner:
    def __init__(self, request: ReplanRequest) -> None:
        self._request = s = request
        untied = replace(s.service, rules=replace(s.service.rules, all_or_nothing=False))
        self._whole = whole = prepare_day(_live(s), untied, s.travel)
        self._numbers = trip_numbers(whole)
        names = list(self._numbers)
        waits_for = {names[leg]: names[whole.next_leg[leg]] for leg in np.flatnonzero(whole.waits)}
        self._tracker = Tracker(Driving(s.trips, s.service, s.travel), s.now, waits_for)
        served = {stop.trip_id for route in s.schedule.routes for stop in route.stops}.union(s.schedule.overflow)
        self._promised = {trip.trip_id: trip.rider_id for trip in whole.trips if trip.trip_id in served}
        handed_over = [name for name in s.schedule.overflow if name in self._numbers]
        self._in_taxis = [name for name in handed_over if whole.fare[self._numbers[name]] < np.inf][: whole.taxis]
        self._vehicles: list[VehicleState] = []
        self._ended: list[Route] = []
        for progress in s.progress:
            self._locate(progress)
        self._day = self._rest_of_day()
        if stuck := self._stuck(self._day):
            self._vehicles = [self._tracker.emptied(at) if n in stuck else at for n, at in enumerate(self._vehicles)]
            self._day = self._rest_of_day()

    def schedule(self, budget: Budget, seed: int) -> Schedule:
        s = self._request
        search = Attempts(self._day, self._vehicles, self._tracker, self._ranks(), seed)
        day, tours = search.best(budget.share(SEARCH_SHARE))
        # A search that ends late must not cost every rider their time.
        closing = Budget((1 - SEARCH_SHARE) * budget.amount + LEAST_CLOSING, counted=budget.counted)
        ahead = self._timed(day, [tour for tour in tours if tour.nodes and tour.vehicle != day.taxi], closing)
        routes = tuple(self._whole_routes(ahead))
        new_taxis = [day.trips[tour.nodes[0]].trip_id for tour in tours if tour.vehicle == day.taxi]
        overflow = (*self._in_taxis, *new_taxis)
        served = sum(len(route.stops) for route in routes) // 2 + len(overflow)
        reasons = left_out(s, self._whole, day, ahead, routes, overflow, closing)
        priced = s.service.priced
        return Schedule(
            routes,
            listed(s.trips, chain(reasons, called_off(s))),
            served,
            max(served, int(possible_trips(self._whole).sum())),
            out_of_service=tuple(s.out_of_service.items()),
            overflow=overflow,
            operating_cost=operating_cost(routes, overflow, s.trips, s.service, s.travel) if priced else None,
            cost_lower_bound=0.0 if priced else None,
            awaiting_call=tuple(trip.trip_id for trip in s.trips.will_call if trip.trip_id not in s.called_off),
            calls=tuple(s.calls.items()),
            holds=self._holds({route.vehicle for route in routes}),
        )

    def _holds(self, vehicles: Container[str]) -> tuple[Hold, ...]:
        no_shows = [hold for hold in self._request.schedule.holds if hold.trip_id]
        in_force = [progress.hold for progress in self._request.progress if progress.hold]
        return tuple(hold for hold in dict.fromkeys(no_shows + in_force) if hold.vehicle in vehicles)

    def _locate(self, progress: RouteProgress) -> None:
        route = progress.route
        off_the_road = route.vehicle in self._request.out_of_service
        kept = {stop.trip_id for stop in progress.made} if off_the_road else self._numbers.keys()
        at = self._tracker.state_of(progress, {stop.trip_id for stop in route.stops} - kept)
        if at.state == "over":
            self._ended.append(at.plan)
        elif not off_the_road:
            self._vehicles.append(at)
        elif self._has_started(at):
            self._ended.append(self._tracker.sent_home(at))

    def _has_started(self, at: VehicleState) -> bool:
        return at.plan.shift_start <= self._request.now

    def _settled(self) -> list[Stop]:
        parts = [route.stops for route in self._ended] + [at.settled for at in self._vehicles]
        return [stop for stops in parts for stop in stops]

    def _rest_of_day(self) -> Day:
        """A rider's promised trips are tied together, and the others together, so a new trip cannot sink a promise."""
        s = self._request
        type_of = {route.vehicle: route.vehicle_type for route in s.schedule.routes} | dict(s.out_of_service)
        taken = Counter(type_of.values())
        idle = [replace(kind, count=max(0, kind.count - taken[kind.name])) for kind in self._whole.fleet]
        day = rest_of_day(self._whole, s.travel, self._vehicles, idle, self._settled(), self._in_taxis, s.now)
        aboard, tied = {stop.trip_id for at in self._vehicles for stop in at.aboard}, s.service.rules.all_or_nothing
        keys = [
            (t.rider_id, t.trip_id in self._promised) if tied and t.rider_id and t.trip_id not in aboard else t.trip_id
            for t in day.trips
        ]
        day = with_ties(day, keys)
        for vehicle in self._stuck(day):
            at = self._vehicles[vehicle]
            day = stretched(
                day, self._vehicles, vehicle, self._tracker.projected(self._tracker.hurried(at), self._bound_to(at))
            )
        return day

    def _bound_to(self, at: VehicleState) -> set[str]:
        """The trips that the vehicle cannot give up: its riders aboard, and the legs that it waits for after those."""
        names = {stop.trip_id for stop in at.aboard}
        for stop in at.ahead:
            if stop.trip_id in names and stop.trip_id in self._tracker.waits_for:
                names.add(self._tracker.waits_for[stop.trip_id])
        return names

    def _stuck(self, day: Day) -> list[int]:
        """Vehicles that cannot deliver their riders within the rules, as when the real times have been written in."""
        stuck = []
        for at, tour in zip(self._vehicles, planned_tours(day, self._vehicles), strict=True):
            if at.aboard and not keeps_rules(day, [tour]):
                bound = self._bound_to(at)
                nodes = tuple(node for node in tour.nodes if day.trips[node % day.size].trip_id in bound)
                stuck += [] if keeps_rules(day, [Tour(tour.vehicle, nodes)]) else [tour.vehicle]
        return stuck

    def _ranks(self) -> Ints:
        s, trips = self._request, self._tracker.driving.trips
        begun = [trips[stop.trip_id] for stop in self._settled()]
        begun += [trips[name] for name in self._in_taxis if trips[name].pickup_window.earliest <= s.now]
        refused = {entry.trip_id for entry in s.schedule.unserved if entry.cause != "skipped"}
        riders_out = {trip.rider_id for trip in begun if trip.rider_id}
        return ranks(self._day, self._promised, refused, riders_out, s.service.rules.all_or_nothing)

    def _timed(self, day: Day, tours: list[Tour], budget: Budget) -> list[Route]:
        """The remainder's routes, named: one for each scheduled vehicle, stops or none, and then the new ones."""
        s, own = self._request, len(self._vehicles)
        staying = {tour.vehicle: {day.trips[node % day.size].trip_id for node in tour.nodes} for tour in tours}
        told = {(stop.trip_id, stop.kind): stop.time for at in self._vehicles for stop in at.ahead}
        plans = []
        for vehicle, at in enumerate(self._vehicles):
            plan = self._tracker.projected(at, staying.get(vehicle, ())) if at.delayed else at.plan
            told |= {(stop.trip_id, stop.kind): stop.time for stop in plan.stops}
            plans.append(with_breaks(plan, plan.breaks[len(at.rests) :]))
        routes = [Route(0, 0, (), plan.vehicle, kind.name) for plan, kind in zip(plans, day.fleet, strict=False)]
        taken = {route.vehicle for route in s.schedule.routes} | s.out_of_service.keys()
        reserved = taken | {kind.name for kind in self._whole.fleet if kind.named_run}
        names = (name for name in map(str, count(len(taken) + 1)) if name not in reserved)
        for tour, route in zip(tours, retimed_routes(day, tours, told, plans, budget), strict=True):
            kind = day.fleet[tour.vehicle]
            if tour.vehicle < own:
                routes[tour.vehicle] = replace(route, vehicle=plans[tour.vehicle].vehicle)
            else:
                routes.append(replace(route, vehicle=kind.name if kind.named_run else next(names)))
        return routes

    def _whole_routes(self, ahead: Sequence[Route]) -> Iterator[Route]:
        """In the schedule's order, and then the new ones."""
        route_of = {route.vehicle: route for route in self._ended}
        for at, route in zip(self._vehicles, ahead, strict=False):
            if route.stops:
                start = at.plan.shift_start if at.state == "running" else route.shift_start
                stops = at.settled + route.stops[len(at.aboard) :]
                whole = Route(start, route.shift_end, stops, route.vehicle, at.kind.name)
                route_of[route.vehicle] = with_breaks(whole, at.rests + route.breaks)
            elif self._has_started(at):
                route_of[route.vehicle] = self._tracker.sent_home(at)
        yield from (route_of[old.vehicle] for old in self._request.schedule.routes if old.vehicle in route_of)
        yield from ahead[len(self._vehicles) :]


def _live(request: ReplanRequest) -> Trips:
    """The trips that are not called off. A leg that was to stay with such a trip's vehicle is free."""
    trips = list(request.trips)
    for leg, later in linked_legs(trips):
        if trips[later].trip_id in request.called_off:
            trips[leg] = replace(trips[leg], same_vehicle=False, vehicle_waits=False)
    return Trips(tuple(trip for trip in trips if trip.trip_id not in request.called_off))
