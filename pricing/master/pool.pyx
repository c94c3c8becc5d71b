"""The master's columns, in flat arrays."""

from pricing.labeling.state_space cimport key_of
from pricing.model.arrays cimport float_array, ints_of
from pricing.model.instance cimport Problem, Vehicle
from pricing.model.travel cimport travel
from pricing.routes.segments cimport wages
from pricing.routes.timing cimport Shift, breaks_from, paid_length, positions_of, shift_from, time_route

cdef double UNKNOWN = -1


cdef class Pool:
    def __init__(self, StateSpace space):
        self.space = space
        self.scratch.resize(space.problem.trips)

    def __len__(self):
        return self.columns.size()

    def add(self, tours):
        """Add each (type, nodes, breaks) that is new. Returns their number."""
        cdef vector[int] route
        cdef int added = 0
        for vehicle, nodes, breaks, *_ in tours:
            route = nodes
            added += self.append(Column(0, 0, 0, UNKNOWN, 0, 0, 0, vehicle, breaks_from(breaks)), route)
        return added

    def tours(self, indices):
        cdef Column column
        found = []
        for index in ints_of(indices):
            column = self.columns.at(index)
            nodes = tuple([self.stops[position] for position in range(2 * column.first, 2 * column.last)])
            found.append((column.vehicle, nodes, positions_of(column.breaks)))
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

    def costs(self):
        cdef vector[double] values
        cdef Column column
        for column in self.columns:
            values.push_back(column.cost)
        return float_array(values)

    def subset(self, indices, is_open, StateSpace space):
        """A pool of these columns on the arcs of `space`, without the stops of closed trips."""
        cdef Pool pool = Pool(space)
        cdef vector[int] chosen = ints_of(indices), flags = ints_of(is_open), route
        cdef int index
        cdef Column column
        with nogil:
            for index in chosen:
                column = self.columns[index]
                self.stops_left(column, flags, route)
                if <int>route.size() < 2 * (column.last - column.first):
                    column.cost = UNKNOWN
                pool.append(column, route)
        return pool

    def mark_states(self, double margin):
        """Show the space the states and arcs of the columns that are in use, or within `margin` of profit."""
        cdef Column column
        with nogil:
            for column in self.columns:
                if column.vehicle < self.space.problem.vehicle_types and (column.share > 0 or column.profit > -margin):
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
        cdef int node, tail = 2 * self.space.problem.trips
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
        if column.cost == UNKNOWN:
            column.cost = self.cost_of(&column, route)
        self.columns.push_back(column)
        self.space.steps += 4 * route.size()
        return True

    cdef double cost_of(self, const Column* column, vector[int]& route) noexcept nogil:
        """A route that fails for having lost a stop is charged for its longest shift."""
        cdef const Problem* problem = self.space.problem
        if column.vehicle == problem.vehicle_types:
            return problem.fare[route[0]]
        cdef const Vehicle* vehicle = &problem.vehicles[column.vehicle]
        cdef int node, tail = vehicle.depot, length = vehicle.max_duration, stops = route.size()
        cdef double driving = travel(problem, route.back(), vehicle.end_depot)
        cdef Shift shift = shift_from(0)
        shift.breaks = column.breaks
        self.times.resize(stops)
        if vehicle.rates.paid:
            if time_route(problem, vehicle, route.data(), stops, NULL, &self.scratch[0], &self.times[0], &shift):
                length = paid_length(problem, vehicle, route.data(), stops, &self.scratch[0], &self.times[0], shift)
        for node in route:
            driving, tail = driving + travel(problem, tail, node), node
        return wages(vehicle, length) + vehicle.rates.driving * driving
