from libcpp.vector cimport vector

from pricing.model.instance cimport Instance, Problem, Stop
from pricing.routes.route cimport Insertion, Route
from pricing.routes.timing cimport Shift


# The driver's breaks at one place: their whole length, and their planned start.
cdef struct Rest:
    int length
    int start


# The random time at which a vehicle is free to leave a visit, as its first three cumulants.
cdef struct Forecast:
    double mean
    double variance
    double third
    double late    # The expected number of late stops up to here.
    int node
    Rest[2] rests  # On the way to this visit: before the drive, and after it.


# A random duration of planned length t has the variance `second` * t^2, and the third cumulant `third` * t^3.
cdef struct Spread:
    double second
    double third


cdef class Lateness:
    cdef Instance instance
    cdef const Problem* problem
    cdef Spread drive, dwell
    cdef vector[int] opens, closes  # By node: the window as it was booked.
    cdef vector[double] limit       # By node: the greatest chance of being late that the stop may have.
    cdef double allowance           # The share of all stops that may be expected to be late.
    cdef double tolerance           # Expected late stops that are accepted beyond that share.

    cdef int forecast(
        self, const Route* route, int start, const Shift* shift, vector[Forecast]* forecasts
    ) noexcept nogil
    cdef double added_by(
        self, const Route* route, const Forecast* before, int start, int trip, Insertion place, double most
    ) noexcept nogil
    cdef double advance(
        self, Forecast* forecast, const Stop* tail, int drive, int node, const Rest* rests
    ) noexcept nogil
    cdef void add_drive(self, Forecast* forecast, const Stop* tail, int drive) noexcept nogil
    cdef void tolerate(self, const Route* route, const Forecast* forecasts) noexcept nogil
    cdef int safe_start(self, int depot, int first_stop) noexcept nogil
