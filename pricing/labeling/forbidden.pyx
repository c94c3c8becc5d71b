"""The stops that a partial route may not visit: trips that it has served, and legs that had to come earlier.

A stop leaves the list once its window is out of reach, so with narrow windows most lists are empty.
"""

from pricing.model.instance cimport Instance
from pricing.routes.segments cimport must_follow, soonest_start


cdef class Forbidden:
    def __init__(self, Instance instance):
        cdef const Problem* problem = &instance.problem
        cdef int index, earlier, later
        self.problem = problem
        self.forbids.resize(2 * problem.trips)
        for index in range(problem.trips):
            if self.in_reach(index + problem.trips, problem.stops[index + problem.trips].earliest, index):
                self.forbids[index + problem.trips].push_back(index)
        for index in range(problem.leg_pairs):
            earlier, later = problem.leg_order[2 * index], problem.leg_order[2 * index + 1]
            if must_follow(problem, earlier, later):
                self.forbids[later].push_back(earlier)
                self.forbids[later].push_back(earlier + problem.trips)

    cdef int after(self, int forbidden, int node, int time) except -2 nogil:
        """The list once service at `node` has started at `time`."""
        cdef int other, kept = NOTHING
        cdef Link link
        while forbidden != NOTHING:
            link = self.links[forbidden]
            forbidden = link.rest
            if self.in_reach(node, time, link.node):
                self.links.push_back(Link(link.node, kept))
                kept = self.links.size() - 1
        for other in self.forbids[node]:
            if self.in_reach(node, time, other):
                self.links.push_back(Link(other, kept))
                kept = self.links.size() - 1
        return kept

    cdef inline bint in_reach(self, int node, int time, int other) noexcept nogil:
        cdef int latest = self.problem.stops[other].latest
        return time <= latest and soonest_start(self.problem, node, time, other) <= latest
