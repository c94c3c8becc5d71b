"""The master's columns, in flat arrays."""

from pricing.labeling.state_space cimport key_of
from pricing.model.arrays cimport float_array, ints_of


cdef class Pool:
    def __init__(self, StateSpace space):
        self.space = space

    def __len__(self):
        return self.columns.size()

    def add(self, tours):
        """Add each (type, nodes, break) that is new. Returns their number."""
        cdef vector[int] route
        cdef int added = 0
        for vehicle, nodes, break_at in tours:
            route = nodes
            added += self.append(Column(0, 0, 0, 0, 0, 0, vehicle, break_at), route)
        return added

    def tours(self, indices):
        cdef Column column
        found = []
        for index in ints_of(indices):
            column = self.columns.at(index)
            nodes = tuple([self.stops[position] for position in range(2 * column.first, 2 * column.last)])
            found.append((column.vehicle, nodes, column.break_at))
        return found

    def shares(self):
        cdef vector[double] values
        cdef Column column
        for column in self.columns:
            values.push_back(column.share)
        return float_array(values)

    def profits(self):
        cdef vector[double] values
        cdef Column column
        for column in self.columns:
            values.push_back(column.profit)
        return float_array(values)

    def subset(self, indices, is_open, StateSpace space):
        """A pool of these columns on the arcs of `space`, without the stops of closed trips."""
        cdef Pool pool = Pool(space)
        cdef vector[int] chosen = ints_of(indices), flags = ints_of(is_open), route
        cdef int index
        with nogil:
            for index in chosen:
                self.stops_left(self.columns[index], flags, route)
                pool.append(self.columns[index], route)
        return pool

    def mark_states(self, double margin):
        """Show the space the states and arcs of the columns that are in use, or within `margin` of profit."""
        cdef Column column
        with nogil:
            for column in self.columns:
                if column.share > 0 or column.profit > -margin:
                    self.space.walk(
                        column.vehicle, &self.stops[2 * column.first], &self.arcs[2 * column.first],
                        2 * (column.last - column.first),
                    )

    cdef int stops_left(self, Column column, const vector[int]& is_open, vector[int]& route) except -1 nogil:
        cdef int position
        route.clear()
        for position in range(2 * column.first, 2 * column.last):
            if is_open[self.stops[position] % is_open.size()]:
                route.push_back(self.stops[position])
        return 0

    cdef bint append(self, Column column, vector[int]& route) except -1 nogil:
        cdef int node, tail = self.space.problem.vehicles[column.vehicle].depot
        column.hash, column.first = column.vehicle, self.trips.size()
        for node in route:
            column.hash = key_of(column.hash + key_of(node))
        if route.empty() or not self.hashes.insert(column.hash).second:
            return False
        for node in route:
            self.stops.push_back(node)
            self.arcs.push_back(self.space.arc_number(tail, node))
            if node < self.space.problem.trips:
                self.trips.push_back(node)
            tail = node
        column.last = self.trips.size()
        self.columns.push_back(column)
        self.space.steps += 4 * route.size()
        return True
