"""The arc model: one binary an arc, with times, loads and each route's own values carried along the chosen arcs.

It tests arcs by itself, so that it stays an oracle for the kernels.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from jrtjax.problem.day import Arcs, Day, Flags, Ints, Tour
from jrtjax.problem.service import BreakRule, VehicleType
from jrtjax.solver.milp.program import Program, Variables


class TypeChoices(NamedTuple):
    """One vehicle type's binaries by trip, and its drives from the depot to each pickup and back from each drop-off."""

    carries: Variables
    begins: Variables
    ends: Variables
    outward: Ints
    homeward: Ints


def open_arcs(day: Day) -> Arcs:
    """Arcs whose ends can be reached in time, with the other stops of their two trips before and after."""
    n = day.size
    place, earliest, latest = day.place[: 2 * n], day.earliest[: 2 * n], day.latest[: 2 * n]
    ready = (earliest + day.dwell[: 2 * n])[:, None]
    can_precede = ready + day.shortest[np.ix_(place, place)] <= latest
    usable = np.tile(_has_time(day), 2)
    allowed = (ready + day.travel[np.ix_(place, place)] <= latest) & usable & usable[:, None]
    # A rider aboard at the tail is set down after the head; one set down at the head boarded before the tail.
    allowed[:n] &= can_precede[:, n:].T
    allowed[:, n:] &= can_precede[:n].T
    trips = np.arange(n)
    allowed[trips, n + trips] = usable[:n]
    allowed[n + trips, trips] = False
    np.fill_diagonal(allowed, False)
    tail, head = np.argwhere(allowed).astype(np.int32).T
    return Arcs(tail, head, complete=True)


def _has_time(day: Day) -> Flags:
    is_open = day.earliest <= day.latest
    return is_open[: day.size] & is_open[day.size : 2 * day.size]


