"""The first half of a search move: take trips out of a few routes that pass near each other.

`around` is the adjacent string removal of SISR (Christiaens and Vanden Berghe 2020); a string is a run of consecutive
stops. `swap_stretches` is a cross-exchange between two routes, with the trips that then do not fit removed.
"""

cimport cython
from libc.math cimport INFINITY
from libcpp.algorithm cimport find

from pricing.model.instance cimport NO_LEG
from pricing.model.random_numbers cimport below, uniform
from pricing.model.travel cimport arrival, drive_between
from pricing.routes.route cimport Route, Visit, read_stops, stop_count
from pricing.routes.segments cimport on_time
from pricing.search.plan cimport TAXI, UNSERVED
from pricing.search.random_placement cimport place_at_random

cdef int LONGEST_CUT = 3         # Fewer stops than this are removed where a swap begins.
cdef int SHORTEST_SWAP = 4       # Swapping no more stops than this is what plain removal does anyway.
cdef double SWAP_DRIVING = 0.3   # Added driving against lateness, in choosing where a swap ends.
cdef double TAXI_SWAP_SHARE = 0.2, NEW_START_SHARE = 0.15
# Divided by the square of the day's trips, the share of moves that explore: see random_placement.pyx.
cdef double EXPLORING = 16


cdef void splice(
    vector[int]* result, vector[int]& host, int start, int end, vector[int]& guest, int guest_start, int guest_end
) noexcept nogil:
    """`host`, with its stops from `start` to `end` replaced by those of `guest`."""
    result.assign(host.begin(), host.begin() + start)
    result.insert(result.end(), guest.begin() + guest_start, guest.begin() + guest_end)
    result.insert(result.end(), host.begin() + end, host.end())


