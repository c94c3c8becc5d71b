"""Exact timing across vehicles: a rider's legs stay in order, so delaying one route can delay another."""

cimport cython

from pricing.model.instance cimport MAX_BREAKS
from pricing.routes.route cimport read_stops
from pricing.routes.timing cimport NO_BREAK, paid_length, time_route

# Limits the propagation of delays, since legs that wait for each other in a cycle would be delayed for ever.
cdef int MOST_RETIMINGS = 400


@cython.final
cdef class FleetTiming:
    """Keeps one feasible timetable for routes that the caller owns, with a log for undoing changes."""

    def __init__(self, Instance instance):
        cdef int index, trips = instance.problem.trips
        cdef const int* order = instance.problem.leg_order
        self.instance, self.problem = instance, &instance.problem
        self.earlier.resize(trips)
        self.later.resize(trips)
        for index in range(self.problem.leg_pairs):
            self.later[order[2 * index]].push_back(order[2 * index + 1])
            self.earlier[order[2 * index + 1]].push_back(order[2 * index])
        self.times.resize(2 * trips)
        self.release.resize(2 * trips)
        self.scratch.resize(trips)

    cdef void attach(self, const Route* routes, int slots, const int* slot_of) noexcept:
        self.routes, self.slot_of = routes, slot_of
        self.state.assign(2 * self.problem.trips, 0)
        self.state.resize(2 * self.problem.trips + MAX_BREAKS * slots, NO_BREAK)
        self.trail.clear()

    cdef bint retime(self, int slot, const int* nodes, int length) noexcept nogil:
        """Time `slot` as if it had these stops, and then each route that it delays. Undo it if this fails."""
        cdef int _, other
        self.pending.assign(1, slot)
        for _ in range(MOST_RETIMINGS):
            if self.pending.empty():
                return True
            other = self.pending.back()
            self.pending.pop_back()
            if other == slot:
                if not self.time_one(slot, nodes, length):
                    return False
                continue
            read_stops(&self.routes[other], &self.nodes)
            if not self.time_one(other, self.nodes.data(), self.nodes.size()):
                return False
        return False

    cdef bint retime_as_it_is(self, int slot) noexcept nogil:
        read_stops(&self.routes[slot], &self.own_nodes)
        return self.retime(slot, self.own_nodes.data(), self.own_nodes.size())

    cdef bint time_one(self, int slot, const int* nodes, int length) noexcept nogil:
        cdef int index, trip, leg, dropoff, trips = self.problem.trips
        cdef bint linked = self.problem.leg_pairs > 0
        if length == 0:
            return True
        for index in range(length if self.problem.has_terms else 0):
            if nodes[index] < trips and linked_slot(self.problem, self.slot_of, nodes[index], slot) != slot:
                return False
        for index in range(length if linked else 0):
            trip = nodes[index]
            if trip < trips:
                self.release[trip] = 0
                for leg in self.earlier[trip]:
                    if self.slot_of[leg] >= 0:
                        dropoff = trips + leg
                        self.release[trip] = max(
                            self.release[trip], self.state[dropoff] + self.problem.stops[dropoff].dwell
                        )
        self.shift.start, self.shift.breaks = 0, self.breaks_of(slot)[0]
        if not time_route(
            self.problem, self.routes[slot].vehicle, nodes, length, self.release.data() if linked else NULL,
            self.scratch.data(), self.times.data(), &self.shift,
        ):
            return False
        for index in range(self.routes[slot].vehicle.break_count):
            self.record(&self.breaks_of(slot).at[index], self.shift.breaks.at[index])
        if linked:
            self.keep_times(nodes, length)
        return True

    cdef void keep_times(self, const int* nodes, int length) noexcept nogil:
        """Store the times just found, and queue the routes whose legs now start too early."""
        cdef int index, leg, node
        for index in range(length):
            self.record(&self.state[nodes[index]], self.times[index])
        for index in range(length):
            node = nodes[index]
            if node < self.problem.trips:
                continue
            for leg in self.later[node - self.problem.trips]:
                if self.slot_of[leg] >= 0 and self.state[leg] < self.state[node] + self.problem.stops[node].dwell:
                    if self.pending.empty() or self.pending.back() != self.slot_of[leg]:
                        self.pending.push_back(self.slot_of[leg])

    cdef int shift_length(self, int slot) noexcept nogil:
        """The paid length of the shift in the slot that `retime_as_it_is` has just found feasible."""
        cdef const int* nodes = self.own_nodes.data()
        cdef int length = self.own_nodes.size()
        if self.problem.leg_pairs:
            self.time_one(slot, nodes, length)
        return paid_length(
            self.problem, self.routes[slot].vehicle, nodes, length, self.scratch.data(), self.times.data(), self.shift
        )

    cdef Breaks* breaks_of(self, int slot) noexcept nogil:
        return <Breaks*>&self.state[2 * self.problem.trips + MAX_BREAKS * slot]

    cdef void record(self, int* cell, int value) noexcept nogil:
        if cell[0] != value:
            self.trail.push_back(pair[int, int](cell - self.state.data(), cell[0]))
            cell[0] = value

    cdef void undo(self, size_t mark) noexcept nogil:
        """Go back to when the trail had this length."""
        while self.trail.size() > mark:
            self.state[self.trail.back().first] = self.trail.back().second
            self.trail.pop_back()
