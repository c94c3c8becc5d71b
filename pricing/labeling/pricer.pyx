"""Prices shifts one after another, and picks diverse routes from each. A route is (type, nodes, breaks, start)."""

from libcpp.algorithm cimport reverse, sort
from libcpp.vector cimport vector

from pricing.labeling.completion_bound cimport CompletionBound
from pricing.labeling.completion_estimate cimport CompletionEstimate
from pricing.labeling.labels cimport Label, Labeller, Ranked
from pricing.labeling.state_graph cimport StateGraph
from pricing.model.arrays cimport float_array, ints_of
from pricing.model.deadline cimport Deadline
from pricing.model.instance cimport Problem
from pricing.routes.timing cimport Breaks, Shift, positions_of, shift_from, time_route

cdef enum:
    ENDS_TRIED = 200
    NOVELTY = 2       # Trips that a route must have and the shift's better ones lack.
    HEURISTIC_LABELS = 20_000  # For each unit of width.


cdef struct Route:
    Breaks breaks
    int start
    int first  # Its stops are nodes[first:last].
    int last


cdef class Pricer:
    """Belongs to one graph, and owns one arena of labels. Each thread needs its own."""

    cdef Labeller labeller
    cdef const Problem* problem
    cdef vector[Route] routes
    cdef vector[int] nodes, route, times, scratch
    cdef vector[int] taken_in  # By trip: the last shift in which a route took it.
    cdef int shifts_done
    cdef int departure  # Of the route in `route`.

    def __init__(self, StateGraph graph):
        self.labeller = Labeller(graph)
        self.problem = self.labeller.problem
        self.scratch.resize(self.problem.trips + 1)
        self.taken_in.resize(self.problem.trips)

    @property
    def steps(self):
        """Counted work of the last call."""
        return self.labeller.steps

    def heuristic(
        self, CompletionEstimate estimate, starts, double floor, double leeway, size_t width, int per_shift,
        Deadline deadline,
    ):
        """Routes worth more than `floor`, by a narrow search of the estimate's shifts that have these starts."""
        cdef vector[int] chosen = ints_of(starts)
        cdef Labeller labeller = self.labeller
        cdef int start
        self.begin(estimate, None, floor, width, HEURISTIC_LABELS * width)
        labeller.leeway, labeller.charges = leeway, estimate.charges
        labeller.spread = estimate.spacing - 1 if self.problem.vehicles[estimate.depot].rates.paid else 0
        labeller.prize.assign(estimate.prize.begin(), estimate.prize.end())
        with nogil:
            for start in chosen:
                labeller.run(estimate.depot, start, start, deadline)
                self.pick(per_shift)
        return self.exported(estimate.depot)

    def exact(
        self, CompletionBound bound, int vehicle, ranges, double floor, size_t width, size_t max_labels,
        int per_range, Deadline deadline,
    ):
        """Routes worth more than `floor`, the best one's worth, and a ceiling for each (first, last) range of starts.

        No route on this graph that starts in a range is worth more than its ceiling, whatever cap was reached. With a
        `width` of 0 no label is cut but by the caps.
        """
        cdef vector[int] starts = ints_of(ranges)
        cdef vector[double] ceilings
        cdef Labeller labeller = self.labeller
        cdef double best = floor
        cdef size_t row
        self.begin(None, bound if bound.complete else None, floor, width or max_labels + 1, max_labels)
        labeller.prize, labeller.leeway, labeller.spread, labeller.strict = bound.prize, 0, 0, width == 0
        labeller.charges = bound.charges
        with nogil:
            for row in range(starts.size() // 2):
                labeller.run(vehicle, starts[2 * row], starts[2 * row + 1], deadline)
                best = max(best, self.pick(per_range))
                ceilings.push_back(max(floor if labeller.ends.empty() else -labeller.ends[0].first, labeller.lost))
        return self.exported(vehicle), best, float_array(ceilings)

    cdef void begin(self, CompletionEstimate estimate, CompletionBound bound, double floor, size_t width, size_t cap):
        cdef Labeller labeller = self.labeller
        labeller.estimate, labeller.bound, labeller.floor, labeller.strict = estimate, bound, floor, False
        labeller.width, labeller.max_labels, labeller.steps = width, cap, 0
        self.routes.clear()
        self.nodes.clear()

    cdef list exported(self, int vehicle):
        cdef Route route
        return [
            (
                vehicle, tuple([self.nodes[at] for at in range(route.first, route.last)]), positions_of(route.breaks),
                route.start,
            )
            for route in self.routes
        ]

    cdef double pick(self, int count) except? -1 nogil:
        """Take the best valid routes that each bring new trips. Returns the best one's worth, or the floor."""
        cdef double best = self.labeller.floor
        cdef size_t position
        cdef Breaks breaks
        cdef Ranked end
        sort(self.labeller.ends.begin(), self.labeller.ends.end())
        self.shifts_done += 1
        for position in range(min(self.labeller.ends.size(), <size_t>ENDS_TRIED)):
            end = self.labeller.ends[position]
            breaks = self.trace(end.second)
            if (best == self.labeller.floor or self.new_trips() >= NOVELTY) and self.take(breaks):
                best = max(best, -end.first)
                count -= 1
                if count == 0:
                    break
        return best

    cdef Breaks trace(self, int index) noexcept nogil:
        """Put a finished label's stops in `route`. Returns the positions of its breaks."""
        cdef const Label* labels = self.labeller.labels.data()
        cdef Breaks breaks = shift_from(0).breaks
        cdef int number, taken = labels[index].rested
        self.route.clear()
        while labels[index].parent >= 0:
            for number in range(labels[labels[index].parent].rested, labels[index].rested):
                breaks.at[number] = self.route.size()
            index = labels[index].parent
            self.route.push_back(self.labeller.graph.states[labels[index].state].node)
        self.departure = labels[index].time
        self.route.pop_back()
        reverse(self.route.begin(), self.route.end())
        for number in range(taken):
            breaks.at[number] = self.route.size() - breaks.at[number]
        self.labeller.steps += self.route.size() // 2
        return breaks

    cdef int new_trips(self) noexcept nogil:
        cdef int node, count = 0
        for node in self.route:
            count += node < self.problem.trips and self.taken_in[node] != self.shifts_done
        return count

    cdef bint take(self, Breaks breaks) except -1 nogil:
        """Keep `route` if it passes the exact test. Labels relax ranges of starts, and know nothing of linked legs."""
        cdef Shift shift = shift_from(self.departure)
        cdef int node, first = self.nodes.size(), length = self.route.size()
        shift.breaks = breaks
        self.times.resize(length)
        self.labeller.steps += length
        if not time_route(
            self.problem, self.labeller.vehicle, self.route.data(), length, NULL, self.scratch.data(),
            self.times.data(), &shift,
        ):
            return False
        for node in self.route:
            self.nodes.push_back(node)
            if node < self.problem.trips:
                self.taken_in[node] = self.shifts_done
        self.routes.push_back(Route(shift.breaks, shift.start, first, first + length))
        return True