@cython.final
cdef class Ruin:
    def __init__(self, Plan plan, RuinSettings settings, uint64_t seed):
        self.plan, self.problem, self.settings, self.random = plan, plan.problem, settings, seed

    cdef bint apply(self) noexcept nogil:
        """Returns whether the move is worth finishing."""
        cdef int trip = below(&self.random, self.problem.trips), leg
        cdef int routes = 1 + below(&self.random, self.settings.most_routes)
        cdef double kind = uniform(&self.random)
        self.removed.clear()
        self.centres.clear()
        self.target_rider = UNSERVED
        self.explores = uniform(&self.random) < min(0.5, EXPLORING / self.problem.trips / self.problem.trips)
        if self.explores and below(&self.random, 2):
            return self.scatter(trip, routes - 1)
        while self.explores and below(&self.random, 3):
            self.around(below(&self.random, self.problem.trips), 1)
        if 0 < self.problem.taxis == self.plan.totals.taxis and uniform(&self.random) < TAXI_SWAP_SHARE:
            self.free_a_taxi()
        if kind < self.settings.waiting_share and not self.plan.waiting.empty():
            self.target_rider = self.plan.waiting[below(&self.random, self.plan.waiting.size())]
            for leg in self.plan.legs[self.target_rider]:
                if self.plan.slot_of[leg] == UNSERVED:
                    self.around(leg, max(1, routes // self.plan.missing[self.target_rider]))
        elif kind > 1 - self.settings.swap_share and self.plan.slot_of[trip] >= 0:
            self.swap_stretches(trip)
        elif uniform(&self.random) < self.settings.ends_share and self.plan.slot_of[trip] >= 0:
            self.open_end(self.plan.slot_of[trip])
        else:
            self.around(trip, routes)
        self.finish()
        return True

    cdef bint finish(self) noexcept nogil:
        """Refresh the ruined routes, some with another shift start. Returns whether all may be valid."""
        cdef int slot
        cdef bint valid = True
        for slot in self.plan.touched:
            if self.plan.shifts.varies_starts and uniform(&self.random) < NEW_START_SHARE:
                self.plan.shifts.vary_start(slot, &self.random)
            valid &= self.plan.refresh(slot)
        return valid

    cdef bint scatter(self, int trip, int routes) noexcept nogil:
        """Ruin so many routes, and then place some trips at random. Returns whether the routes still hold."""
        self.around(trip, routes)
        place_at_random(self.plan, &self.random, &self.removed)
        return self.finish()

    cdef void free_a_taxi(self) noexcept nogil:
        """With every taxi in use, a trip gets one only if another gives one up, wherever in the day that is."""
        cdef int step, trip, first = below(&self.random, self.problem.trips)
        for step in range(self.problem.trips):
            trip = (first + step) % self.problem.trips
            if self.plan.slot_of[trip] == TAXI:
                self.around(trip, below(&self.random, 2))
                return

    cdef void around(self, int trip, int routes) noexcept nogil:
        """Remove a string from each of the first routes met among the trip and its neighbours."""
        cdef int rank, other, slot
        self.centres.push_back(trip)
        self.seen.clear()
        if self.plan.slot_of[trip] == TAXI:
            self.remove(trip)
        for rank in range(-1, self.width):
            if <int>self.seen.size() >= routes:
                return
            other = trip if rank < 0 else self.neighbours[trip * self.width + rank]
            slot = self.plan.slot_of[other]
            if slot < 0 or find(self.seen.begin(), self.seen.end(), slot) != self.seen.end():
                continue
            self.seen.push_back(slot)
            self.remove_string(slot, self.position_of(slot, other + self.problem.trips * below(&self.random, 2)))

    cdef void remove_string(self, int slot, int position) noexcept nogil:
        cdef int length = 1 + below(&self.random, self.settings.longest_string)
        cdef int first = position - below(&self.random, length)
        self.remove_stops(slot, first, first + length - 1)

    cdef void remove_stops(self, int slot, int first, int last) noexcept nogil:
        """Remove every trip that has a stop in this range of visits."""
        cdef const Route* route = &self.plan.routes[slot]
        cdef int index, trip
        self.nodes.clear()
        for index in range(max(first, 1), min(last, stop_count(route)) + 1):
            self.nodes.push_back(route.visits[index].node % self.problem.trips)
        for trip in self.nodes:
            self.remove(trip)

    cdef void remove(self, int trip) noexcept nogil:
        """Legs that stay with one vehicle leave it together."""
        if trip != NO_LEG and self.plan.slot_of[trip] != UNSERVED and not self.plan.pinned[trip]:
            self.plan.remove(trip)
            self.removed.push_back(trip)
            if self.problem.has_terms:
                self.remove(self.problem.terms[trip].leg_before)
                self.remove(self.problem.terms[trip].leg_after)

    cdef void open_end(self, int slot) noexcept nogil:
        """Ruin around both ends of a route: what it gives up at one, it can take on at the other."""
        cdef const Route* route = &self.plan.routes[slot]
        cdef int first = route.visits[1].node
        cdef int last = route.visits[stop_count(route)].node - self.problem.trips
        self.around(first, 1 + below(&self.random, 2))
        self.around(last, 1 + below(&self.random, 2))

    cdef void swap_stretches(self, int trip) noexcept nogil:
        """The trip's route and a neighbour's exchange their stops, from this trip's time to a cut where they meet."""
        cdef int slot = self.plan.slot_of[trip], other = self.nearby_slot(trip)
        cdef const Route* route = &self.plan.routes[slot]
        if other == UNSERVED or route.locked or self.plan.routes[other].locked:
            self.around(trip, 2)
            return
        self.centres.push_back(trip)
        cdef int time = route.visits[self.position_of(slot, trip)].prefix.ready
        cdef Cut near = Cut(self.cut_at(slot, time), self.cut_at(other, time))
        self.plan.refresh(slot)
        self.plan.refresh(other)
        cdef Cut far = self.meeting(route, &self.plan.routes[other], near)
        cdef Cut start = Cut(min(near.first, far.first), min(near.second, far.second))
        cdef Cut end = Cut(max(near.first, far.first), max(near.second, far.second))
        read_stops(&self.plan.routes[slot], &self.first)
        read_stops(&self.plan.routes[other], &self.second)
        self.plan.clear_route(slot)
        self.plan.clear_route(other)
        splice(&self.nodes, self.first, start.first, end.first, self.second, start.second, end.second)
        self.plan.fill_route(slot, self.nodes.data(), self.nodes.size())
        splice(&self.nodes, self.second, start.second, end.second, self.first, start.first, end.first)
        self.plan.fill_route(other, self.nodes.data(), self.nodes.size())
        self.plan.remove_forbidden_moves(slot, &self.removed)
        self.plan.remove_forbidden_moves(other, &self.removed)
        self.trim(slot)
        self.trim(other)

    cdef int nearby_slot(self, int trip) noexcept nogil:
        cdef int rank, slot
        for rank in range(self.width):
            slot = self.plan.slot_of[self.neighbours[trip * self.width + rank]]
            if slot >= 0 and slot != self.plan.slot_of[trip] and below(&self.random, 2):
                return slot
        return UNSERVED

    cdef Cut meeting(self, const Route* first, const Route* second, Cut near) noexcept nogil:
        """Another cut, on one side of `near`, where both are empty and could trade places with the least lateness."""
        cdef Cut best = Cut(stop_count(first), stop_count(second))
        cdef int here, there
        cdef double cost, least = INFINITY
        for here in range(stop_count(first) + 1):
            if first.visits[here].load.trips:
                continue
            for there in range(stop_count(second) + 1):
                if second.visits[there].load.trips or (here - near.first) * (there - near.second) < 0:
                    continue
                if abs(here - near.first) + abs(there - near.second) <= SHORTEST_SWAP:
                    continue
                cost = (
                    self.crossing(&first.visits[here], &second.visits[there + 1], least)
                    + self.crossing(&second.visits[there], &first.visits[here + 1], least)
                )
                if cost < least:
                    least, best = cost, Cut(here, there)
        return best

    cdef inline double crossing(self, const Visit* tail, const Visit* head, double cutoff) noexcept nogil:
        """Lateness at `head` when it follows `tail`, and a little for the driving that this adds."""
        if tail.prefix.ready - head.suffix.arrive_by > cutoff + SWAP_DRIVING * tail.onward:
            return INFINITY
        cdef int drive = drive_between(self.problem, tail.stop.place, head.stop.place)
        cdef int reached = arrival(self.problem, &tail.stop, tail.prefix.ready, drive)
        return max(0, reached - head.suffix.arrive_by) + SWAP_DRIVING * (drive - tail.onward)

    cdef int cut_at(self, int slot, int time) noexcept nogil:
        """Empty the vehicle for a short string of stops at `time`. Returns the number of stops left before it."""
        cdef const Route* route = &self.plan.routes[slot]
        cdef int position = 1, index, kept = 0, node
        while position <= stop_count(route) and route.visits[position].prefix.ready < time:
            position += 1
        cdef int length = below(&self.random, LONGEST_CUT)
        cdef int first = max(1, position - below(&self.random, length + 1))
        self.seen.clear()
        for index in range(1, min(first, stop_count(route) + 1)):
            self.seen.push_back(route.visits[index].node)
        self.remove_stops(slot, first, first + length - 1)
        for node in self.seen:
            if node < self.problem.trips:
                if find(self.seen.begin(), self.seen.end(), node + self.problem.trips) == self.seen.end():
                    self.remove(node)
        for node in self.seen:
            kept += 2 * (node < self.problem.trips and self.plan.slot_of[node] != UNSERVED)
        return kept

    cdef void trim(self, int slot) noexcept nogil:
        """Remove trips until the route holds: at the first missed window, or else from one of its ends."""
        cdef const Route* route = &self.plan.routes[slot]
        cdef const Visit* visit
        cdef int index, position, end = below(&self.random, 2)
        while not self.plan.refresh(slot):
            position = self.plan.shifts.duties[slot].too_risky or (stop_count(route) if end else 1)
            for index in range(stop_count(route), 0, -1):
                visit = &route.visits[index]
                if not on_time(visit.prefix, &visit.stop):
                    position = index
            self.remove(route.visits[position].node % self.problem.trips)

    cdef int position_of(self, int slot, int node) noexcept nogil:
        cdef int position = 1
        while self.plan.routes[slot].visits[position].node != node:
            position += 1
        return position
