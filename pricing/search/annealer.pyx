"""One thread of the search: ruin, recreate, and accept by simulated annealing.

The scheme is SISR: Christiaens and Vanden Berghe, "Slack Induction by String Removals for Vehicle Routing Problems",
Transportation Science 54(2), 2020. A waiting rider is one who is not served.
"""

cimport cython
from libc.math cimport exp, log
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from pricing.model.deadline cimport Deadline, expired
from pricing.model.random_numbers cimport draw, uniform
from pricing.routes.route cimport read_stops, stop_count
from pricing.routes.timing cimport Breaks, breaks_from
from pricing.search.lateness cimport Forecast, Lateness
from pricing.search.plan cimport TAXI, UNSERVED, Plan, taxi_can_take
from pricing.search.recreate cimport Recreate
from pricing.search.ruin cimport Ruin
from pricing.search.shared_solution cimport SharedSolution

cdef int BATCH = 16          # Moves between two looks at the clock.
cdef int STEPS_A_MOVE = 100  # The work of a move that is counted nowhere else.
cdef int PENALTY_PERIOD = 4  # Penalties adapt once in so many moves for each trip,
cdef double PENALTY_RATE = 0.1  # by this share of the way to their target.
# Trying every waiting rider on every route grows with the square of the day. So many tries are shared among them.
cdef int FILL_SCANS = 4_000_000, LEAST_SWEEP = 100
# The price of one expected late stop, in typical trips: where it starts, and its range.
cdef double FIRST_PRICE = 5, LEAST_PRICE = 0.5, MOST_PRICE = 1000
# With twice the late stops allowed, its logarithm grows by the rate in one move a trip, and at once by the gain.
cdef double PRICE_RATE = 0.5, PRICE_GAIN = 3


cdef enum Verdict:
    INSERTED
    NO_ROOM
    TOO_LATE  # The schedule would miss its on-time target.


cdef struct Acceptance:
    double temperature  # In seconds of driving.
    double prize        # What a trip of weight 1 is worth, in the same.
    double part_credit  # The weight of a leg whose rider is not served whole.
    double penalty      # The most weight that going unserved adds to a trip.
    double blink        # The chance of overlooking a place for a trip.


