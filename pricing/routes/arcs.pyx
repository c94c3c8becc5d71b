"""Which stop can follow which, by exact tests on pairs of trips.

The tests run on shortest times, without breaks, without a limit on idling, and without a range unless distances keep
the triangle inequality. Taking stops out of a valid route then leaves a valid route, so an arc that fails for its own
two trips is in no schedule (Dumas, Desrosiers and Soumis 1991; Cordeau 2006).
"""

from libcpp.algorithm cimport pop_heap, push_heap, sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from pricing.model.arrays cimport int_array
from pricing.model.deadline cimport Deadline, expired
from pricing.model.instance cimport FOREVER, Instance, Problem, Stop, Vehicle
from pricing.model.travel cimport arrival, least_time, travel
from pricing.routes.segments cimport must_follow, next_start
from pricing.routes.timing cimport Shift, shift_from, time_route

ctypedef pair[int, int] Ranked  # A key, and the node that has it.

# Only so many stops on either side in time are compared, which keeps the work linear in the size of the day.
cdef int BAND = 3000


cdef class PairTests:
    cdef const Problem* problem
    cdef Problem relaxed
    cdef vector[Vehicle] vehicles
    cdef vector[vector[int]] later_legs
    cdef vector[int] servable, scratch

    def __init__(self, Instance instance):
        cdef int index, earlier, later
        cdef int[2] alone
        self.problem = &instance.problem
        self.relaxed = instance.problem
        self.relaxed.travel, self.relaxed.max_idle = self.relaxed.shortest, FOREVER
        self.scratch.resize(self.problem.trips)
        self.later_legs.resize(self.problem.trips)
        for index in range(self.problem.vehicle_types):
            if self.problem.vehicles[index].count:
                self.vehicles.push_back(self.problem.vehicles[index])
                self.vehicles.back().break_count = 0
                if not self.problem.metric_distance:
                    self.vehicles.back().max_meters = FOREVER
        for index in range(self.problem.leg_pairs):
            earlier, later = self.problem.leg_order[2 * index], self.problem.leg_order[2 * index + 1]
            if must_follow(self.problem, earlier, later):
                self.later_legs[earlier].push_back(later)
        for index in range(self.problem.trips):
            alone[0], alone[1] = index, index + self.problem.trips
            self.servable.push_back(self.drivable(alone, 2))

    cdef bint drivable(self, const int* nodes, int length) noexcept nogil:
        cdef int[4] times
        cdef Shift shift
        cdef size_t index
        for index in range(self.vehicles.size()):
            shift = shift_from(0)
            if time_route(&self.relaxed, &self.vehicles[index], nodes, length, NULL, &self.scratch[0], times, &shift):
                return True
        return False

    cdef bint in_order(self, int first, int second, int third, int fourth) noexcept nogil:
        cdef int[4] nodes = [first, second, third, fourth]
        return self.drivable(nodes, 4)

    cdef bint must_precede(self, int trip, int other) noexcept nogil:
        cdef int later
        for later in self.later_legs[trip]:
            if later == other:
                return True
        return False

    cdef bint allows(self, int tail, int head) noexcept nogil:
        cdef int n = self.problem.trips
        cdef int one = tail if tail < n else tail - n, other = head if head < n else head - n
        cdef const Stop* stops = self.problem.stops
        if stops[tail].earliest + stops[tail].dwell > stops[head].latest:
            return False
        if next_start(self.problem, tail, stops[tail].earliest, head) > stops[head].latest:
            return False
        if not (self.servable[one] and self.servable[other]) or self.must_precede(other, one):
            return False
        cdef int drive = travel(self.problem, tail, head)
        cdef int reached_by = arrival(self.problem, &stops[tail], stops[tail].latest + stops[tail].dwell, drive)
        if (tail < n or head >= n) and stops[head].earliest - reached_by > self.problem.max_idle:
            return False
        if one == other:
            return tail < head and least_time(self.problem, &stops[tail], drive) <= self.problem.max_ride[one]
        if tail >= n and head < n:
            return self.in_order(one, tail, head, other + n)
        if self.must_precede(one, other):
            return False
        if head < n:
            return self.in_order(tail, head, one + n, other + n) or self.in_order(tail, head, other + n, one + n)
        if tail < n:
            return self.in_order(other, tail, head, one + n)
        return self.in_order(one, other, tail, head) or self.in_order(other, one, tail, head)


