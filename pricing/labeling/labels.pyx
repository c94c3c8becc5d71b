"""Pricing for one shift: label setting, forward in time over the state graph (Dumas, Desrosiers and Soumis 1991).

A label's value is the dual values of its trips, less its costs and the charges of the master's side rows. Its potential
is its value, plus the completion bound of its state, less the reward that the bound counts for this shift's end. No
route through the label is worth more.

A label starts with the pay for the clock so far to its credit, and is charged for the whole clock on its return, so
that being earlier is never worse.
"""

from libcpp.algorithm cimport make_heap, pop_heap, push_heap, reverse

from pricing.labeling.charges cimport arc_charge, end_charge, no_cuts, outweighs, serve_node, start_credit
from pricing.labeling.completion_bound cimport gain_from
from pricing.labeling.completion_estimate cimport LANES, estimate_at, lift_of
from pricing.labeling.forbidden cimport NOTHING, holds, within
from pricing.labeling.state_graph cimport Move, State
from pricing.model.deadline cimport expired
from pricing.model.instance cimport (
    FOREVER, BreakRule, Stop, break_closes, break_opens, limits_time_aboard, may_take
)
from pricing.model.travel cimport arrival as arrival_after, meters, travel
from pricing.routes.aboard cimport open_rides_can_hold, time_block
from pricing.routes.segments cimport has_room, next_start

