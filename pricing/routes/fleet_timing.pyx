"""Exact timing across vehicles: a rider's legs stay in order, so delaying one route can delay another."""

cimport cython

from pricing.routes.route cimport stop_count
from pricing.routes.timing cimport NO_BREAK, time_route

# Legs that wait for each other in a circle would be delayed for ever.
cdef int MOST_RETIMINGS = 400


@cython.final
cdef class FleetTiming:
    """Keeps one timetable that holds every rule, for routes that live elsewhere."""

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
        self.state.resize(2 * self.problem.trips + slots, NO_BREAK)
        self.trail.clear()

    cdef bint retime(self, int slot, const int* nodes, int length) noexcept nogil:
        """Time `slot` as if it had these stops, and then each route that it delays. Undo it if this fails."""
        cdef int _, other, index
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
            self.nodes.clear()
            for index in range(stop_count(&self.routes[other])):
                self.nodes.push_back(self.routes[other].visits[index + 1].node)
            if not self.time_one(other, self.nodes.data(), self.nodes.size()):
                return False
        return False

    cdef bint retime_as_it_is(self, int slot) noexcept nogil:
        cdef int index
        cdef vector[int] nodes
        nodes.resize(stop_count(&self.routes[slot]))
        for index in range(<int>nodes.size()):
            nodes[index] = self.routes[slot].visits[index + 1].node
        return self.retime(slot, nodes.data(), nodes.size())

    cdef bint time_one(self, int slot, const int* nodes, int length) noexcept nogil:
        cdef int index, trip, leg, dropoff, trips = self.problem.trips
        cdef bint linked = self.problem.leg_pairs > 0
        if length == 0:
            return True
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
        self.shift.start, self.shift.break_at = 0, self.break_at(slot)[0]
        if not time_route(
            self.problem, self.routes[slot].vehicle, nodes, length, self.release.data() if linked else NULL,
            self.scratch.data(), self.times.data(), &self.shift,
        ):
            return False
        self.record(self.break_at(slot), self.shift.break_at)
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

    cdef int* break_at(self, int slot) noexcept nogil:
        return &self.state[2 * self.problem.trips + slot]

    cdef void record(self, int* cell, int value) noexcept nogil:
        if cell[0] != value:
            self.trail.push_back(pair[int, int](cell - self.state.data(), cell[0]))
            cell[0] = value

    cdef void undo(self, size_t mark) noexcept nogil:
        """Go back to when the trail had this length."""
        while self.trail.size() > mark:
            self.state[self.trail.back().first] = self.trail.back().second
            self.trail.pop_back()
