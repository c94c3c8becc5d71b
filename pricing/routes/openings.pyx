"""How little a rider's windows must move for all their legs to fit routes that keep their stops and their order.

Branch and bound, first over each leg's place and then over the moves. A leg whose move is still open has windows that
span all its moves, which relaxes each of them.
"""

from libc.stdint cimport int64_t
from libc.stdlib cimport abs
from libcpp.vector cimport vector

from pricing.model.instance cimport FOREVER, Stop
from pricing.routes.open_routes cimport MINUTE, Opening, OpenRoutes, Request, nearest_move

cdef enum:
    # Stops visited for each leg, after which the best fit so far stands.
    STEPS_A_LEG = 1000000


cdef class Openings(OpenRoutes):
    cdef vector[Request] requests
    cdef vector[int] floors        # By leg: the least that the later legs must move in all.
    cdef vector[Opening] placed    # The legs that are on the routes.
    cdef vector[Opening] fitted    # The same with their nearest moves.
    cdef vector[Opening] best
    cdef int best_total

    def nearest(self, vector[Request] requests, bint keep=False):
        """For each leg its move in minutes, its slot, and its pickup and drop-off times; or None.

        With `keep` the legs stay on the routes, at those times.
        """
        cdef int leg, total = 0, legs = requests.size()
        cdef vector[int] floors = vector[int](legs, 0)
        with nogil:
            for leg in range(legs - 1, 0, -1):
                total += self.search(vector[Request](1, requests[leg]), vector[int](1, 0))
                floors[leg - 1] = total
                if total >= FOREVER:
                    break
            if total < FOREVER:
                self.search(requests, floors)
        if self.best.empty():
            return None
        for leg in range(legs if keep else 0):
            self.insert(requests[leg].trip, &self.best[leg])
            self.pin(requests[leg].trip, self.best[leg].pickup_time)
            self.pin(requests[leg].trip + self.problem.trips, self.best[leg].dropoff_time)
            self.measure(self.best[leg].slot)
        return [(one.least_move, one.slot, one.pickup_time, one.dropoff_time) for one in self.best]

    cdef int search(self, vector[Request] requests, vector[int] floors) noexcept nogil:
        self.requests, self.floors, self.best_total = requests, floors, FOREVER
        self.steps_left = STEPS_A_LEG * <int64_t>requests.size()
        self.best.clear()
        self.place_next(0)
        return self.best_total

    cdef void place_next(self, int so_far) noexcept nogil:
        """The legs that are placed must move by `so_far` in all."""
        cdef int leg = self.placed.size(), trip = self.requests[leg].trip, total
        cdef int only = self.placed.back().slot if leg and self.requests[leg].stays else self.requests[leg].slot
        cdef vector[Opening] openings = self.openings_for(&self.requests[leg], only)
        cdef Opening opening
        for opening in openings:
            if so_far + abs(nearest_move(&opening)) + self.floors[leg] >= self.best_total or self.steps_left < 0:
                return
            self.insert(trip, &opening)
            self.placed.push_back(opening)
            total = self.least_total(self.best_total - self.floors[leg]) if self.keeps_links() else FOREVER
            if total + self.floors[leg] < self.best_total:
                if leg + 1 == <int>self.requests.size():
                    self.best, self.best_total = self.fitted, total
                else:
                    self.set_windows()
                    self.measure(opening.slot)
                    self.place_next(total)
            self.placed.pop_back()
            self.remove(&opening)
            if leg + 1 < <int>self.requests.size():
                self.set_windows()
                self.measure(opening.slot)

    cdef int least_total(self, int limit) noexcept nogil:
        """The least sum of the placed legs' moves, if it is below `limit`; they are then left in `fitted`."""
        cdef int leg, widest = 0, total = 0, middle, half, legs = self.placed.size()
        cdef vector[Opening] ranges = self.placed
        for leg in range(legs):
            total += abs(nearest_move(&ranges[leg]))
            if ranges[leg].most_move - ranges[leg].least_move > ranges[widest].most_move - ranges[widest].least_move:
                widest = leg
        if total >= limit or self.steps_left < 0 or not self.holds():
            return limit
        for leg in range(legs):
            self.placed[leg].least_move = self.placed[leg].most_move = nearest_move(&ranges[leg])
        if self.holds():
            self.fitted, limit = self.placed, total
        elif ranges[widest].least_move < ranges[widest].most_move:
            middle = ranges[widest].least_move + (ranges[widest].most_move - ranges[widest].least_move) // 2
            for half in range(2):
                self.placed = ranges
                if (half == 0) == (middle >= 0):
                    self.placed[widest].most_move = middle
                else:
                    self.placed[widest].least_move = middle + 1
                limit = self.least_total(limit)
        self.placed = ranges
        return limit

    cdef bint holds(self) noexcept nogil:
        """Time the placed legs' routes, each leg after the one before it, until none is delayed any more."""
        cdef int leg, _, ends, legs = self.placed.size()
        cdef bint delayed
        cdef const Request* request
        self.set_windows()
        for leg in range(1, legs):
            if self.requests[leg].follows and not self.opens_later(leg):
                return False
        for _ in range(legs + 1):
            delayed = False
            for leg in range(legs):
                request = &self.requests[leg]
                if leg and request.follows:
                    ends = self.placed[leg - 1].dropoff_time + self.stops[request[-1].trip + self.problem.trips].dwell
                    self.stops[request.trip].earliest = max(self.stops[request.trip].earliest, ends)
                if not self.time_slot(self.placed[leg].slot):
                    return False
            for leg in range(1, legs):
                ends = self.stops[self.requests[leg - 1].trip + self.problem.trips].dwell
                ends += self.placed[leg - 1].dropoff_time
                delayed |= self.requests[leg].follows and self.placed[leg].pickup_time < ends
            if not delayed:
                return True
        return False

    cdef bint opens_later(self, int leg) noexcept nogil:
        """Legs are ordered by their windows and then by their numbers, so a move must not carry one past another."""
        cdef const Request* request = &self.requests[leg]
        cdef int earlier = request[-1].pickup_earliest + MINUTE * self.placed[leg - 1].least_move
        cdef int later = request.pickup_earliest + MINUTE * self.placed[leg].most_move
        return later >= earlier + (request[-1].trip > request.trip)

    cdef bint time_slot(self, int slot) noexcept nogil:
        """The exact test. It notes the times of the placed legs that are on this route."""
        cdef int leg, trip
        if not self.keeps_times(slot):
            return False
        for leg in range(<int>self.placed.size()):
            if self.placed[leg].slot == slot:
                trip = self.requests[leg].trip
                self.placed[leg].pickup_time = self.times[self.position(slot, trip)]
                self.placed[leg].dropoff_time = self.times[self.position(slot, trip + self.problem.trips)]
        return True

    cdef bint keeps_links(self) noexcept nogil:
        """Whether the leg that was placed last keeps `same_vehicle` and `vehicle_waits`."""
        cdef int leg = self.placed.size() - 1, slot = self.placed[leg].slot
        cdef const Request* request = &self.requests[leg]
        if leg and request.stays:
            if self.position(slot, request.trip) < self.position(slot, request[-1].trip + self.problem.trips):
                return False
        return self.keeps_waiting(slot)

    cdef void set_windows(self) noexcept nogil:
        cdef int leg
        cdef const Request* request
        cdef Stop* pickup
        cdef Stop* dropoff
        for leg in range(<int>self.placed.size()):
            request = &self.requests[leg]
            pickup, dropoff = &self.stops[request.trip], &self.stops[request.trip + self.problem.trips]
            pickup.earliest = max(request.pickup_earliest + MINUTE * self.placed[leg].least_move, request.not_before)
            pickup.latest = request.pickup_latest + MINUTE * self.placed[leg].most_move
            dropoff.earliest = request.dropoff_earliest + MINUTE * self.placed[leg].least_move
            dropoff.latest = min(request.dropoff_latest + MINUTE * self.placed[leg].most_move, request.alight_by)