cdef enum:
    BUCKETS = 128
    DEPARTURES = 6  # From the depot, within one range of starts.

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
        if most + self.leeway <= self.floor or expired(&deadline.timer):
            self.lost = most
            return 0
        self.set_out()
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
        self.last_start = last_start
        self.bucket_bits, self.lost = 0, -UNKNOWN
        while (self.end - self.start) >> self.bucket_bits >= BUCKETS:
            self.bucket_bits += 1
        self.labels.clear()
        self.label_cuts.clear()
        self.cuts = no_cuts()
        self.ends.clear()
        self.forbidden.links.clear()
        for bucket in range(self.buckets.size()):
            self.buckets[bucket].clear()
        self.steps += BUCKETS
        return 0

    cdef inline int store(self, Label label) except -1 nogil:
        self.labels.push_back(label)
        if not self.charges.cuts.empty():
            self.label_cuts.push_back(self.cuts)
        return 0

    cdef int set_out(self) except -1 nogil:
        """Each departure stands for those until the next, and is paid from the last of them."""
        cdef const Vehicle* vehicle = self.vehicle
        cdef int last = min(self.last_start + self.spread, vehicle.last_start, self.end), time = self.start
        cdef int starts = (last - time) // vehicle.step + 1
        cdef int stride = vehicle.step * ((starts - 1) // DEPARTURES + 1 if vehicle.rates.paid else starts)
        cdef int number, later
        cdef double value
        while time <= last:
            value = vehicle.rates.paid * min(last, time + stride - vehicle.step) - vehicle.rates.shift
            value += start_credit(self.charges, time, min(last, time + stride - vehicle.step))
            self.cuts = no_cuts()
            self.store(Label(value, time, self.depot, -1, -1, NOTHING, 0, 0, False))
            self.leave(self.labels.size() - 1)
            for number in range(vehicle.break_count):
                later = max(time, vehicle.breaks[number].waived_from)
                if later <= min(last, time + stride - vehicle.step):
                    self.cuts = no_cuts()
                    self.store(Label(value, later, self.depot, -1, -1, NOTHING, 0, number + 1, False))
                    self.leave(self.labels.size() - 1)
            time += stride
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
        self.beyond = self.potential_of(self.depot, self.end) + end_charge(self.charges, self.end)
        cdef double setting_out = start_credit(self.charges, self.start, self.last_start) - self.vehicle.rates.shift
        return setting_out + self.potential_of(self.bound.departure, self.start)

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
        """Extend a label at once and, where it may, after each further break."""
        cdef Label label = self.labels[index]
        cdef int number, dwell = self.problem.stops[self.graph.states[label.state].node].dwell
        cdef int begins, free_at = label.time + dwell
        cdef BreakRule rule
        self.extend(index, label.time, label.rested)
        for number in range(label.rested, 0 if self.graph.states[label.state].load.trips else self.vehicle.break_count):
            rule = self.vehicle.breaks[number]
            begins = max(free_at, break_opens(&rule, self.start))
            if begins > min(self.end, break_closes(&rule, self.last_start)):
                break
            free_at = begins + rule.length
            self.extend(index, free_at - dwell, number + 1)
        return 0

    cdef int extend(self, int index, int time, int rested) except -1 nogil:
        cdef const Problem* problem = self.problem
        cdef Label label = self.labels[index]
        cdef const Move* moves = self.graph.onward.moves.data()
        cdef const State* head
        cdef int position, state, node, arrival, limit = self.end, tail = self.graph.states[label.state].node
        cdef int first = self.graph.onward.first[label.state], last = self.graph.onward.first[label.state + 1]
        cdef int driven = 0
        cdef double value, rate = self.vehicle.rates.driving
        cdef bint rests_on_the_way = rested < self.vehicle.break_count and not self.graph.states[label.state].load.trips
        if rested < self.vehicle.break_count:
            limit = min(limit, break_closes(&self.vehicle.breaks[rested], self.last_start))
        self.steps += 4 + last - first
        for position in range(first, last):
            state = moves[position].state
            head = &self.graph.states[state]
            node = self.vehicle.end_depot if state == self.depot else head.node
            arrival = max(head.earliest, time + moves[position].duration)
            if problem.pace.count:
                arrival = max(arrival, next_start(problem, tail, time, node))
            if arrival > min(head.latest, self.end if rests_on_the_way else limit) or self.prize[head.node] < 0:
                continue
            if self.vehicle.max_meters < FOREVER:
                driven = label.meters + meters(problem, tail, node)
                if driven > self.vehicle.max_meters:
                    continue
            value = label.value + self.prize[head.node]
            if rate:
                value -= rate * travel(problem, tail, node)
            if state < problem.vehicle_types:
                if state == self.depot and arrival <= limit:
                    self.go_home(Label(value, arrival, state, index, -1, NOTHING, driven, rested, False))
                continue
            value -= arc_charge(self.charges, moves[position].arc)
            if not self.charges.cuts.empty():
                self.cuts = self.label_cuts[index]
                value -= serve_node(self.charges, &self.cuts, head.node)
            if self.estimate is not None:
                value += self.estimate.arc_prizes.prize[moves[position].arc]
            if arrival <= limit:
                self.offer(Label(value, arrival, state, index, -1, label.forbidden, driven, rested, False))
            if rests_on_the_way:
                self.rest_at_door(Label(value, time, state, index, -1, label.forbidden, driven, rested, False), tail)
        return 0

    cdef inline int offer(self, Label label) except -1 nogil:
        cdef double potential = label.value + self.potential_of(label.state, label.time)
        if potential + self.leeway > self.floor:
            self.admit(label, potential)
        return 0

    cdef int rest_at_door(self, Label label, int tail) except -1 nogil:
        """Drive on empty from `tail`, whose service started at the label's time, and take breaks at the pickup."""
        cdef const State* head = &self.graph.states[label.state]
        cdef const Stop* stop = &self.problem.stops[tail]
        cdef const BreakRule* rule
        cdef int limit, drive = travel(self.problem, tail, head.node)
        cdef int free_at = arrival_after(self.problem, stop, label.time + stop.dwell, drive)
        while drive and label.rested < self.vehicle.break_count and self.vehicle.breaks[label.rested].on_the_way:
            rule = &self.vehicle.breaks[label.rested]
            free_at = max(free_at, break_opens(rule, self.start))
            if free_at > break_closes(rule, self.last_start):
                break
            free_at, label.rested, limit = free_at + rule.length, label.rested + 1, min(head.latest, self.end)
            if label.rested < self.vehicle.break_count:
                limit = min(limit, break_closes(rule + 1, self.last_start))
            label.time = max(free_at, head.earliest)
            if label.time <= limit:
                self.offer(label)
        return 0

    cdef inline int go_home(self, Label label) except -1 nogil:
        label.value -= self.vehicle.rates.paid * max(label.time, self.start + self.vehicle.rates.least_paid)
        label.value -= end_charge(self.charges, label.time)
        if label.value > self.floor:
            self.ends.push_back(Ranked(-label.value, self.labels.size()))
            self.store(label)
        return 0

    cdef int admit(self, Label label, double potential) except -1 nogil:
        """Queue a new label, if it keeps the rules, has room in its bucket and is not dominated."""
        cdef const State* state = &self.graph.states[label.state]
        cdef bint rested = label.rested == self.vehicle.break_count
        cdef vector[Ranked]* bucket = &self.buckets[2 * ((label.time - self.start) >> self.bucket_bits) + rested]
        cdef bint safe = not (limits_time_aboard(self.problem) and state.load.trips)
        self.steps += 1
        if max(state.home_by, label.time + state.homeward) > self.end:
            return 0
        if bucket.size() >= self.width and -potential >= bucket.front().first:
            self.lost = max(self.lost, potential)
            return 0
        if not has_room(self.vehicle, state.load):
            return 0
        if state.node < self.problem.trips and not may_take(self.problem, self.vehicle, state.node):
            return 0
        if holds(self.forbidden.links.data(), label.forbidden, state.node) or not self.keeps_rides(label):
            return 0
        self.steps += 4
        if label.forbidden != NOTHING or not self.forbidden.forbids[state.node].empty():
            label.forbidden = self.forbidden.after(label.forbidden, state.node, label.time)
        if safe or not self.strict:
            if self.dominated(label, potential, safe):
                return 0
            label.sibling = self.first_label[label.state]
            self.first_label[label.state] = self.labels.size()
        bucket.push_back(Ranked(-potential, self.labels.size()))
        self.store(label)
        if bucket.size() == self.width:
            make_heap(bucket.begin(), bucket.end())
        elif bucket.size() > self.width:
            push_heap(bucket.begin(), bucket.end())
            pop_heap(bucket.begin(), bucket.end())
            self.lost = max(self.lost, -bucket.back().first)
            bucket.pop_back()
        return 0

    cdef bint keeps_rides(self, const Label& label) except -1 nogil:
        """A pickup may be delayed to keep a limit. That takes up waiting, so the label's time is never too late."""
        cdef const Label* visited = &label
        if not limits_time_aboard(self.problem):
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
            self.nodes.back() < self.problem.trips and self.problem.max_idle == FOREVER
            or time_block(self.problem, self.nodes.data(), self.nodes.size(), self.scratch.data(), self.times.data())
        )

    cdef bint dominated(self, const Label& label, double potential, bint safe) noexcept nogil:
        """Whether a label at the same state dominates this one. Those that it dominates are dropped."""
        cdef const Cuts* cuts = NULL
        cdef int* link = &self.first_label[label.state]
        cdef Label* other
        while link[0] >= 0:
            other = &self.labels[link[0]]
            self.steps += 1
            if not self.charges.cuts.empty():
                cuts = &self.label_cuts[link[0]]
            if self.dominates(other[0], label, cuts, &self.cuts):
                if not safe:
                    self.lost = max(self.lost, potential)
                return True
            if self.dominates(label, other[0], &self.cuts, cuts):
                if not safe:
                    self.lost = max(self.lost, potential)
                other.dropped, link[0] = True, other.sibling
            else:
                link = &other.sibling
        return False

    cdef inline bint dominates(
        self, const Label& one, const Label& other, const Cuts* own, const Cuts* others
    ) noexcept nogil:
        return (
            one.time <= other.time and one.value >= other.value and one.rested >= other.rested
            and one.meters <= other.meters and within(self.forbidden.links.data(), one.forbidden, other.forbidden)
            and (self.charges.cuts.empty() or outweighs(self.charges.cuts.data(), one.value - other.value, own, others))
        )
