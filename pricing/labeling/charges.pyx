"""What the master's side rows add to a route's reduced cost, for one vehicle type.

A subset-row cut (Jepsen, Petersen, Spoorendonk and Pisinger 2008) charges a route that serves two of its three trips.
A label remembers a cut only at the stops that can lie between two of those trips. That is a limited memory in the sense
of Pecin, Pessoa, Poggi and Uchoa (2017), chosen so that it changes no route's coefficient.
"""

from pricing.model.instance cimport Instance, Problem
from pricing.routes.segments cimport soonest_start

MAX_CUTS = 64 * WORDS


cdef class Charges:
    def __init__(self, Instance instance, shifts=(), arcs=(), int arc_count=0, cuts=()):
        """Rows of `shifts` are (starts by, ends after, dual), of `arcs` (index, dual), and of `cuts` (trips, dual)."""
        cdef const Problem* problem = &instance.problem
        cdef int node, trip, index, nodes = 2 * (problem.trips + problem.vehicle_types)
        cdef vector[int] trips
        cdef bint before, after
        cdef uint64_t bit
        if len(cuts) > MAX_CUTS:
            raise ValueError(f"at most {MAX_CUTS} cuts can be priced")
        for starts_by, ends_after, dual in shifts:
            self.shifts.push_back(ShiftCharge(starts_by, ends_after, dual))
        self.arcs.resize(arc_count + 1 if arcs else 0)
        for index, dual in arcs:
            self.arcs[index + 1] += dual
        self.member.assign(nodes if cuts else 0, no_cuts())
        self.memory = self.member
        for index, (trips, dual) in enumerate(cuts):
            self.cuts.push_back(dual)
            bit = <uint64_t>1 << index % 64
            for trip in trips:
                self.member[trip].words[index // 64] |= bit
            for node in range(2 * problem.trips):
                before = after = False
                for trip in trips:
                    before = before or trip == node or can_follow(problem, trip, node)
                    after = after or trip == node or can_follow(problem, node, trip)
                if before and after:
                    self.memory[node].words[index // 64] |= bit


cdef inline bint can_follow(const Problem* problem, int tail, int head) noexcept nogil:
    return soonest_start(problem, tail, problem.stops[tail].earliest, head) <= problem.stops[head].latest
