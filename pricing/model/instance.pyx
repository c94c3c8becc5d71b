"""A day's arrays, held so that kernels can read them without the GIL."""

import numpy as np


cdef class Instance:
    """Rows of `stops` and `loads`, and the keys of each vehicle, follow the structs in instance.pxd."""

    def __init__(self, stops, loads, vehicles, travel, shortest, max_ride, rider, leg_order):
        trips, nodes = len(rider), 2 * len(rider) + len(vehicles)
        if stops.shape != (nodes, sizeof(Stop) // sizeof(int)) or loads.shape != (nodes, sizeof(Load) // sizeof(int)):
            raise ValueError("stops, vehicles and trips do not match in number")
        if len(max_ride) != trips or travel.shape != shortest.shape:
            raise ValueError("the ride limits or the matrices have the wrong shape")
        longest_ride = stops[trips:2 * trips, 2] - stops[:trips, 1] - stops[:trips, 3]
        self.arrays, self.vehicles = [], vehicles
        self.problem = Problem(
            trips=trips,
            places=len(travel),
            vehicle_types=len(vehicles),
            leg_pairs=len(leg_order),
            stops=<const Stop*>self.held(stops),
            loads=<const Load*>self.held(loads),
            vehicles=self.vehicles.data(),
            travel=self.held(travel),
            shortest=self.held(shortest),
            max_ride=self.held(max_ride),
            rider=self.held(rider),
            leg_order=self.held(leg_order),
            metric=travel is shortest,
            has_ride_limits=bool((longest_ride > max_ride).any()),
            has_breaks=any([vehicle["break_length"] for vehicle in vehicles]),
        )

    cdef const int* held(self, array) except? NULL:
        self.arrays.append(np.ascontiguousarray(array, dtype=np.int32))
        return <const int*><size_t>self.arrays[len(self.arrays) - 1].__array_interface__["data"][0]
