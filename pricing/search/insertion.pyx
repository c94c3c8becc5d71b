"""The cheapest place for one trip in the routes of a plan.

Each place is first tested in constant time, by joining time-window segments (Vidal, Crainic, Gendreau and Prins 2013).
"""

cimport cython
from libc.math cimport INFINITY

from pricing.model.instance cimport NO_LEG, Vehicle, limits_time_aboard, may_take
from pricing.model.random_numbers cimport uniform
from pricing.model.travel cimport arrival, drive_back, drive_out, drives_at, least_time, travel
from pricing.routes.aboard cimport time_block
from pricing.routes.fleet_timing cimport linked_slot
from pricing.routes.route cimport Visit, add_trip, read_stops, stop_count, summarise
from pricing.routes.segments cimport NO_SHIFT, Prefix, Suffix, extend_forward, fits, join, loaded, on_time, wages
from pricing.search.gaps cimport Gap, hours_between, open_gaps
from pricing.search.plan cimport UNSERVED, is_move, may_assign

cdef enum:
    MEMOS = 32

# The cheapest place for one linked leg may leave none for the other, so it is overlooked far more often.
cdef double LINKED_BLINKS = 25
# A lower rate only breaks ties between whole schedules, and is not worth working out for each place.
cdef double LEAST_RIDE_RATE = 1e-3


