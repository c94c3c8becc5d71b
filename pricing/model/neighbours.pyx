"""For each trip, the trips that it is most likely to share or swap a vehicle with."""

from libc.math cimport INFINITY
from libcpp.algorithm cimport pop_heap, push_heap, sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from pricing.model.arrays cimport int_array
from pricing.model.instance cimport Instance, Problem, Stop
from pricing.model.travel cimport travel

ctypedef pair[double, int] Near  # A distance, and the trip at it.

# Only so many trips on either side in time are compared, which keeps the work linear in the size of the day.
cdef int BAND = 700


def nearest_trips(Instance instance, size_t count, double time_weight):
    """An array of trips x `count`, nearest first. `count` is below the number of trips, and at most 700."""
    cdef const Problem* problem = &instance.problem
    cdef vector[pair[int, int]] by_time
    cdef vector[Near] heap
    cdef vector[int] nearest = vector[int](problem.trips * count)
    cdef int trip, rank, step, other
    cdef size_t index
    with nogil:
        for trip in range(problem.trips):
            by_time.push_back(pair[int, int](middle(&problem.stops[trip]), trip))
        sort(by_time.begin(), by_time.end())
        for rank in range(problem.trips if count else 0):
            trip = by_time[rank].second
            heap.assign(count, Near(INFINITY, 0))
            # The nearest in time come first, so that the heap fills early and most later trips are rejected at once.
            for step in range(2, 2 * min(BAND, problem.trips) + 2):
                other = rank + step // 2 if step % 2 else rank - step // 2
                if 0 <= other < problem.trips:
                    other = by_time[other].second
                    keep_if_nearer(heap, Near(distance(problem, trip, other, time_weight, heap[0].first), other))
            sort(heap.begin(), heap.end())
            for index in range(count):
                nearest[trip * count + index] = heap[index].second
    return int_array(nearest).reshape(problem.trips, count)


cdef inline void keep_if_nearer(vector[Near]& heap, Near entry) noexcept nogil:
    if entry < heap[0]:
        pop_heap(heap.begin(), heap.end())
        heap[heap.size() - 1] = entry
        push_heap(heap.begin(), heap.end())


cdef inline int middle(const Stop* stop) noexcept nogil:
    return (stop.earliest + stop.latest) // 2


cdef inline double apart(const Problem* problem, int node, int other, double time_weight, double most) noexcept nogil:
    """The drive is left out where time alone puts the two more than `most` apart."""
    cdef double in_time = time_weight * abs(middle(&problem.stops[other]) - middle(&problem.stops[node]))
    return in_time if in_time > most else travel(problem, node, other) + in_time


cdef inline double distance(const Problem* problem, int trip, int other, double weight, double most) noexcept nogil:
    """A distance that is small if both ends are near, or one trip starts where the other ends. Exact up to `most`."""
    cdef int n = problem.trips
    cdef double alike = apart(problem, trip, other, weight, 2 * most)
    alike += apart(problem, n + trip, n + other, weight, 2 * most + 1 - alike)
    return min(alike / 2, apart(problem, n + trip, other, weight, most), apart(problem, trip, n + other, weight, most))