class ArcModel:
    def __init__(self, day: Day, arcs: Arcs) -> None:
        n, self._day, self._arcs = day.size, day, arcs
        program = self._program = Program()
        self._driven = program.binaries(len(arcs))
        self._served = program.binaries(n, _has_time(day))
        opens = np.minimum(day.earliest, day.latest)[: 2 * n]
        self._time = program.variables(2 * n, opens, day.latest[: 2 * n])
        hours = min(kind.earliest_start for kind in day.fleet), max(kind.latest_end for kind in day.fleet)
        self._shift_start = program.variables(n, *hours)
        self._breaks = [kind.driver_break for kind in day.fleet if kind.driver_break]
        # When the vehicle leaves a stop, less the dwell: later than the start of service only by a break.
        self._release = program.variables(2 * n, opens, np.maximum(opens, hours[1])) if self._breaks else self._time
        self._rests_first, self._rests_after = (program.binaries(n, bool(self._breaks)) for _ in range(2))
        self._types = [self._add_type(number, kind) for number, kind in enumerate(day.fleet)]
        self._add_flow()
        self._add_routes()
        self._add_times()
        self._add_capacities()
        self._add_riders()
        if self._breaks:
            self._add_breaks()

    def arrays(self) -> dict[str, NDArray]:
        """The program, and its three objectives, all to be maximised."""
        day, objective = self._day, self._program.objective
        drives = [(day.drive(self._arcs.tail, self._arcs.head), self._driven)]
        drives += [term for own in self._types for term in ((own.outward, own.begins), (own.homeward, own.ends))]
        return self._program.arrays() | {
            "served": objective([(1, self._served)]),
            "must_served": objective([(day.must_serve, self._served)]),
            "time_saved": -objective(drives),
        }

    def tours(self, ones: Sequence[int]) -> list[Tour]:
        """The routes of a solution, given the integer variables that are above zero in it."""
        n, chosen = self._day.size, np.zeros(self._program.size, dtype=bool)
        chosen[list(ones)] = True
        driven = chosen[self._driven]
        following = dict(zip(self._arcs.tail[driven].tolist(), self._arcs.head[driven].tolist(), strict=True))
        tours = []
        for number, own in enumerate(self._types):
            for first in np.flatnonzero(chosen[own.begins]).tolist():
                nodes = [first]
                while nodes[-1] in following:
                    nodes.append(following.pop(nodes[-1]))
                rests = [0] if chosen[self._rests_first[first]] else []
                rests += [at for at, node in enumerate(nodes, 1) if node >= n and chosen[self._rests_after[node - n]]]
                tours.append(Tour(number, tuple(nodes), rests[0] if rests else -1))
        return tours

    def _add_type(self, number: int, kind: VehicleType) -> TypeChoices:
        day, n, program = self._day, self._day.size, self._program
        depot = day.place[2 * n + number]
        outward, homeward = day.travel[depot, day.place[:n]], day.travel[day.place[n : 2 * n], depot]
        fits = (day.seats <= kind.seats) & (day.wheelchairs <= kind.wheelchairs)
        carries, begins, ends = (program.binaries(n, fits) for _ in range(3))
        program.sums(1, [(0, 1, begins)], 0, kind.count)
        for edge in begins, ends:
            program.at_least([(1, carries), (-1, edge)], 0)
        last_start = kind.latest_end if kind.latest_start is None else kind.latest_start
        step = kind.step or 1
        steps = program.variables(n, 0, max(0, last_start - kind.earliest_start) // step, integer=step > 1)
        program.equal([(1, self._shift_start), (-step, steps)], kind.earliest_start, [begins])
        program.at_least([(-1, self._shift_start)], -last_start, [begins])
        program.at_least([(1, self._time[:n]), (-1, self._shift_start)], outward, [begins])
        back = day.dwell[n : 2 * n] + homeward
        program.at_least([(-1, self._release[n:])], back - kind.latest_end, [ends])
        program.at_least([(1, self._shift_start), (-1, self._release[n:])], back - kind.max_duration, [ends])
        return TypeChoices(carries, begins, ends, outward, homeward)

    def _add_flow(self) -> None:
        n, program = self._day.size, self._program
        trips = np.arange(n)
        visits = (np.arange(2 * n), -1, np.tile(self._served, 2))
        from_depots = [(trips, 1, own.begins) for own in self._types]
        to_depots = [(n + trips, 1, own.ends) for own in self._types]
        program.sums(2 * n, [(self._arcs.head, 1, self._driven), *from_depots, visits], 0, 0)
        program.sums(2 * n, [(self._arcs.tail, 1, self._driven), *to_depots, visits], 0, 0)
        program.sums(n, [(trips, -1, self._served), *((trips, 1, own.carries) for own in self._types)], 0, 0)

    def _add_routes(self) -> None:
        """Trips joined by an arc share a type, a shift start, and a label: the first trip of their route."""
        n, program = self._day.size, self._program
        label = program.variables(n, 0, n - 1)
        vehicle_type = program.variables(n, 0, len(self._types) - 1)
        for number, own in enumerate(self._types):
            program.equal([(1, label)], np.arange(n), [own.begins])
            program.equal([(1, vehicle_type)], number, [own.carries])
        tail, head = self._arcs.tail % n, self._arcs.head % n
        other = tail != head
        for shared in label, vehicle_type, self._shift_start:
            program.equal([(1, shared[tail[other]]), (-1, shared[head[other]])], 0, [self._driven[other]])

    def _add_times(self) -> None:
        day, n, program = self._day, self._day.size, self._program
        tail, head, time = self._arcs.tail, self._arcs.head, self._time
        takes = day.dwell[tail] + day.drive(tail, head)
        program.at_least([(1, time[head]), (-1, self._release[tail])], takes, [self._driven])
        quickest = day.dwell[:n] + day.shortest[day.place[:n], day.place[n : 2 * n]]
        program.at_least([(1, time[n:]), (-1, time[:n])], quickest, [self._served])
        program.at_least([(1, time[:n]), (-1, time[n:])], -day.dwell[:n] - day.max_ride, [self._served])
        if not takes.all():
            # Times alone neither order such stops nor forbid a loop of them.
            position = self._running_total(np.ones(2 * n, dtype=np.int32), 2 * n)
            program.at_least([(1, position[n:]), (-1, position[:n])], 1)

    def _running_total(self, change: Ints, most: int) -> Variables:
        """By stop: at least the sum of `change` over its route so far."""
        total = self._program.variables(len(change), np.clip(change, 0, most), most)
        tail, head = self._arcs.tail, self._arcs.head
        self._program.at_least([(1, total[head]), (-1, total[tail])], change[head], [self._driven])
        return total

    def _add_capacities(self) -> None:
        for name in "seats", "wheelchairs":
            party, limits = getattr(self._day, name), [getattr(kind, name) for kind in self._day.fleet]
            if party.sum() > min(limits):
                load = self._running_total(np.concatenate([party, -party]), max(limits))
                for own, limit in zip(self._types, limits, strict=True):
                    self._program.at_least([(-1, load[: len(party)])], -limit, [own.carries])

    def _add_riders(self) -> None:
        day, served = self._day, self._served
        _, first_trip = np.unique(day.rider, return_index=True)
        tied = np.flatnonzero(first_trip[day.rider] != np.arange(day.size))
        self._program.equal([(1, served[tied]), (-1, served[first_trip[day.rider[tied]]])], 0)
        earlier, later = day.leg_order.T
        gap = [(1, self._time[later]), (-1, self._time[day.size + earlier])]
        self._program.at_least(gap, day.dwell[day.size + earlier], [served[earlier], served[later]])

    def _add_breaks(self) -> None:
        n, program = self._day.size, self._program
        program.at_least([(1, self._release), (-1, self._time)], 0, [np.tile(self._served, 2)])
        aboard = self._running_total(np.repeat(np.array([1, -1], dtype=np.int32), n), n)
        program.at_least([(-1, aboard[n:])], 0, [self._rests_after])
        # Whether the break was taken before arriving at each stop.
        rested = program.variables(2 * n, 0, 1)
        rests = np.concatenate([program.binaries(n, 0), self._rests_after])
        tail, head = self._arcs.tail, self._arcs.head
        program.at_least([(1, rested[tail]), (1, rests[tail]), (-1, rested[head])], 0, [self._driven])
        trips = np.arange(n)
        program.sums(n, [(trips, -1, self._rests_first), *((trips, 1, own.begins) for own in self._types)], 0, 1)
        for own, kind in zip(self._types, self._day.fleet, strict=True):
            if kind.driver_break:
                self._add_break_rule(own, kind.driver_break, kind.max_duration, rested)

    def _add_break_rule(self, own: TypeChoices, rule: BreakRule, longest: int, rested: Variables) -> None:
        n, program, start = self._day.size, self._program, self._shift_start
        time, release, dwell = self._time, self._release[n:], self._day.dwell[n : 2 * n]
        earliest_end = rule.earliest + rule.length
        program.at_least([(1, self._rests_first), (-1, rested[:n])], 0, [own.begins])
        program.at_least([(1, time[:n]), (-1, start)], earliest_end + own.outward, [own.begins, self._rests_first])
        resting = [own.carries, self._rests_after]
        program.at_least([(1, release), (-1, time[n:])], rule.length, resting)
        program.at_least([(1, release), (-1, start)], earliest_end - dwell, resting)
        program.at_least([(1, start), (-1, time[n:])], dwell - rule.latest, resting)
        gain = max(0, longest - rule.latest)
        length_left = [(1, start), (-1, release), (gain, rested[n:]), (gain, self._rests_after)]
        program.at_least(length_left, dwell + own.homeward - rule.latest, [own.ends])