@cython.final
cdef class Inserter:
    """Call `begin`, then `scan` for each slot worth a look; `best` holds the answer."""

    def __init__(self, Plan plan, bint symmetric, uint64_t seed):
        cdef int trip
        self.plan, self.problem, self.random = plan, plan.problem, seed
        self.index = GapIndex(plan)
        for trip in range(self.problem.trips):
            self.requests.push_back(request_for(self.problem, trip, self.index, symmetric))
        self.memos.assign(self.problem.trips * MEMOS, Memo(0, 0))

    cdef void begin(self, int trip) noexcept nogil:
        self.request = &self.requests[trip]
        self.best.slot, self.best.cost = UNSERVED, INFINITY

    cdef void scan(self, int slot) noexcept nogil:
        cdef const Route* route = &self.plan.routes[slot]
        cdef const OpenGaps* entry = open_gaps(self.index, route, slot, self.plan.is_touched[slot])
        self.plan.steps += 1
        if not entry.hours & self.request.pickup_hours:
            return
        cdef int trip = self.request.trip
        cdef Memo* memo = &self.memos[trip * MEMOS + (slot & (MEMOS - 1))]
        if memo.revision == route.revision and memo.floor >= self.best.cost:
            return
        if self.plan.has_homes and not may_assign(self.plan, trip, slot):
            return
        if self.problem.has_terms and not (
            may_take(self.problem, route.vehicle, trip)
            and linked_slot(self.problem, self.plan.slot_of.data(), trip, slot) == slot
        ):
            return
        self.overlooked = False
        self.scan_pickups(slot, entry)
        if not self.overlooked:
            memo[0] = Memo(route.revision, self.best.cost)

    cdef inline void scan_pickups(self, int slot, const OpenGaps* entry) noexcept nogil:
        """Tests as if drives took the least that they can, and leaves the rest to `scan_dropoffs`."""
        cdef const Request* request = self.request
        cdef const Stop* pickup = &request.pickup
        cdef const Gap* gap = entry.gaps.data()
        cdef const Gap* end = gap + entry.gaps.size()
        cdef int approach, onward, start, leave = pickup.earliest + pickup.dwell
        self.plan.steps += 3
        while gap != end and gap.arrive_by < leave:
            gap += 1
        while gap != end and gap.ready <= pickup.latest:
            self.plan.steps += 2
            approach = drive_back(&request.at_pickup, gap.place)
            start = max(pickup.earliest, gap.ready + quickest(self.problem, approach))
            if start <= min(pickup.latest, gap.arrive_by - pickup.dwell):
                onward = drive_out(&request.at_pickup, gap.next_place)
                if start + pickup.dwell + quickest(self.problem, onward) <= gap.arrive_by or not self.problem.metric:
                    self.scan_dropoffs(slot, gap.position, approach, onward)
            gap += 1

    cdef inline void scan_dropoffs(self, int slot, int pickup_after, int approach, int onward) noexcept nogil:
        """Carry the rider from stop to stop, and try the drop-off after each."""
        cdef const Problem* problem = self.problem
        cdef const Request* request = self.request
        cdef const Vehicle* vehicle = self.plan.shifts.vehicles[slot]
        cdef const Visit* visit = &self.plan.routes[slot].visits[pickup_after]
        cdef const Visit* last = &self.plan.routes[slot].visits.back()
        cdef const Stop* here = &request.pickup
        cdef Prefix carrying = extend_forward(problem, visit.prefix, &visit.stop, approach, here), alighted
        cdef int boarded = carrying.busy, dropoff_after = pickup_after
        cdef int length, ride, to_dropoff = request.direct, from_dropoff
        cdef double rate = vehicle.rates.driving
        cdef Insertion place
        # An empty route does not drive from depot to depot.
        cdef int saved = visit.onward if stop_count(&self.plan.routes[slot]) else 0
        cdef double cost = self.move_cost(slot) + rate * (approach + onward - saved)
        if not on_time(carrying, here):
            return
        while cost < self.best.cost and carrying.busy - boarded <= request.max_ride:
            self.plan.steps += 2
            if not fits(loaded(visit.load, request.party), vehicle.room):
                return
            visit += 1
            alighted = extend_forward(problem, carrying, here, to_dropoff, &request.dropoff)
            if on_time(alighted, &request.dropoff):
                if alighted.ready <= visit.suffix.arrive_by:
                    from_dropoff = drive_out(&request.at_dropoff, visit.stop.place)
                    place = Insertion(slot, pickup_after, dropoff_after, cost)
                    place.cost += rate * (to_dropoff + from_dropoff - onward)
                    ride = alighted.busy - request.dropoff.dwell - boarded
                    if place.cost < self.best.cost and ride <= request.max_ride:
                        length = join(problem, vehicle, alighted, &request.dropoff, from_dropoff, visit.suffix)
                        if length != NO_SHIFT:
                            self.consider(place, length, ride, alighted, from_dropoff)
            elif problem.metric:
                return
            if visit == last or arrival(problem, here, carrying.ready, onward) > visit.suffix.arrive_by:
                return
            carrying, here = extend_forward(problem, carrying, here, onward, &visit.stop), &visit.stop
            if carrying.ready > request.dropoff.latest:
                return
            onward, to_dropoff = visit.onward, drive_back(&request.at_dropoff, visit.stop.place)
            dropoff_after += 1

    cdef void consider(self, Insertion place, int length, int ride, Prefix alighted, int onward) noexcept nogil:
        """A place that passes the quick tests, with its cost of driving, its shift's length and its own ride.

        `alighted` is the route up to the new drop-off, and `onward` the drive from there.
        """
        cdef const Route* route = &self.plan.routes[place.slot]
        place.cost += wages(route.vehicle, length) - route.wages + self.problem.ride_rate * ride
        if self.problem.ride_rate >= LEAST_RIDE_RATE and place.cost < self.best.cost:
            place.cost = max(place.cost, self.with_rides(place))
        if self.plan.shifts.plans_starts and place.cost < self.best.cost:
            place.cost += self.lateness_cost(place, alighted, onward)
        if place.cost < self.best.cost and self.admits(place.slot, place.pickup_after, place.dropoff_after):
            self.best = place

    cdef inline double move_cost(self, int slot) noexcept nogil:
        return self.plan.move_cost if self.plan.has_homes and is_move(self.plan, self.request.trip, slot) else 0

    cdef double lateness_cost(self, Insertion place, Prefix alighted, int onward) noexcept nogil:
        """The price of the late stops that a place adds. Infinite if its shift finds no vehicle, or is too risky."""
        cdef const Stop* dropoff = &self.request.dropoff
        cdef Suffix rest = self.plan.routes[place.slot].visits[place.dropoff_after + 1].suffix
        cdef int busy = alighted.busy + least_time(self.problem, dropoff, onward)
        cdef int ready = max(rest.finish, arrival(self.problem, dropoff, alighted.ready, onward) + rest.remaining)
        cdef Prefix whole = Prefix(ready, busy + rest.remaining, min(alighted.start_by, rest.arrive_by - busy))
        cdef double price = self.plan.late_price
        cdef double late = self.plan.shifts.late_stops_added(
            self.request.trip, place, whole, (self.best.cost - place.cost) / price
        )
        self.plan.steps += 10
        # Another route's change can free a vehicle.
        self.overlooked |= late == INFINITY and self.plan.shifts.occupancy is not None
        return price * late

    cdef double with_rides(self, Insertion place) noexcept nogil:
        """The cost of a place, with what it adds to everyone's time aboard."""
        self.trial = self.plan.routes[place.slot]
        self.trial.vehicle = self.plan.shifts.vehicles[place.slot]
        add_trip(self.problem, &self.trial, self.request.trip, place.pickup_after, place.dropoff_after)
        summarise(self.problem, &self.trial)
        self.plan.steps += 2 * self.trial.visits.size()
        return self.move_cost(place.slot) + self.trial.cost - self.plan.routes[place.slot].cost

    cdef bint admits(self, int slot, int pickup_after, int dropoff_after) noexcept nogil:
        """Unless this place is overlooked, the tests that take more than constant time."""
        cdef double blink = max(self.blink, min(0.5, LINKED_BLINKS * self.blink)) if self.request.linked else self.blink
        if uniform(&self.random) <= blink:
            self.overlooked = True
            return False
        if limits_time_aboard(self.problem):
            if not self.block_holds(&self.plan.routes[slot], pickup_after, dropoff_after):
                return False
        if not self.plan.timed_always:
            return True
        # With legs to keep in order, the answer depends on other routes too.
        self.overlooked |= self.problem.leg_pairs > 0
        cdef int trip = self.request.trip, before = self.plan.slot_of[trip]
        cdef size_t mark = self.plan.timing.trail.size()
        read_stops(&self.plan.routes[slot], &self.nodes)
        self.nodes.insert(self.nodes.begin() + dropoff_after, self.problem.trips + trip)
        self.nodes.insert(self.nodes.begin() + pickup_after, trip)
        self.plan.steps += 2 * self.nodes.size()
        self.plan.slot_of[trip] = slot
        cdef const Vehicle* pinned = self.plan.routes[slot].vehicle
        self.plan.routes[slot].vehicle = self.plan.shifts.vehicles[slot]
        cdef bint holds = self.plan.timing.retime(slot, self.nodes.data(), self.nodes.size())
        self.plan.slot_of[trip], self.plan.routes[slot].vehicle = before, pinned
        self.plan.timing.undo(mark)
        return holds

    cdef bint block_holds(self, const Route* route, int pickup_after, int dropoff_after) noexcept nogil:
        """Limits on rides and idling reach no further than the nearest points at which the vehicle is empty."""
        cdef const Problem* problem = self.problem
        cdef const Visit* visits = route.visits.data()
        cdef int index, node, first = pickup_after, last = dropoff_after
        while visits[first].load.trips:
            first -= 1
        while visits[last].load.trips:
            last += 1
        self.nodes.clear()
        self.times.clear()
        for index in range(first, last + 1):
            if index > first:
                self.nodes.push_back(visits[index].node)
            if index == pickup_after:
                self.nodes.push_back(self.request.trip)
            if index == dropoff_after:
                self.nodes.push_back(self.request.trip + problem.trips)
        for node in self.nodes:
            self.times.push_back(problem.stops[node].earliest)
        cdef int drive = travel(problem, visits[first].node, self.nodes[0])
        self.times[0] = max(self.times[0], arrival(problem, &visits[first].stop, visits[first].prefix.ready, drive))
        self.plan.steps += 2 * self.nodes.size()
        return time_block(problem, self.nodes.data(), self.nodes.size(), &self.plan.timing.scratch[0], &self.times[0])


cdef inline int quickest(const Problem* problem, int drive) noexcept nogil:
    return drive if problem.plain_drives else <int>(drive * problem.pace.fastest)


cdef Request request_for(const Problem* problem, int trip, GapIndex index, bint symmetric) noexcept:
    cdef Request request
    request.trip, request.max_ride = trip, problem.max_ride[trip]
    request.pickup, request.dropoff = problem.stops[trip], problem.stops[problem.trips + trip]
    request.party, request.direct = problem.loads[trip], travel(problem, trip, problem.trips + trip)
    request.at_pickup = drives_at(problem, request.pickup.place, symmetric)
    request.at_dropoff = drives_at(problem, request.dropoff.place, symmetric)
    request.pickup_hours = hours_between(index, request.pickup.earliest, request.pickup.latest)
    request.linked = problem.has_terms and max(problem.terms[trip].leg_before, problem.terms[trip].leg_after) != NO_LEG
    return request
