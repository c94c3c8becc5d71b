"""A case's numbers as booked, and the rules that need no times. Shares nothing with the kernels or the checker."""

import math
from itertools import combinations, combinations_with_replacement, pairwise
from typing import NamedTuple

import numpy as np

from jrtjax.problem.day import AFTER_DRIVE, WAIVED
from jrtjax.problem.trips import legs_by_rider

# Ordinary seconds by which a drive may fall short and still count as done.
SLACK = 1e-7


class Plan(NamedTuple):
    """The fields of a `Tour`, but the breaks are exactly where `breaks` says, and the rest are not taken."""

    vehicle: int
    nodes: tuple
    breaks: tuple = ()
    start: int = -1


class _Window(NamedTuple):
    """It may be empty."""

    earliest: int
    latest: int


class Pace:
    """Rush hours as a table: the ordinary seconds that can be driven by each second. Times may be arrays."""

    def __init__(self, periods, horizon):
        speed = np.ones(horizon, dtype=np.longdouble)
        for period in periods:
            speed[period.start : period.end] /= period.factor
        self._driven = np.append(0, np.cumsum(speed)).astype(float)

    def arrival(self, leaving, drive):
        return self._driven.searchsorted(self._driven.take(leaving, mode="clip") + drive - SLACK)

    def first_leaving(self, arrival, drive):
        """The earliest departure that arrives no sooner than `arrival`."""
        return self._driven.searchsorted(self._driven.take(arrival - 1, mode="clip") - drive + SLACK, side="right")


class Facts:
    """By node: with n trips, i is a pickup, n + i its drop-off, and then come each type's first and last depots."""

    def __init__(self, case):
        trips, service, travel = case
        rules = service.rules
        self.trips, self.size, self.service = trips, len(trips), service
        self.fleet = service.fleet(len(trips))
        booked = [t.pickup_window for t in trips] + [t.dropoff_window for t in trips]
        riders = legs_by_rider(trips)
        self.legs = [pair for own in riders for pair in combinations(own, 2) if rules.legs_in_order]
        self.windows = [_Window(w.earliest, max(w.earliest, w.latest - rules.margin)) for w in booked]
        for earlier, later in self.legs:
            opens, closes = self.windows[later]
            self.windows[later] = _Window(max(opens, trips[earlier].appointment or 0), closes)
        self.dwell = [rules.boarding(t) for t in trips] + [rules.alighting(t) for t in trips]
        self.ride = [rules.ride_limit(t, travel.between(t.pickup, t.dropoff)) for t in trips]
        places = [t.pickup for t in trips] + [t.dropoff for t in trips]
        places += [kind.depot for kind in self.fleet] + [kind.end_depot or kind.depot for kind in self.fleet]
        rows = [travel.index[place] for place in places]
        self.drive = travel.seconds[rows][:, rows].tolist()
        self._places, self._meters = places, travel.meters
        pairs = [pair for own in riders for pair in pairwise(own)]
        self.links = [(a, b) for a, b in pairs if trips[a].same_vehicle or trips[a].vehicle_waits]
        periods = service.travel.periods
        self.pace = Pace(periods, max(kind.latest_end for kind in self.fleet) + 1) if periods else None

    def path(self, plan):
        first = 2 * self.size + plan.vehicle
        return first, *plan.nodes, first + len(self.fleet)

    def driving(self, plan):
        return sum(self.drive[a][b] for a, b in pairwise(self.path(plan)))

    def within_range(self, plan):
        if (limit := self.fleet[plan.vehicle].max_meters) is None:
            return True
        drives = [(self._places[a], self._places[b]) for a, b in pairwise(self.path(plan))]
        return sum(math.ceil(length - 1e-6) for length in self._meters(drives)) <= limit

    def door(self, tail, head):
        return self.service.rules.door if tail < 2 * self.size and self.drive[tail][head] else 0

    def arrival(self, free_at, tail, head):
        leaving, drive = free_at + self.door(tail, head), self.drive[tail][head]
        return self.pace.arrival(leaving, drive) if self.pace and drive else leaving + drive

    def fits(self, vehicle, aboard):
        """Whether these trips may be in the vehicle at once."""
        parties, kind = [self.trips[index] for index in aboard], self.fleet[vehicle]
        seats, chairs = sum(t.seats + t.companions for t in parties), sum(t.wheelchairs for t in parties)
        return (
            any(seats <= a and chairs <= b for a, b in kind.layouts or [(kind.seats, kind.wheelchairs)])
            and all(_meets(t, (kind.name, *kind.features)) for t in parties)
            and len({t.group for t in parties if t.group}) <= 1
            and (len(parties) <= 1 or not any(t.ride_alone for t in parties))
        )

    def keeps_links(self, nodes):
        """Whether legs that stay with one vehicle are both on the route, in order, or both off it."""
        for leg, later in self.links:
            if (leg in nodes) != (later in nodes):
                return False
            between = nodes.index(later) - nodes.index(self.size + leg) - 1 if leg in nodes else 0
            if between < 0 or (between and self.trips[leg].vehicle_waits):
                return False
        return True

    def fare(self, index):
        """None if the trip cannot go by taxi."""
        trip, taxi = self.trips[index], self.service.overflow
        if taxi is None or trip.no_taxi or any(index in link for link in self.links):
            return None
        if not _meets(trip, taxi.features) or (trip.wheelchairs and not taxi.wheelchairs):
            return None
        return taxi.per_trip + taxi.per_driving_hour * self.drive[index][self.size + index] / 3600

    def with_breaks(self, vehicle, nodes):
        """The route with no break, with its first, with its first two and so on, wherever nobody is aboard.

        The first few breaks by the clock may be waived. A break on the way is at either end of an empty drive.
        """
        rules, path = self.fleet[vehicle].breaks, self.path(Plan(vehicle, nodes))
        places = [WAIVED] if rules and rules[0].by_clock else []
        for at in range(len(nodes) + 1 if rules else 0):
            if 2 * sum(node < self.size for node in nodes[:at]) == at:
                places += [at, at + AFTER_DRIVE] if at < len(nodes) and self.drive[path[at]][path[at + 1]] else [at]
        for count in range(len(rules) + 1):
            for breaks in combinations_with_replacement(places, count):
                if all(rule.on_the_way or at < AFTER_DRIVE for rule, at in zip(rules, breaks, strict=False)):
                    yield Plan(vehicle, nodes, breaks)


def _meets(trip, features):
    return all(need.lower() in map(str.lower, features) for need in trip.needs)
