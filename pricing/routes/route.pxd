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
# Call after any change. Sets `cost`, and `valid` as far as windows, loads and the shift decide it.
cdef void summarise(const Problem* problem, Route* route) noexcept nogil


cdef inline int stop_count(const Route* route) noexcept nogil:
    return <int>route.visits.size() - 2
