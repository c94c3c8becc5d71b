"""The one schedule that the search's threads improve together, and the best that it has been.

Each thread changes its own copy, and posts each move that it accepts. A move touches few routes, so two seldom clash.
"""

cimport cython

from pricing.routes.route cimport read_stops, stop_count
from pricing.routes.timing cimport positions_of, shift_from
from pricing.search.plan cimport TAXI, UNSERVED
from pricing.search.shifts cimport NO_START

cdef extern from "<thread>" nogil:
    void yield_thread "std::this_thread::yield"() noexcept


@cython.final
cdef class SharedSolution:
    def __init__(self, int trips, int slots):
        cdef SharedRoute empty
        empty.breaks, empty.start = shift_from(0).breaks, NO_START
        self.busy.store(0)
        self.version.store(0)
        self.current.assign(slots, empty)
        self.best = self.current
        self.route_version.assign(slots, 0)
        self.best_version.assign(slots, 0)
        self.best_totals.weight = -1
        self.slot_of.assign(trips, UNSERVED)
        self.moved_at.assign(trips, 0)

    def score(self):
        """The best schedule's weight served and its cost."""
        with nogil:
            self.lock()
        cdef Totals totals = self.best_totals
        self.busy.store(0)
        return totals.weight, totals.cost

    def routes(self, bint best):
        """Each slot's stops, breaks and start, and the trips in taxis: in the best schedule, or the current one."""
        cdef vector[int] slot_of
        cdef int trip
        cdef vector[SharedRoute] routes
        with nogil:
            self.lock()
            routes = self.best if best else self.current
            slot_of = self.best_slot_of if best else self.slot_of
            self.busy.store(0)
        in_taxis = [trip for trip in range(<int>slot_of.size()) if slot_of[trip] == TAXI]
        return [(tuple(route.nodes), positions_of(route.breaks), route.start) for route in routes], in_taxis

    cdef void lock(self) noexcept nogil:
        while self.busy.exchange(1):
            yield_thread()

    cdef void catch_up(self, Plan plan, int64_t* seen) noexcept nogil:
        """Bring a plan with no open change up to date."""
        if self.version.load() != seen[0]:
            self.lock()
            self.fetch(plan, seen)
            self.busy.store(0)

    cdef void fetch(self, Plan plan, int64_t* seen) noexcept nogil:
        cdef int slot
        cdef int64_t since = seen[0]
        cdef const int64_t* versions = self.route_version.data()
        for slot in range(<int>self.current.size()):
            if versions[slot] > since:
                plan.clear_route(slot)
        if plan.problem.taxis:
            self.fetch_taxis(plan, seen[0])
        for slot in plan.touched:
            plan.fill_route(slot, self.current[slot].nodes.data(), self.current[slot].nodes.size())
            plan.timing.breaks_of(slot)[0] = self.current[slot].breaks
            plan.shifts.duties[slot].wanted = self.current[slot].start
            plan.refresh(slot)
            if plan.shifts.needs_confirming:
                plan.holds(slot)
        plan.commit()
        seen[0] = self.version.load()

    cdef void fetch_taxis(self, Plan plan, int64_t seen) noexcept nogil:
        cdef int trip
        for trip in range(plan.problem.trips):
            if self.moved_at[trip] > seen and (self.slot_of[trip] == TAXI) != (plan.slot_of[trip] == TAXI):
                plan.assign(trip, TAXI if self.slot_of[trip] == TAXI else UNSERVED)

    cdef bint post(self, Plan plan, int64_t* seen) noexcept nogil:
        """Commit the plan's open change and share it, or roll it back if another thread got there first."""
        cdef int slot, index, trip
        self.lock()
        if self.clashes(plan, seen[0]):
            self.busy.store(0)
            plan.roll_back()
            return False
        cdef vector[int] touched = plan.touched
        cdef int64_t version = self.version.load() + 1
        for index in range(0, <int>plan.moved.size(), 2):
            trip = plan.moved[index]
            if self.slot_of[trip] != plan.slot_of[trip]:
                self.taxis += (plan.slot_of[trip] == TAXI) - (self.slot_of[trip] == TAXI)
                self.slot_of[trip], self.moved_at[trip] = plan.slot_of[trip], version
                self.version.store(version)
        plan.commit()
        if seen[0] + 1 != version:
            self.fetch(plan, seen)
        for slot in touched:
            self.write(plan, slot, version)
        seen[0] = self.version.load()
        self.keep_if_best(plan)
        self.busy.store(0)
        return True

    cdef bint clashes(self, Plan plan, int64_t seen) noexcept nogil:
        """Whether one of the same routes or riders has changed, or the taxis have run out."""
        cdef int slot, index, trip, leg, taxis = self.taxis
        if self.version.load() == seen:
            return False
        for slot in plan.touched:
            if self.route_version[slot] > seen:
                return True
        for index in range(0, <int>plan.moved.size(), 2):
            trip = plan.moved[index]
            # A trip that moved twice counts twice, which errs on the safe side.
            taxis += plan.slot_of[trip] == TAXI and self.slot_of[trip] != TAXI
            for leg in plan.legs[plan.problem.rider[trip]]:
                if self.moved_at[leg] > seen:
                    return True
        return taxis > plan.problem.taxis

    cdef void write(self, Plan plan, int slot, int64_t version) noexcept nogil:
        cdef SharedRoute* posted = &self.current[slot]
        read_stops(&plan.routes[slot], &self.nodes)
        if self.nodes != posted.nodes or start_of(plan, slot) != posted.start:
            posted.nodes.swap(self.nodes)
            posted.start = start_of(plan, slot)
            posted.breaks, self.route_version[slot] = plan.timing.breaks_of(slot)[0], version
            self.version.store(version)

    cdef void keep_if_best(self, Plan plan) noexcept nogil:
        """The best schedule holds whole riders only, so the legs of the others are taken out for the record."""
        cdef int slot, rider
        if plan.totals.weight < self.best_totals.weight:
            return
        if plan.totals.weight == self.best_totals.weight and plan.totals.cost >= self.best_totals.cost:
            return
        if plan.totals.partial == 0 and plan.late_excess() > 0:
            return
        cdef vector[int] waiting
        if plan.totals.partial:
            waiting = plan.waiting
        for rider in waiting:
            plan.drop_rider(rider)
        if plan.is_valid() and plan.late_excess() <= 0:
            self.best_totals = plan.totals
            if plan.problem.taxis:
                self.best_slot_of = plan.slot_of
            for slot in range(<int>self.current.size()):
                if plan.is_touched[slot] or self.best_version[slot] != self.route_version[slot]:
                    read_stops(&plan.routes[slot], &self.best[slot].nodes)
                    self.best_version[slot] = self.route_version[slot]
                    # Not a conditional expression: Cython would take a reference to its temporary value.
                    if plan.is_touched[slot]:
                        self.best_version[slot] = -1
                elif not plan.problem.leg_pairs:
                    # Only retiming a rider's other leg can move the break of a route whose stops stayed.
                    continue
                self.best[slot].breaks, self.best[slot].start = plan.timing.breaks_of(slot)[0], start_of(plan, slot)
        plan.roll_back()


cdef inline int start_of(Plan plan, int slot) noexcept nogil:
    cdef bint planned = plan.shifts.plans_starts and stop_count(&plan.routes[slot]) > 0
    return plan.shifts.duties[slot].hours.start if planned else NO_START
