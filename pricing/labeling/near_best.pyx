"""Picks the moves that are worth pricing while the dual values stay near the present ones.

From every state with at most one trip aboard, Dijkstra's algorithm follows the paths that lose least against the
completion bound. Starting everywhere covers the whole day, and not just the few routes that are now priced too high.
"""

from libcpp.queue cimport priority_queue
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from pricing.labeling.charges cimport arc_charge
from pricing.labeling.completion_bound cimport CompletionBound, Front, Gain, gain_from
from pricing.labeling.state_graph cimport Move
from pricing.model.arrays cimport int_array
from pricing.model.instance cimport FOREVER, Problem
from pricing.model.travel cimport travel

# Minus the loss so far; then the time, and the move just made or else minus the state that the path starts from.
ctypedef pair[float, pair[int, int]] Entry

cdef enum:
    SOONER = 60  # A state is left again only if it is reached this many seconds sooner.

cdef float NO_LOSS = 1e-6


def near_best(CompletionBound bound, size_t count, double most_loss, int spacing):
    """The moves that lose nothing, and then `count` more, or all that lose at most `most_loss`.

    Paths start from one state at times that are more than `spacing` seconds apart.
    """
    cdef const Problem* problem = &bound.graph.instance.problem
    cdef const Move* moves = bound.graph.onward.moves.data()
    cdef const Gain* gains = bound.gains.data()
    cdef priority_queue[Entry] queue
    cdef vector[int] found, left_at
    cdef vector[char] is_found
    cdef int state, time, gain, position, arrival
    cdef double loss, own, through
    cdef const Front* head
    cdef Entry entry
    with nogil:
        left_at.assign(bound.graph.states.size(), FOREVER)
        is_found.resize(bound.graph.onward.moves.size())
        for state in range(problem.vehicle_types, <int>left_at.size()):
            gain = bound.fronts[state].first
            if gain >= 0 and bound.graph.states[state].load.trips == (bound.fronts[state].node < problem.trips):
                time = bound.fronts[state].earliest
                queue.push(Entry(0, pair[int, int](time, -state)))
                while gain >= 0:
                    if gains[gain].time > time + spacing:
                        time = gains[gain].time
                        queue.push(Entry(0, pair[int, int](time, -state)))
                    gain = gains[gain].later
        while count and not queue.empty():
            entry = queue.top()
            queue.pop()
            time, position = entry.second.first, entry.second.second
            state = -position if position < 0 else moves[position].state
            if position >= 0 and not is_found[position]:
                is_found[position] = True
                found.push_back(position)
                count -= -entry.first > NO_LOSS
            if time + spacing // 2 + (SOONER if -entry.first > NO_LOSS else 0) >= left_at[state]:
                continue
            left_at[state], own = time, gain_from(gains, bound.fronts[state].first, time)
            bound.steps += 8 + 4 * (bound.graph.onward.first[state + 1] - bound.graph.onward.first[state])
            for position in range(bound.graph.onward.first[state], bound.graph.onward.first[state + 1]):
                head = &bound.fronts[moves[position].state]
                arrival = max(head.earliest, time + moves[position].duration)
                if moves[position].state < problem.vehicle_types or arrival > head.latest:
                    continue
                if is_found[position] and arrival + spacing // 2 >= left_at[moves[position].state]:
                    continue
                through = bound.prize[head.node] + gain_from(gains, head.first, arrival)
                through -= arc_charge(bound.charges, moves[position].arc)
                if bound.vehicle.rates.driving:
                    through -= bound.vehicle.rates.driving * travel(problem, bound.fronts[state].node, head.node)
                loss = max(0.0, own - through) - entry.first
                if loss <= most_loss:
                    queue.push(Entry(-loss, pair[int, int](arrival, position)))
    return int_array(found)
