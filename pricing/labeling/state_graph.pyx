"""The graph that pricing walks: states (stop, trips aboard) and the moves between them."""

from pricing.model.arrays cimport ints_of
from pricing.model.instance cimport FOREVER


cdef class StateGraph:
    """Made by the graph builder, and never changed after, so threads may share it."""

    def __init__(self, Instance instance):
        self.instance = instance

    def __len__(self):
        return self.states.size()

    @property
    def move_count(self):
        return self.onward.moves.size()

    def subgraph(self, moves):
        """The graph of these moves and their states, with all ways from and to the depots."""
        cdef StateGraph graph = StateGraph(self.instance)
        cdef vector[int] chosen = ints_of(moves)
        cdef vector[char] kept_states, kept_moves
        cdef int index, position, depots = self.instance.problem.vehicle_types
        with nogil:
            kept_states.resize(self.states.size())
            kept_moves.resize(self.onward.moves.size())
            for position in chosen:
                kept_moves[position] = kept_states[self.onward.moves.at(position).state] = True
            for index in range(<int>self.states.size()):
                for position in range(self.onward.first[index], self.onward.first[index + 1]):
                    if index < depots or self.onward.moves[position].state < depots:
                        kept_moves[position] = True
                    kept_states[index] |= kept_moves[position]
            self.copy_into(graph, kept_states, kept_moves)
            graph.finish()
        return graph

    cdef long long finish(self) except -1 nogil:
        """Work out how each state gets home, and drop those that cannot. Returns the steps that it took."""
        cdef int index, depots = self.instance.problem.vehicle_types
        cdef bint changed = True
        cdef vector[char] alive
        cdef long long steps = 2 * self.onward.moves.size()
        for index in range(depots, <int>self.states.size()):
            self.states[index].latest = -1
            self.states[index].homeward = self.states[index].home_by = FOREVER
        while changed:
            changed = False
            steps += self.onward.moves.size()
            for index in range(<int>self.states.size() - 1, depots - 1, -1):
                changed |= self.pull_back(index)
        alive.resize(self.states.size())
        for index in range(depots, <int>self.states.size()):
            alive[index] = self.states[index].earliest <= self.states[index].latest
        self.copy_into(self, alive, vector[char](self.onward.moves.size(), True))
        return steps

    cdef bint pull_back(self, int index) noexcept nogil:
        """Improve a state's times from its successors'. Returns whether any changed."""
        cdef State* state = &self.states[index]
        cdef State before = state[0]
        cdef const State* head
        cdef int position, duration, closes = self.instance.problem.stops[state.node].latest
        for position in range(self.onward.first[index], self.onward.first[index + 1]):
            head, duration = &self.states[self.onward.moves[position].state], self.onward.moves[position].duration
            if state.earliest + duration <= head.latest:
                state.latest = max(state.latest, min(closes, head.latest - duration))
                state.homeward = min(state.homeward, duration + head.homeward)
                state.home_by = min(state.home_by, max(head.home_by, state.earliest + duration + head.homeward))
        return state.latest != before.latest or state.homeward != before.homeward or state.home_by != before.home_by

    cdef int copy_into(self, StateGraph target, const vector[char]& kept, const vector[char]& moves) except -1 nogil:
        """The depots and these states, with those of these moves that can be on time. `target` may be this graph."""
        cdef vector[int] number
        cdef vector[State] states
        cdef Adjacency onward
        cdef int index, position
        cdef Move move
        number.assign(self.states.size(), -1)
        for index in range(<int>number.size()):
            if kept[index] or index < self.instance.problem.vehicle_types:
                number[index] = states.size()
                states.push_back(self.states[index])
        onward.first.push_back(0)
        for index in range(<int>number.size()):
            if number[index] < 0:
                continue
            for position in range(self.onward.first[index], self.onward.first[index + 1]):
                move = self.onward.moves[position]
                move.state = number[move.state]
                if move.state >= 0 and moves[position]:
                    if self.states[index].earliest + move.duration <= states[move.state].latest:
                        onward.moves.push_back(move)
            onward.first.push_back(onward.moves.size())
        target.states.swap(states)
        target.onward.first.swap(onward.first)
        target.onward.moves.swap(onward.moves)
        return 0
