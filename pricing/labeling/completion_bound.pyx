"""One backward pass for all shifts of a vehicle type: the most that can still be gained from each state and time.

A route may start with one shift and end with another, and earns that end's reward. Less a shift's own reward, the gain
bounds its routes, whatever the rewards are. It is nearly exact where they make up for ending early.

The pass ignores breaks, ride limits and repeated trips, so it never says too little. Where time is paid, a stop's gain
is less the pay for the whole clock at the return. A departure's gain is net of pay.
"""

from pricing.labeling.state_graph cimport Move, State
from pricing.model.arrays cimport floats_of, ints_of
from pricing.model.deadline cimport expired
from pricing.model.instance cimport FOREVER, Problem, Rates, may_take
from pricing.model.travel cimport travel
from pricing.routes.segments cimport fits

cdef enum:
    BUCKETS = 1024
    PAY_STEPS = 10  # Pay falls with the time of return; a window is cut into so many steps, each at its lowest pay.


cdef class CompletionBound:
    """Belongs to one graph. `update` reuses its memory, and must not run while a pricer reads it."""

    def __init__(self, StateGraph graph):
        cdef int depot, closes = 0
        self.graph, self.origin = graph, FOREVER
        for depot in range(graph.instance.problem.vehicle_types):
            self.origin = min(self.origin, graph.states[depot].earliest)
            closes = max(closes, graph.states[depot].latest)
        while (closes - self.origin) >> self.bucket_bits >= BUCKETS:
            self.bucket_bits += 1
        self.departure = graph.states.size()
        with nogil:
            reverse(graph.onward, self.backward)

    def update(self, prizes, int depot, int opens, ends, rewards, size_t max_gains, Deadline deadline):
        """For shifts of type `depot` that start at `opens` or later. `prizes` is by trip; a negative one closes it."""
        cdef vector[int] times = ints_of(ends)
        cdef vector[double] values = floats_of(rewards)
        cdef size_t index
        self.prize, self.vehicle, self.depot = floats_of(prizes), &self.graph.instance.vehicles.at(depot), depot
        if <int>self.prize.size() != self.graph.instance.problem.trips or times.size() != values.size():
            raise ValueError("one prize is needed for each trip, and one reward for each end")
        with nogil:
            self.open_fronts(opens)
            for index in range(times.size()):
                if times[index] >= self.origin:
                    self.offer(depot, min(times[index], self.graph.states[depot].latest), values[index])
            self.sweep(max_gains, deadline)

    def from_depot(self, int start):
        """The gain of a vehicle that leaves at `start` or later. Far below zero if it has no route."""
        return gain_from(self.gains.data(), self.fronts.at(self.departure).first, start)

    cdef int open_fronts(self, int opens) except -1 nogil:
        cdef const Problem* problem = &self.graph.instance.problem
        cdef const State* state
        cdef int index
        for index in range(problem.trips):
            if not may_take(problem, self.vehicle, index):
                self.prize[index] = -1
            self.prize.push_back(min(0.0, self.prize[index]))
        self.prize.resize(2 * problem.trips + problem.vehicle_types)
        self.fronts.resize(self.departure + 1)
        for index in range(self.departure):
            state = &self.graph.states[index]
            self.fronts[index] = Front(max(opens, state.earliest), state.latest, -1, state.node)
            if self.prize[state.node] < 0 or not fits(state.load, self.vehicle.room):
                self.fronts[index].earliest = FOREVER
        self.fronts[self.departure] = self.fronts[self.depot]
        for index in range(problem.vehicle_types):
            self.fronts[index].earliest = self.fronts[index].earliest if index == self.depot else FOREVER
        self.gains.clear()
        self.buckets.assign(BUCKETS, -1)
        self.steps = BUCKETS + self.fronts.size() // 2
        return 0

    cdef int sweep(self, size_t max_gains, Deadline deadline) except -1 nogil:
        cdef const int* first = self.backward.first.data()
        cdef const Move* moves = self.backward.moves.data()
        cdef const Front* front
        cdef int bucket, position, tail, time, done = 0
        cdef bint costs = self.vehicle.rates.paid or self.vehicle.rates.driving
        cdef Gain gain
        self.settled = False
        for bucket in range(BUCKETS - 1, -1, -1):
            while self.buckets[bucket] >= 0:
                gain = self.gains[self.buckets[bucket]]
                self.buckets[bucket] = gain.queued
                if gain.state < 0 or gain.state == self.departure:
                    continue
                done += 1
                if self.gains.size() > max_gains or (done % 4096 == 0 and expired(&deadline.timer)):
                    return 0
                gain.value += self.prize[self.fronts[gain.state].node]
                self.steps += 4 + first[gain.state + 1] - first[gain.state]
                for position in range(first[gain.state], first[gain.state + 1]):
                    tail = self.departure if moves[position].state == self.depot else moves[position].state
                    front = &self.fronts[tail]
                    time = min(front.latest, gain.time - moves[position].duration)
                    if time < front.earliest:
                        continue
                    if costs:
                        self.pay(Gain(gain.value, time, 0, gain.state, 0), tail, moves[position].duration)
                    else:
                        self.offer(tail, time, gain.value)
        self.settled = True
        return 0

    cdef int pay(self, Gain gain, int tail, int duration) except -1 nogil:
        """Offer `tail` what it gains by leaving for `gain.state` by `gain.time`, less the costs."""
        cdef Rates rates = self.vehicle.rates
        cdef Front front = self.fronts[tail]
        cdef bint returns = gain.state == self.depot
        cdef int head = self.vehicle.end_depot if returns else self.fronts[gain.state].node
        cdef int sooner, step = (front.latest - front.earliest) // PAY_STEPS + 1
        gain.value -= rates.driving * travel(&self.graph.instance.problem, front.node, head)
        if tail == self.departure:
            return self.offer(tail, gain.time, gain.value + rates.paid * gain.time)
        if not (returns and rates.paid):
            return self.offer(tail, gain.time, gain.value)
        while gain.time >= front.earliest:
            sooner = gain.time - (gain.time - front.earliest) % step
            self.offer(tail, gain.time, gain.value - rates.paid * (sooner + duration))
            gain.time = sooner - 1
        return 0

    cdef inline int offer(self, int state, int time, double value) except -1 nogil:
        """Add a gain to its state's list, unless one there is as late and as large."""
        cdef Gain* gains = self.gains.data()
        cdef int* link = &self.fronts[state].first
        cdef int later = link[0], bucket
        while later >= 0 and gains[later].time < time and gains[later].value > value:
            link = &gains[later].later
            later = link[0]
        if later >= 0 and gains[later].time >= time and gains[later].value >= value:
            return 0
        while later >= 0 and gains[later].time <= time:
            gains[later].state = -1
            later = gains[later].later
        link[0] = self.gains.size()
        bucket = (time - self.origin) >> self.bucket_bits
        self.gains.push_back(Gain(value, time, later, state, self.buckets[bucket]))
        self.buckets[bucket] = self.gains.size() - 1
        return 0


cdef int reverse(const Adjacency& onward, Adjacency& backward) except -1 nogil:
    cdef int tail, head, position, count = onward.first.size() - 1
    backward.first.assign(count + 1, 0)
    backward.moves.resize(onward.moves.size())
    for position in range(<int>onward.moves.size()):
        backward.first[onward.moves[position].state] += 1
    for head in range(count):
        backward.first[head + 1] += backward.first[head]
    for tail in range(count):
        for position in range(onward.first[tail], onward.first[tail + 1]):
            head = onward.moves[position].state
            backward.first[head] -= 1
            backward.moves[backward.first[head]] = onward.moves[position]
            backward.moves[backward.first[head]].state = tail
    return 0
