"""The core of the arc model: one binary an arc, with times and each route's own values carried along chosen arcs."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from jrtjax.problem.day import Arcs, Day, Ints
from jrtjax.problem.service import VehicleType
from jrtjax.solver.milp.open_arcs import has_time
from jrtjax.solver.milp.program import Program, Variables


class TypeChoices(NamedTuple):
    """One vehicle type's binaries by trip, and its drives from the depot to each pickup and back from each drop-off.

    `closing` is the time from the start of service at a last drop-off to the end of the shift.
    """

    kind: VehicleType
    carries: Variables
    begins: Variables
    ends: Variables
    outward: Ints
    homeward: Ints
    closing: Ints


class Routes:
    """Routes that keep windows, ride limits and shift hours. The other rules are added to `program` from outside."""

    def __init__(self, day: Day, arcs: Arcs) -> None:
        n, self.day, self.arcs = day.size, day, arcs
        program = self.program = Program()
        self.drive = day.drive(arcs.tail, arcs.head)
        # By arc: the least time between the starts of service at its two ends.
        self.takes = self._with_service(arcs.tail, self.drive)
        self.driven = program.binaries(len(arcs))
        self.carried = program.binaries(n, has_time(day))
        opens = np.minimum(day.earliest, day.latest)[: 2 * n]
        self.time = program.variables(2 * n, opens, day.latest[: 2 * n])
        self.hours = min(kind.earliest_start for kind in day.fleet), max(kind.latest_end for kind in day.fleet)
        self.shift_start = program.variables(n, *self.hours)
        # The departure from a stop, less its service time. Only a break makes it later than the start of service.
        rests = any(kind.breaks for kind in day.fleet)
        self.release = program.variables(2 * n, opens, np.maximum(opens, self.hours[1])) if rests else self.time
        self.types = [self._add_type(number, kind) for number, kind in enumerate(day.fleet)]
        # Each route is identified by the number of its first trip.
        self.label = program.variables(n, 0, n - 1)
        self._add_flow()
        self._add_identity()
        self._add_times()

    def share(self, by_trip: Variables) -> None:
        """Make the variables equal for all the trips of a route."""
        tail, head = self.arcs.tail % self.day.size, self.arcs.head % self.day.size
        other = tail != head
        self.program.equal([(1, by_trip[tail[other]]), (-1, by_trip[head[other]])], 0, [self.driven[other]])

    def running_total(self, change: Ints, most: int) -> Variables:
        """By stop: at least the sum of `change` over its route so far."""
        total = self.program.variables(len(change), np.clip(change, 0, most), most)
        tail, head = self.arcs.tail, self.arcs.head
        self.program.at_least([(1, total[head]), (-1, total[tail])], change[head], [self.driven])
        return total

    def load(self, party: Ints, most: int) -> Variables:
        """By stop: at least the sum of `party`, by trip, over the trips aboard on leaving it."""
        return self.running_total(np.concatenate([party, -party]), most)

    @cached_property
    def aboard(self) -> Variables:
        return self.load(np.ones(self.day.size, dtype=np.int32), self.day.size)

    def add_precedence(self, earlier: Ints, later: Ints) -> None:
        """Order pairs of stops that share a route. Times alone cannot, where service and driving take no time."""
        if not self.takes.all():
            self.program.at_least([(1, self._position[later]), (-1, self._position[earlier])], 1)

    @cached_property
    def _position(self) -> Variables:
        """By stop: its position on its route. It also eliminates subtours of stops that take no time."""
        return self.running_total(np.ones(2 * self.day.size, dtype=np.int32), 2 * self.day.size)

    def _with_service(self, stops: Ints, drive: Ints) -> Ints:
        return self.day.dwell[stops] + self.day.door[stops] * (drive > 0) + drive

    def _add_type(self, number: int, kind: VehicleType) -> TypeChoices:
        day, n, program = self.day, self.day.size, self.program
        outward = day.travel[day.place[2 * n + number], day.place[:n]]
        homeward = day.travel[day.place[n : 2 * n], day.last_place[number]]
        closing = self._with_service(np.arange(n, 2 * n, dtype=np.int32), homeward)
        fits = (day.seats <= kind.seats) & (day.wheelchairs <= kind.wheelchairs) & day.allowed[:, number]
        carries, begins, ends = (program.binaries(n, fits) for _ in range(3))
        program.sums(1, [(0, 1, begins)], 0, kind.count)
        program.sums(1, [(0, 1, begins), (0, -1, ends)], 0, 0)
        for edge in begins, ends:
            program.at_least([(1, carries), (-1, edge)], 0)
        last_start = kind.latest_end if kind.latest_start is None else kind.latest_start
        step = kind.step or 1
        steps = program.variables(n, 0, max(0, last_start - kind.earliest_start) // step, integer=step > 1)
        program.equal([(1, self.shift_start), (-step, steps)], kind.earliest_start, [begins])
        program.at_least([(-1, self.shift_start)], -last_start, [begins])
        program.at_least([(1, self.time[:n]), (-1, self.shift_start)], outward, [begins])
        program.at_least([(-1, self.release[n:])], closing - kind.latest_end, [ends])
        program.at_least([(1, self.shift_start), (-1, self.release[n:])], closing - kind.max_duration, [ends])
        return TypeChoices(kind, carries, begins, ends, outward, homeward, closing)

    def _add_flow(self) -> None:
        n, program = self.day.size, self.program
        trips = np.arange(n)
        visits = (np.arange(2 * n), -1, np.tile(self.carried, 2))
        from_depots = [(trips, 1, own.begins) for own in self.types]
        to_depots = [(n + trips, 1, own.ends) for own in self.types]
        program.sums(2 * n, [(self.arcs.head, 1, self.driven), *from_depots, visits], 0, 0)
        program.sums(2 * n, [(self.arcs.tail, 1, self.driven), *to_depots, visits], 0, 0)
        program.sums(n, [(trips, -1, self.carried), *((trips, 1, own.carries) for own in self.types)], 0, 0)

    def _add_identity(self) -> None:
        n, program = self.day.size, self.program
        vehicle_type = program.variables(n, 0, len(self.types) - 1)
        for number, own in enumerate(self.types):
            program.equal([(1, self.label)], np.arange(n), [own.begins])
            program.equal([(1, vehicle_type)], number, [own.carries])
        for by_trip in self.label, vehicle_type, self.shift_start:
            self.share(by_trip)

    def _add_times(self) -> None:
        day, n, program, time = self.day, self.day.size, self.program, self.time
        program.at_least([(1, time[self.arcs.head]), (-1, self.release[self.arcs.tail])], self.takes, [self.driven])
        quickest = day.dwell[:n] + day.shortest[day.place[:n], day.place[n : 2 * n]]
        program.at_least([(1, time[n:]), (-1, time[:n])], quickest, [self.carried])
        program.at_least([(1, time[:n]), (-1, time[n:])], -day.dwell[:n] - day.max_ride, [self.carried])
        pickups = np.arange(n, dtype=np.int32)
        self.add_precedence(pickups, n + pickups)
