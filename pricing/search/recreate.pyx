"""The second half of a search move: put riders back, each trip in its cheapest place.

This is the greedy insertion with blinks of SISR (Christiaens and Vanden Berghe 2020), in one of several orders.
"""

cimport cython
from libc.math cimport pow
from libcpp.algorithm cimport sort

from pricing.model.instance cimport FOREVER, Vehicle
from pricing.model.random_numbers cimport below, draw, uniform
from pricing.routes.fleet_timing cimport linked_slot
from pricing.search.plan cimport TAXI, UNSERVED, Totals, taxi_can_take

cdef enum:
    ORDERS = 8

# Added to a rider's key, this puts them behind all who were just removed.
cdef double LAST = 1e10
# In a move that explores, the chance of overlooking a place.
cdef double EXPLORING_BLINK = 0.4


cdef vector[uint64_t] hours_of_trips(const Problem* problem) noexcept:
    cdef int trip, part, opens = FOREVER, closes = 0
    cdef vector[uint64_t] hours = vector[uint64_t](problem.trips)
    for trip in range(problem.trips):
        opens = min(opens, problem.stops[trip].earliest)
        closes = max(closes, problem.stops[problem.trips + trip].latest)
    cdef int width = max(0, closes - opens) // 64 + 1
    for trip in range(problem.trips):
        for part in range(
            (problem.stops[trip].earliest - opens) // width,
            (problem.stops[problem.trips + trip].latest - opens) // width + 1,
        ):
            hours[trip] |= <uint64_t>1 << part
    return hours


