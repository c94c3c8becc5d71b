"""The restricted master's columns and side rows, in flat arrays."""

from pricing.labeling.state_space cimport key_of
from pricing.model.arrays cimport float_array, ints_of
from pricing.model.instance cimport Problem, Vehicle
from pricing.model.travel cimport travel
from pricing.routes.segments cimport wages
from pricing.routes.timing cimport Shift, breaks_from, paid_length, positions_of, shift_from, time_route

cdef double UNKNOWN = -1


cdef class Pool:
    def __init__(self, StateSpace space, rows=(), bint timed=False):
        """Each of the side `rows` is (kind, terms, sign, limit)."""
        cdef Row row
        self.space, self.timed = space, timed
        for row.kind, terms, row.sign, row.limit in rows:
            row.terms = (*terms, 0, 0)[:3]
            self.rows.push_back(row)
        self.serves.resize(space.problem.trips)
        self.scratch.resize(space.problem.trips)

    def __len__(self):
        return self.columns.size()

    def add(self, tours):
        """Add each (type, nodes, breaks, start) that is new. Returns their number."""
        cdef vector[int] route
        cdef int added = 0
        for vehicle, nodes, breaks, start in tours:
            route = nodes
            added += self.append(
                Column(0, 0, 0, UNKNOWN, 0, 0, 0, vehicle, start, 0, 0, 0, breaks_from(breaks)), route
            )
        return added

    def tours(self, indices):
        cdef Column column
        found = []
        for index in ints_of(indices):
            column = self.columns.at(index)
            nodes = tuple([self.stops[position] for position in range(2 * column.first, 2 * column.last)])
            found.append((column.vehicle, nodes, positions_of(column.breaks), column.start))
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

    def copy_into(self, Pool pool, indices, is_open):
        """Add these columns and their shares to another pool, without the stops of closed trips."""
        cdef vector[int] chosen = ints_of(indices), flags = ints_of(is_open), route
        cdef int index
        cdef Column column
        with nogil:
            for index in chosen:
                column = self.columns[index]
                self.stops_left(column, flags, route)
                if <int>route.size() < 2 * (column.last - column.first) or pool.timed != self.timed:
                    column.cost = UNKNOWN
                pool.append(column, route)

    def mark_states(self, double margin):
        """Add to the space the states and arcs of the columns in use, and of those of reduced cost below `margin`."""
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
        cdef size_t row
        if route.empty():
            return False
        if column.cost == UNKNOWN:
            self.time_column(&column, route)
        column.hash, column.first = key_of(column.vehicle) + column.start, self.trips.size()
        for node in route:
            column.hash = key_of(column.hash + key_of(node))
        if not self.hashes.insert(column.hash).second:
            return False
        for node in route:
            self.stops.push_back(node)
            self.arcs.push_back(self.space.arc_number(tail, node))
            if node < self.space.problem.trips:
                self.trips.push_back(node)
                self.serves[node] = True
            tail = node
        column.last, column.first_row = self.trips.size(), self.counted_in.size()
        for row in range(self.rows.size() if column.vehicle < self.space.problem.vehicle_types else 0):
            if self.counts(self.rows[row], column):
                self.counted_in.push_back(row)
        column.last_row = self.counted_in.size()
        for node in range(column.first, column.last):
            self.serves[self.trips[node]] = False
        self.columns.push_back(column)
        self.space.steps += 4 * route.size()
        return True

    cdef bint counts(self, const Row& row, const Column& column) noexcept nogil:
        cdef int position
        if row.kind == CUT:
            return self.serves[row.terms[0]] + self.serves[row.terms[1]] + self.serves[row.terms[2]] >= 2
        if row.kind == SHIFTS:
            return row.terms[0] in (-1, column.vehicle) and column.start <= row.terms[1] and column.end > row.terms[2]
        for position in range(2 * column.first, 2 * column.last):
            if self.arcs[position] == row.terms[0] + 1:
                return True
        return False

    cdef int time_column(self, Column* column, vector[int]& route) except -1 nogil:
        """Work out its cost and its shift. A route that fails for having lost a stop is given its longest shift."""
        cdef const Problem* problem = self.space.problem
        if column.vehicle == problem.vehicle_types:
            column.cost, column.start = problem.fare[route[0]], -1
            return 0
        cdef const Vehicle* vehicle = &problem.vehicles[column.vehicle]
        cdef int node, tail = vehicle.depot, length = vehicle.max_duration, stops = route.size()
        cdef double driving = travel(problem, route.back(), vehicle.end_depot)
        cdef Shift shift = shift_from(max(vehicle.first_start, column.start if self.timed else 0))
        shift.breaks = column.breaks
        self.times.resize(stops)
        column.start, column.end = shift.start, shift.start + length
        if vehicle.rates.paid or self.timed:
            if time_route(problem, vehicle, route.data(), stops, NULL, &self.scratch[0], &self.times[0], &shift):
                column.start, column.end, length = shift.start, shift.end, shift.end - shift.start
                if not self.timed:
                    length = paid_length(problem, vehicle, &route[0], stops, &self.scratch[0], &self.times[0], shift)
        for node in route:
            driving, tail = driving + travel(problem, tail, node), node
        column.cost = wages(vehicle, length) + vehicle.rates.driving * driving
        column.start = column.start if self.timed else -1
        return 0
