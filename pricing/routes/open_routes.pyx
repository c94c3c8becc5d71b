"""Routes that keep their stops and their order, and the places on them where a trip with moved windows might fit."""

from libc.stdlib cimport abs
from libcpp.algorithm cimport find, stable_sort

from pricing.model.instance cimport FOREVER
from pricing.model.travel cimport arrival, drive_between, least_time
from pricing.routes.route cimport Visit, set_stops, stop_count, summarise
from pricing.routes.segments cimport Prefix, extend_backward, extend_forward, fits, loaded
from pricing.routes.timing cimport Shift, shift_from, time_route


cdef bint is_nearer(const Opening& first, const Opening& second) noexcept nogil:
    return abs(nearest_move(&first)) < abs(nearest_move(&second))


cdef inline int minutes_down(int seconds) noexcept nogil:
    return seconds // MINUTE if seconds >= 0 else -((MINUTE - 1 - seconds) // MINUTE)


cdef class OpenRoutes:
    """Routes by slot, of the types in `vehicles`. An idle vehicle is an empty route.

    The instance has no legs that stay with one vehicle. `waits_for` gives, by trip, the one whose pickup must be the
    next stop after its drop-off, or -1.
    """

    def __init__(self, Instance instance, vector[int] vehicles, vector[vector[int]] routes, vector[int] waits_for):
        cdef int slot
        self.instance, self.problem, self.vehicles, self.routes = instance, instance.problem, vehicles, routes
        self.waits_for = waits_for
        self.stops.assign(self.problem.stops, self.problem.stops + self.problem.nodes)
        self.problem.stops = self.stops.data()
        # A trip's booked windows may be wider than those from which the instance judged this.
        self.problem.has_ride_limits = True
        self.times.resize(2 * self.problem.trips)
        self.scratch.resize(self.problem.trips)
        self.summaries.resize(routes.size())
        for slot in range(<int>routes.size()):
            self.measure(slot)

    def narrow(self, int node, int earliest, int latest):
        self.stops[node].earliest = max(self.stops[node].earliest, earliest)
        self.stops[node].latest = min(self.stops[node].latest, latest)

    cdef vector[Opening] openings_for(self, const Request* request, int only) noexcept nogil:
        """The places that pass the quick tests, the nearest first: on slot `only`, or on any if that is negative."""
        cdef vector[Opening] openings
        cdef int slot, gap, idle_type = -1
        cdef const Visit* visits
        for slot in range(<int>self.routes.size()):
            if (only >= 0 and slot != only) or (self.routes[slot].empty() and self.vehicles[slot] == idle_type):
                continue
            # Of each type's idle vehicles, one will do.
            if self.routes[slot].empty():
                idle_type = self.vehicles[slot]
            visits = self.summaries[slot].visits.data()
            for gap in range(<int>self.routes[slot].size() + 1):
                self.steps_left -= 1
                if visits[gap].prefix.ready > request.pickup_latest + MINUTE * request.most_move:
                    break
                if visits[gap + 1].suffix.arrive_by >= request.pickup_earliest + MINUTE * request.least_move:
                    self.scan_dropoffs(request, slot, gap, &openings)
        stable_sort(openings.begin(), openings.end(), is_nearer)
        return openings

    cdef void scan_dropoffs(self, const Request* request, int slot, int gap, vector[Opening]* found) noexcept nogil:
        """Try each drop-off position for a pickup in this gap. In `carrying`, the move acts as the shift's start."""
        cdef const Problem* problem = &self.problem
        cdef const Route* route = &self.summaries[slot]
        cdef const Visit* visit = &route.visits[gap]
        cdef const Stop* here = &self.stops[request.trip]
        cdef Stop dropoff = self.stops[request.trip + problem.trips]
        cdef int index, drive = drive_between(problem, visit.stop.place, here.place)
        cdef int alight_by, reached, opens, first, last
        cdef int ready = max(arrival(problem, &visit.stop, visit.prefix.ready, drive), request.not_before)
        cdef int least = max(MINUTE * request.least_move, ready - request.pickup_latest)
        cdef int most = MINUTE * request.most_move
        cdef Prefix carrying = Prefix(ready + here.dwell, request.pickup_earliest + here.dwell, most)
        dropoff.latest = FOREVER
        for index in range(gap, stop_count(route) + 1):
            self.steps_left -= 1
            if least > carrying.start_by or carrying.ready > request.dropoff_latest + carrying.start_by:
                return
            if not fits(loaded(visit.load, problem.loads[request.trip]), route.vehicle.room):
                return
            visit += 1
            drive = drive_between(problem, dropoff.place, visit.stop.place)
            alight_by = extend_backward(problem, &dropoff, drive, visit.suffix).arrive_by
            drive = drive_between(problem, here.place, dropoff.place)
            reached = arrival(problem, here, carrying.ready, drive)
            opens = carrying.busy + least_time(problem, here, drive)
            first = -minutes_down(-max(least, reached - request.dropoff_latest))
            last = minutes_down(min(carrying.start_by, alight_by - max(opens, request.dropoff_earliest)))
            if reached <= alight_by and opens <= request.dropoff_latest and first <= last:
                found.push_back(Opening(slot, gap, index, first, last, 0, 0))
            drive = drive_between(problem, here.place, visit.stop.place)
            if arrival(problem, here, carrying.ready, drive) > visit.suffix.arrive_by:
                return
            carrying, here = extend_forward(problem, carrying, here, drive, &visit.stop), &visit.stop

    cdef bint keeps_times(self, int slot) noexcept nogil:
        """The exact test."""
        cdef vector[int]* nodes = &self.routes[slot]
        cdef Shift shift = shift_from(0)
        self.steps_left -= 4 * nodes.size()
        return time_route(
            &self.problem, &self.problem.vehicles[self.vehicles[slot]], nodes.data(), nodes.size(), NULL,
            self.scratch.data(), self.times.data(), &shift,
        )

    cdef bint keeps_waiting(self, int slot) noexcept nogil:
        """Whether each `vehicle_waits` drop-off is still followed at once by the linked pickup."""
        cdef int index, awaited, trips = self.problem.trips
        cdef vector[int]* nodes = &self.routes[slot]
        for index in range(<int>nodes.size() - 1):
            awaited = self.waits_for[nodes[0][index] - trips] if nodes[0][index] >= trips else -1
            if awaited >= 0 and nodes[0][index + 1] != awaited and self.position(slot, awaited) < <int>nodes.size():
                return False
        return True

    cdef void pin(self, int node, int time) noexcept nogil:
        self.stops[node].earliest = self.stops[node].latest = time

    cdef void insert(self, int trip, const Opening* opening) noexcept nogil:
        cdef vector[int]* nodes = &self.routes[opening.slot]
        nodes.insert(nodes.begin() + opening.dropoff_gap, trip + self.problem.trips)
        nodes.insert(nodes.begin() + opening.pickup_gap, trip)

    cdef void remove(self, const Opening* opening) noexcept nogil:
        cdef vector[int]* nodes = &self.routes[opening.slot]
        nodes.erase(nodes.begin() + opening.pickup_gap)
        nodes.erase(nodes.begin() + opening.dropoff_gap)

    cdef int position(self, int slot, int node) noexcept nogil:
        """The route's length if the node is not on it."""
        return find(self.routes[slot].begin(), self.routes[slot].end(), node) - self.routes[slot].begin()

    cdef void measure(self, int slot) noexcept nogil:
        self.summaries[slot].vehicle = &self.problem.vehicles[self.vehicles[slot]]
        set_stops(&self.problem, &self.summaries[slot], self.routes[slot].data(), self.routes[slot].size())
        summarise(&self.problem, &self.summaries[slot])
