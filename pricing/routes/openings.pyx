"""How little a trip's windows must move for it to fit routes that keep their stops and their order."""

from libc.stdlib cimport abs
from libcpp.vector cimport vector

from pricing.model.instance cimport FOREVER, Instance, Problem, Stop
from pricing.model.travel cimport arrival, drive_between, least_time
from pricing.routes.route cimport Route, Visit, set_stops, stop_count, summarise
from pricing.routes.segments cimport Prefix, extend_backward, extend_forward, fits, loaded
from pricing.routes.timing cimport NO_BREAK, Shift, time_route

cdef enum:
    MINUTE = 60


cdef struct Request:
    int trip
    int pickup_earliest  # As booked.
    int pickup_latest
    int dropoff_earliest
    int dropoff_latest
    int least_move
    int most_move
    int not_before       # The rider's other legs: these two do not move.
    int alight_by


cdef struct Opening:
    int move
    int slot         # Negative if there is none.
    int pickup_gap
    int dropoff_gap


cdef class Openings:
    """Routes by slot, of the types in `vehicles`. An idle vehicle is an empty route."""

    cdef Instance instance
    cdef Problem problem  # The instance's, but with stops of its own.
    cdef vector[Stop] stops
    cdef vector[int] vehicles, trial, times, scratch
    cdef vector[vector[int]] routes
    cdef vector[Route] summaries
    cdef Request request
    cdef Opening best

    def __init__(self, Instance instance, vector[int] vehicles, vector[vector[int]] routes):
        cdef int slot
        self.instance, self.problem, self.vehicles, self.routes = instance, instance.problem, vehicles, routes
        self.stops.assign(self.problem.stops, self.problem.stops + 2 * self.problem.trips + self.problem.vehicle_types)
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

    def insert_nearest(self, Request request):
        """Insert the trip with the smallest move, in whole minutes. Returns that in seconds and the slot, or None."""
        cdef int slot, gap
        cdef const Visit* visits
        self.request, self.best = request, Opening(FOREVER, -1, 0, 0)
        with nogil:
            for slot in range(<int>self.routes.size()):
                visits = self.summaries[slot].visits.data()
                for gap in range(<int>self.routes[slot].size() + 1):
                    if visits[gap].prefix.ready > request.pickup_latest + request.most_move or self.best.move == 0:
                        break
                    if visits[gap + 1].suffix.arrive_by >= request.pickup_earliest + request.least_move:
                        self.scan_dropoffs(slot, gap)
        if self.best.slot < 0:
            return None
        self.set_windows(self.best.move, self.best.move)
        self.build_trial(self.best)
        self.routes[self.best.slot] = self.trial
        self.measure(self.best.slot)
        return self.best.move, self.best.slot

    def remove(self, int trip, int slot):
        cdef int node
        self.routes[slot] = [node for node in self.routes[slot] if node % self.problem.trips != trip]
        self.measure(slot)

    def trip_times(self, int trip, int slot):
        """The trip's pickup and drop-off in the slot's earliest timetable."""
        cdef int index
        cdef vector[int]* nodes = &self.routes[slot]
        self.holds(slot, nodes[0])
        return [self.times[index] for index in range(<int>nodes.size()) if nodes[0][index] % self.problem.trips == trip]

    cdef void measure(self, int slot) noexcept nogil:
        self.summaries[slot].vehicle = &self.problem.vehicles[self.vehicles[slot]]
        set_stops(&self.problem, &self.summaries[slot], self.routes[slot].data(), self.routes[slot].size())
        summarise(&self.problem, &self.summaries[slot])

    cdef void scan_dropoffs(self, int slot, int pickup_gap) noexcept nogil:
        """Carry the rider on from a pickup in this gap. The move stands in for the shift's start in `carrying`."""
        cdef const Problem* problem = &self.problem
        cdef const Request* request = &self.request
        cdef const Route* route = &self.summaries[slot]
        cdef const Visit* visit = &route.visits[pickup_gap]
        cdef const Stop* here = &self.stops[request.trip]
        cdef Stop dropoff = self.stops[request.trip + problem.trips]
        cdef int index, drive = drive_between(problem, visit.stop.place, here.place), alight_by, reached, opens
        cdef int ready = max(arrival(problem, &visit.stop, visit.prefix.ready, drive), request.not_before)
        cdef int least = max(request.least_move, ready - request.pickup_latest), most = request.most_move
        cdef Prefix carrying = Prefix(ready + here.dwell, request.pickup_earliest + here.dwell, most)
        dropoff.latest = FOREVER
        for index in range(pickup_gap, stop_count(route) + 1):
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
            if reached <= alight_by and opens <= request.dropoff_latest:
                most = min(carrying.start_by, alight_by - max(opens, request.dropoff_earliest))
                self.try_moves(Opening(0, slot, pickup_gap, index), max(least, reached - request.dropoff_latest), most)
            drive = drive_between(problem, here.place, visit.stop.place)
            if arrival(problem, here, carrying.ready, drive) > visit.suffix.arrive_by:
                return
            carrying, here = extend_forward(problem, carrying, here, drive, &visit.stop), &visit.stop

    cdef void try_moves(self, Opening opening, int least, int most) noexcept nogil:
        """The exact test, from the smallest move in the range outwards."""
        cdef int minutes, sign
        least, most = max(least, 1 - abs(self.best.move)), min(most, abs(self.best.move) - 1)
        if least > most:
            return
        self.build_trial(opening)
        # One test, with windows that span the whole range, rules most positions out.
        self.set_windows(least, most)
        if not self.holds(opening.slot, self.trial):
            return
        for minutes in range(max(-least, most) // MINUTE + 1):
            for sign in range(-1, 2, 2):
                opening.move = sign * minutes * MINUTE
                if least <= opening.move <= most:
                    self.set_windows(opening.move, opening.move)
                    if self.holds(opening.slot, self.trial):
                        self.best = opening
                        return

    cdef void set_windows(self, int opens_move, int closes_move) noexcept nogil:
        cdef const Request* request = &self.request
        cdef Stop* pickup = &self.stops[request.trip]
        cdef Stop* dropoff = pickup + self.problem.trips
        pickup.earliest = max(request.pickup_earliest + opens_move, request.not_before)
        pickup.latest = request.pickup_latest + closes_move
        dropoff.earliest = request.dropoff_earliest + opens_move
        dropoff.latest = min(request.dropoff_latest + closes_move, request.alight_by)

    cdef void build_trial(self, Opening opening) noexcept nogil:
        self.trial = self.routes[opening.slot]
        self.trial.insert(self.trial.begin() + opening.dropoff_gap, self.request.trip + self.problem.trips)
        self.trial.insert(self.trial.begin() + opening.pickup_gap, self.request.trip)

    cdef bint holds(self, int slot, vector[int]& nodes) noexcept nogil:
        cdef Shift shift = Shift(0, 0, NO_BREAK, 0)
        return time_route(
            &self.problem, &self.problem.vehicles[self.vehicles[slot]], nodes.data(), nodes.size(), NULL,
            self.scratch.data(), self.times.data(), &shift,
        )