@cython.final
cdef class Annealer:
    """`settings` holds the fields of RuinSettings and RecreateSettings."""

    cdef SharedSolution shared
    cdef Plan plan
    cdef Ruin ruin
    cdef Recreate recreate
    cdef uint64_t random
    cdef double typical_trip
    cdef int64_t seen  # The shared solution's version that the plan reflects.
    cdef readonly int64_t moves

    def __init__(
        self, SharedSolution shared, Plan plan, dict settings, double typical_trip, bint symmetric, uint64_t seed
    ):
        self.shared, self.plan, self.typical_trip, self.random = shared, plan, typical_trip, seed
        plan.late_price = FIRST_PRICE * typical_trip
        self.ruin = Ruin(plan, settings, draw(&self.random))
        self.recreate = Recreate(self.ruin, settings, symmetric, draw(&self.random))

    @property
    def steps(self):
        return self.plan.steps

    def set_neighbours(self, vector[int] neighbours, int width):
        self.ruin.neighbours, self.ruin.width = neighbours, width

    def lock(self, int slot, vector[int] nodes):
        """These leading stops of the slot's route stay as they are."""
        self.plan.routes[slot].locked = nodes.size()
        for node in nodes:
            self.plan.pinned[node % self.plan.problem.trips] = True

    def load(self, vector[vector[int]] routes, positions, vector[int] starts, vector[int] in_taxis, bint tolerant):
        """Start from these stops, breaks and shift starts by slot, and trips in taxis, less whatever breaks a rule.

        No trip may stand twice. If `tolerant`, the schedule may stay as likely to be late as it is.
        """
        cdef int slot, trip
        cdef vector[Breaks] breaks
        cdef vector[int] removed
        cdef vector[double] limits
        cdef Lateness lateness = self.plan.shifts.lateness
        for own in positions:
            breaks.push_back(breaks_from(own))
        tolerant &= lateness is not None
        with nogil:
            if tolerant:
                limits.assign(lateness.limit.size(), 2)
                limits.swap(lateness.limit)
            for trip in in_taxis:
                if taxi_can_take(self.plan, trip):
                    self.plan.assign(trip, TAXI)
            for slot in range(<int>routes.size()):
                self.plan.touch(slot)
                self.plan.fill_route(slot, routes[slot].data(), routes[slot].size())
                self.plan.remove_forbidden_moves(slot, &removed)
                self.plan.timing.breaks_of(slot)[0] = breaks[slot]
                self.plan.shifts.duties[slot].wanted = starts[slot]
                self.plan.refresh(slot)
                # Confirming a shift fixes its hours, so it must wait for the routes whose legs may delay it.
                if not (self.plan.routes[slot].valid and self.plan.problem.leg_pairs):
                    self.repair(slot)
            for slot in range(<int>routes.size() if self.plan.problem.leg_pairs else 0):
                self.repair(slot)
            while self.drop_partial_riders() or (not tolerant and self.plan.late_excess() > 0 and self.drop_riskiest()):
                for slot in range(<int>routes.size()):
                    self.repair(slot)
            if tolerant:
                limits.swap(lateness.limit)
                for slot in range(<int>routes.size()):
                    lateness.tolerate(&self.plan.routes[slot], self.plan.shifts.duties[slot].forecasts.data())
            if lateness is not None and self.plan.late_excess() > 0:
                lateness.tolerance = self.plan.late_excess() + 1e-9
            self.shared.late_price = FIRST_PRICE
            self.shared.post(self.plan, &self.seen)

    cdef bint drop_riskiest(self) noexcept nogil:
        """Take out the trip of the stop that is likeliest to be late."""
        cdef int slot, index, trip, riskiest = UNSERVED
        cdef const Forecast* forecasts
        cdef double most = 0
        for slot in range(<int>self.plan.routes.size()):
            forecasts = self.plan.shifts.duties[slot].forecasts.data()
            for index in range(stop_count(&self.plan.routes[slot])):
                trip = self.plan.routes[slot].visits[index + 1].node % self.plan.problem.trips
                if forecasts[index + 1].late - forecasts[index].late > most and not self.plan.pinned[trip]:
                    most, riskiest = forecasts[index + 1].late - forecasts[index].late, trip
        if riskiest != UNSERVED:
            slot = self.plan.slot_of[riskiest]
            self.plan.remove(riskiest)
            self.plan.refresh(slot)
        return riskiest != UNSERVED

    cdef void repair(self, int slot) noexcept nogil:
        while not self.plan.holds(slot) and self.remove_one_trip(slot):
            self.plan.refresh(slot)

    cdef bint remove_one_trip(self, int slot) noexcept nogil:
        """Take one trip out of a broken route: one that repairs it if there is any, or else the last."""
        cdef vector[int] nodes
        cdef int node, last = UNSERVED
        read_stops(&self.plan.routes[slot], &nodes)
        for node in nodes:
            if node < self.plan.problem.trips and not self.plan.pinned[node]:
                last = node
                self.plan.remove(node)
                if self.plan.refresh(slot) and self.plan.holds(slot):
                    return True
                self.plan.clear_route(slot)
                self.plan.fill_route(slot, nodes.data(), nodes.size())
        if last != UNSERVED:
            self.plan.remove(last)
        return last != UNSERVED

    cdef bint drop_partial_riders(self) noexcept nogil:
        cdef int rider, before = self.plan.moved.size()
        for rider in range(<int>self.plan.legs.size()):
            if self.plan.missing[rider] or self.plan.rider_weight[rider] < 0:
                self.plan.drop_rider(rider)
        return <int>self.plan.moved.size() > before

    def fill(self, vector[int] riders):
        """Insert each of these riders who is waiting and fits, moving nobody else."""
        cdef int rider, sweep
        self.ruin.explores = False
        self.recreate.inserter.blink, self.recreate.part_credit, self.recreate.fare_factor = 0, 0, 1
        with nogil:
            self.shared.catch_up(self.plan, &self.seen)
            sweep = max(LEAST_SWEEP, FILL_SCANS // max(1, <int>self.plan.waiting.size()))
            for rider in riders:
                if self.plan.missing[rider] == 0 or self.plan.rider_weight[rider] < 0:
                    continue
                if self.insert(rider, sweep, FIRST_PRICE) == TOO_LATE:
                    self.insert(rider, sweep, MOST_PRICE)

    cdef Verdict insert(self, int rider, int sweep, double late_price) noexcept nogil:
        cdef Verdict verdict = NO_ROOM
        self.plan.late_price = late_price * self.typical_trip
        self.recreate.find_spares()
        if self.recreate.serve_rider(self.plan.legs[rider][0], sweep) and self.plan.is_valid():
            verdict = TOO_LATE if self.plan.late_excess() > 0 else INSERTED
        if verdict == INSERTED:
            self.shared.post(self.plan, &self.seen)
        else:
            self.plan.roll_back()
        return verdict

    def run(self, int64_t steps, Acceptance acceptance, Deadline deadline):
        """Make moves until about so many steps of work are done, or the deadline passes."""
        cdef int64_t until = self.plan.steps + steps
        cdef int _
        self.recreate.prize, self.recreate.part_credit = acceptance.prize, acceptance.part_credit
        self.recreate.blink = acceptance.blink
        with nogil:
            while self.plan.steps < until and not expired(&deadline.timer):
                self.adapt_late_price()
                for _ in range(BATCH):
                    self.move(acceptance.temperature)
                    if self.moves % (PENALTY_PERIOD * self.plan.problem.trips) == 0:
                        self.adapt_penalties(acceptance.penalty)

    cdef void adapt_late_price(self) noexcept nogil:
        """An augmented Lagrangian: the multiplier rises while the on-time target is missed, and the miss adds to it."""
        if self.plan.shifts.lateness is None:
            return
        cdef double excess = self.plan.late_excess(), allowed = self.plan.totals.late - excess
        cdef double miss = max(-0.25, min(1.0, excess / (allowed + 1e-9)))
        cdef double step = exp(PRICE_RATE * miss * BATCH / max(BATCH, self.plan.problem.trips))
        self.shared.lock()
        self.shared.late_price = max(LEAST_PRICE, min(MOST_PRICE, self.shared.late_price * step))
        self.plan.late_price = self.shared.late_price * exp(PRICE_GAIN * miss) * self.typical_trip
        self.shared.busy.store(0)

    cdef void adapt_penalties(self, double most) noexcept nogil:
        """A trip's penalty follows how often it has lately gone unserved, so that hard trips get their turn."""
        cdef int trip
        cdef double target
        cdef double* penalty = self.plan.penalty.data()
        for trip in range(self.plan.problem.trips):
            target = most if self.plan.slot_of[trip] == UNSERVED else 0
            penalty[trip] += PENALTY_RATE * (target - penalty[trip])

    cdef void move(self, double temperature) noexcept nogil:
        self.shared.catch_up(self.plan, &self.seen)
        self.plan.totals.penalty = 0
        cdef double needed = self.recreate.value() + temperature * log(uniform(&self.random))
        self.moves += 1
        self.plan.steps += STEPS_A_MOVE
        if self.ruin.apply() and self.recreate.apply(needed):
            self.shared.post(self.plan, &self.seen)
        else:
            self.plan.roll_back()
