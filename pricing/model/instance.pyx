"""A day's arrays, held so that kernels can read them without the GIL."""

import numpy as np


cdef const int* first_of(array) except? NULL:
    cdef const int[::1] flat = array.reshape(-1)
    return &flat[0] if flat.shape[0] else NULL


cdef class Instance:
    """Rows of `stops` and `vehicles` follow the structs in instance.pxd."""

    def __init__(self, stops, vehicles, travel, shortest, max_ride, rider, leg_order):
        given = stops, vehicles, travel, shortest, max_ride, rider, leg_order
        self.arrays = [np.ascontiguousarray(array, dtype=np.int32) for array in given]
        stops, vehicles, travel, shortest, max_ride, rider, leg_order = self.arrays
        trips = len(rider)
        if stops.shape != (2 * trips + len(vehicles), sizeof(Stop) // sizeof(int)) or len(max_ride) != trips:
            raise ValueError("stops, vehicles and trips do not match in number")
        if vehicles.shape[1] != sizeof(Vehicle) // sizeof(int) or travel.shape != shortest.shape:
            raise ValueError("the vehicles or the matrices have the wrong shape")
        longest_ride = stops[trips:2 * trips, 2] - stops[:trips, 1] - stops[:trips, 3]
        self.problem = Problem(
            trips=trips,
            places=len(travel),
            vehicle_types=len(vehicles),
            leg_pairs=len(leg_order),
            stops=<const Stop*>first_of(stops),
            vehicles=<const Vehicle*>first_of(vehicles),
            travel=first_of(travel),
            shortest=first_of(shortest),
            max_ride=first_of(max_ride),
            rider=first_of(rider),
            leg_order=first_of(leg_order),
            has_ride_limits=bool((longest_ride > max_ride).any()),
            has_breaks=bool(vehicles[:, 9].any()),
        )
