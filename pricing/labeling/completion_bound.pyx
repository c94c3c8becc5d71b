"""One backward pass for all shifts: the most that can still be gained from each state and time.

It ignores shifts, breaks, ride limits and repeated trips, and may pass through depots, so it never says too little.
Where time is paid, a stop's gain is less the pay for the whole clock at the next return. A depot's gain is net of pay.
"""

from pricing.labeling.state_graph cimport State
from pricing.model.arrays cimport floats_of
from pricing.model.deadline cimport expired
from pricing.model.instance cimport FOREVER, Problem
from pricing.model.travel cimport travel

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
        with nogil:
            reverse(graph.onward, self.backward)

    def update(self, prizes, int vehicle, size_t max_gains, Deadline deadline):
        """`prizes` is by trip. A negative one closes its trip. Routes cost what those of type `vehicle` do."""
        self.prize, self.rates = floats_of(prizes), self.graph.instance.vehicles.at(vehicle).rates
        if <int>self.prize.size() != self.graph.instance.problem.trips:
            raise ValueError("one prize is needed for each trip")
        with nogil:
            self.open_fronts()
            self.sweep(max_gains, deadline)

    cdef int open_fronts(self) except -1 nogil:
        cdef int index, trips = self.prize.size()
        cdef const State* state
        for index in range(trips):
            self.prize.push_back(min(0.0, self.prize[index]))
        self.prize.resize(2 * trips + self.graph.instance.problem.vehicle_types)
        self.fronts.resize(self.graph.states.size())
        for index in range(<int>self.fronts.size()):
            state = &self.graph.states[index]
            if self.prize[state.node] < 0:
                self.fronts[index] = Front(FOREVER, -FOREVER, -1, state.node)
            else:
                self.fronts[index] = Front(state.earliest, state.latest, -1, state.node)
        self.gains.clear()
        self.buckets.assign(BUCKETS, -1)
        self.steps = BUCKETS + self.fronts.size() // 2
        return 0

    cdef int sweep(self, size_t max_gains, Deadline deadline) except -1 nogil:
        cdef const int* first = self.backward.first.data()
        cdef const Move* moves = self.backward.moves.data()
        cdef const Front* front
        cdef int bucket, position, time, done = 0
        cdef bint costs = self.rates.paid or self.rates.driving
        cdef Gain gain
        self.settled = False
        for position in range(self.graph.instance.problem.vehicle_types):
            self.offer(position, self.fronts[position].latest, 0)
        for bucket in range(BUCKETS - 1, -1, -1):
            while self.buckets[bucket] >= 0:
                gain = self.gains[self.buckets[bucket]]
                self.buckets[bucket] = gain.queued
                if gain.state < 0:
                    continue
                done += 1
                if self.gains.size() > max_gains or (done % 4096 == 0 and expired(&deadline.timer)):
                    return 0
                gain.value += self.prize[self.fronts[gain.state].node]
                self.steps += 4 + first[gain.state + 1] - first[gain.state]
                for position in range(first[gain.state], first[gain.state + 1]):
                    front = &self.fronts[moves[position].state]
                    time = min(front.latest, gain.time - moves[position].duration)
                    if time < front.earliest:
                        continue
                    if costs:
                        self.pay(Gain(gain.value, time, 0, gain.state, 0), moves[position])
                    else:
                        self.offer(moves[position].state, time, gain.value)
        self.settled = True
        return 0

    cdef int pay(self, Gain gain, Move move) except -1 nogil:
        """Offer the move's tail what it gains by leaving for `gain.state` by `gain.time`, less the costs."""
        cdef int state = move.state
        cdef const Problem* problem = &self.graph.instance.problem
        cdef Front front = self.fronts[state]
        cdef bint returns = gain.state < problem.vehicle_types
        cdef int head = problem.vehicles[gain.state].end_depot if returns else self.fronts[gain.state].node
        cdef int sooner, step = (front.latest - front.earliest) // PAY_STEPS + 1
        gain.value -= self.rates.driving * travel(problem, front.node, head)
        if state < problem.vehicle_types:
            return self.offer(state, gain.time, gain.value + self.rates.paid * gain.time)
        if not (returns and self.rates.paid):
            return self.offer(state, gain.time, gain.value)
        while gain.time >= front.earliest:
            sooner = gain.time - (gain.time - front.earliest) % step
            self.offer(state, gain.time, gain.value - self.rates.paid * (sooner + move.duration))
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
