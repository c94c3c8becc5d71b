"""When each route's shift starts and ends.

On most days the search leaves that to the timetable. With random delays an earlier start makes stops less likely to be
late; with a limit on the vehicles out at once the shifts must fit beside each other; and where a rider's legs wait for
each other, shortening one paid shift can lengthen another. The start is then part of the plan. `estimate` chooses it
from the route's summaries after each change, and `confirm` puts it to the exact test before a move is accepted.
`confirm` also finds the true wages where breaks or rush hours lengthen a shift.
"""

cimport cython
from libc.math cimport INFINITY, log

from pricing.model.instance cimport FOREVER, limits_time_aboard, start_at_or_after, start_at_or_before
from pricing.model.random_numbers cimport uniform
from pricing.routes.route cimport stop_count, summable
from pricing.routes.segments cimport wages

# In seconds. Under random delays, the lead of a shift whose time costs nothing; and the mean of the leads tried.
cdef int FREE_LEAD = 3600, MEAN_LEAD = 900
cdef double NO_LEAD_SHARE = 0.2
cdef Interval NO_HOURS = Interval(0, -1), ALWAYS = Interval(-FOREVER, FOREVER)


@cython.final
cdef class Shifts:
    """`busy` holds the (start, end) of other shifts that count against `max_at_once`, which is FOREVER for none."""

    def __init__(self, FleetTiming timing, Lateness lateness, int max_at_once, busy, Wages accuracy):
        cdef const Problem* problem = timing.problem
        cdef bint paid = accuracy != ESTIMATED and any(
            [problem.vehicles[kind].rates.paid > 0 for kind in range(problem.vehicle_types)]
        )
        cdef bint stretched = problem.has_breaks or problem.pace.count > 0
        self.problem, self.timing, self.lateness, self.paid = problem, timing, lateness, paid
        if max_at_once < FOREVER:
            self.occupancy = Occupancy(max_at_once)
            for start, end in busy:
                self.occupancy.add(Interval(start, end))
        self.plans_starts = lateness is not None or self.occupancy is not None
        self.plans_starts |= paid and accuracy == JOINT and problem.leg_pairs > 0
        self.varies_starts = self.occupancy is not None or (lateness is not None and paid)
        if self.plans_starts:
            self.needs_confirming = stretched or problem.leg_pairs > 0 or limits_time_aboard(problem)
        else:
            self.needs_confirming = stretched and paid
        self.in_use = self.plans_starts or self.needs_confirming

    cdef void attach(self, Route* routes, int slots, int64_t* steps) noexcept:
        cdef int slot
        self.routes, self.steps = routes, steps
        self.duties.resize(slots)
        self.saved.resize(slots)
        for slot in range(slots):
            self.vehicles.push_back(routes[slot].vehicle)
            self.duties[slot].hours, self.duties[slot].wanted = NO_HOURS, NO_START
            self.duties[slot].forecasts.resize(1)
            if self.lateness is not None:
                self.duties[slot].lead = MEAN_LEAD if self.varies_starts else FREE_LEAD

    cdef void save(self, int slot) noexcept nogil:
        self.saved[slot] = self.duties[slot]
        self.duties[slot].wanted = NO_START

    cdef void restore(self, int slot) noexcept nogil:
        cdef Duty* duty = &self.duties[slot]
        self.release(slot)
        duty[0] = self.saved[slot]
        if self.occupancy is not None:
            self.occupancy.add(duty.hours)
        if duty.confirmed and self.plans_starts:
            self.routes[slot].vehicle = &duty.pinned

    cdef void release(self, int slot) noexcept nogil:
        """Forget the shift of a route that has changed."""
        cdef Duty* duty = &self.duties[slot]
        if self.occupancy is not None:
            self.occupancy.remove(duty.hours)
        duty.hours, duty.extra_wages, duty.late, duty.too_risky, duty.confirmed = NO_HOURS, 0, 0, 0, False
        self.routes[slot].vehicle = self.vehicles[slot]

    cdef void vary_start(self, int slot, uint64_t* random) noexcept nogil:
        """A later start helps only to let another shift end first."""
        cdef int lead = 0 if uniform(random) < NO_LEAD_SHARE else <int>(-MEAN_LEAD * log(uniform(random)))
        self.duties[slot].lead = -lead if self.occupancy is not None and uniform(random) < 0.4 else lead

    cdef bint estimate(self, int slot) noexcept nogil:
        """Give hours to a released route whose summaries are up to date. Returns whether any may keep the rules."""
        cdef Route* route = &self.routes[slot]
        cdef Duty* duty = &self.duties[slot]
        cdef Prefix whole = route.visits.back().prefix
        cdef Interval hours
        cdef Shift untimed
        cdef int number
        if not route.valid or stop_count(route) == 0:
            if self.lateness is not None:
                self.lateness.forecast(route, route.vehicle.first_start, NULL, &duty.forecasts)
            return route.valid
        whole.start_by = min(whole.start_by, route.visits[0].suffix.arrive_by)
        cdef bint fits = self.choose_hours(slot, whole, route.visits[1].node, &hours)
        if fits and duty.wanted != NO_START and self.varies_starts:
            duty.lead = latest_free_start(route.vehicle, whole) - hours.start
        untimed.breaks = self.timing.breaks_of(slot)[0]
        for number in range(route.vehicle.break_count):
            untimed.break_start[number] = 0
        self.adopt(slot, hours if fits else NO_HOURS, &untimed)
        return fits

    cdef bint choose_hours(self, int slot, Prefix whole, int first_stop, Interval* hours) noexcept nogil:
        """For a route with this summary, the shift nearest to the duty's lead among those that have a vehicle."""
        cdef const Vehicle* vehicle = self.vehicles[slot]
        cdef const Duty* duty = &self.duties[slot]
        cdef int first = start_at_or_after(vehicle, whole.ready - vehicle.max_duration), low, high, start
        cdef int last = start_at_or_before(vehicle, min(whole.start_by, vehicle.latest_end - whole.busy))
        cdef int best = latest_free_start(vehicle, whole) - duty.lead, missed_by = FOREVER
        if self.lateness is not None and duty.lead > 0:
            best = max(best, min(best + duty.lead, self.lateness.safe_start(vehicle.depot, first_stop)))
        best = start_at_or_before(vehicle, best if duty.wanted == NO_START else duty.wanted)
        cdef Interval free = ALWAYS if self.occupancy is None else self.occupancy.free_from(whole.ready - 1, duty.hours)
        while free.start <= last:
            low = max(first, start_at_or_after(vehicle, free.start))
            high = min(last, start_at_or_before(vehicle, free.end - whole.busy))
            start = max(low, min(high, best))
            if low <= high and abs(start - best) < missed_by:
                hours[0], missed_by = Interval(start, max(whole.ready, start + whole.busy)), abs(start - best)
            if free.end > last:
                break
            free = self.occupancy.free_from(free.end, duty.hours)
        return missed_by < FOREVER

    cdef void adopt(self, int slot, Interval hours, const Shift* shift) noexcept nogil:
        """Record a released route's hours, and what follows from them."""
        cdef const Route* route = &self.routes[slot]
        cdef Duty* duty = &self.duties[slot]
        duty.hours = hours
        if self.paid:
            duty.extra_wages = summable(max(0.0, wages(route.vehicle, hours.end - hours.start) - route.wages))
        if self.occupancy is not None:
            self.occupancy.add(hours)
        if self.lateness is not None:
            duty.too_risky = self.lateness.forecast(route, hours.start, shift, &duty.forecasts)
            self.steps[0] += 3 * route.visits.size()
            duty.late = summable(duty.forecasts.back().late)

    cdef double late_stops_added(self, int trip, Insertion place, Prefix whole, double most) noexcept nogil:
        """Of an insertion after which the route has this summary. Infinite if no shift fits, or above `most`."""
        cdef const Route* route = &self.routes[place.slot]
        cdef Interval hours
        cdef int first_stop = route.visits[1].node if place.pickup_after else trip
        if not self.choose_hours(place.slot, whole, first_stop, &hours):
            return INFINITY
        if self.lateness is None:
            return 0
        return self.lateness.added_by(route, self.duties[place.slot].forecasts.data(), hours.start, trip, place, most)

    cdef bint confirm(self, int slot) noexcept nogil:
        """Find an exact timetable near the estimate, and take its hours. Returns whether there is one."""
        cdef Route* route = &self.routes[slot]
        cdef Duty* duty = &self.duties[slot]
        cdef int start = duty.hours.start
        if stop_count(route) == 0:
            return True
        self.release(slot)
        self.room = ALWAYS if self.occupancy is None else self.occupancy.free_from(start, NO_HOURS)
        duty.pinned, route.vehicle = route.vehicle[0], &duty.pinned
        duty.pinned.latest_end = min(duty.pinned.latest_end, self.room.end)
        cdef bint shortest = duty.lead == 0 and duty.wanted == NO_START and self.paid and route.vehicle.rates.paid > 0
        cdef bint found
        if shortest or not self.plans_starts:
            found = self.find_shortest(slot)
        else:
            found = self.find_nearest(slot, start)
        if found and self.plans_starts:
            # Another route's change may delay this one's stops through a rider's legs, but not move its shift.
            duty.pinned.first_start = duty.pinned.last_start = self.shift.start
            duty.pinned.max_duration = self.shift.end - self.shift.start
            if self.problem.leg_pairs and not self.timing.retime_as_it_is(slot):
                found = False
        if not (found and self.plans_starts):
            route.vehicle = self.vehicles[slot]
        duty.confirmed = found
        if found:
            self.adopt(slot, Interval(self.shift.start, self.shift.end), &self.shift)
        return found

    cdef bint find_nearest(self, int slot, int start) noexcept nogil:
        """The first shift from `start` on, or else the last one before it."""
        cdef const Vehicle* vehicle = self.vehicles[slot]
        cdef int middle, last = start - 1
        if self.probe(slot, start, vehicle.max_duration):
            return True
        if not self.probe(slot, 0, vehicle.max_duration):
            return False
        while self.shift.start + vehicle.step <= last:
            middle = (self.shift.start + last + 1) // 2
            if not self.probe(slot, middle, vehicle.max_duration):
                last = middle - 1
        return True

    cdef bint find_shortest(self, int slot) noexcept nogil:
        """Shorter than the least that is paid is no better."""
        cdef const Vehicle* vehicle = self.vehicles[slot]
        cdef Prefix whole = self.routes[slot].visits.back().prefix
        cdef int middle, least = max(whole.busy, whole.ready - start_at_or_before(vehicle, whole.start_by))
        least = min(vehicle.max_duration, max(least, vehicle.rates.least_paid) if vehicle.rates.paid else FOREVER)
        if self.probe(slot, 0, least):
            return True
        if not self.probe(slot, 0, vehicle.max_duration):
            return False
        # The latest start with the same breaks is most often the best, and then two probes show it.
        middle = self.timing.shift_length(slot)
        if middle < self.shift.end - self.shift.start:
            self.probe(slot, 0, middle)
        middle = self.shift.end - self.shift.start - 1
        while least < middle:
            if not self.probe(slot, 0, middle):
                least = middle
            middle = (least + self.shift.end - self.shift.start) // 2
        return True

    cdef bint probe(self, int slot, int first_start, int max_duration) noexcept nogil:
        """The exact test, within `room` and these limits. On success `shift` is the earliest that passes."""
        cdef Duty* duty = &self.duties[slot]
        cdef size_t mark = self.timing.trail.size()
        duty.pinned.first_start = start_at_or_after(self.vehicles[slot], max(first_start, self.room.start))
        duty.pinned.max_duration = max_duration
        self.steps[0] += 2 * self.routes[slot].visits.size()
        cdef bint holds = self.timing.retime_as_it_is(slot)
        if holds and self.problem.leg_pairs:
            holds = self.timing.time_one(slot, self.timing.own_nodes.data(), self.timing.own_nodes.size())
        if holds:
            self.shift = self.timing.shift
        if self.problem.leg_pairs or not holds:
            self.timing.undo(mark)
        return holds


cdef inline int latest_free_start(const Vehicle* vehicle, Prefix whole) noexcept nogil:
    """The latest start, on the grid or off it, that does not make the shift end later."""
    return min(whole.ready - whole.busy, whole.start_by, vehicle.last_start)
