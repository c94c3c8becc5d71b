from libc.math cimport floor
from libcpp.vector cimport vector

from pricing.model.instance cimport Load, Problem, Stop, Vehicle
from pricing.routes.segments cimport Prefix, Suffix


# A stop on a route, with a summary of what lies before it and after it, so that a change is tested in O(1).
cdef struct Visit:
    int node
    Stop stop
    int onward  # The drive to the next visit.
    Prefix prefix
    Suffix suffix
    Load load   # On leaving.


cdef struct Route:
    vector[Visit] visits  # The depot, the stops, the depot.
    const Vehicle* vehicle
    int locked            # So many leading stops stay as they are.
    double cost
    double wages          # The part of `cost` that the length of the shift decides, going by the summaries.
    bint valid
    unsigned int revision  # Differs whenever the stops do.


# The pickup goes after visit `pickup_after` and the drop-off after visit `dropoff_after`, both counted beforehand.
cdef struct Insertion:
    int slot
    int pickup_after
    int dropoff_after
    double cost


cdef void set_stops(const Problem* problem, Route* route, const int* nodes, int length) noexcept nogil
cdef void add_trip(const Problem* problem, Route* route, int trip, int pickup_after, int dropoff_after) noexcept nogil
cdef void cut_trip(const Problem* problem, Route* route, int trip) noexcept nogil
# Call after any change. Sets `cost`, and `valid` as far as windows, loads, range and the shift decide it.
cdef void summarise(const Problem* problem, Route* route) noexcept nogil


cdef inline double summable(double cost) noexcept nogil:
    """Rounded to a power of two, so that a running total does not drift."""
    return floor(cost * 1048576.0) / 1048576.0


cdef inline int stop_count(const Route* route) noexcept nogil:
    return <int>route.visits.size() - 2


cdef inline void read_stops(const Route* route, vector[int]* nodes) noexcept nogil:
    cdef int index
    nodes.resize(stop_count(route))
    for index in range(<int>nodes.size()):
        nodes[0][index] = route.visits[index + 1].node
