from libcpp.vector cimport vector

from pricing.instance cimport Problem

cdef enum:
    NOTHING = -1  # The empty list.


cdef struct Link:
    int node
    int rest


cdef class Barred:
    cdef const Problem* problem
    cdef vector[vector[int]] bars  # By node: the stops that may not come after it.
    cdef vector[Link] links        # Every list lives here, and is known by its first link.

    cdef int after(self, int barred, int node, int time) except -2 nogil
    cdef bint in_reach(self, int node, int time, int other) noexcept nogil


cdef inline bint holds(const Link* links, int barred, int node) noexcept nogil:
    while barred != NOTHING and links[barred].node != node:
        barred = links[barred].rest
    return barred != NOTHING


cdef inline bint within(const Link* links, int barred, int other) noexcept nogil:
    """Whether the first list bars nothing that the second allows."""
    while barred != NOTHING and barred != other:
        if not holds(links, other, links[barred].node):
            return False
        barred = links[barred].rest
    return True


cdef inline bint must_follow(const Problem* problem, int earlier, int later) noexcept nogil:
    """Whether two legs' order in time fixes their order on a route. It does unless both stops fit in one instant."""
    cdef int dropoff = earlier + problem.trips
    cdef Py_ssize_t way = <Py_ssize_t>problem.stops[later].place * problem.places + problem.stops[dropoff].place
    return problem.stops[later].dwell + problem.shortest[way] + problem.stops[dropoff].dwell > 0
