"""A day as arrays, for the solver and the learner.

With n trips, node i < n is the pickup of trip i, node n + i its drop-off, and node 2n + k the depot of vehicle type k.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from jrtjax.problem.clock import FOREVER
from jrtjax.problem.fields import added, added_array
from jrtjax.problem.geography.periods import Period
from jrtjax.problem.geography.travel import Table
from jrtjax.problem.service import Service, VehicleType
from jrtjax.problem.trips import Trips

Ints = NDArray[np.int32]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

# The group of a trip that shares its vehicle with nobody.
ALONE = -1
# In `Tour.breaks`: a break that the shift starts too late to need, and what is added to one taken at the next stop.
WAIVED, AFTER_DRIVE = -2, 2**20


@dataclass(frozen=True, eq=False)
class Day:
    trips: Trips
    service: Service
    fleet: tuple[VehicleType, ...]

    # By node. Windows are tightened by what the rules imply, so an impossible trip's may be empty.
    place: Ints
    earliest: Ints
    latest: Ints
    dwell: Ints

    # By pair of places. No path, through whatever stops, is quicker than `shortest`. Metric days share one table.
    # On a large day these are computed on demand, and support only indexing by places or arrays of places.
    travel: Table
    shortest: Table

    # By trip. Trips with the same `rider` (0, 1, ...) are served together or not at all.
    seats: Ints
    wheelchairs: Ints
    max_ride: Ints
    rider: Ints
    must_serve: Flags

    # Rows (a, b): where both are served, b is picked up after a has alighted. Pairs that windows order are omitted.
    leg_order: Ints

    periods: tuple[Period, ...] = added(())
    max_idle: int = added(FOREVER)
    # By node: the door time, which is spent on leaving unless the next stop is at the same place.
    door: Ints = added_array(0)
    # By vehicle type: the place where its shifts end, or -1 for the place of its depot's node.
    end_place: Ints = added_array(-1)
    # By trip: 0 for no group, ALONE, or a group's number from 1.
    group: Ints = added_array(0)
    # By trip: the later trip that stays with its vehicle, or -1; and whether no other stop may come between the two.
    # Such trips have the same `rider`.
    next_leg: Ints = added_array(-1)
    waits: Flags = added_array(False)
    # By trip: what a taxi costs, or infinity if none may take it. At most `taxis` trips go that way.
    fare: Floats = added_array(np.inf)
    taxis: int = added(0)
    # No more shifts than this overlap, counting the (start, end) in `busy` of shifts that are no part of this day.
    max_at_once: int = added(FOREVER)
    busy: tuple[tuple[int, int], ...] = added(())
    # By pair of places, in whole meters. None unless a vehicle type has a range.
    distance: Table | None = added(None)
    # By trip.
    priority: Ints = added_array(0)

    @property
    def size(self) -> int:
        return len(self.trips)

    @property
    def vehicles(self) -> int:
        return sum(vehicle.count for vehicle in self.fleet)

    @property
    def taxi(self) -> int:
        """The `vehicle` of a tour that stands for one trip in a taxi."""
        return len(self.fleet)

    @property
    def last_place(self) -> Ints:
        """By vehicle type: where its shifts end."""
        return np.where(self.end_place < 0, self.place[2 * self.size :], self.end_place)

    @property
    def precedence(self) -> NDArray[np.int64]:
        """By trip. Schedules are ranked first by its sum, in which a must-serve trip outweighs all priorities."""
        return self.must_serve * (self.priority.sum(dtype=np.int64) + 1) + self.priority

    @cached_property
    def allowed(self) -> Flags:
        """By trip and vehicle type: whether the type meets the trip's needs."""
        shape = self.size, len(self.fleet)
        if not any(trip.needs for trip in self.trips):
            # A broadcast takes no memory, which matters in re-planning, where each run is a vehicle type.
            return np.broadcast_to(True, shape)
        allowed = np.ones(shape, dtype=bool)
        for index, trip in enumerate(self.trips):
            if trip.needs:
                allowed[index] = [vehicle.may_take(trip) for vehicle in self.fleet]
        return allowed

    def in_taxi(self, trip: int) -> "Tour":
        return Tour(self.taxi, (trip, self.size + trip))

    def drive(self, tail: Ints, head: Ints) -> Ints:
        """Travel times between nodes, at the ordinary pace."""
        return self.travel[self.place[tail], self.place[head]]


class Tour(NamedTuple):
    """A route without its times: a vehicle type and its stops' nodes.

    `breaks` says where to try each break first: before that stop, or after the last if it equals their number.
    WAIVED and AFTER_DRIVE mark the other cases.
    The shift starts exactly at `start`, unless that is negative and so leaves the choice to the timetable.
    """

    vehicle: int
    nodes: tuple[int, ...]
    breaks: tuple[int, ...] = ()
    start: int = -1


@dataclass(frozen=True, eq=False)
class Arcs:
    """Stop-to-stop arcs, sorted by tail and then head. Arcs to and from depots are always open, and not listed.

    `complete` says that every feasible arc is here.
    """

    tail: Ints
    head: Ints
    complete: bool

    def __len__(self) -> int:
        return len(self.tail)

    def subset(self, keep: Flags) -> "Arcs":
        return Arcs(self.tail[keep], self.head[keep], self.complete and bool(keep.all()))
