"""Completion bounds: one backward pass of label setting finds the most that can be gained from each state and time.

The pass serves all shifts of a vehicle type at once. It lets a route start with one shift and end with another, and
pays it a reward for the end that it takes. A gain less a shift's own reward bounds that shift's routes, whatever the
rewards are, and is nearly exact where they make up for ending early.

The pass ignores breaks, the range, ride limits and repeated trips, so it never says too little. Where time is paid, a
stop's gain is less the pay for the whole clock at the return. A departure's gain is net of pay.
"""

from libcpp.algorithm cimport sort

from pricing.labeling.charges cimport WORDS, arc_charge, end_charge, no_cuts, outweighs, serve_node
from pricing.labeling.state_graph cimport Move, State
from pricing.model.arrays cimport floats_of, ints_of
from pricing.model.deadline cimport expired
from pricing.model.instance cimport FOREVER, Problem, Rates, may_take
from pricing.model.travel cimport travel
from pricing.routes.segments cimport has_room

cdef enum:
    BUCKETS = 1024
    CUT_GAIN_SIZE = 5  # The memory of a gain with cuts, in plain gains.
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

    def update(
        self, prizes, Charges charges, int depot, int opens, ends, rewards, size_t max_gains, Deadline deadline,
        bint exact=True,
    ):
        """For shifts of type `depot` that start at `opens` or later. `prizes` is by trip; a negative one closes it."""
        cdef vector[int] times = ints_of(ends)
        cdef vector[double] values = floats_of(rewards)
        cdef size_t index, row
        cdef Cuts none = no_cuts()
        cdef const Cuts* cuts = <Cuts*>NULL if charges.cuts.empty() else &none
        cdef int time
        self.prize, self.vehicle, self.depot = floats_of(prizes), &self.graph.instance.vehicles.at(depot), depot
        self.charges, self.exact = charges, exact
        if <int>self.prize.size() != self.graph.instance.problem.trips or times.size() != values.size():
            raise ValueError("one prize is needed for each trip, and one reward for each end")
        with nogil:
            self.open_fronts(opens)
            for index in range(times.size()):
                for row in range(charges.shifts.size() + 1):
                    time = min(times[index], self.graph.states[depot].latest)
                    if row < charges.shifts.size():
                        time = min(time, charges.shifts[row].ends_after)
                    if time >= self.origin:
                        self.put(depot, time, values[index] - end_charge(charges, time), cuts)
            self.complete = self.sweep_with_cuts(max_gains, deadline) if cuts else self.sweep(max_gains, deadline)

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
            if self.prize[state.node] < 0 or not has_room(self.vehicle, state.load):
                self.fronts[index].earliest = FOREVER
        self.fronts[self.departure] = self.fronts[self.depot]
        for index in range(problem.vehicle_types):
            self.fronts[index].earliest = self.fronts[index].earliest if index == self.depot else FOREVER
        self.gains.clear()
        self.buckets.assign(BUCKETS, -1)
        if not self.charges.cuts.empty():
            self.cut_buckets.clear()
            self.cut_buckets.resize(BUCKETS)
            self.kept.resize(self.departure)
            for index in range(self.departure):
                self.kept[index].clear()
        self.steps = BUCKETS + self.fronts.size() // 2
        return 0

    cdef int sweep(self, size_t max_gains, Deadline deadline) except -1 nogil:
        """Returns 0 if a cap or the deadline cut it short."""
        cdef int bucket, done = 0
        cdef Gain gain
        for bucket in range(BUCKETS - 1, -1, -1):
            while self.buckets[bucket] >= 0:
                gain = self.gains[self.buckets[bucket]]
                self.buckets[bucket] = gain.queued
                if gain.state < 0 or gain.state == self.departure:
                    continue
                done += 1
                if self.gains.size() > max_gains or (done % 4096 == 0 and expired(&deadline.timer)):
                    return 0
                self.step_back(gain.state, gain.time, gain.value, NULL)
        return 1

    cdef int sweep_with_cuts(self, size_t max_gains, Deadline deadline) except -1 nogil:
        """As `sweep`. The greatest values of a bucket go first, since only they can dominate the others."""
        cdef vector[CutGain] current
        cdef vector[CutGain]* kept
        cdef CutGain gain
        cdef int bucket, position
        cdef size_t done = 0
        for bucket in range(BUCKETS - 1, -1, -1):
            while not self.cut_buckets[bucket].empty():
                vector[CutGain]().swap(current)
                current.swap(self.cut_buckets[bucket])
                sort(current.begin(), current.end(), gains_more)
                self.steps += 3 * current.size()
                for gain in current:
                    if self.dominated(&gain):
                        continue
                    done += 1
                    if CUT_GAIN_SIZE * done > max_gains or (done % 1024 == 0 and expired(&deadline.timer)):
                        return 0
                    kept = &self.kept[gain.state]
                    position = kept.size()
                    kept.push_back(gain)
                    while position and kept[0][position - 1].value < gain.value:
                        kept[0][position], position = kept[0][position - 1], position - 1
                    kept[0][position] = gain
                    self.offer(gain.state, gain.time, gain.value)
                    gain.value -= serve_node(self.charges, &gain.cuts, self.fronts[gain.state].node)
                    self.step_back(gain.state, gain.time, gain.value, &gain.cuts)
        return 1

    cdef inline bint dominated(self, const CutGain* gain) noexcept nogil:
        cdef const CutGain* other = self.kept[gain.state].data()
        cdef const CutGain* last = other + self.kept[gain.state].size()
        cdef const double* duals = self.charges.cuts.data()
        while other != last and other.value >= gain.value:
            if other.time >= gain.time:
                if not self.exact or outweighs(duals, other.value - gain.value, &other.cuts, &gain.cuts):
                    return True
            other += 1
            self.steps += 1
        return False

    cdef inline int step_back(self, int state, int time, double value, const Cuts* cuts) except -1 nogil:
        """Offer a state's gain, with its own prize, to each state that leads to it."""
        cdef const Move* move = self.backward.moves.data() + self.backward.first[state]
        cdef const Move* last = self.backward.moves.data() + self.backward.first[state + 1]
        cdef bint costs = self.vehicle.rates.paid or self.vehicle.rates.driving
        cdef const Front* front
        cdef int tail, leaves
        cdef double net
        value += self.prize[self.fronts[state].node]
        self.steps += 4 + (last - move)
        while move != last:
            tail = self.departure if move.state == self.depot else move.state
            front = &self.fronts[tail]
            leaves = min(front.latest, time - move.duration)
            if leaves >= front.earliest:
                net = value - arc_charge(self.charges, move.arc)
                if costs:
                    self.pay(Gain(net, leaves, 0, state, 0), tail, move.duration, cuts)
                else:
                    self.put(tail, leaves, net, cuts)
            move += 1
        return 0

    cdef int pay(self, Gain gain, int tail, int duration, const Cuts* cuts) except -1 nogil:
        """Offer `tail` what it gains by leaving for `gain.state` by `gain.time`, less the costs."""
        cdef Rates rates = self.vehicle.rates
        cdef Front front = self.fronts[tail]
        cdef bint returns = gain.state == self.depot
        cdef int head = self.vehicle.end_depot if returns else self.fronts[gain.state].node
        cdef int sooner, step = (front.latest - front.earliest) // PAY_STEPS + 1
        gain.value -= rates.driving * travel(&self.graph.instance.problem, front.node, head)
        if tail == self.departure:
            return self.put(tail, gain.time, gain.value + rates.paid * gain.time, cuts)
        if not (returns and rates.paid):
            return self.put(tail, gain.time, gain.value, cuts)
        while gain.time >= front.earliest:
            sooner = gain.time - (gain.time - front.earliest) % step
            self.put(tail, gain.time, gain.value - rates.paid * (sooner + duration), cuts)
            gain.time = sooner - 1
        return 0

    cdef inline int put(self, int state, int time, double value, const Cuts* cuts) except -1 nogil:
        """Queue a gain. `cuts` is NULL where none is priced."""
        cdef CutGain gain
        cdef int word
        if cuts == NULL or state == self.departure:
            return self.offer(state, time, value)
        gain.value, gain.time, gain.state = value, time, state
        for word in range(WORDS):
            gain.cuts.words[word] = cuts.words[word] & self.charges.memory[self.fronts[state].node].words[word]
        if not self.dominated(&gain):
            self.cut_buckets[(time - self.origin) >> self.bucket_bits].push_back(gain)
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


cdef bint gains_more(const CutGain& one, const CutGain& other) noexcept nogil:
    return one.value > other.value or (one.value == other.value and one.time > other.time)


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
