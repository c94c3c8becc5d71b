"""The search's working schedule: routes that change in place, and can be changed back."""

cimport cython

from pricing.model.instance cimport limits_time_aboard
from pricing.routes.route cimport add_trip, cut_trip, read_stops, set_stops, stop_count, summable, summarise
from pricing.search.lateness cimport Lateness
from pricing.search.shifts cimport Wages


@cython.final
cdef class Plan:
    """Starts empty. A slot is one vehicle's place in the plan.

    By slot, `vehicles` gives its type and `starts` its shift's fixed start, or -1. By trip, a negative `weight` means
    that it is never served; `home` and `stays` are described in plan.pxd. The last four go to Shifts.
    """

    def __init__(
        self, Instance instance, vector[int] vehicles, vector[int] starts, vector[int64_t] weight, vector[int] home,
        vector[char] stays, int64_t move_cost, int max_moves, Lateness lateness, int max_at_once, busy,
        Wages accuracy,
    ):
        cdef int slot, trip, rider
        self.instance, self.problem = instance, &instance.problem
        self.timed_always = self.problem.needs_exact_test
        self.timed_at_last = not self.timed_always and (limits_time_aboard(self.problem) or self.problem.pace.count > 0)
        self.home, self.stays, self.move_cost, self.max_moves = home, stays, move_cost, max_moves
        self.has_homes = any([slot != UNSERVED for slot in home])
        self.is_empty.assign(vehicles.size(), False)
        self.slot_of.assign(self.problem.trips, UNSERVED)
        self.penalty.assign(self.problem.trips, 0)
        self.pinned.assign(self.problem.trips, False)
        self.routes.resize(vehicles.size())
        self.saved.resize(vehicles.size())
        self.fixed.resize(vehicles.size())
        self.is_touched.assign(vehicles.size(), False)
        for slot in range(<int>vehicles.size()):
            self.routes[slot].vehicle, self.routes[slot].locked = &self.problem.vehicles[vehicles[slot]], 0
            if starts[slot] >= 0:
                self.fixed[slot] = self.routes[slot].vehicle[0]
                self.fixed[slot].first_start = self.fixed[slot].last_start = starts[slot]
                self.routes[slot].vehicle = &self.fixed[slot]
            set_stops(self.problem, &self.routes[slot], NULL, 0)
            self.refresh_summaries(slot)
        for trip in range(self.problem.trips):
            rider = self.problem.rider[trip]
            if rider >= <int>self.legs.size():
                self.legs.resize(rider + 1)
                self.rider_weight.resize(rider + 1, 0)
            self.legs[rider].push_back(trip)
            if weight[trip] < 0 or self.rider_weight[rider] < 0:
                self.rider_weight[rider] = -1
            else:
                self.rider_weight[rider] += weight[trip]
        for rider in range(<int>self.legs.size()):
            self.missing.push_back(self.legs[rider].size())
            self.waiting_at.push_back(self.waiting.size())
            if self.rider_weight[rider] >= 0 and self.missing[rider]:
                self.waiting.push_back(rider)
        self.timing = FleetTiming(instance)
        self.timing.attach(self.routes.data(), self.routes.size(), self.slot_of.data())
        self.shifts = Shifts(self.timing, lateness, max_at_once, busy, accuracy)
        self.shifts.attach(self.routes.data(), self.routes.size(), &self.steps)

    cdef void touch(self, int slot) noexcept nogil:
        if not self.is_touched[slot]:
            self.is_touched[slot] = True
            self.touched.push_back(slot)
            self.saved[slot] = self.routes[slot]
            if self.shifts.in_use:
                self.shifts.save(slot)

    cdef void assign(self, int trip, int slot) noexcept nogil:
        self.moved.push_back(trip)
        self.moved.push_back(self.slot_of[trip])
        self.account(trip, slot)

    cdef void account(self, int trip, int slot) noexcept nogil:
        """Note that the trip is now on `slot`, in the totals and the waiting list."""
        cdef int before = self.slot_of[trip], rider = self.problem.rider[trip]
        cdef int moves = is_move(self, trip, slot) - is_move(self, trip, before)
        cdef int change = (slot != UNSERVED) - (before != UNSERVED)
        cdef int taxis = (slot == TAXI) - (before == TAXI)
        self.slot_of[trip] = slot
        self.totals.in_vans += change - taxis
        if taxis:
            self.totals.taxis += taxis
            self.totals.cost += taxis * summable(self.problem.fare[trip])
        if moves:
            self.totals.moves += moves
            self.totals.cost += moves * self.move_cost
        self.missing[rider] -= change
        self.totals.partial += change
        self.totals.penalty += change * self.penalty[trip]
        if change == 0 or self.missing[rider] != (change < 0) or self.rider_weight[rider] < 0:
            return
        self.totals.weight += change * self.rider_weight[rider]
        self.totals.partial -= change * <int>self.legs[rider].size()
        if change < 0:
            self.waiting_at[rider] = self.waiting.size()
            self.waiting.push_back(rider)
        else:
            self.waiting[self.waiting_at[rider]] = self.waiting.back()
            self.waiting_at[self.waiting.back()] = self.waiting_at[rider]
            self.waiting.pop_back()

    cdef void insert(self, int trip, const Insertion* insertion) noexcept nogil:
        self.assign(trip, insertion.slot)
        if insertion.slot != TAXI:
            self.touch(insertion.slot)
            add_trip(self.problem, &self.routes[insertion.slot], trip, insertion.pickup_after, insertion.dropoff_after)
            self.refresh(insertion.slot)

    cdef void remove(self, int trip) noexcept nogil:
        """The route needs a `refresh` afterwards."""
        cdef int slot = self.slot_of[trip]
        self.assign(trip, UNSERVED)
        if slot != TAXI:
            self.touch(slot)
            cut_trip(self.problem, &self.routes[slot], trip)

    cdef bint drop_rider(self, int rider) noexcept nogil:
        """Take out the legs that a rider still has. Fails if one has begun."""
        cdef int leg, slot
        for leg in self.legs[rider]:
            slot = self.slot_of[leg]
            if slot != UNSERVED:
                if self.pinned[leg]:
                    return False
                self.remove(leg)
            if slot >= 0:
                self.refresh(slot)
        return True

    cdef void remove_forbidden_moves(self, int slot, vector[int]* removed) noexcept nogil:
        """After `fill_route`, take out the trips that are locked to another slot or exceed the limit on moves."""
        cdef int node
        cdef vector[int] nodes
        if self.totals.moves:
            read_stops(&self.routes[slot], &nodes)
        for node in nodes:
            if node < self.problem.trips and is_move(self, node, slot) and not self.pinned[node]:
                if self.stays[node] or self.totals.moves > self.max_moves:
                    self.remove(node)
                    removed.push_back(node)

    cdef void clear_route(self, int slot) noexcept nogil:
        cdef int index, node
        self.touch(slot)
        for index in range(stop_count(&self.routes[slot])):
            node = self.routes[slot].visits[index + 1].node
            if node < self.problem.trips:
                self.assign(node, UNSERVED)
        if self.shifts.in_use:
            self.count(slot, -1)
            self.shifts.release(slot)
            self.count(slot, 1)
        set_stops(self.problem, &self.routes[slot], NULL, 0)

    cdef void fill_route(self, int slot, const int* nodes, int length) noexcept nogil:
        """Give a cleared route these stops of unserved trips. It needs a `refresh` afterwards."""
        cdef int index
        for index in range(length):
            if nodes[index] < self.problem.trips:
                self.assign(nodes[index], slot)
        set_stops(self.problem, &self.routes[slot], nodes, length)

    cdef bint refresh(self, int slot) noexcept nogil:
        """Bring a changed route's summaries up to date, and say whether it may be valid."""
        cdef Route* route = &self.routes[slot]
        if not self.is_touched[slot]:
            return route.valid
        self.count(slot, -1)
        if self.shifts.in_use:
            self.shifts.release(slot)
        self.refresh_summaries(slot)
        self.steps += route.visits.size()
        if self.timed_always and route.valid:
            route.valid = self.is_on_time(slot)
        if self.shifts.plans_starts:
            route.valid = self.shifts.estimate(slot)
        self.count(slot, 1)
        return route.valid and not self.shifts.duties[slot].too_risky

    cdef bint holds(self, int slot) noexcept nogil:
        """Whether a refreshed route keeps every rule. Its cost is exact only after this."""
        cdef Route* route = &self.routes[slot]
        if not self.shifts.needs_confirming:
            if route.valid and self.timed_at_last and not self.is_on_time(slot):
                return False
        elif route.valid and not self.shifts.duties[slot].confirmed:
            self.count(slot, -1)
            route.valid = self.shifts.confirm(slot)
            self.count(slot, 1)
        return route.valid and not self.shifts.duties[slot].too_risky

    cdef inline void count(self, int slot, int sign) noexcept nogil:
        """Add the route to the totals, or with -1 take it out."""
        self.totals.cost += sign * self.routes[slot].cost
        if self.shifts.in_use:
            self.totals.cost += sign * self.shifts.duties[slot].extra_wages
            self.totals.late += sign * self.shifts.duties[slot].late

    cdef bint is_on_time(self, int slot) noexcept nogil:
        cdef size_t mark = self.timing.trail.size()
        self.steps += 2 * self.routes[slot].visits.size()
        if self.timing.retime_as_it_is(slot):
            return True
        self.timing.undo(mark)
        return False

    cdef void refresh_summaries(self, int slot) noexcept nogil:
        summarise(self.problem, &self.routes[slot])
        self.revisions += 1
        self.routes[slot].revision = self.revisions
        self.note_emptiness(slot)

    cdef inline void note_emptiness(self, int slot) noexcept nogil:
        cdef bint empty = stop_count(&self.routes[slot]) == 0
        self.empty_slots += empty - self.is_empty[slot]
        self.is_empty[slot] = empty

    cdef bint is_valid(self) noexcept nogil:
        """Taking a stop out can break a route: roads need not be metric, and riders may be left idling."""
        cdef int slot
        for slot in self.touched:
            if not self.holds(slot):
                return False
        return True

    cdef double late_excess(self) noexcept nogil:
        """The expected late stops beyond those that the on-time target allows. At 0 or below, the target is met."""
        if self.shifts.lateness is None:
            return 0
        cdef double allowed = 2 * self.totals.in_vans * self.shifts.lateness.allowance
        return self.totals.late - allowed - self.shifts.lateness.tolerance

    cdef void commit(self) noexcept nogil:
        cdef int slot
        for slot in self.touched:
            self.is_touched[slot] = False
        self.touched.clear()
        self.moved.clear()
        self.timing.trail.clear()

    cdef void roll_back(self) noexcept nogil:
        cdef int slot, index
        cdef Route* route
        cdef Route* saved
        for index in range(<int>self.moved.size() - 2, -1, -2):
            self.account(self.moved[index], self.moved[index + 1])
        for slot in self.touched:
            self.count(slot, -1)
            route, saved = &self.routes[slot], &self.saved[slot]
            route.visits.swap(saved.visits)
            route.cost, route.wages, route.valid, route.revision = saved.cost, saved.wages, saved.valid, saved.revision
            self.note_emptiness(slot)
            if self.shifts.in_use:
                self.shifts.restore(slot)
            self.count(slot, 1)
        self.timing.undo(0)
        self.commit()
