"""The paper's pricer, Algorithms 3 and 4: best-first labelling for one shift, with its dominance rule and caps.

A label's served set is its chain of parents, and its reachable set is tested as it is extended; neither is copied.
Rules that the paper lacks only filter its labels, so every route is valid and none is proven best.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t
from libcpp.algorithm cimport binary_search, reverse
from libcpp.pair cimport pair
from libcpp.queue cimport priority_queue
from libcpp.vector cimport vector

from pricing.model.deadline cimport Deadline, expired
from pricing.model.instance cimport Instance, Load, Problem, Stop, Vehicle, limits_time_aboard
from pricing.routes.segments cimport fits, loaded, next_start, soonest_start
from pricing.routes.timing cimport Breaks, Shift, positions_of, shift_from, time_route

cdef double TOLERANCE = 1e-6  # A reduced cost this near zero is the LP's rounding.

cdef enum:
    STEPS_PER_POLL = 50000


cdef struct Label:
    double cost
    int node
    int parent
    int departure
    int served
    Load load
    int first_open  # Its open trips are a sorted run of `_Labelling.open_trips`.
    bint dropped    # Dominated or crowded out while it waited in the queue.


# What dominance reads of a label, packed for scanning.
cdef struct Entry:
    double cost
    uint64_t signature  # Bit t % 64 for each open trip t.
    int departure
    int served
    int label


cdef class PaperPricer:
    """The day's graph: `heads[first[i]:first[i + 1]]` are stop i's successors, sorted. Calls may overlap."""

    cdef Instance instance
    cdef vector[int] first
    cdef vector[int] heads
    cdef size_t max_columns
    cdef size_t max_labels_per_node
    cdef size_t max_bytes

    def __init__(self, Instance instance not None, first, heads, max_columns, max_labels_per_node, max_bytes):
        self.instance, self.first, self.heads = instance, first, heads
        self.max_columns, self.max_labels_per_node, self.max_bytes = max_columns, max_labels_per_node, max_bytes
        if len(first) != 2 * instance.problem.trips + 1 or first[len(first) - 1] != len(heads):
            raise ValueError("the arcs do not match the day")

    def price(self, duals, double fleet_dual, int vehicle, int start, int end, Deadline deadline not None, max_steps):
        """Improving routes as (nodes, breaks), and the steps taken."""
        cdef _Labelling labelling = _Labelling(self, duals, vehicle, start, end)
        cdef double step_limit = max_steps
        with nogil:
            labelling.run(fleet_dual, deadline, step_limit)
        return [(tuple(route.first), positions_of(route.second)) for route in labelling.columns], labelling.steps


@cython.final
cdef class _Labelling:
    cdef PaperPricer graph
    cdef const Problem* problem
    cdef const Vehicle* vehicle
    cdef int start, end
    cdef vector[double] duals
    cdef vector[Label] labels
    cdef vector[int] open_trips
    cdef vector[vector[Entry]] kept               # By node, cheapest first.
    cdef vector[double] cost_limit                # By node: no costlier label is kept there.
    cdef priority_queue[pair[double, int]] queue  # Negated cost and index: the cheapest, then the oldest.
    cdef vector[pair[vector[int], Breaks]] columns
    cdef long long steps
    # About the label that is being extended.
    cdef vector[int] route
    cdef vector[int] forbidden  # By trip: equal to that label's index if it may not be picked up.
    cdef vector[int] scratch, times

    def __init__(self, PaperPricer graph, trip_duals, int vehicle, int start, int end):
        self.graph, self.duals, self.start, self.end = graph, trip_duals, start, end
        self.problem = &graph.instance.problem
        if len(trip_duals) != self.problem.trips or not 0 <= vehicle < self.problem.vehicle_types:
            raise ValueError("the duals or the vehicle type do not match the day")
        self.vehicle = &self.problem.vehicles[vehicle]
        self.kept.resize(2 * self.problem.trips)
        self.cost_limit.assign(2 * self.problem.trips, INFINITY)
        self.forbidden.assign(self.problem.trips, -1)
        self.scratch.resize(self.problem.trips)
        self.times.resize(2 * self.problem.trips)

    cdef int run(self, double fleet_dual, Deadline deadline, double max_steps) except -1 nogil:
        """Algorithm 3."""
        cdef int index
        cdef long long next_poll = 0
        for index in range(self.problem.trips):
            if not self.within_shift(index):
                self.cost_limit[index] = -INFINITY
        self.labels.push_back(Label(fleet_dual, self.vehicle.depot, -1, self.start, 0, Load(0, 0, 0), 0, False))
        self.queue.push(pair[double, int](-fleet_dual, 0))
        while not self.queue.empty() and self.columns.size() < self.graph.max_columns:
            if self.steps >= next_poll:
                next_poll = self.steps + STEPS_PER_POLL
                if self.steps >= max_steps or self.bytes_used() > self.graph.max_bytes or expired(&deadline.timer):
                    break
            index = -self.queue.top().second
            self.queue.pop()
            if not self.labels[index].dropped:
                self.extend(index)
        return 0

    cdef size_t bytes_used(self) noexcept nogil:
        return (
            self.labels.size() * (sizeof(Label) + sizeof(Entry) + sizeof(pair[double, int]))
            + self.open_trips.size() * sizeof(int)
        )

    cdef int extend(self, int index) except -1 nogil:
        """Algorithm 4: to the depot, to each open trip's drop-off, to each reachable pickup."""
        cdef Label label = self.labels[index]
        cdef int position, trips = self.problem.trips
        self.trace(index)
        if index == 0:
            for position in range(trips):
                self.pick_up(index, &label, position)
            return 0
        if label.load.trips == 0 and label.cost < -TOLERANCE:
            self.go_home(&label)
        cdef int* first = self.graph.heads.data() + self.graph.first[label.node]
        cdef int* last = self.graph.heads.data() + self.graph.first[label.node + 1]
        for position in range(label.first_open, label.first_open + label.load.trips):
            if binary_search(first, last, trips + self.open_trips[position]):
                self.drop_off(index, &label, self.open_trips[position])
        cdef const double* duals = self.duals.data()
        cdef const double* cost_limit = self.cost_limit.data()
        self.steps += (last - first) // 4
        while first != last and first[0] < trips:
            # Most labels would cost too much for their node, and that is the quickest test.
            if label.cost - duals[first[0]] <= cost_limit[first[0]]:
                self.pick_up(index, &label, first[0])
            first += 1
        return 0

    cdef bint within_shift(self, int trip) noexcept nogil:
        cdef const Stop* stop = &self.problem.stops[trip]
        return stop.earliest <= self.end and self.can_finish(trip, max(self.start, stop.earliest) + stop.dwell)

    cdef int trace(self, int index) except -1 nogil:
        """Lay out the label's route, and bar the trips that it has served or that would come out of order."""
        cdef int node, ancestor = index
        self.route.clear()
        while ancestor > 0:
            node = self.labels[ancestor].node
            self.route.push_back(node)
            if node < self.problem.trips:
                self.forbidden[node] = index
            ancestor = self.labels[ancestor].parent
        reverse(self.route.begin(), self.route.end())
        self.bar_legs_out_of_order(index)
        self.steps += 20 + 2 * self.route.size() + self.problem.leg_pairs
        return 0

    cdef void bar_legs_out_of_order(self, int index) noexcept nogil:
        cdef int row, earlier, later
        cdef int* first = self.open_trips.data() + self.labels[index].first_open
        cdef int* last = first + self.labels[index].load.trips
        for row in range(self.problem.leg_pairs):
            earlier, later = self.problem.leg_order[2 * row], self.problem.leg_order[2 * row + 1]
            if self.forbidden[later] == index:
                self.forbidden[earlier] = index
        for row in range(self.problem.leg_pairs):
            earlier, later = self.problem.leg_order[2 * row], self.problem.leg_order[2 * row + 1]
            if binary_search(first, last, earlier):
                self.forbidden[later] = index

    cdef int go_home(self, const Label* label) except -1 nogil:
        cdef Shift shift
        if self.leave(label.node, label.departure, self.vehicle.end_depot) >= 0 and self.holds(&shift):
            self.columns.push_back(pair[vector[int], Breaks](self.route, shift.breaks))
        return 0

    cdef int drop_off(self, int index, const Label* label, int trip) except -1 nogil:
        cdef Shift shift
        cdef bint valid = True
        cdef int node = self.problem.trips + trip
        cdef int departure = self.leave(label.node, label.departure, node)
        if departure < 0:
            return 0
        if limits_time_aboard(self.problem) or self.problem.has_terms or self.vehicle.break_count:
            self.route.push_back(node)
            valid = self.holds(&shift)
            self.route.pop_back()
        return self.admit(index, label, node, departure, label.cost) if valid else 0

    cdef int pick_up(self, int index, const Label* label, int trip) except -1 nogil:
        self.steps += 2
        if self.forbidden[trip] == index or not fits(loaded(label.load, self.problem.loads[trip]), self.vehicle.room):
            return 0
        cdef int departure = self.leave(label.node, label.departure, trip)
        if departure < 0 or not self.can_finish(trip, departure):
            return 0
        return self.admit(index, label, trip, departure, label.cost - self.duals[trip])

    cdef inline int leave(self, int tail, int departure, int head) noexcept nogil:
        """TimeUpdate and TimeFeasible: when the vehicle leaves `head`, or -1 if it comes too late."""
        cdef const Stop* stop = &self.problem.stops[head]
        cdef int service = next_start(self.problem, tail, departure - self.problem.stops[tail].dwell, head)
        return service + stop.dwell if service <= stop.latest and service <= self.end else -1

    cdef inline bint can_finish(self, int trip, int departure) noexcept nogil:
        """The rest of ReachableUpdate: straight on to the drop-off, and home within the shift."""
        cdef int node = self.problem.trips + trip
        departure = self.leave(trip, departure, node)
        return departure >= 0 and self.leave(node, departure, self.vehicle.end_depot) >= 0

    cdef bint holds(self, Shift* shift) noexcept nogil:
        """Whether `route` keeps every rule, the ones that the paper lacks among them."""
        shift[0] = shift_from(self.start)
        self.steps += 4 * self.route.size()
        return time_route(
            self.problem, self.vehicle, self.route.data(), self.route.size(), NULL,
            self.scratch.data(), self.times.data(), shift,
        )

    cdef int admit(self, int index, const Label* parent, int node, int departure, double cost) except -1 nogil:
        """Queue the new label unless it is dominated, or dearer than all that a full node keeps."""
        cdef vector[Entry]* kept = &self.kept[node]
        cdef bint pickup = node < self.problem.trips
        self.steps += 4
        if cost > self.cost_limit[node] or self.strands_a_rider(parent, node, departure):
            return 0
        cdef Label label = Label(
            cost, node, index, departure, parent.served + pickup, loaded(parent.load, self.problem.loads[node]),
            self.open_trips.size(), False,
        )
        cdef Entry entry = Entry(cost, self.write_open(parent, node), departure, label.served, self.labels.size())
        self.labels.push_back(label)
        if self.is_dominated(kept, &entry):
            self.labels.pop_back()
            self.open_trips.resize(label.first_open)
            return 0
        self.keep(kept, &entry)
        self.cost_limit[node] = kept.back().cost if kept.size() == self.graph.max_labels_per_node else INFINITY
        self.queue.push(pair[double, int](-cost, -entry.label))
        return 0

    cdef bint strands_a_rider(self, const Label* parent, int node, int departure) noexcept nogil:
        """Not printed. Labels that can never end skip drop-offs, so they are the cheapest and would fill every node."""
        cdef int position, dropoff, time = departure - self.problem.stops[node].dwell
        for position in range(parent.first_open, parent.first_open + parent.load.trips):
            dropoff = self.problem.trips + self.open_trips[position]
            self.steps += 2
            if dropoff != node:
                if soonest_start(self.problem, node, time, dropoff) > self.problem.stops[dropoff].latest:
                    return True
        return False

    cdef uint64_t write_open(self, const Label* parent, int node) except? 0 nogil:
        """Append the trips that are open after `node`, sorted. Returns their signature."""
        cdef int position, trip, first = self.open_trips.size()
        cdef uint64_t signature = 0
        cdef bint placed = node >= self.problem.trips
        for position in range(parent.first_open, parent.first_open + parent.load.trips):
            trip = self.open_trips[position]
            if not placed and node < trip:
                self.open_trips.push_back(node)
                placed = True
            if trip != node - self.problem.trips:
                self.open_trips.push_back(trip)
        if not placed:
            self.open_trips.push_back(node)
        for position in range(first, <int>self.open_trips.size()):
            signature |= (<uint64_t>1) << (self.open_trips[position] & 63)
        self.steps += 10
        return signature

    cdef bint is_dominated(self, vector[Entry]* kept, const Entry* entry) noexcept nogil:
        cdef size_t position = 0, size = kept.size()
        cdef const Entry* entries = kept.data()
        while position < size and entries[position].cost <= entry.cost:
            if self.dominates(&entries[position], entry):
                self.steps += position
                return True
            position += 1
        self.steps += position
        return False

    cdef int keep(self, vector[Entry]* kept, const Entry* entry) except -1 nogil:
        """Put the entry in its place, and drop those that it dominates and the costliest if there is no room."""
        cdef size_t position, size = 0, place = 0
        cdef Entry* entries = kept.data()
        for position in range(kept.size()):
            if entry.cost <= entries[position].cost and self.dominates(entry, &entries[position]):
                self.labels[entries[position].label].dropped = True
                continue
            place += entries[position].cost <= entry.cost
            entries[size] = entries[position]
            size += 1
        self.steps += 30 + 2 * size
        kept.resize(size)
        kept.insert(kept.begin() + place, entry[0])
        if kept.size() > self.graph.max_labels_per_node:
            self.labels[kept.back().label].dropped = True
            kept.pop_back()
        return 0

    cdef inline bint dominates(self, const Entry* one, const Entry* other) noexcept nogil:
        """CheckDominance, for a label `one` that is known to cost no more."""
        if one.signature & ~other.signature or one.departure > other.departure or one.served < other.served:
            return False
        return self.opens_subset(&self.labels[one.label], &self.labels[other.label])

    cdef bint opens_subset(self, const Label* one, const Label* other) noexcept nogil:
        cdef int position, found = 0
        for position in range(other.first_open, other.first_open + other.load.trips):
            if found < one.load.trips and self.open_trips[one.first_open + found] == self.open_trips[position]:
                found += 1
        return found == one.load.trips