@cython.final
cdef class Recreate:
    def __init__(self, Ruin ruin, RecreateSettings settings, bint symmetric, uint64_t seed):
        self.ruin, self.plan, self.problem, self.settings, self.random = ruin, ruin.plan, ruin.problem, settings, seed
        self.inserter = Inserter(self.plan, symmetric, draw(&self.random))
        self.slot_seen.assign(self.plan.routes.size(), 0)
        self.rider_seen.assign(self.plan.legs.size(), 0)
        self.hours, self.fare_factor = hours_of_trips(self.problem), 1

    cdef double value(self) noexcept nogil:
        cdef const Totals* totals = &self.plan.totals
        cdef double weight = totals.weight + totals.penalty + self.part_credit * totals.partial
        return self.prize * weight - totals.cost - self.plan.late_price * totals.late

    cdef double worth(self, int rider) noexcept nogil:
        """The most that serving a queued rider can add."""
        cdef double worth = self.plan.rider_weight[rider]
        cdef int leg
        for leg in self.plan.legs[rider]:
            if self.plan.slot_of[leg] == UNSERVED:
                worth += self.plan.penalty[leg]
        return self.prize * max(0.0, worth)

    cdef bint apply(self, double needed) noexcept nogil:
        """Rebuild after a ruin. Returns whether the plan is valid and worth `needed`; gives up once it cannot be."""
        cdef int index, trip, rider
        cdef double potential = 0
        self.inserter.blink = EXPLORING_BLINK if self.ruin.explores else self.blink
        self.find_spares()
        self.fill_queue()
        for index in range(<int>self.queue.size()):
            potential += self.worth(self.problem.rider[self.queue[index].second])
        for index in range(<int>self.queue.size()):
            if self.value() + potential < needed:
                return False
            trip = self.queue[index].second
            rider = self.problem.rider[trip]
            potential -= self.worth(rider)
            if not self.serve_rider(trip, 0) and self.part_credit == 0 and not self.plan.drop_rider(rider):
                return False
        return self.value() >= needed and self.plan.is_valid() and self.value() >= needed

    cdef void fill_queue(self) noexcept nogil:
        """The riders just removed, and the waiting ones who might use their room, in one of a few orders."""
        cdef int order = below(&self.random, ORDERS), trip, index, other
        cdef int waiting = self.plan.waiting.size(), first = below(&self.random, waiting)
        self.queue.clear()
        self.stamp += 1
        self.freed = 0 if self.spare.empty() else ~<uint64_t>0
        for trip in self.ruin.centres:
            self.freed |= self.hours[trip]
        for trip in self.ruin.removed:
            self.freed |= self.hours[trip]
            if self.plan.slot_of[trip] == UNSERVED:
                self.enqueue(trip, order, 0)
        if self.problem.taxis:
            self.fare_factor = pow(uniform(&self.random), -self.settings.fare_noise)
            for trip in self.ruin.centres:
                for index in range(min(self.ruin.width, self.settings.taxi_trips)):
                    self.queue_from_taxi(self.ruin.neighbours[trip * self.ruin.width + index], order)
        if self.ruin.target_rider != UNSERVED:
            self.queue_if_it_fits(self.ruin.target_rider, order)
        if waiting > self.settings.most_waiting:
            for trip in self.ruin.centres:
                for index in range(self.ruin.width):
                    other = self.ruin.neighbours[trip * self.ruin.width + index]
                    if self.plan.slot_of[other] == UNSERVED:
                        self.queue_if_it_fits(self.problem.rider[other], order)
        for index in range(min(waiting, self.settings.most_waiting)):
            self.queue_if_it_fits(self.plan.waiting[(first + index) % waiting], order)
        sort(self.queue.begin(), self.queue.end())

    cdef void enqueue(self, int trip, int order, double offset) noexcept nogil:
        """Queue the trip's rider, once."""
        cdef int rider = self.problem.rider[trip]
        cdef double key
        if self.rider_seen[rider] == self.stamp:
            return
        self.rider_seen[rider] = self.stamp
        if order == 0:
            key = self.problem.stops[trip].earliest
        elif order == 1:
            key = -self.problem.stops[trip].earliest
        elif order <= 3:
            key = -self.inserter.requests[trip].direct
        else:
            key = uniform(&self.random)
        self.queue.push_back(pair[double, int](key + offset, trip))

    cdef void queue_if_it_fits(self, int rider, int order) noexcept nogil:
        """Queue a waiting rider if one of their trips fits a route that was just ruined, an idle vehicle or a taxi."""
        cdef int trip, slot
        cdef double offset
        cdef bint by_taxi
        if self.rider_seen[rider] == self.stamp or self.plan.rider_weight[rider] < 0:
            return
        for trip in self.plan.legs[rider]:
            by_taxi = taxi_can_take(self.plan, trip)
            if self.plan.slot_of[trip] != UNSERVED or not (self.hours[trip] & self.freed or by_taxi):
                continue
            self.inserter.begin(trip)
            for slot in self.plan.touched:
                self.inserter.scan(slot)
            if self.inserter.best.slot != UNSERVED or not self.spare.empty() or by_taxi:
                offset = LAST
                if rider == self.ruin.target_rider:
                    offset = -LAST
                elif uniform(&self.random) < self.settings.waiting_among:
                    offset = 0
                self.enqueue(trip, order, offset)
                return
        self.rider_seen[rider] = self.stamp

    cdef void queue_from_taxi(self, int trip, int order) noexcept nogil:
        """Queue a trip that is in a taxi, if a route that was just ruined could take it for less."""
        cdef int slot
        if self.plan.slot_of[trip] != TAXI:
            return
        self.inserter.begin(trip)
        self.inserter.best.cost = self.fare_factor * self.problem.fare[trip]
        for slot in self.plan.touched:
            self.inserter.scan(slot)
        if self.inserter.best.slot != UNSERVED:
            self.plan.remove(trip)
            self.enqueue(trip, order, 0)

    cdef bint serve_rider(self, int trip, int sweep) noexcept nogil:
        """Insert the missing legs of this trip's rider, this one last. On failure some may be left in."""
        cdef int leg, rider = self.problem.rider[trip]
        cdef bint whole = True
        if self.plan.missing[rider] > 1 and self.part_credit == 0 and not self.find_place(trip, sweep):
            return False
        for leg in self.plan.legs[rider]:
            if leg != trip and self.plan.slot_of[leg] == UNSERVED:
                if self.find_place(leg, sweep):
                    self.plan.insert(leg, &self.inserter.best)
                elif self.part_credit == 0:
                    return False
                else:
                    whole = False
        if not self.find_place(trip, sweep):
            return False
        self.plan.insert(trip, &self.inserter.best)
        return whole

    cdef bint find_place(self, int trip, int sweep) noexcept nogil:
        """Looks at `sweep` routes in a row, or with 0 at those of the trip's neighbours."""
        cdef int slot, rank, first, slots = self.plan.routes.size()
        self.stamp += 1
        self.inserter.begin(trip)
        if taxi_can_take(self.plan, trip) and not (self.ruin.explores and below(&self.random, 2)):
            self.inserter.best.slot = TAXI
            self.inserter.best.cost = self.fare_factor * self.problem.fare[trip] + self.inserter.move_cost(TAXI)
        for slot in self.plan.touched:
            self.scan_once(slot)
        if self.problem.has_terms:
            self.scan_once(linked_slot(self.problem, self.plan.slot_of.data(), trip, UNSERVED))
        if sweep or slots <= self.settings.near_trips // 2:
            first = below(&self.random, slots) if 0 < sweep < slots else 0
            sweep = sweep or slots
            for rank in range(first, first + slots):
                slot = rank if rank < slots else rank - slots
                if not self.plan.is_empty[slot]:
                    self.scan_once(slot)
                    sweep -= 1
                    if sweep == 0:
                        break
        else:
            for rank in range(min(self.ruin.width, self.settings.near_trips)):
                self.scan_once(self.plan.slot_of[self.ruin.neighbours[trip * self.ruin.width + rank]])
        self.scan_once(self.plan.home[trip])
        for slot in self.spare:
            if not self.plan.is_empty[slot]:
                self.find_spares()
                break
        for slot in self.spare:
            self.scan_once(slot)
        return self.inserter.best.slot != UNSERVED

    cdef inline void scan_once(self, int slot) noexcept nogil:
        if slot >= 0 and self.slot_seen[slot] != self.stamp:
            self.slot_seen[slot] = self.stamp
            self.inserter.scan(slot)

    cdef void find_spares(self) noexcept nogil:
        cdef int slot
        cdef const Vehicle* found = NULL
        self.spare.clear()
        for slot in range(<int>self.plan.routes.size() if self.plan.empty_slots else 0):
            if self.plan.is_empty[slot] and self.plan.shifts.vehicles[slot] != found:
                found = self.plan.shifts.vehicles[slot]
                self.spare.push_back(slot)
