"""Builds a state graph by going out from the depots, earliest state first.

Where a route could come back to a stop that it may not visit again, the states on the way are copied with that stop
forbidden. Backward passes have no memory, and would otherwise count a trip with a high dual value twice.
"""

from libcpp.queue cimport priority_queue
from libcpp.vector cimport vector

from pricing.labeling.forbidden cimport NOTHING, Forbidden, holds, within
from pricing.labeling.state_graph cimport Move, State, StateGraph
from pricing.labeling.state_space cimport NO_ARC, Arc, StateSpace, may_serve
from pricing.model.deadline cimport Deadline, expired
from pricing.model.instance cimport FOREVER
from pricing.routes.segments cimport least_duration

cdef enum:
    UNNUMBERED = -1
    MOVES_PER_STATE = 8
    MAX_COPIES = 6  # Wide windows would need one for each set of finished trips.


cdef struct Copy:
    int known
    int forbidden
    int earliest
    int number   # Its place in the graph, or UNNUMBERED.
    int sibling  # The known state's next copy, or -1.


def full_graph(StateSpace space, size_t max_states, Deadline deadline):
    """The graph of every state that a route can reach. None past the cap or the deadline."""
    space.reset()
    space.arcs = space.given
    return GraphBuilder(space, True).build(max_states, deadline)


def link(StateSpace space, size_t max_states, Deadline deadline):
    """The graph on the states that `space` knows. None past the cap or the deadline."""
    return GraphBuilder(space, False).build(max_states, deadline)


cdef class GraphBuilder:
    cdef StateSpace space
    cdef StateGraph graph
    cdef Forbidden forbidden
    cdef bint grows
    cdef vector[Copy] copies
    cdef vector[int] first_copy  # By known state.
    cdef priority_queue[long long] queue

    def __init__(self, StateSpace space, bint grows):
        self.space, self.grows = space, grows
        self.graph, self.forbidden = StateGraph(space.instance), Forbidden(space.instance)
        self.first_copy.assign(space.known.size(), -1)

    def build(self, size_t max_states, Deadline deadline):
        cdef bint done
        with nogil:
            done = self.run(max_states, deadline)
            if done:
                self.space.steps += self.graph.finish()
        return self.graph if done else None

    cdef bint run(self, size_t max_states, Deadline deadline) except -1 nogil:
        cdef int index
        cdef size_t position
        cdef vector[Move]* moves = &self.graph.onward.moves
        self.graph.onward.first.push_back(0)
        for index in range(self.space.problem.vehicle_types):
            self.copies.push_back(Copy(index, NOTHING, self.space.known[index].state.earliest, UNNUMBERED, -1))
        for index in range(self.space.problem.vehicle_types):
            self.expand(index)
        while not self.queue.empty():
            index = -self.queue.top() & 0x7FFFFFFF
            self.queue.pop()
            if self.copies[index].number != UNNUMBERED:
                continue
            if self.copies.size() > max_states or moves.size() > MOVES_PER_STATE * max_states:
                return False
            if self.graph.states.size() % 256 == 0 and expired(&deadline.timer):
                return False
            self.expand(index)
        for position in range(moves.size()):
            moves[0][position].state = self.copies[moves[0][position].state].number
        return True

    cdef int expand(self, int index) except -1 nogil:
        """Give a copy its number and its moves."""
        cdef Copy tail = self.copies[index]
        cdef int depot, duration, trips = self.space.problem.trips
        cdef Arc arc
        cdef bint boards
        self.space.enter(tail.known)
        cdef State state = self.space.here.state
        state.earliest, self.copies[index].number = tail.earliest, self.graph.states.size()
        self.graph.states.push_back(state)
        if state.load.trips == 0 and state.node < 2 * trips:
            for depot in range(self.space.problem.vehicle_types):
                duration = least_duration(self.space.problem, state.node, self.space.problem.vehicles[depot].end_depot)
                self.graph.onward.moves.push_back(Move(depot, duration, NO_ARC))
        boards = not self.grows or self.space.has_time_to_board(tail.earliest)
        for arc in self.space.arcs[state.node]:
            if arc.earliest > self.space.due:
                break
            if arc.head < trips and not boards:
                continue
            self.space.steps += 1
            if tail.earliest + arc.duration <= min(arc.latest, self.space.due) and may_serve(self.space, arc.head):
                self.follow(tail.forbidden, arc, max(arc.earliest, tail.earliest + arc.duration))
        self.graph.onward.first.push_back(self.graph.onward.moves.size())
        return 0

    cdef inline int follow(self, int forbidden, Arc arc, int time) except -1 nogil:
        if holds(self.forbidden.links.data(), forbidden, arc.head):
            return 0
        if self.grows and not self.space.deliverable(arc.head, time):
            return 0
        cdef int index = self.space.find(arc.head)
        self.space.steps += 1
        if index < 0:
            if not self.grows:
                return 0
            index = self.space.add(arc.head)
            self.first_copy.push_back(-1)
        index = self.copy_of(index, self.forbidden.after(forbidden, arc.head, time))
        if time < self.copies[index].earliest:
            self.copies[index].earliest = time
            self.queue.push(-(<long long>time << 31 | index))
            self.space.steps += 15
        self.graph.onward.moves.push_back(Move(index, arc.duration, arc.number))
        self.space.steps += 4
        return 0

    cdef int copy_of(self, int known, int forbidden) except -1 nogil:
        """Past the limit on copies, the one that forbids nothing stands in."""
        cdef int index = self.first_copy[known], count = 0
        while index >= 0:
            if within(self.forbidden.links.data(), forbidden, self.copies[index].forbidden):
                if within(self.forbidden.links.data(), self.copies[index].forbidden, forbidden):
                    return index
            index, count = self.copies[index].sibling, count + 1
        if count >= MAX_COPIES and forbidden != NOTHING:
            return self.copy_of(known, NOTHING)
        self.copies.push_back(Copy(known, forbidden, FOREVER, UNNUMBERED, self.first_copy[known]))
        self.first_copy[known] = self.copies.size() - 1
        return self.first_copy[known]
