from libcpp.vector cimport vector

from pricing.model.instance cimport Instance, Load


# A stop, and the trips aboard once it is served. State k is the depot of vehicle type k.
cdef struct State:
    int node
    int earliest     # Service here starts within [earliest, latest] on every route through this state.
    int latest
    Load load
    int homeward     # The least time from the start of service to any depot.
    int home_by      # No route through this state is at a depot sooner.


cdef struct Move:
    int state     # Its other end.
    int duration  # Service at its tail, and the drive.
    int arc       # Its number in the space.


# The moves of state s are moves[first[s]:first[s + 1]].
cdef cppclass Adjacency:
    vector[int] first
    vector[Move] moves


cdef class StateGraph:
    cdef Instance instance
    cdef vector[State] states
    cdef Adjacency onward

    cdef long long finish(self) except -1 nogil
    cdef bint pull_back(self, int index) noexcept nogil
    cdef int copy_into(self, StateGraph target, const vector[char]& kept, const vector[char]& moves) except -1 nogil
