"""A day's arcs, and a table of states on them. A state is a stop and the trips aboard once it is served."""

from libcpp.algorithm cimport lower_bound, rotate, sort

from pricing.model.arrays cimport ints_of
from pricing.model.instance cimport FOREVER, Load, Stop
from pricing.routes.segments cimport least_duration, loaded, soonest_start

cdef enum:
    # After so many tries at ordering the drop-offs, they are taken to be possible.
    DROP_TRIES = 200


cdef bint opens_sooner(const Arc& one, const Arc& other) noexcept nogil:
    return one.earliest < other.earliest or (one.earliest == other.earliest and one.head < other.head)


cdef inline uint64_t hash_of(int node, uint64_t key) noexcept nogil:
    return key + key_of(~<uint64_t>node - 1)


cdef class ArcPrizes:
    """The part of a route's worth that lies in its arcs."""


cdef class StateSpace:
    """Scratch memory for building graphs: one thread at a time."""

    def __init__(self, Instance instance, tails, heads):
        """The arcs are sorted by tail and then head."""
        cdef vector[int] tail = ints_of(tails)
        cdef const Problem* problem = &instance.problem
        cdef int index, trip, depot
        self.instance, self.problem, self.heads = instance, problem, ints_of(heads)
        self.arc_count = tail.size() + 1
        self.given.resize(2 * problem.trips + problem.vehicle_types)
        self.is_aboard.resize(problem.trips)
        self.least_dwell = FOREVER
        with nogil:
            for index in range(2 * problem.trips):
                self.least_dwell = min(self.least_dwell, problem.stops[index].dwell)
            for index in range(<int>tail.size()):
                self.given[tail[index]].push_back(arc_between(problem, tail[index], self.heads[index], index + 1))
            self.first_arc.push_back(0)
            for index in range(<int>self.given.size()):
                self.first_arc.push_back(self.first_arc.back() + self.given[index].size())
            for index in range(problem.vehicle_types):
                if problem.vehicles[index].count:
                    self.room.seats = max(self.room.seats, problem.vehicles[index].room.seats)
                    self.room.wheelchairs = max(self.room.wheelchairs, problem.vehicles[index].room.wheelchairs)
                    depot = problem.vehicles[index].depot
                    for trip in range(problem.trips):
                        self.given[depot].push_back(arc_between(problem, depot, trip, NO_ARC))
            for index in range(<int>self.given.size()):
                sort(self.given[index].begin(), self.given[index].end(), opens_sooner)
            self.reset()
        self.steps = 8 * self.arc_count

    def clear(self):
        """Forget every state but the depots, and every arc that was walked."""
        self.reset()

    cdef int arc_number(self, int tail, int head) noexcept nogil:
        cdef int* heads = self.heads.data()
        cdef int* end = heads + self.first_arc[tail + 1]
        cdef int* found = lower_bound(heads + self.first_arc[tail], end, head)
        return found - heads + 1 if found != end and found[0] == head else NO_ARC

    cdef int walk(self, int depot, const int* stops, const int* arcs, int length) except -1 nogil:
        """Make a route's states known."""
        cdef int position, index = depot
        for position in range(length):
            self.enter(index)
            index = self.find(stops[position])
            index = self.add(stops[position]) if index < 0 else index
            self.walked[arcs[position]] = True
        self.steps += 5 * length
        return 0

    cdef int reset(self) except -1 nogil:
        cdef int node
        cdef const Stop* stop
        self.walked.assign(self.arc_count, False)
        self.known.clear()
        self.members.clear()
        self.table.assign(1024, Slot(0, -1))
        for node in range(2 * self.problem.trips, <int>self.given.size()):
            stop = &self.problem.stops[node]
            self.known.push_back(Known(State(node, stop.earliest, stop.latest, Load(0, 0, 0), 0, 0), 0, 0))
        return 0

    cdef int enter(self, int index) except -1 nogil:
        """Choose the state from which `find`, `add` and `deliverable` go one stop further."""
        cdef int trip
        for trip in self.riding:
            self.is_aboard[trip] = False
        self.here, self.due, self.group = self.known[index], FOREVER, 0
        cdef const int* first = self.members.data() + self.here.members
        self.riding.assign(first, first + self.here.state.load.trips)
        self.due_order.clear()
        for trip in self.riding:
            self.is_aboard[trip] = True
            self.group = self.group or self.problem.terms[trip].group
            self.due = min(self.due, self.problem.stops[trip + self.problem.trips].latest)
            insert_by_closing(self.problem, self.due_order, trip + self.problem.trips)
        return 0

    cdef int find(self, int node) except -2 nogil:
        """The state after this stop, or -1 if it is not known."""
        cdef uint64_t hash = hash_of(node, key_after(self, node))
        cdef size_t mask = self.table.size() - 1, slot = hash & mask
        while self.table[slot].known >= 0:
            if self.table[slot].check == hash >> 32:
                self.serve(node)
                if matches(self.known[self.table[slot].known], self.members.data(), node, self.next_riding):
                    return self.table[slot].known
            slot = (slot + 1) & mask
        return -1

    cdef int add(self, int node) except -1 nogil:
        """Make the state after this stop known, as not yet reached."""
        cdef const Stop* stop = &self.problem.stops[node]
        cdef int index
        self.serve(node)
        cdef Load load = loaded(self.here.state.load, self.problem.loads[node])
        cdef State state = State(node, FOREVER, stop.latest, load, 0, 0)
        self.known.push_back(Known(state, self.members.size(), key_after(self, node)))
        self.members.insert(self.members.end(), self.next_riding.begin(), self.next_riding.end())
        if 3 * self.known.size() > self.table.size():
            self.table.assign(4 * self.table.size(), Slot(0, -1))
            for index in range(self.problem.vehicle_types, <int>self.known.size() - 1):
                self.place(index)
        self.steps += 10
        return self.place(self.known.size() - 1)

    cdef int place(self, int index) except -1 nogil:
        cdef uint64_t hash = hash_of(self.known[index].state.node, self.known[index].key)
        cdef size_t mask = self.table.size() - 1, slot = hash & mask
        while self.table[slot].known >= 0:
            slot = (slot + 1) & mask
        self.table[slot] = Slot(hash >> 32, index)
        return index

    cdef int serve(self, int node) except -1 nogil:
        cdef int trip
        cdef bint boarding = node < self.problem.trips
        self.next_riding.clear()
        for trip in self.riding:
            if boarding and node < trip:
                self.next_riding.push_back(node)
                boarding = False
            if trip + self.problem.trips != node:
                self.next_riding.push_back(trip)
        if boarding:
            self.next_riding.push_back(node)
        return 0

    cdef bint deliverable(self, int node, int time) except -1 nogil:
        """Whether all aboard after service here, from `time`, can be dropped off in their windows on shortest times."""
        cdef int dropoff
        self.dropoffs.clear()
        for dropoff in self.due_order:
            if dropoff != node:
                self.dropoffs.push_back(dropoff)
        if node < self.problem.trips:
            insert_by_closing(self.problem, self.dropoffs, node + self.problem.trips)
        self.tries_left = DROP_TRIES
        cdef bint possible = self.can_drop(node, time, self.dropoffs.data(), self.dropoffs.size())
        self.steps += (DROP_TRIES - self.tries_left) * (1 + self.dropoffs.size() // 2)
        return possible

    cdef bint has_time_to_board(self, int time) except -1 nogil:
        """Whether those aboard the entered state, served from `time`, can wait for one more stop's dwell."""
        if self.riding.empty() or not (self.problem.metric and self.problem.plain_drives):
            return True
        self.dropoffs, self.tries_left = self.due_order, DROP_TRIES
        return self.can_drop(self.here.state.node, time + self.least_dwell, self.dropoffs.data(), self.dropoffs.size())

    cdef bint can_drop(self, int node, int time, int* dropoffs, int count) noexcept nogil:
        """Try each order of the drop-offs, which are sorted by the closing of their windows and are left so."""
        cdef const Stop* stops = self.problem.stops
        cdef int position, served, first = FOREVER, last = 0
        cdef bint possible
        self.tries_left -= 1
        for position in range(count):
            # This one and those that close sooner are all served by its closing, one after another.
            served = soonest_start(self.problem, node, time, dropoffs[position])
            first, last = min(first, served), max(last, served)
            if max(last, first + position * self.least_dwell) > stops[dropoffs[position]].latest:
                return False
        if count <= 1 or self.tries_left <= 0:
            return True
        for position in range(count):
            dropoffs[0], dropoffs[position] = dropoffs[position], dropoffs[0]
            served = soonest_start(self.problem, node, time, dropoffs[0])
            possible = self.can_drop(dropoffs[0], served, dropoffs + 1, count - 1)
            if possible:
                break
        rotate(dropoffs, dropoffs + 1, dropoffs + position + 1)
        return possible


cdef inline int insert_by_closing(const Problem* problem, vector[int]& nodes, int node) except -1 nogil:
    cdef int position = nodes.size()
    nodes.push_back(node)
    while position and problem.stops[nodes[position - 1]].latest > problem.stops[node].latest:
        nodes[position], position = nodes[position - 1], position - 1
    nodes[position] = node
    return 0


cdef inline Arc arc_between(const Problem* problem, int tail, int head, int number) noexcept nogil:
    cdef int duration = least_duration(problem, tail, head)
    return Arc(head, duration, problem.stops[head].earliest, problem.stops[head].latest, number)


cdef inline bint matches(const Known& known, const int* members, int node, const vector[int]& riding) noexcept nogil:
    cdef int position
    if known.state.node != node or known.state.load.trips != <int>riding.size():
        return False
    for position in range(known.state.load.trips):
        if members[known.members + position] != riding[position]:
            return False
    return True
