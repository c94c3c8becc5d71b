"""Finds the states worth pricing under given duals, where there are too many to list.

One beam search runs through the day, with no shifts. Each stop keeps a few labels for each slice of time, ranked by
the prizes of their stops and arcs, less the worth of the time that they have used and still owe to those aboard.
"""

from libc.stdint cimport uint64_t
from libcpp.algorithm cimport nth_element
from libcpp.vector cimport vector

from pricing.labeling.state_space cimport Arc, ArcPrizes, StateSpace, key_after, may_serve
from pricing.model.arrays cimport floats_of
from pricing.model.deadline cimport Deadline, expired
from pricing.model.instance cimport FOREVER, Problem
from pricing.model.travel cimport shortest
from pricing.routes.segments cimport least_duration, soonest_start

cdef enum:
    SLICES_PER_WINDOW = 6
    MAX_SLICES = 4096

cdef double NO_RANK = -1e30
# Time counts for more than its mean worth, since the choice matters most at the peaks.
cdef double TIME_WEIGHT = 1.5
# Riders share the way, so only a part of the drive to each drop-off is still owed.
cdef double EACH_DRIVE = 0.3, LONGEST_DRIVE = 0.4
cdef double PRIZE_SHARE = 0.3


cdef struct Candidate:
    double rank
    double value
    uint64_t key
    int time
    int parent  # A known state.


cdef struct Cell:
    double bar  # The rank to beat.
    int node
    int count   # Its candidates so far.
    int taken   # Those of them that have been followed.


def beam_search(
    StateSpace space, prizes, ArcPrizes arc_prizes, double rate, int width, size_t pickups, Deadline deadline
):
    """Add the most promising states to `space`. `rate` is the worth of a second; a negative prize closes its trip.

    Each stop keeps its arcs to drop-offs, those that were walked, and its best `pickups` others.
    """
    cdef BeamSearch search = BeamSearch(space, prizes, arc_prizes, rate, width)
    with nogil:
        search.choose_arcs(pickups)
        search.run(deadline)


