"""What is left of some runs, as a day of its own that the search and the kernels take like any other.

Each run is a vehicle type. A running vehicle's shift starts where it stands, and its riders aboard are picked up again
there, in no time. All other runs stay as they are, and only narrow the windows of their riders' other legs.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from jrtjax.operations.commitments import between_legs, linked_with
from jrtjax.operations.known_times import restricted
from jrtjax.operations.progress.diversion import diverted
from jrtjax.operations.progress.driving import stops_of, with_items
from jrtjax.operations.progress.vehicles import Tracker, Vehicle
from jrtjax.operations.remainder.fleet import shifts_outside, type_for
from jrtjax.operations.workday import TAXI, Run, Workday
from jrtjax.problem.clock import FOREVER
from jrtjax.problem.day import Day, Flags, Ints, Tour
from jrtjax.problem.schedule import Route, Stop
from jrtjax.problem.trips import Trip, Trips, Window
from jrtjax.solver.model.instance import instance_of
from jrtjax.solver.model.prepare import prepare_day
from jrtjax.solver.model.start import tour_of, trip_numbers
from pricing.routes.timetable import Timetable


class Remainder:
    """Tour i belongs to `vehicles[i]`, and the tours of the `free` trips that go by taxi follow.

    The `free` trips are on no run. A run in `strict` must keep every rule from here on, and may lose trips for that.
    Any other is fixed as far as its last fault, and is left out if the rest of it still breaks a rule.
    """

    def __init__(
        self, workday: Workday, now: int, runs: Sequence[str], free: Sequence[str] = (), strict: Collection[str] = ()
    ) -> None:
        self.workday, self.now, self.free = workday, now, list(free)
        in_service = [run for name in runs if not (run := workday.run(name)).out_of_service]
        self.tracker = tracker = Tracker(workday, now, in_service, free)
        located = diverted(tracker, [tracker.locate(run) for run in in_service])
        located = [at for at in located if at.state != "over" or at.run.standby]
        self._build([at if at.name in strict else tracker.through_faults(at) for at in located])
        if broken := self._broken(self.tours[: len(self.vehicles)]):
            stuck = self._broken([self._only_aboard(self.tours[number]) for number in broken])
            kept = [
                (number, at) for number, at in enumerate(self.vehicles) if number not in broken or at.name in strict
            ]
            if stuck or len(kept) < len(self.vehicles):
                self._build([tracker.emptied(at) if number in stuck else at for number, at in kept])

    def trip_ids(self, tours: Sequence[Tour]) -> set[str]:
        return {self.day.trips[node].trip_id for tour in tours for node in tour.nodes if node < self.day.size}

    def locks(self) -> tuple[Ints, Flags]:
        """By trip: the tour that it is on or is meant for, or -1; and whether it may ride no other."""
        workday, tour_of_run = (
            self.workday,
            {at.name: k for k, at in enumerate(self.vehicles) if self.day.fleet[k].count},
        )
        home, stays = np.full(self.day.size, -1, dtype=np.int32), np.zeros(self.day.size, dtype=bool)
        for number, trip in enumerate(self.day.trips):
            booking = workday.state.bookings[trip.trip_id]
            bound_to = booking.lock or self._bound.get(trip.trip_id)
            home[number] = tour_of_run.get(bound_to or workday.carriers.get(trip.trip_id) or booking.preferred_run, -1)
            stays[number] = bool(bound_to)
        return home, stays

    def _build(self, vehicles: list[Vehicle]) -> None:
        # The solver needs some vehicle type, even where only taxis are left.
        nobody = Run(Route(0, 0, (), "", self.workday.service.vehicle_types[0].name), out_of_service=True)
        vehicles = vehicles or [self.tracker.locate(nobody)]
        workday, driving, self.vehicles = self.workday, self.tracker.driving, vehicles
        aboard = {stop.trip_id: (at, stop) for at in vehicles for stop in at.aboard}
        names = list(dict.fromkeys([*(stop.trip_id for at in vehicles for stop in stops_of(at.ahead)), *self.free]))
        self._bound = self._bound_to_runs(names, aboard)
        trips = [
            self._from(driving.trips[name], *aboard[name]) if name in aboard else driving.trips[name] for name in names
        ]
        fleet = [type_for(at, self.tracker) for at in vehicles]
        places = {place for trip in trips for place in (trip.pickup, trip.dropoff)}
        places.update(place for kind in fleet for place in (kind.depot, kind.last_depot))
        # Riders are tied later, so that no window leans on a trip that may be lost.
        untied = replace(workday.fleet_service, rules=replace(workday.service.rules, all_or_nothing=False))
        day = prepare_day(Trips(tuple(trips)), untied, restricted(driving.travel, places), fleet)
        self.day = self._with_taxis(self._with_windows(day, aboard))
        self.day = replace(self.day, busy=shifts_outside(workday, vehicles))
        numbers = trip_numbers(self.day)
        self.tours = [self._tour(number, at, numbers) for number, at in enumerate(vehicles)]
        self.tours += [self.day.in_taxi(numbers[name]) for name in self.free if name in workday.carriers]

    def _bound_to_runs(self, names: list[str], aboard: Collection[str]) -> dict[str, str]:
        """A leg that stays with the vehicle of one that has begun, or that stays put, may ride only that run."""
        workday, movable, bound = self.workday, set(names).difference(aboard), {}
        for name in names if any(trip.linked_to for trip in self.tracker.driving.trips.values()) else ():
            for pair in pairwise(linked_with(workday, name)) if workday.trip(name).rider_id else ():
                run = workday.state.runs.get(workday.carriers.get(other := pair[pair[0] == name], ""))
                if name in pair and other not in movable and run and not run.out_of_service:
                    bound[name] = run.route.vehicle
        return bound

    def _from(self, trip: Trip, at: Vehicle, pickup: Stop) -> Trip:
        """A trip aboard. It stays linked to its next leg only if the vehicle is to wait, so that leg can be lost."""
        window = Window(min(trip.pickup_window.earliest, at.position.free), at.position.free)
        trip = replace(trip, alighting=self.tracker.driving.rules.alighting(trip), same_vehicle=False)
        waits = trip.vehicle_waits and trip.linked_to in at.run.trip_ids
        return replace(
            trip, pickup=at.position.place, pickup_window=window, boarding=0, max_ride=FOREVER - 1, vehicle_waits=waits
        )

    def _with_windows(self, day: Day, aboard: dict[str, tuple[Vehicle, Stop]]) -> Day:
        """Narrowed by the clock, by riders' legs that cannot change, and by the ride limits of those aboard."""
        n, driving, numbers = day.size, self.tracker.driving, trip_numbers(day)
        earliest, latest, door = day.earliest.copy(), day.latest.copy(), day.door.copy()
        earliest[: 2 * n] = np.maximum(earliest[: 2 * n], self.now)
        door[2 * n :] = [at.position.door for at in self.vehicles]
        for name, trip in numbers.items():
            opens, closes = between_legs(
                self.workday, name, lambda leg, kind: leg not in numbers or (kind == "pickup" and leg in aboard)
            )
            earliest[trip], latest[n + trip] = max(earliest[trip], opens), min(latest[n + trip], closes)
        for name, (at, pickup) in aboard.items():
            trip, booked = numbers[name], driving.trips[name]
            limit = driving.rules.ride_limit(booked, driving.travel.between(booked.pickup, booked.dropoff))
            latest[n + trip] = min(latest[n + trip], driving.after(pickup).free + limit)
            earliest[trip] = latest[trip] = at.position.free
            door[trip] = at.position.door
        still_open = [pair for pair in day.leg_order.tolist() if day.trips[pair[1]].trip_id not in aboard]
        still_open += [
            [numbers[name], numbers[later]]
            for name in aboard
            if (later := driving.trips[name].linked_to) in numbers and [numbers[name], numbers[later]] not in still_open
        ]
        order = np.array(still_open, dtype=np.int32).reshape(-1, 2)
        return replace(day, earliest=earliest, latest=latest, door=door, leg_order=order)

    def _with_taxis(self, day: Day) -> Day:
        """No taxi can take a trip that has begun, or whose pickup window has closed. A move sends nobody by taxi."""
        terms, workday = day.service.overflow, self.workday
        if terms is None:
            return day
        if self.free and all(workday.state.bookings[name].lock for name in self.free):
            return replace(day, fare=day.fare + np.inf, taxis=0)
        fixed = {stop.trip_id for at in self.vehicles for stop in at.aboard}.union(self._bound)
        barred = [trip.trip_id in fixed or trip.pickup_window.latest < self.now for trip in day.trips]
        others = {name for name, run in workday.carriers.items() if run == TAXI}.difference(self.free)
        taxis = day.taxis if terms.max_trips is None else max(0, min(day.taxis, terms.max_trips - len(others)))
        return replace(day, fare=np.where(barred, np.inf, day.fare) if taxis else day.fare + np.inf, taxis=taxis)

    def _tour(self, number: int, at: Vehicle, numbers: dict[str, int]) -> Tour:
        tour = tour_of(self.day, with_items(at.run.route, [*at.aboard, *at.ahead]), number, numbers)
        kind, service = self.day.fleet[number], self.day.service
        start = at.run.route.shift_start if at.state == "waiting" else kind.earliest_start
        # On these days the start is part of the plan.
        planned = service.delays is not None or service.max_at_once is not None
        return tour._replace(start=start) if planned and tour.nodes and start >= kind.earliest_start else tour

    def _only_aboard(self, tour: Tour) -> Tour:
        """With only the trips that its vehicle cannot give up: those aboard, and the legs that it waits for."""
        kept = set(tour.nodes[: len(self.vehicles[tour.vehicle].aboard)])
        for trip in tour.nodes:
            if trip in kept and self.day.next_leg[trip] >= 0:
                kept.add(int(self.day.next_leg[trip]))
        return tour._replace(nodes=tuple(node for node in tour.nodes if node % self.day.size in kept))

    def _broken(self, tours: Sequence[Tour]) -> list[int]:
        """The vehicles whose tours break a rule by themselves."""
        used = [tour for tour in tours if tour.nodes]
        instance = instance_of(self.day)
        drivable = (self.day.fleet[t.vehicle].count and Timetable(instance, [(*t[:3], 0, FOREVER)]).holds for t in used)
        return [tour.vehicle for tour, holds in zip(used, drivable, strict=True) if not holds]
