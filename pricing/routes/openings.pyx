"""How little a trip's windows must move for it to fit routes that keep their stops and their order."""

from libc.stdlib cimport abs
from libcpp.vector cimport vector

from pricing.model.instance cimport FOREVER, Instance, Problem, Stop, Vehicle, start_at_or_before, travel
from pricing.routes.timing cimport NO_BREAK, Shift, time_route

cdef enum:
    MINUTE = 60


cdef struct Gap:
    int before       # The node that the gap follows: a stop, or the depot.
    int after
    int ready        # The vehicle cannot enter the gap sooner,
    int arrive_by    # nor reach `after` later, as far as windows and the shift's length decide.
    int seats
    int wheelchairs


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
    cdef vector[vector[Gap]] gaps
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
        self.gaps.resize(routes.size())
        for slot in range(<int>routes.size()):
            self.measure(slot)

    def narrow(self, int node, int earliest, int latest):
        self.stops[node].earliest = max(self.stops[node].earliest, earliest)
        self.stops[node].latest = min(self.stops[node].latest, latest)

    def insert_nearest(self, Request request):
        """Insert the trip with the smallest move, in whole minutes. Returns that in seconds and the slot, or None."""
        cdef int slot, gap
        self.request, self.best = request, Opening(FOREVER, -1, 0, 0)
        with nogil:
            for slot in range(<int>self.routes.size()):
                for gap in range(<int>self.gaps[slot].size()):
                    if self.gaps[slot][gap].ready > request.pickup_latest + request.most_move or self.best.move == 0:
                        break
                    if self.gaps[slot][gap].arrive_by >= request.pickup_earliest + request.least_move:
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
        cdef const Vehicle* vehicle = &self.problem.vehicles[self.vehicles[slot]]
        cdef vector[Gap]* gaps = &self.gaps[slot]
        cdef Gap gap = Gap(vehicle.depot, vehicle.depot, 0, 0, 0, 0)
        cdef int node, end, start
        gaps.clear()
        for node in self.routes[slot]:
            gap.after = node
            gaps.push_back(gap)
            gap.before, gap.after = node, vehicle.depot
            gap.seats += self.stops[node].seats
            gap.wheelchairs += self.stops[node].wheelchairs
        gaps.push_back(gap)
        end = self.sweep_forward(gaps, vehicle.first_start)
        start = start_at_or_before(vehicle, self.sweep_back(gaps, vehicle.latest_end))
        self.sweep_forward(gaps, max(vehicle.first_start, end - vehicle.max_duration))
        self.sweep_back(gaps, min(vehicle.latest_end, start + vehicle.max_duration))

    cdef int sweep_forward(self, vector[Gap]* gaps, int time) noexcept nogil:
        """Set `ready` from a shift start. Returns the earliest end."""
        cdef int index
        cdef Gap* gap
        for index in range(<int>gaps.size()):
            gap = &gaps[0][index]
            gap.ready = time
            time = max(time + travel(&self.problem, gap.before, gap.after), self.stops[gap.after].earliest)
            time += self.stops[gap.after].dwell
        return time

    cdef int sweep_back(self, vector[Gap]* gaps, int time) noexcept nogil:
        """Set `arrive_by` from a shift end. Returns the latest start."""
        cdef int index
        cdef Gap* gap
        for index in range(<int>gaps.size() - 1, -1, -1):
            gap = &gaps[0][index]
            gap.arrive_by = time
            time -= travel(&self.problem, gap.before, gap.after) + self.stops[gap.before].dwell
            time = min(time, self.stops[gap.before].latest)
        return time

    cdef void scan_dropoffs(self, int slot, int pickup_gap) noexcept nogil:
        """Carry the rider on from a pickup in this gap. The vehicle leaves `here` at max(ready, opens + move)."""
        cdef const Request* request = &self.request
        cdef const Vehicle* vehicle = &self.problem.vehicles[self.vehicles[slot]]
        cdef const Stop* pickup = &self.stops[request.trip]
        cdef const Gap* gap = &self.gaps[slot][pickup_gap]
        cdef int here = request.trip, dropoff = request.trip + self.problem.trips, index, drive, leave_by
        cdef int ready = max(gap.ready + travel(&self.problem, gap.before, here), request.not_before)
        cdef int least = max(request.least_move, ready - request.pickup_latest), most = request.most_move
        cdef int opens = request.pickup_earliest + pickup.dwell
        ready += pickup.dwell
        for index in range(pickup_gap, <int>self.gaps[slot].size()):
            gap = &self.gaps[slot][index]
            if least > most or ready > request.dropoff_latest + most:
                return
            if gap.seats + pickup.seats > vehicle.seats or gap.wheelchairs + pickup.wheelchairs > vehicle.wheelchairs:
                return
            drive = travel(&self.problem, here, dropoff)
            leave_by = gap.arrive_by - travel(&self.problem, dropoff, gap.after) - self.stops[dropoff].dwell
            if ready + drive <= leave_by and opens + drive <= request.dropoff_latest:
                self.try_moves(
                    Opening(0, slot, pickup_gap, index),
                    max(least, ready + drive - request.dropoff_latest),
                    min(most, leave_by - max(opens + drive, request.dropoff_earliest)),
                )
            drive = travel(&self.problem, here, gap.after)
            if ready + drive > gap.arrive_by:
                return
            most, here = min(most, gap.arrive_by - opens - drive), gap.after
            ready = max(ready + drive, self.stops[here].earliest) + self.stops[here].dwell
            opens += drive + self.stops[here].dwell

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
