"""The cheapest place for one trip in the routes of a plan."""

cimport cython
from libc.math cimport INFINITY

from pricing.model.instance cimport FOREVER, Vehicle, start_at_or_before
from pricing.model.random_numbers cimport uniform
from pricing.routes.route cimport Route, Visit, stop_count
from pricing.search.plan cimport UNSERVED

cdef enum:
    MEMOS = 32


@cython.final
cdef class Inserter:
    """Call `begin`, then `scan` for each slot worth a look; `best` holds the answer."""

    def __init__(self, Plan plan, bint symmetric, uint64_t seed):
        self.plan, self.problem, self.symmetric, self.random = plan, plan.problem, symmetric, seed
        self.memos.assign(self.problem.trips * MEMOS, Memo(0, 0))

    cdef void begin(self, int trip) noexcept nogil:
        cdef const Problem* problem = self.problem
        cdef Request* request = &self.request
        request.trip, request.max_ride = trip, problem.max_ride[trip]
        request.pickup, request.dropoff = problem.stops[trip], problem.stops[problem.trips + trip]
        request.from_pickup = problem.travel + <Py_ssize_t>request.pickup.place * problem.places
        request.from_dropoff = problem.travel + <Py_ssize_t>request.dropoff.place * problem.places
        request.direct = request.from_pickup[request.dropoff.place]
        if self.symmetric:
            request.to_pickup, request.to_dropoff, request.stride = request.from_pickup, request.from_dropoff, 1
        else:
            request.to_pickup = problem.travel + request.pickup.place
            request.to_dropoff = problem.travel + request.dropoff.place
            request.stride = problem.places
        self.best.slot, self.best.cost = UNSERVED, INFINITY

    cdef void scan(self, int slot) noexcept nogil:
        cdef Memo* memo = &self.memos[self.request.trip * MEMOS + (slot & (MEMOS - 1))]
        cdef unsigned int revision = self.plan.routes[slot].revision
        self.plan.steps += 1
        if memo.revision == revision and memo.floor >= self.best.cost:
            return
        self.overlooked = False
        self.scan_pickups(slot)
        if not self.overlooked:
            memo[0] = Memo(revision, self.best.cost)

    cdef inline void scan_pickups(self, int slot) noexcept nogil:
        cdef const Request* request = &self.request
        cdef const Route* route = &self.plan.routes[slot]
        cdef const Visit* visits = route.visits.data()
        cdef int last = stop_count(route), home = self.plan.home[request.trip], position, approach
        cdef int leave = request.pickup.earliest + request.pickup.dwell
        # The least that the pickup delays the next stop. A detour can save time where roads are not metric.
        cdef int delay = request.pickup.dwell if self.problem.travel == self.problem.shortest else -FOREVER
        self.plan.steps += 3
        if visits[0].ready > request.pickup.latest or visits[last + 1].arrive_by < request.dropoff.earliest:
            return
        cdef double toll = self.plan.move_cost if home != UNSERVED and home != slot else 0
        if last == 0:
            toll += visits[0].onward  # An empty route drives nothing, whatever the matrix says of depot to depot.
        for position in range(max(route.locked, first_gap_open_at(visits, last, leave)), last + 1):
            if visits[position].ready > request.pickup.latest:
                break
            self.plan.steps += 2
            if visits[position].ready + visits[position].onward + delay > visits[position + 1].arrive_by:
                continue
            approach = request.to_pickup[visits[position].place * request.stride]
            if visits[position].ready + approach > request.pickup.latest:
                continue
            self.scan_dropoffs(slot, position, toll + approach - visits[position].onward)

    cdef inline void scan_dropoffs(self, int slot, int pickup_after, double cost) noexcept nogil:
        """Carry the rider from stop to stop, and try the drop-off after each."""
        cdef const Request* request = &self.request
        cdef const Vehicle* vehicle = self.plan.routes[slot].vehicle
        cdef const Visit* visit = &self.plan.routes[slot].visits[pickup_after]
        cdef const Visit* last = &self.plan.routes[slot].visits.back()
        cdef int approach = request.to_pickup[visit.place * request.stride]
        cdef int ready = max(visit.ready + approach, request.pickup.earliest) + request.pickup.dwell
        cdef int start_by = min(visit.start_by, request.pickup.latest - visit.busy - approach)
        cdef int busy = visit.busy + approach + request.pickup.dwell
        cdef int boarded = busy, dropoff_after = pickup_after
        cdef int onward = request.from_pickup[visit[1].place], to_dropoff = request.direct, from_dropoff
        cdef double total
        cost += onward
        while cost < self.best.cost and busy - boarded <= request.max_ride:
            self.plan.steps += 2
            if visit.seats + request.pickup.seats > vehicle.seats:
                return
            if visit.wheelchairs + request.pickup.wheelchairs > vehicle.wheelchairs:
                return
            from_dropoff = request.from_dropoff[visit[1].place]
            total = cost + to_dropoff + from_dropoff - onward
            if (
                total < self.best.cost
                and busy + to_dropoff - boarded <= request.max_ride
                and can_finish(
                    vehicle, &request.dropoff, visit + 1, ready + to_dropoff, busy + to_dropoff, start_by, from_dropoff
                )
                and self.admits(slot, pickup_after, dropoff_after)
            ):
                self.best = Insertion(slot, pickup_after, dropoff_after, total)
            visit += 1
            if visit == last or ready + onward > visit.arrive_by:
                return
            start_by = min(start_by, visit.latest - busy - onward)
            ready = max(ready + onward, visit.earliest) + visit.dwell
            if ready > request.dropoff.latest:
                return
            busy += onward + visit.dwell
            onward, to_dropoff = visit.onward, request.to_dropoff[visit.place * request.stride]
            dropoff_after += 1

    cdef bint admits(self, int slot, int pickup_after, int dropoff_after) noexcept nogil:
        """Unless this place is overlooked, the full test: of ride limits, breaks and the order of legs."""
        if uniform(&self.random) <= self.blink:
            self.overlooked = True
            return False
        if not self.plan.exact:
            return True
        # With legs to keep in order, the answer depends on other routes too.
        self.overlooked |= self.problem.leg_pairs > 0
        cdef int trip = self.request.trip
        cdef size_t mark = self.plan.timing.trail.size()
        self.plan.read_route(slot, &self.nodes)
        self.nodes.insert(self.nodes.begin() + dropoff_after, self.problem.trips + trip)
        self.nodes.insert(self.nodes.begin() + pickup_after, trip)
        self.plan.steps += 2 * self.nodes.size()
        self.plan.slot_of[trip] = slot
        cdef bint holds = self.plan.timing.retime(slot, self.nodes.data(), self.nodes.size())
        self.plan.slot_of[trip] = UNSERVED
        self.plan.timing.undo(mark)
        return holds


cdef inline int first_gap_open_at(const Visit* visits, int last, int time) noexcept nogil:
    """The first visit whose successor may be reached as late as `time`, by bisection without branches."""
    cdef int low = 0, count = last + 1, half
    while count > 1:
        half = count >> 1
        low += half * (visits[low + half].arrive_by < time)
        count -= half
    return low


cdef inline bint can_finish(
    const Vehicle* vehicle, const Stop* dropoff, const Visit* following, int arrival, int busy, int start_by, int onward
) noexcept nogil:
    """Whether the drop-off, the rest of the route and some shift all fit."""
    cdef int ready = max(arrival, dropoff.earliest)
    if ready > dropoff.latest or ready + dropoff.dwell + onward > following.arrive_by:
        return False
    start_by = min(start_by, dropoff.latest - busy)
    ready, busy = ready + dropoff.dwell + onward, busy + dropoff.dwell + onward
    cdef int start = start_at_or_before(vehicle, min(start_by, following.arrive_by - busy))
    cdef int end = max(following.finish, max(ready, start + busy) + following.remaining)
    return start >= vehicle.first_start and end - start <= vehicle.max_duration
