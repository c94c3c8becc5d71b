"""The kernels' side of each kind of table of times."""

from libc.math cimport M_PI, asin, ceil, cos, pow, sin, sqrt
from libcpp.vector cimport vector

from pricing.model.arrays cimport int_array, ints_of

import numpy as np


cdef class Table:
    def between(self, int origin, int destination):
        """A time as the kernels see it."""
        if not (0 <= origin < self.places and 0 <= destination < self.places):
            raise IndexError("no such place")
        return time_in(&self.times, self.places, origin, destination)

    def pairwise(self, origins, destinations):
        """The time from each origin to the destination beside it."""
        if len(origins) != len(destinations):
            raise ValueError("the origins and destinations differ in number")
        cdef vector[int] times = ints_of(origins), ends = ints_of(destinations)
        cdef size_t index
        for index in range(times.size()):
            if not (0 <= times[index] < self.places and 0 <= ends[index] < self.places):
                raise IndexError("no such place")
        with nogil:
            for index in range(times.size()):
                times[index] = time_in(&self.times, self.places, times[index], ends[index])
        return int_array(times)


cdef class Matrix(Table):
    def __init__(self, cells):
        self.held = np.ascontiguousarray(cells, dtype=np.int32)
        self.places = len(cells)
        self.times.cells = <const int*><size_t>self.held.__array_interface__["data"][0]


# A place in space, on a globe whose unit of length is a second's drive.
cdef struct Point:
    double x
    double y
    double z


cdef struct Globe:
    const Point* points
    const double* lat  # In radians.
    const double* lon
    double diameter_km
    double road_factor
    double speed_kmh
    double per_diameter_squared
    double doubt  # The quick sum and the formula differ by less than this.


cdef class GreatCircles(Table):
    """The same whole seconds as `jrtjax.problem.geography.computed_times.straight_seconds`."""

    cdef Globe globe
    cdef vector[Point] points
    cdef vector[double] lat, lon

    def __init__(self, degrees, double radius_km, double road_factor, double speed_kmh):
        cdef double radius = radius_km * road_factor / speed_kmh * 3600, lat, lon
        cdef const double[:, :] rows = degrees
        cdef Py_ssize_t row
        for row in range(rows.shape[0]):
            lat, lon = rows[row, 0] * (M_PI / 180), rows[row, 1] * (M_PI / 180)
            self.lat.push_back(lat)
            self.lon.push_back(lon)
            self.points.push_back(Point(radius * cos(lat) * cos(lon), radius * cos(lat) * sin(lon), radius * sin(lat)))
        self.globe = Globe(
            self.points.data(), self.lat.data(), self.lon.data(), 2 * radius_km, road_factor, speed_kmh,
            1 / (4 * radius * radius), 1e-13 * radius,
        )
        self.times, self.places = Times(NULL, great_circle, &self.globe), len(degrees)


cdef int great_circle(const void* rule, int origin, int destination) noexcept nogil:
    """The chord, lengthened to its arc by the arcsine's series. The formula itself decides wherever that could err."""
    cdef const Globe* globe = <const Globe*>rule
    cdef const Point* a = &globe.points[origin]
    cdef const Point* b = &globe.points[destination]
    cdef double chord_squared = (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y) + (a.z - b.z) * (a.z - b.z)
    cdef double h = chord_squared * globe.per_diameter_squared
    cdef double seconds = sqrt(chord_squared) * ((1 + h * (1.0 / 6)) + (h * h) * (3.0 / 40 + h * (15.0 / 336)))
    cdef int whole
    # Up to about 280 km, the terms left out are far below the doubt.
    if h < 5e-4 and seconds < LONGEST:
        whole = <int>seconds
        if globe.doubt < seconds - whole < 1 - globe.doubt:
            return whole + 1
    return 0 if origin == destination else by_formula(globe, origin, destination)


cdef int by_formula(const Globe* globe, int origin, int destination) noexcept nogil:
    # Python squares by `pow`, which the compiler would replace by a product that can differ in its last digit.
    cdef volatile double two = 2
    cdef double north = sin((globe.lat[destination] - globe.lat[origin]) / 2)
    cdef double east = sin((globe.lon[destination] - globe.lon[origin]) / 2)
    cdef double haversine = pow(north, two) + cos(globe.lat[origin]) * cos(globe.lat[destination]) * pow(east, two)
    cdef double km = globe.diameter_km * asin(sqrt(min(1.0, max(0.0, haversine))))
    return <int>ceil(min(km * globe.road_factor / globe.speed_kmh * 3600, <double>LONGEST))


cdef struct Detours:
    Times direct
    const int* leave
    const int* enter
    Py_ssize_t places


cdef class LeastDetours(Table):
    """The lesser of a direct time and `leave[origin] + enter[destination]`."""

    cdef Detours detours

    def __init__(self, Table direct not None, const int[::1] leave, const int[::1] enter):
        self.held = direct, leave, enter
        self.detours = Detours(direct.times, &leave[0], &enter[0], direct.places)
        self.times, self.places = Times(NULL, least_detour, &self.detours), len(leave)


cdef int least_detour(const void* rule, int origin, int destination) noexcept nogil:
    cdef const Detours* of = <const Detours*>rule
    return min(time_in(&of.direct, of.places, origin, destination), of.leave[origin] + of.enter[destination])
