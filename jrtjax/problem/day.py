"""A day as arrays, for the solver and the learner.

With n trips, node i < n is the pickup of trip i, node n + i its drop-off, and node 2n + k the depot of vehicle type k.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from jrtjax.problem.service import Service, VehicleType
from jrtjax.problem.trips import Trips

Ints = NDArray[np.int32]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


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

    # By pair of places. No path, through whatever stops, is quicker than `shortest`. Metric days share one array.
    travel: Ints
    shortest: Ints

    # By trip. Trips with the same `rider` (0, 1, ...) are served together or not at all.
    seats: Ints
    wheelchairs: Ints
    max_ride: Ints
    rider: Ints
    must_serve: Flags

    # Rows (a, b): where both are served, b is picked up after a has alighted. Only pairs whose windows leave that open.
    leg_order: Ints

    @property
    def size(self) -> int:
        return len(self.trips)

    @property
    def vehicles(self) -> int:
        return sum(vehicle.count for vehicle in self.fleet)

    def drive(self, tail: Ints, head: Ints) -> Ints:
        """Travel times between nodes."""
        return self.travel[self.place[tail], self.place[head]]


class Tour(NamedTuple):
    """A route without its times: a vehicle type and its stops' nodes.

    `break_at` is where to try the break first: before that stop, or after the last if it equals their number.
    """

    vehicle: int
    nodes: tuple[int, ...]
    break_at: int = -1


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
