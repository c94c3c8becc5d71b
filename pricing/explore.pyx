"""Builds a state graph by going out from the depots, earliest state first.

Where a route could come back to a stop that it may not visit again, the states on the way are copied with that stop
barred. Backward passes have no memory, and would otherwise count a dear trip twice.
"""

from libcpp.queue cimport priority_queue
from libcpp.vector cimport vector

from pricing.barred cimport NOTHING, Barred, holds, within
from pricing.halt cimport Halt, rung
from pricing.instance cimport FOREVER, travel
from pricing.space cimport NO_ARC, Arc, Space, may_serve
from pricing.states cimport Move, State, StateGraph

cdef enum:
    UNSETTLED = -1
    MOVES_PER_STATE = 8
    MAX_COPIES = 6  # Wide windows would need one for each set of finished trips.


cdef struct Copy:
    int known
    int barred
    int earliest
    int number   # Its place in the graph, or UNSETTLED.
    int sibling  # The known state's next copy, or -1.


def explore(Space space, size_t max_states, Halt halt):
    """The graph of every state that a route can reach. None past the cap or the halt."""
    space.reset()
    space.arcs = space.given
    return Explorer(space, True).build(max_states, halt)


def link(Space space, size_t max_states, Halt halt):
    """The graph on the states that `space` knows. None past the cap or the halt."""
    return Explorer(space, False).build(max_states, halt)


cdef class Explorer:
    cdef Space space
    cdef StateGraph graph
    cdef Barred barred
    cdef bint grows
    cdef vector[Copy] copies
    cdef vector[int] first_copy  # By known state.
    cdef priority_queue[long long] queue

    def __init__(self, Space space, bint grows):
        self.space, self.grows = space, grows
        self.graph, self.barred = StateGraph(space.instance), Barred(space.instance)
        self.first_copy.assign(space.known.size(), -1)

    def build(self, size_t max_states, Halt halt):
        cdef bint done
        with nogil:
            done = self.run(max_states, halt)
            if done:
                self.space.steps += self.graph.finish()
        return self.graph if done else None

    cdef bint run(self, size_t max_states, Halt halt) except -1 nogil:
        cdef int index
        cdef size_t position
        cdef vector[Move]* moves = &self.graph.onward.moves
        self.graph.onward.first.push_back(0)
        for index in range(self.space.problem.vehicle_types):
            self.copies.push_back(Copy(index, NOTHING, self.space.known[index].state.earliest, UNSETTLED, -1))
        for index in range(self.space.problem.vehicle_types):
            self.settle(index)
        while not self.queue.empty():
            index = -self.queue.top() & 0x7FFFFFFF
            self.queue.pop()
            if self.copies[index].number != UNSETTLED:
                continue
            if self.copies.size() > max_states or moves.size() > MOVES_PER_STATE * max_states:
                return False
            if self.graph.states.size() % 256 == 0 and rung(&halt.alarm):
                return False
            self.settle(index)
        for position in range(moves.size()):
            moves[0][position].state = self.copies[moves[0][position].state].number
        return True

    cdef int settle(self, int index) except -1 nogil:
        """Give a copy its number and its moves."""
        cdef Copy tail = self.copies[index]
        cdef int depot, duration, trips = self.space.problem.trips
        cdef Arc arc
        self.space.enter(tail.known)
        cdef State state = self.space.here.state
        state.earliest, self.copies[index].number = tail.earliest, self.graph.states.size()
        self.graph.states.push_back(state)
        if state.aboard == 0 and state.node < 2 * trips:
            for depot in range(self.space.problem.vehicle_types):
                duration = self.space.problem.stops[state.node].dwell
                duration += travel(self.space.problem, state.node, 2 * trips + depot)
                self.graph.onward.moves.push_back(Move(depot, duration, NO_ARC))
        for arc in self.space.arcs[state.node]:
            if arc.earliest > self.space.due:
                break
            self.space.steps += 1
            if tail.earliest + arc.duration <= min(arc.latest, self.space.due) and may_serve(self.space, arc.head):
                self.follow(tail.barred, arc, max(arc.earliest, tail.earliest + arc.duration))
        self.graph.onward.first.push_back(self.graph.onward.moves.size())
        return 0

    cdef inline int follow(self, int barred, Arc arc, int arrival) except -1 nogil:
        if holds(self.barred.links.data(), barred, arc.head):
            return 0
        if self.grows and not self.space.deliverable(arc.head, arrival):
            return 0
        cdef int index = self.space.find(arc.head)
        self.space.steps += 1
        if index < 0:
            if not self.grows:
                return 0
            index = self.space.add(arc.head)
            self.first_copy.push_back(-1)
        index = self.copy_of(index, self.barred.after(barred, arc.head, arrival))
        if arrival < self.copies[index].earliest:
            self.copies[index].earliest = arrival
            self.queue.push(-(<long long>arrival << 31 | index))
            self.space.steps += 15
        self.graph.onward.moves.push_back(Move(index, arc.duration, arc.number))
        self.space.steps += 4
        return 0

    cdef int copy_of(self, int known, int barred) except -1 nogil:
        """Past the limit on copies, the one that bars nothing stands in."""
        cdef int index = self.first_copy[known], count = 0
        while index >= 0:
            if within(self.barred.links.data(), barred, self.copies[index].barred):
                if within(self.barred.links.data(), self.copies[index].barred, barred):
                    return index
            index, count = self.copies[index].sibling, count + 1
        if count >= MAX_COPIES and barred != NOTHING:
            return self.copy_of(known, NOTHING)
        self.copies.push_back(Copy(known, barred, FOREVER, UNSETTLED, self.first_copy[known]))
        self.first_copy[known] = self.copies.size() - 1
        return self.first_copy[known]
