"""The first half of a search move: take trips out of a few routes that pass near each other."""

cimport cython
from libcpp.algorithm cimport find

from pricing.chance cimport below, uniform
from pricing.plan cimport UNSERVED
from pricing.route cimport Route, Visit, stop_count

# Two routes swap tails only if their shifts start within this share of a shift's length.
cdef double SWAP_REACH = 0.15


@cython.final
cdef class Ruin:
    def __init__(self, Plan plan, RuinSettings settings, uint64_t seed):
        self.plan, self.problem, self.settings, self.chance = plan, plan.problem, settings, seed

    cdef void apply(self) noexcept nogil:
        cdef int trip = below(&self.chance, self.problem.trips), slot, leg
        cdef int routes = 1 + below(&self.chance, self.settings.most_routes)
        cdef double kind = uniform(&self.chance)
        self.removed.clear()
        self.centres.clear()
        self.invited = UNSERVED
        if kind < self.settings.waiting_share and not self.plan.waiting.empty():
            self.invited = self.plan.waiting[below(&self.chance, self.plan.waiting.size())]
            for leg in self.plan.legs[self.invited]:
                if self.plan.slot_of[leg] == UNSERVED:
                    self.around(leg, max(1, routes // self.plan.missing[self.invited]))
        elif kind > 1 - self.settings.swap_share and self.plan.slot_of[trip] != UNSERVED:
            self.swap_tails(trip)
        elif uniform(&self.chance) < self.settings.ends_share and self.plan.slot_of[trip] != UNSERVED:
            self.open_end(self.plan.slot_of[trip])
        else:
            self.around(trip, routes)
        for slot in self.plan.touched:
            self.plan.refresh(slot)

    cdef void around(self, int trip, int routes) noexcept nogil:
        """Remove a string from each of the first routes met among the trip and its neighbours."""
        cdef int rank, other, slot
        self.centres.push_back(trip)
        self.struck.clear()
        for rank in range(-1, self.width):
            if <int>self.struck.size() >= routes:
                return
            other = trip if rank < 0 else self.neighbours[trip * self.width + rank]
            slot = self.plan.slot_of[other]
            if slot == UNSERVED or find(self.struck.begin(), self.struck.end(), slot) != self.struck.end():
                continue
            if rank >= 0 and uniform(&self.chance) < self.settings.legs_share:
                continue
            self.struck.push_back(slot)
            self.remove_string(slot, self.position_of(slot, other + self.problem.trips * below(&self.chance, 2)))

    cdef void remove_string(self, int slot, int position) noexcept nogil:
        cdef int length = 1 + below(&self.chance, self.settings.longest_string)
        cdef int first = position - below(&self.chance, length)
        self.remove_stops(slot, first, first + length - 1)

    cdef void remove_stops(self, int slot, int first, int last) noexcept nogil:
        """Remove every trip that has a stop in this range of visits."""
        cdef const Route* route = &self.plan.routes[slot]
        cdef int index, trip
        self.doomed.clear()
        for index in range(max(first, 1), min(last, stop_count(route)) + 1):
            self.doomed.push_back(route.visits[index].node % self.problem.trips)
        for trip in self.doomed:
            self.remove(trip)

    cdef void remove(self, int trip) noexcept nogil:
        if self.plan.slot_of[trip] != UNSERVED and not self.plan.pinned[trip]:
            self.plan.remove(trip)
            self.removed.push_back(trip)

    cdef void open_end(self, int slot) noexcept nogil:
        """Ruin around both ends of a route: what it gives up at one, it can take on at the other."""
        cdef const Route* route = &self.plan.routes[slot]
        cdef int first = route.visits[1].node
        cdef int last = route.visits[stop_count(route)].node - self.problem.trips
        self.around(first, 1 + below(&self.chance, 2))
        self.around(last, 1 + below(&self.chance, 2))

    cdef void swap_tails(self, int trip) noexcept nogil:
        """The trip's route and a neighbour's exchange everything after it, and give up what then does not fit."""
        cdef int slot = self.plan.slot_of[trip], other = UNSERVED, rank, index
        cdef const Route* route = &self.plan.routes[slot]
        cdef double reach = SWAP_REACH * route.vehicle.max_duration
        for rank in range(self.width):
            index = self.plan.slot_of[self.neighbours[trip * self.width + rank]]
            if index != UNSERVED and index != slot and below(&self.chance, 2):
                if abs(self.plan.routes[index].visits[0].ready - route.visits[0].ready) <= reach:
                    other = index
                    break
        if other == UNSERVED or route.locked or self.plan.routes[other].locked:
            self.around(trip, 2)
            return
        self.centres.push_back(trip)
        cdef int time = route.visits[self.position_of(slot, trip)].ready
        cdef int cut = self.cut_at(slot, time), other_cut = self.cut_at(other, time)
        self.plan.read_route(slot, &self.first)
        self.plan.read_route(other, &self.second)
        self.doomed.assign(self.first.begin() + cut, self.first.end())
        self.first.resize(cut)
        self.first.insert(self.first.end(), self.second.begin() + other_cut, self.second.end())
        self.second.resize(other_cut)
        self.second.insert(self.second.end(), self.doomed.begin(), self.doomed.end())
        self.plan.clear_route(slot)
        self.plan.clear_route(other)
        self.plan.fill_route(slot, self.first.data(), self.first.size())
        self.plan.fill_route(other, self.second.data(), self.second.size())
        self.trim(slot)
        self.trim(other)

    cdef int cut_at(self, int slot, int time) noexcept nogil:
        """Empty the vehicle for a short string of stops at `time`. Returns the number of stops left before it."""
        cdef const Route* route = &self.plan.routes[slot]
        cdef int position = 1, index, kept = 0, node
        while position <= stop_count(route) and route.visits[position].ready < time:
            position += 1
        cdef int length = below(&self.chance, self.settings.longest_string)
        cdef int first = max(1, position - below(&self.chance, length + 1))
        self.struck.clear()
        for index in range(1, min(first, stop_count(route) + 1)):
            self.struck.push_back(route.visits[index].node)
        self.remove_stops(slot, first, first + length - 1)
        for node in self.struck:
            if node < self.problem.trips:
                if find(self.struck.begin(), self.struck.end(), node + self.problem.trips) == self.struck.end():
                    self.remove(node)
                kept += 2 * (self.plan.slot_of[node] != UNSERVED)
        return kept

    cdef void trim(self, int slot) noexcept nogil:
        """Remove trips until the route holds: at the first missed window, or else from one of its ends."""
        cdef const Route* route = &self.plan.routes[slot]
        cdef const Visit* visit
        cdef int index, position, end = below(&self.chance, 2)
        while not self.plan.refresh(slot):
            position = stop_count(route) if end else 1
            for index in range(stop_count(route), 0, -1):
                visit = &route.visits[index]
                if visit.ready - visit.dwell > visit.latest:
                    position = index
            self.remove(route.visits[position].node % self.problem.trips)

    cdef int position_of(self, int slot, int node) noexcept nogil:
        cdef int position = 1
        while self.plan.routes[slot].visits[position].node != node:
            position += 1
        return position