def servable_trips(Instance instance):
    """By trip: whether some vehicle could serve it alone."""
    return int_array(PairTests(instance).servable).astype(bool)


def all_arcs(Instance instance):
    """Tails and heads of every feasible arc, sorted."""
    cdef PairTests tests = PairTests(instance)
    cdef vector[int] tails, heads
    cdef int tail, head, stops = 2 * instance.problem.trips
    with nogil:
        for tail in range(stops):
            for head in range(stops):
                if tests.allows(tail, head):
                    tails.push_back(tail)
                    heads.push_back(head)
    return int_array(tails), int_array(heads)


def closest_arcs(Instance instance, size_t per_stop, Deadline deadline):
    """Each trip's own arc, and the closest feasible arcs found out of and into each stop. Unsorted, with repeats."""
    cdef PairTests tests = PairTests(instance)
    cdef int node, trips = instance.problem.trips
    cdef vector[vector[Ranked]] leaving, entering
    cdef vector[int] tails, heads
    cdef Ranked arc
    leaving.resize(2 * trips)
    entering.resize(2 * trips)
    with nogil:
        find_closest(tests, per_stop, leaving, entering, deadline)
        for node in range(2 * trips):
            if node < trips and tests.allows(node, node + trips):
                leaving[node].push_back(Ranked(0, node + trips))
            for arc in leaving[node]:
                tails.push_back(node)
                heads.push_back(arc.second)
            for arc in entering[node]:
                tails.push_back(arc.second)
                heads.push_back(node)
    return int_array(tails), int_array(heads)


cdef int find_closest(
    PairTests tests, size_t per_stop, vector[vector[Ranked]]& leaving, vector[vector[Ranked]]& entering,
    Deadline deadline,
) except -1 nogil:
    """Fill a heap for each stop. Late tails go first, so that full heaps reject arcs with long waits untested."""
    cdef const Stop* stops = tests.problem.stops
    cdef int position, other, tail, head, wait, cost, count = leaving.size()
    cdef vector[Ranked] by_time
    cdef vector[int] worst_in
    cdef Ranked ranked
    cdef int worst_out
    for tail in range(count):
        by_time.push_back(Ranked(stops[tail].earliest, tail))
    sort(by_time.begin(), by_time.end())
    worst_in.assign(count, 4 * FOREVER)
    for position in range(count - 1, -1, -1):
        if expired(&deadline.timer):
            break
        tail, worst_out = by_time[position].second, 4 * FOREVER
        for other in range(max(0, position - BAND), min(count, position + BAND + 1)):
            ranked = by_time[other]
            head = ranked.second
            wait = max(0, ranked.first - stops[tail].latest - stops[tail].dwell)
            if stops[head].latest < stops[tail].earliest or wait >= max(worst_out, worst_in[head]):
                continue
            cost = max(wait, travel(tests.problem, tail, head))
            if cost < max(worst_out, worst_in[head]) and tests.allows(tail, head):
                worst_out = keep_least(leaving[tail], Ranked(cost, head), per_stop)
                worst_in[head] = keep_least(entering[head], Ranked(cost, tail), per_stop)
    return 0


cdef int keep_least(vector[Ranked]& heap, Ranked entry, size_t size) except -1 nogil:
    """Returns the key that a further entry has to beat."""
    heap.push_back(entry)
    push_heap(heap.begin(), heap.end())
    if heap.size() > size:
        pop_heap(heap.begin(), heap.end())
        heap.pop_back()
    return heap.front().first if heap.size() == size else 4 * FOREVER