cdef class BeamSearch:
    cdef StateSpace space
    cdef const Problem* problem
    cdef vector[double] prize
    cdef ArcPrizes arc_prizes
    cdef double rate
    cdef int width, origin, slice_length
    cdef vector[int] first_cell  # By node: its cell for slice s is first_cell + s.
    cdef vector[Cell] cells
    cdef vector[Candidate] candidates      # `width` for each cell.
    cdef vector[vector[int]] waiting  # By slice: the cells with candidates to follow.
    cdef vector[double] best_value    # By known state.

    def __init__(self, StateSpace space, prizes, ArcPrizes arc_prizes, double rate, int width):
        cdef const Problem* problem = space.problem
        cdef int node, closes = 0, nodes = space.given.size()
        cdef long long windows = 0
        self.space, self.problem, self.arc_prizes, self.width = space, problem, arc_prizes, width
        self.rate, self.origin = TIME_WEIGHT * rate, FOREVER
        self.prize = floats_of(prizes)
        self.prize.resize(nodes)
        for node in range(nodes):
            self.origin = min(self.origin, problem.stops[node].earliest)
            closes = max(closes, problem.stops[node].earliest, problem.stops[node].latest)
            if node < 2 * problem.trips:
                windows += max(0, problem.stops[node].latest - problem.stops[node].earliest)
        self.slice_length = 1 + max(windows // (nodes * SLICES_PER_WINDOW), (closes - self.origin) // MAX_SLICES)
        self.waiting.resize(self.slice_of(closes) + 1)
        for node in range(nodes):
            self.first_cell.push_back(<int>self.cells.size() - self.slice_of(problem.stops[node].earliest))
            closes = max(problem.stops[node].earliest, problem.stops[node].latest)
            self.cells.resize(self.first_cell[node] + self.slice_of(closes) + 1, Cell(NO_RANK, node, 0, 0))
        self.candidates.resize(self.cells.size() * width)

    cdef inline int slice_of(self, int time) noexcept nogil:
        return (time - self.origin) // self.slice_length

    cdef int choose_arcs(self, size_t pickups) except -1 nogil:
        cdef vector[double] costs
        cdef int tail, trips = self.problem.trips
        cdef double limit
        cdef Arc arc
        self.space.arcs.resize(self.space.given.size())
        for tail in range(<int>self.space.given.size()):
            self.space.arcs[tail].clear()
            if self.prize[tail % trips if tail < 2 * trips else tail] < 0:
                continue
            costs.clear()
            for arc in self.space.given[tail]:
                if arc.head < trips and self.prize[arc.head] >= 0:
                    costs.push_back(self.cost_of(tail, arc))
            limit = -NO_RANK
            if costs.size() > pickups and tail < 2 * trips:
                nth_element(costs.begin(), costs.begin() + pickups, costs.end())
                limit = costs[pickups]
            for arc in self.space.given[tail]:
                if self.prize[arc.head % trips] >= 0:
                    if arc.head >= trips or self.space.walked[arc.number] or self.cost_of(tail, arc) <= limit:
                        self.space.arcs[tail].push_back(arc)
            self.space.steps += self.space.given[tail].size()
        return 0

    cdef inline double cost_of(self, int tail, const Arc& arc) noexcept nogil:
        """The time that an arc to a pickup takes from late in its tail's window, against some of the prize there."""
        cdef int leaving = (self.problem.stops[tail].earliest + 3 * self.problem.stops[tail].latest) // 4
        return self.rate * max(arc.duration, arc.earliest - leaving) - PRIZE_SHARE * self.prize[arc.head]

    cdef int run(self, Deadline deadline) except -1 nogil:
        cdef size_t now, position
        cdef int depot
        for depot in range(self.problem.vehicle_types):
            self.follow(depot, self.problem.vehicles[depot].first_start, 0)
        for now in range(self.waiting.size()):
            position = 0
            while position < self.waiting[now].size():
                if position % 64 == 0 and expired(&deadline.timer):
                    return 0
                self.take(self.waiting[now][position])
                position += 1
        return 0

    cdef int take(self, int number) except -1 nogil:
        """Follow a cell's new candidates."""
        cdef Cell* cell = &self.cells[number]
        cdef Candidate* candidates = &self.candidates[number * self.width]
        cdef int state
        while cell.taken < cell.count:
            cell.taken += 1
            if cell.taken == self.width:
                cell.bar = -NO_RANK
            state = cell.node - 2 * self.problem.trips
            if state < 0:
                self.space.enter(candidates[cell.taken - 1].parent)
                state = self.space.find(cell.node)
                state = self.space.add(cell.node) if state < 0 else state
            self.follow(state, candidates[cell.taken - 1].time, candidates[cell.taken - 1].value)
        return 0

    cdef int follow(self, int state, int time, double value) except -1 nogil:
        cdef int node, arrival, trips = self.problem.trips
        cdef double gain
        cdef Arc arc
        cdef Candidate candidate
        self.best_value.resize(self.space.known.size(), NO_RANK)
        self.best_value[state] = max(self.best_value[state], value)
        self.space.enter(state)
        node = self.space.here.state.node
        for arc in self.space.arcs[node]:
            if arc.earliest > self.space.due:
                break
            self.space.steps += 1
            arrival = max(arc.earliest, time + arc.duration)
            if arrival <= min(arc.latest, self.space.due) and may_serve(self.space, arc.head):
                gain = self.prize[arc.head] + self.arc_prizes.prize[arc.number]
                candidate = Candidate(0, value + gain, key_after(self.space, arc.head), arrival, state)
                self.offer(arc.head, candidate)
        if self.space.riding.empty() and node < 2 * trips:
            self.go_home(node, time, value)
        return 0

    cdef int go_home(self, int node, int time, double value) except -1 nogil:
        """Through a depot the search reaches stops that the arcs leave out, as a new shift would."""
        cdef int depot, arrival, number
        for depot in range(2 * self.problem.trips, <int>self.space.arcs.size()):
            arrival = time + least_duration(self.problem, node, depot + self.problem.vehicle_types)
            if self.problem.stops[depot].earliest <= arrival <= self.problem.stops[depot].latest:
                number = self.first_cell[depot] + self.slice_of(arrival)
                if value - self.rate * arrival > self.cells[number].bar:
                    self.insert(number, Candidate(value - self.rate * arrival, value, 0, arrival, 0))
        return 0

    cdef inline int offer(self, int node, Candidate candidate) except -1 nogil:
        cdef int number = self.first_cell[node] + self.slice_of(candidate.time), trip, drive, known, dropoff
        cdef int trips = self.problem.trips
        cdef double service = 0, driving = 0, farthest = 0
        if candidate.value - self.rate * candidate.time <= self.cells[number].bar:
            return 0
        self.space.steps += 1 + self.space.riding.size()
        for trip in range(<int>self.space.riding.size() + (node < trips)):
            dropoff = trips + (self.space.riding[trip] if trip < <int>self.space.riding.size() else node)
            if dropoff != node:
                if soonest_start(self.problem, node, candidate.time, dropoff) > self.problem.stops[dropoff].latest:
                    return 0
                drive = shortest(self.problem, node, dropoff)
                service += self.problem.stops[dropoff].dwell
                driving, farthest = driving + drive, max(farthest, <double>drive)
        cdef double done_by = candidate.time + service + EACH_DRIVE * driving + LONGEST_DRIVE * farthest
        candidate.rank = candidate.value - self.rate * done_by
        if candidate.rank <= self.cells[number].bar:
            return 0
        known = self.space.find(node)
        self.space.steps += 4
        if 0 <= known < <int>self.best_value.size() and self.best_value[known] >= candidate.value:
            return 0
        return self.insert(number, candidate) if self.space.deliverable(node, candidate.time) else 0

    cdef int insert(self, int number, Candidate candidate) except -1 nogil:
        """Keep a cell's unfollowed candidates in order of rank, one for each state."""
        cdef Cell* cell = &self.cells[number]
        cdef Candidate* candidates = &self.candidates[number * self.width]
        cdef int position = cell.taken
        while position < cell.count and candidates[position].key != candidate.key:
            position += 1
        if position < cell.count and candidates[position].rank >= candidate.rank:
            return 0
        if cell.count == cell.taken:
            self.waiting[self.slice_of(candidate.time)].push_back(number)
        if position == cell.count:
            cell.count = min(cell.count + 1, self.width)
            position = cell.count - 1
        while position > cell.taken and candidates[position - 1].rank < candidate.rank:
            candidates[position] = candidates[position - 1]
            position -= 1
        candidates[position] = candidate
        if cell.count == self.width:
            cell.bar = candidates[self.width - 1].rank
        self.space.steps += 4
        return 0
