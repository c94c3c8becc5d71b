"""Label setting for one shift, forward in time over the state graph.

A label's potential is its value, plus the completion bound of its state, less what a fresh vehicle gains from the
shift's end on. No route through the label is worth more: with the fresh vehicle's it would beat the completion bound.
"""

from libcpp.algorithm cimport make_heap, pop_heap, push_heap, reverse

from pricing.labeling.completion_bound cimport gain_from
from pricing.labeling.completion_estimate cimport LANES, estimate_at, lift_of
from pricing.labeling.forbidden cimport NOTHING, Link, holds, within
from pricing.labeling.state_graph cimport Move, State
from pricing.model.deadline cimport expired
from pricing.routes.segments cimport fits
from pricing.routes.timing cimport open_rides_can_hold, time_block

cdef enum:
    BUCKETS = 128

cdef double UNKNOWN = 1e30


cdef class Labeller:
    def __init__(self, StateGraph graph):
        self.graph = graph
        self.problem = &self.graph.instance.problem
        self.forbidden = Forbidden(self.graph.instance)
        self.scratch.resize(self.problem.trips)
        self.first_label.assign(self.graph.states.size(), -1)
        # Rested labels have their own buckets: the completion bound knows nothing of breaks, and would crowd them out.
        self.buckets.resize(2 * BUCKETS)

    cdef int run(self, int depot, int first_start, int last_start, Deadline deadline) except -1 nogil:
        """Label the routes of one vehicle type. A range of starts is relaxed: the first start, with the last's end."""
        cdef size_t index
        self.begin(depot, first_start, last_start)
        cdef double most = self.most_of_shift()
        if most <= self.floor or expired(&deadline.timer):
            self.lost = most
            return 0
        self.labels.push_back(Label(0, first_start, depot, -1, -1, NOTHING, self.vehicle.break_length == 0, False))
        self.leave(0)
        if not self.sweep(deadline):
            self.lost = most
        self.lost = min(self.lost, most)
        for index in range(self.labels.size()):
            self.first_label[self.labels[index].state] = -1
        return 0

    cdef int begin(self, int depot, int first_start, int last_start) except -1 nogil:
        cdef size_t bucket
        self.depot, self.vehicle, self.start = depot, &self.problem.vehicles[depot], first_start
        self.end = min(self.vehicle.latest_end, last_start + self.vehicle.max_duration)
        self.break_by = last_start + self.vehicle.break_latest
        self.bucket_bits, self.lost = 0, -UNKNOWN
        while (self.end - self.start) >> self.bucket_bits >= BUCKETS:
            self.bucket_bits += 1
        self.labels.clear()
        self.ends.clear()
        self.forbidden.links.clear()
        for bucket in range(self.buckets.size()):
            self.buckets[bucket].clear()
        self.steps += BUCKETS
        return 0

    cdef double most_of_shift(self) noexcept nogil:
        """Find what lies beyond this shift. Returns a bound on its routes."""
        cdef int shift
        if self.estimate is not None:
            shift = (self.start + self.vehicle.max_duration - self.estimate.first_end) // self.estimate.spacing
            self.lane, self.beyond = shift % LANES, lift_of(self.estimate, shift)
        if self.bound is None:
            return UNKNOWN
        self.beyond = 0
        self.beyond = self.potential_of(self.depot, self.end)
        return self.potential_of(self.depot, self.start)

    cdef inline double potential_of(self, int state, int time) noexcept nogil:
        if self.estimate is not None:
            return estimate_at(self.estimate, state, time, self.lane) - self.beyond
        if self.bound is not None:
            return gain_from(self.bound.gains.data(), self.bound.fronts[state].first, time) - self.beyond
        return UNKNOWN

    cdef int sweep(self, Deadline deadline) except -1 nogil:
        """Returns 0 if a cap or the deadline cut it short."""
        cdef size_t bucket
        cdef long long poll_at = self.steps + 50_000
        cdef Ranked entry
        for bucket in range(self.buckets.size()):
            while not self.buckets[bucket].empty():
                self.current.clear()
                self.current.swap(self.buckets[bucket])
                for entry in self.current:
                    if self.labels.size() + self.forbidden.links.size() // 4 > self.max_labels:
                        return 0
                    if self.steps >= poll_at:
                        poll_at = self.steps + 50_000
                        if expired(&deadline.timer):
                            return 0
                    if not self.labels[entry.second].dropped:
                        self.leave(entry.second)
        return 1

    cdef int leave(self, int index) except -1 nogil:
        """Extend a label at once and, where it may, after a break."""
        cdef Label label = self.labels[index]
        cdef int dwell, begins
        self.extend(index, label.time, label.rested)
        if label.rested or self.graph.states[label.state].load.trips:
            return 0
        dwell = self.problem.stops[self.graph.states[label.state].node].dwell
        begins = max(label.time + dwell, self.start + self.vehicle.break_earliest)
        if begins <= self.break_by:
            self.extend(index, begins + self.vehicle.break_length - dwell, True)
        return 0

    cdef int extend(self, int index, int time, bint rested) except -1 nogil:
        cdef Label label = self.labels[index]
        cdef const Move* moves = self.graph.onward.moves.data()
        cdef const State* head
        cdef int position, state, arrival, limit = self.end if rested else min(self.end, self.break_by)
        cdef int first = self.graph.onward.first[label.state], last = self.graph.onward.first[label.state + 1]
        cdef double value, potential
        self.steps += 4 + last - first
        for position in range(first, last):
            state = moves[position].state
            head = &self.graph.states[state]
            arrival = max(head.earliest, time + moves[position].duration)
            if arrival > min(head.latest, limit) or self.prize[head.node] < 0:
                continue
            if state < self.problem.vehicle_types:
                if state == self.depot and label.value > self.floor:
                    self.ends.push_back(Ranked(-label.value, self.labels.size()))
                    self.labels.push_back(Label(label.value, arrival, state, index, -1, NOTHING, rested, False))
                continue
            value = label.value + self.prize[head.node]
            if self.estimate is not None:
                value += self.estimate.arc_prizes.prize[moves[position].arc]
            potential = value + self.potential_of(state, arrival)
            if potential + self.leeway > self.floor:
                self.admit(Label(value, arrival, state, index, -1, label.forbidden, rested, False), potential)
        return 0

    cdef int admit(self, Label label, double potential) except -1 nogil:
        """Queue a new label, if it keeps the rules, has room in its bucket and is not dominated."""
        cdef const State* state = &self.graph.states[label.state]
        cdef vector[Ranked]* bucket = &self.buckets[2 * ((label.time - self.start) >> self.bucket_bits) + label.rested]
        cdef bint safe = not (self.problem.has_ride_limits and state.load.trips)
        self.steps += 1
        if max(state.home_by, label.time + state.homeward) > self.end:
            return 0
        if bucket.size() >= self.width and -potential >= bucket.front().first:
            self.lost = max(self.lost, potential)
            return 0
        if not fits(state.load, self.vehicle.room):
            return 0
        if holds(self.forbidden.links.data(), label.forbidden, state.node) or not self.keeps_rides(label):
            return 0
        self.steps += 4
        if label.forbidden != NOTHING or not self.forbidden.forbids[state.node].empty():
            label.forbidden = self.forbidden.after(label.forbidden, state.node, label.time)
        if safe or not self.strict:
            if self.beaten(label, potential, safe):
                return 0
            label.sibling = self.first_label[label.state]
            self.first_label[label.state] = self.labels.size()
        bucket.push_back(Ranked(-potential, self.labels.size()))
        self.labels.push_back(label)
        if bucket.size() == self.width:
            make_heap(bucket.begin(), bucket.end())
        elif bucket.size() > self.width:
            push_heap(bucket.begin(), bucket.end())
            pop_heap(bucket.begin(), bucket.end())
            self.lost = max(self.lost, -bucket.back().first)
            bucket.pop_back()
        return 0

    cdef bint keeps_rides(self, const Label& label) except -1 nogil:
        """A pickup may be delayed to shorten its ride. That only takes up waiting, so the label's time stays right."""
        cdef const Label* visited = &label
        if not self.problem.has_ride_limits:
            return True
        self.nodes.clear()
        self.times.clear()
        while self.nodes.empty() or self.graph.states[visited.state].load.trips:
            self.nodes.push_back(self.graph.states[visited.state].node)
            self.times.push_back(visited.time)
            visited = &self.labels[visited.parent]
        reverse(self.nodes.begin(), self.nodes.end())
        reverse(self.times.begin(), self.times.end())
        self.steps += 2 * self.nodes.size()
        return open_rides_can_hold(self.problem, self.nodes.data(), self.nodes.size(), self.times.data()) and (
            self.nodes.back() < self.problem.trips
            or time_block(self.problem, self.nodes.data(), self.nodes.size(), self.scratch.data(), self.times.data())
        )

    cdef bint beaten(self, const Label& label, double potential, bint safe) noexcept nogil:
        """Whether a label at the same state dominates this one. Those that it dominates are dropped."""
        cdef const Link* links = self.forbidden.links.data()
        cdef int* link = &self.first_label[label.state]
        cdef Label* other
        while link[0] >= 0:
            other = &self.labels[link[0]]
            self.steps += 1
            if dominates(links, other[0], label):
                if not safe:
                    self.lost = max(self.lost, potential)
                return True
            if dominates(links, label, other[0]):
                if not safe:
                    self.lost = max(self.lost, potential)
                other.dropped, link[0] = True, other.sibling
            else:
                link = &other.sibling
        return False


cdef inline bint dominates(const Link* links, const Label& one, const Label& other) noexcept nogil:
    return (
        one.time <= other.time and one.value >= other.value and one.rested >= other.rested
        and within(links, one.forbidden, other.forbidden)
    )
