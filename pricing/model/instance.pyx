"""A day's arrays, held so that kernels can read them without the GIL."""

from pricing.model.times cimport Table

import numpy as np


cdef class Instance:
    """The rows of the arrays, and the keys of each vehicle and period, follow the structs in the .pxd files."""

    def __init__(
        self, stops, loads, vehicles, Table travel not None, Table shortest not None, periods, max_ride, max_idle,
        rider, leg_order, terms, allowed, ride_rate, fare, taxis, Table distance, metric_distance,
    ):
        trips, nodes = len(rider), 2 * len(rider) + 2 * len(vehicles)
        if stops.shape != (nodes, sizeof(Stop) // sizeof(int)) or loads.shape != (nodes, sizeof(Load) // sizeof(int)):
            raise ValueError("stops, vehicles and trips do not match in number")
        if {len(max_ride), len(terms), len(fare)} != {trips} or allowed.shape != (trips, len(vehicles)):
            raise ValueError("an array by trip has the wrong shape")
        if travel.places != shortest.places:
            raise ValueError("the tables of times differ in size")
        longest_ride = stops[trips:2 * trips, 2] - stops[:trips, 1] - stops[:trips, 3]
        has_range = any([vehicle["max_meters"] < FOREVER for vehicle in vehicles])
        if has_range and (distance is None or distance.places != travel.places):
            raise ValueError("a range needs the distance between all places")
        if not has_range:
            distance = travel  # It is never read.
        self.arrays, self.vehicles = [travel, shortest, distance], vehicles
        self.periods, self.fare = periods, fare.tolist()
        has_breaks = any([vehicle["break_count"] for vehicle in vehicles])
        has_layouts = any([vehicle["layout_count"] for vehicle in vehicles])
        fastest = min([1.0] + [period["factor"] for period in periods])
        has_terms = bool(terms[:, 0].any() or (terms[:, 1] != NO_LEG).any() or not allowed.all())
        self.problem = Problem(
            trips=trips,
            nodes=nodes,
            places=travel.places,
            vehicle_types=len(vehicles),
            leg_pairs=len(leg_order),
            stops=<const Stop*>self.held(stops),
            loads=<const Load*>self.held(loads),
            vehicles=self.vehicles.data(),
            travel=travel.times,
            shortest=shortest.times,
            pace=Pace(self.periods.data(), self.periods.size(), fastest),
            max_ride=self.held(max_ride),
            max_idle=max_idle,
            rider=self.held(rider),
            leg_order=self.held(leg_order),
            terms=<const Terms*>self.held(terms),
            allowed=self.held(allowed if has_terms else allowed[:1]),  # Without terms it is never read.
            ride_rate=ride_rate,
            fare=self.fare.data(),
            taxis=taxis,
            metric=travel is shortest,
            plain_drives=not (periods or stops[:, 4].any()),
            has_ride_limits=bool((longest_ride > max_ride).any()),
            has_breaks=has_breaks,
            has_terms=has_terms,
            needs_exact_test=has_breaks or has_terms or has_range or has_layouts or len(leg_order) > 0,
            distance=distance.times,
            metric_distance=metric_distance,
        )

    cdef const int* held(self, array) except? NULL:
        self.arrays.append(np.ascontiguousarray(array, dtype=np.int32))
        return <const int*><size_t>self.arrays[len(self.arrays) - 1].__array_interface__["data"][0]
