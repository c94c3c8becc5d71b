from libcpp.vector cimport vector

from pricing.model.instance cimport Problem

cdef enum:
    NOTHING = -1  # The empty list.


cdef struct Link:
    int node
    int rest


cdef class Forbidden:
    cdef const Problem* problem
    cdef vector[vector[int]] forbids  # By node: the stops that may not come after it.
    cdef vector[Link] links        # Every list lives here, and is known by its first link.

    cdef int after(self, int forbidden, int node, int time) except -2 nogil
    cdef bint in_reach(self, int node, int time, int other) noexcept nogil


cdef inline bint holds(const Link* links, int forbidden, int node) noexcept nogil:
    while forbidden != NOTHING and links[forbidden].node != node:
        forbidden = links[forbidden].rest
    return forbidden != NOTHING


cdef inline bint within(const Link* links, int forbidden, int other) noexcept nogil:
    """Whether the first list forbids nothing that the second allows."""
    while forbidden != NOTHING and forbidden != other:
        if not holds(links, other, links[forbidden].node):
            return False
        forbidden = links[forbidden].rest
    return True
