"""Hub labels from a contraction hierarchy (Abraham et al. 2012; Dibbelt, Strasser and Wagner 2016).

RoutingKit orders the vertices, but does not hand out its shortcuts, so they are made again here. Vertices are numbered
by that order. Every quickest way then climbs to its highest vertex, its hub, and descends.
"""

from libcpp.algorithm cimport lower_bound, sort, unique
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from pricing.model.arrays cimport int_array, ints_of
from pricing.roads.hub_labels cimport BLOCK, NO_WAY


cdef class Hierarchy:
    """For one thread at a time."""

    cdef vector[int] first, higher  # Vertex v's edges lead to higher[first[v]:first[v + 1]], in order.
    cdef vector[int] up, down       # By edge: its weight towards the higher vertex, and from it.
    cdef vector[int] distance, above
    cdef vector[char] is_above

    def __init__(self, int vertices, tail, head, weight):
        cdef vector[int] tails = ints_of(tail), heads = ints_of(head), weights = ints_of(weight)
        cdef size_t arc
        with nogil:
            self.contract(vertices, tails, heads)
            self.up.assign(self.higher.size(), NO_WAY)
            self.down.assign(self.higher.size(), NO_WAY)
            for arc in range(tails.size()):
                self.weigh(tails[arc], heads[arc], weights[arc])
            self.weigh_shortcuts()
        self.distance.assign(vertices, NO_WAY)
        self.is_above.assign(vertices, False)

    cdef int contract(self, int vertices, const vector[int]& tails, const vector[int]& heads) except -1 nogil:
        """Taking a vertex out joins its higher neighbours. It is enough to hand them to the lowest of them."""
        cdef vector[vector[int]] neighbours
        cdef vector[int] own
        cdef size_t arc
        cdef int vertex
        neighbours.resize(vertices)
        for arc in range(tails.size()):
            if tails[arc] != heads[arc]:
                neighbours[min(tails[arc], heads[arc])].push_back(max(tails[arc], heads[arc]))
        self.first.push_back(0)
        for vertex in range(vertices):
            own.swap(neighbours[vertex])
            neighbours[vertex].clear()
            neighbours[vertex].shrink_to_fit()
            sort(own.begin(), own.end())
            own.erase(unique(own.begin(), own.end()), own.end())
            self.higher.insert(self.higher.end(), own.begin(), own.end())
            self.first.push_back(self.higher.size())
            if own.size():
                neighbours[own[0]].insert(neighbours[own[0]].end(), own.begin() + 1, own.end())
        return 0

    cdef void weigh(self, int tail, int head, int weight) noexcept nogil:
        cdef int* higher = self.higher.data()
        cdef int* weights = self.up.data() if tail < head else self.down.data()
        cdef int lower = min(tail, head), edge
        if tail != head:
            edge = lower_bound(higher + self.first[lower], higher + self.first[lower + 1], max(tail, head)) - higher
            weights[edge] = min(weights[edge], weight)

    cdef void weigh_shortcuts(self) noexcept nogil:
        """Each edge gets the quickest way between its ends through lower vertices."""
        cdef int vertex, one, other, across
        for vertex in range(<int>self.first.size() - 1):
            for one in range(self.first[vertex], self.first[vertex + 1]):
                across = self.first[self.higher[one]]
                for other in range(one + 1, self.first[vertex + 1]):
                    while self.higher[across] != self.higher[other]:
                        across += 1
                    self.up[across] = min(self.up[across], self.down[one] + self.up[other])
                    self.down[across] = min(self.down[across], self.down[other] + self.up[one])

    def label(self, vector[pair[int, int]] ends, vector[pair[int, int]] lanes, bint leaving):
        """Rows of `Hubs`, for the drives that leave a stop or that come to it.

        `ends` are the stop's own vertices, and `lanes` its lanes in order, each with its ticks. A drive along one lane
        passes no vertex, so the lane is a hub too, numbered after the vertices.
        """
        cdef vector[int] rows
        cdef pair[int, int] end
        cdef int vertex
        with nogil:
            self.above.clear()
            for end in ends:
                self.distance[end.first] = min(self.distance[end.first], end.second)
                self.list_above(end.first)
            sort(self.above.begin(), self.above.end())
            self.climb(self.up.data() if leaving else self.down.data())
            self.descend(self.down.data() if leaving else self.up.data())
            for vertex in self.above:
                if self.is_above[vertex]:
                    append(rows, vertex, self.distance[vertex])
                self.distance[vertex], self.is_above[vertex] = NO_WAY, False
            for end in lanes:
                append(rows, self.distance.size() + BLOCK * (1 + end.first), -end.second if leaving else end.second)
        return int_array(rows).reshape(-1, 1 + BLOCK)

    cdef int list_above(self, int vertex) except -1 nogil:
        while not self.is_above[vertex]:
            self.is_above[vertex] = True
            self.above.push_back(vertex)
            if self.first[vertex] < self.first[vertex + 1]:
                vertex = self.higher[self.first[vertex]]
        return 0

    cdef void climb(self, const int* weights) noexcept nogil:
        cdef int* distance = self.distance.data()
        cdef const int* higher = self.higher.data()
        cdef int vertex, edge, own
        for vertex in self.above:
            own = distance[vertex]
            for edge in range(self.first[vertex], self.first[vertex + 1] if own < NO_WAY else 0):
                distance[higher[edge]] = min(distance[higher[edge]], own + weights[edge])

    cdef void descend(self, const int* weights) noexcept nogil:
        """Unmark the vertices that are reached as quickly through a higher one: no drive needs them as its hub."""
        cdef int* distance = self.distance.data()
        cdef const int* higher = self.higher.data()
        cdef int position, vertex, edge, through_higher
        for position in range(<int>self.above.size() - 1, -1, -1):
            vertex, through_higher = self.above[position], NO_WAY
            for edge in range(self.first[vertex], self.first[vertex + 1]):
                through_higher = min(through_higher, distance[higher[edge]] + weights[edge])
            if through_higher <= distance[vertex]:
                distance[vertex], self.is_above[vertex] = through_higher, False


cdef int append(vector[int]& rows, int hub, int ticks) except -1 nogil:
    if rows.empty() or rows[rows.size() - 1 - BLOCK] != hub // BLOCK:
        rows.push_back(hub // BLOCK)
        rows.resize(rows.size() + BLOCK, NO_WAY)
    rows[rows.size() - BLOCK + hub % BLOCK] = ticks
    return 0
