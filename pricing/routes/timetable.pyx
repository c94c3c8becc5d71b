"""The times that are written for a set of routes."""

from libc.stdint cimport int64_t
from libcpp.algorithm cimport find
from libcpp.vector cimport vector

from pricing.model.instance cimport Instance, Problem, Stop, Vehicle, start_at_or_after
from pricing.routes.aboard cimport time_block
from pricing.routes.fleet_timing cimport FleetTiming
from pricing.routes.route cimport Route, set_stops
from pricing.routes.timing cimport AFTER_DRIVE, WAIVED, Shift, breaks_from, breaks_taken, shift_from, time_route

cdef int64_t IMPOSSIBLE = 2**62


cdef class Timetable:
    """For tours (type, stops, breaks to try first, earliest start, latest start) in which no trip appears twice.

    `holds` is true unless a rule is broken. The two starts only narrow the hours of the tour's type.
    """

    cdef readonly bint holds
    cdef FleetTiming timing
    cdef vector[Route] routes
    cdef vector[Vehicle] vehicles
    cdef vector[vector[int]] nodes
    cdef vector[int] slot_of

    # For the route being written: its windows leave room for its riders' other legs.
    cdef Problem problem
    cdef vector[Stop] stops
    cdef Vehicle vehicle
    cdef vector[int] route, times, trial
    cdef Shift shift

    def __init__(self, Instance instance, tours):
        cdef int slot, node
        self.timing, self.problem, self.holds = FleetTiming(instance), instance.problem, True
        self.stops.assign(self.problem.stops, self.problem.stops + self.problem.nodes)
        self.problem.stops = self.stops.data()
        self.routes.resize(len(tours))
        self.vehicles.resize(len(tours))
        self.slot_of.assign(self.problem.trips, -1)
        self.timing.attach(self.routes.data(), self.routes.size(), self.slot_of.data())
        for slot, (vehicle, nodes, breaks, first_start, last_start) in enumerate(tours):
            self.nodes.push_back(nodes)
            self.vehicles[slot] = instance.vehicles.at(vehicle)
            self.vehicles[slot].first_start = start_at_or_after(&self.vehicles[slot], first_start)
            self.vehicles[slot].last_start = min(self.vehicles[slot].last_start, <int>last_start)
            self.routes[slot].vehicle = &self.vehicles[slot]
            set_stops(&instance.problem, &self.routes[slot], self.nodes[slot].data(), self.nodes[slot].size())
            for node in self.nodes[slot]:
                self.slot_of[node % self.problem.trips] = slot
            self.timing.breaks_of(slot)[0] = breaks_from(breaks)
            self.holds = self.holds and self.timing.retime_as_it_is(slot)

    def written(self, bint end_early=False):
        """For each tour: shift start, shift end, breaks as (rule's number, start, at the next stop), and stop times.

        A paid shift is as short as it can be; with `end_early`, any other ends as early as it can. Each starts as late
        as it can without ending later, and its riders are aboard as briefly as they can be.
        """
        cdef int slot, number
        found = []
        for slot in range(<int>self.routes.size()):
            with nogil:
                self.write(slot, end_early)
            breaks = [
                (number, self.shift.break_start[number], self.shift.breaks.at[number] >= AFTER_DRIVE)
                for number in range(breaks_taken(&self.shift.breaks))
                if self.shift.breaks.at[number] != WAIVED
            ]
            found.append((self.shift.start, self.shift.end, breaks, self.times))
        return found

    cdef void write(self, int slot, bint end_early) noexcept nogil:
        cdef int position, first = 0, aboard = 0
        self.route, self.vehicle = self.nodes[slot], self.routes[slot].vehicle[0]
        self.narrow_windows()
        self.trial.resize(self.route.size())
        self.shift = shift_from(self.vehicle.first_start)
        self.shift.breaks = self.timing.breaks_of(slot)[0]
        self.times.clear()
        if not self.retime(0):
            return  # This happens only for a tour with no stops.
        if self.vehicle.rates.paid:
            self.shorten_shift()
        elif end_early and self.vehicle.break_count:
            self.advance_end()
        self.delay_start()
        for position in range(<int>self.route.size()):
            aboard += self.problem.loads[self.route[position]].trips
            if aboard == 0:
                self.shorten_rides(first, position)
                first = position + 1
        for position in range(<int>self.route.size()):
            self.timing.state[self.route[position]] = self.times[position]

    cdef void narrow_windows(self) noexcept nogil:
        cdef int trip, leg, trips = self.problem.trips
        cdef Stop* dropoff
        for trip in self.route:
            if trip >= trips:
                continue
            for leg in self.timing.earlier[trip]:
                if self.holds_up(leg, trip):
                    self.stops[trip].earliest = max(
                        self.stops[trip].earliest, self.timing.state[trips + leg] + self.stops[trips + leg].dwell
                    )
            dropoff = &self.stops[trips + trip]
            for leg in self.timing.later[trip]:
                if self.holds_up(trip, leg):
                    dropoff.latest = min(dropoff.latest, self.timing.state[leg] - dropoff.dwell)

    cdef bint holds_up(self, int earlier, int later) noexcept nogil:
        """Whether both legs are served, and the order of stops does not already keep them in order."""
        cdef int* first = self.route.data()
        cdef int* last = first + self.route.size()
        if self.slot_of[earlier] == self.slot_of[later]:
            return find(first, last, later) < find(first, last, self.problem.trips + earlier)
        return min(self.slot_of[earlier], self.slot_of[later]) >= 0

    cdef bint retime(self, int first_start) noexcept nogil:
        """Take the earliest timetable that starts no sooner, if there is one."""
        cdef Shift shift = self.shift
        shift.start = first_start
        if not time_route(
            &self.problem, &self.vehicle, self.route.data(), self.route.size(), NULL, self.timing.scratch.data(),
            self.trial.data(), &shift,
        ):
            return False
        self.shift, self.times = shift, self.trial
        return True

    cdef void shorten_shift(self) noexcept nogil:
        cdef int least = 0
        while least < self.shift.end - self.shift.start:
            self.vehicle.max_duration = (least + self.shift.end - self.shift.start) // 2
            if not self.retime(0):
                least = self.vehicle.max_duration + 1
        self.vehicle.max_duration = self.shift.end - self.shift.start

    cdef void advance_end(self) noexcept nogil:
        """The first places that were found for the breaks need not be those that end the shift soonest."""
        cdef int least = self.vehicle.first_start
        while least < self.shift.end:
            self.vehicle.latest_end = (least + self.shift.end) // 2
            if not self.retime(0):
                least = self.vehicle.latest_end + 1

    cdef void delay_start(self) noexcept nogil:
        cdef int middle, last = min(self.shift.end, self.vehicle.last_start)
        self.vehicle.latest_end = self.shift.end
        while self.shift.start + self.vehicle.step <= last:
            middle = (self.shift.start + last + 1) // 2
            if not self.retime(middle):
                last = middle - 1

    cdef void shorten_rides(self, int first, int last) noexcept nogil:
        """Delay each pickup of a block while that shortens the total ride, from the last pickup back."""
        cdef int position, low, high, middle
        cdef int64_t ridden, least = self.ridden_if(first, last, first, 0), before = IMPOSSIBLE
        while least < before:
            before = least
            for position in range(last - 1, first - 1, -1):
                if self.route[position] >= self.problem.trips or self.ridden_if(first, last, position, 1) > least:
                    continue
                low, high = 0, self.times[last] - self.times[position]
                while low < high:
                    middle = (low + high + 1) // 2
                    ridden = self.ridden_if(first, last, position, middle)
                    if ridden < self.ridden_if(first, last, position, middle - 1):
                        low = middle
                    else:
                        high = middle - 1
                ridden = self.ridden_if(first, last, position, low)
                if ridden < least:
                    least, self.times = ridden, self.trial

    cdef int64_t ridden_if(self, int first, int last, int position, int delay) noexcept nogil:
        """The block's time aboard with one stop delayed, whose times it leaves in `trial`. It may not end later."""
        cdef int index
        cdef int64_t total = 0
        self.trial = self.times
        self.trial[position] += delay
        if not time_block(
            &self.problem, &self.route[first], last - first + 1, self.timing.scratch.data(), &self.trial[first]
        ) or self.trial[last] > self.times[last]:
            return IMPOSSIBLE
        for index in range(first, last + 1):
            total -= self.problem.loads[self.route[index]].trips * self.trial[index]
        return total
