"""For each trip, the trips that it is most likely to share or swap a vehicle with."""

from libcpp.algorithm cimport partial_sort, sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from pricing.model.instance cimport Instance, Problem, Stop
from pricing.model.travel cimport travel

import numpy as np

# Only so many trips on either side in time are compared, which keeps the cost in step with the day.
cdef int BAND = 700


def nearest_trips(Instance instance, int count, double time_weight):
    """An array of trips x `count`, nearest first. `count` is below the number of trips, and at most 700."""
    cdef const Problem* problem = &instance.problem
    cdef vector[pair[int, int]] by_time
    cdef vector[pair[double, int]] others
    cdef vector[int] nearest = vector[int](problem.trips * count)
    cdef int trip, rank, other, index
    with nogil:
        for trip in range(problem.trips):
            by_time.push_back(pair[int, int](middle(&problem.stops[trip]), trip))
        sort(by_time.begin(), by_time.end())
        for rank in range(problem.trips):
            trip = by_time[rank].second
            others.clear()
            for index in range(max(0, rank - BAND), min(problem.trips, rank + BAND + 1)):
                other = by_time[index].second
                if other != trip:
                    others.push_back(pair[double, int](distance(problem, trip, other, time_weight), other))
            partial_sort(others.begin(), others.begin() + count, others.end())
            for index in range(count):
                nearest[trip * count + index] = others[index].second
    return np.array(nearest, dtype=np.int32).reshape(problem.trips, count)


cdef inline int middle(const Stop* stop) noexcept nogil:
    return (stop.earliest + stop.latest) // 2


cdef inline double apart(const Problem* problem, int node, int other, double time_weight) noexcept nogil:
    cdef int later = middle(&problem.stops[other]) - middle(&problem.stops[node])
    return travel(problem, node, other) + time_weight * abs(later)


cdef inline double distance(const Problem* problem, int trip, int other, double time_weight) noexcept nogil:
    """Near at both ends, or one starts where the other ends."""
    cdef int n = problem.trips
    cdef double alike = apart(problem, trip, other, time_weight) + apart(problem, n + trip, n + other, time_weight)
    return min(alike / 2, apart(problem, n + trip, other, time_weight), apart(problem, trip, n + other, time_weight))
