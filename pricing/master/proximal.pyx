"""The restricted master by the method of multipliers (Hestenes 1969; Powell 1969), with coordinate descent.

A row's price is its last dual value plus a penalty on its violation. Each column in turn moves to the share at which
its reduced cost is zero. That needs no factorisation, and it holds the dual values near their last ones, which
stabilises column generation.
"""

from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from pricing.master.pool cimport Column, Pool, Row
from pricing.master.rounding_bonus cimport RoundingBonus
from pricing.model.arrays cimport float_array, floats_of, ints_of

cdef enum:
    SWEEPS_PER_SELECTION = 16

# Unused columns that are further from profit sit out the sweeps until the next selection.
cdef double MARGIN = 0.3


cdef class Proximal:
    cdef Pool pool
    cdef vector[int] legs, first_leg  # Rider r's open trips are legs[first_leg[r]:first_leg[r + 1]].
    cdef vector[double] worth, served, count
    cdef vector[double] price, lack   # By trip. Within a solve a price may be negative, and then counts as zero.
    cdef vector[double] vehicle_price, excess  # The same, by vehicle type.
    cdef vector[double] row_price, row_excess, sign  # The same, by side row.
    cdef vector[double] least, most   # By rider: the limits on the share that is served.
    cdef vector[int] active           # The columns that the sweeps visit.
    cdef double penalty
    cdef uint64_t random
    cdef readonly long long steps

    def __init__(self, Pool pool, legs, first_leg, counts, duals, served, limits, uint64_t seed):
        """`duals` are by trip, by vehicle type and by side row. `limits` are the least and most of each rider."""
        cdef Row row
        self.pool, self.legs, self.first_leg, self.count = pool, ints_of(legs), ints_of(first_leg), floats_of(counts)
        self.price, self.vehicle_price, self.row_price = floats_of(duals[0]), floats_of(duals[1]), floats_of(duals[2])
        self.served, self.least, self.most = floats_of(served), floats_of(limits[0]), floats_of(limits[1])
        self.random = seed
        for row in pool.rows:
            self.sign.push_back(row.sign)

    def duals(self):
        """By trip, by vehicle type and by side row."""
        return float_array(self.price), float_array(self.vehicle_price), float_array(self.row_price)

    def riders(self):
        """The share of each rider that is served."""
        return float_array(self.served)

    def solve(self, worth, RoundingBonus rounding, double penalty, int updates, int sweeps):
        """Move the duals `updates` times. Returns the worth of what the rows lack, to be taken off the value."""
        cdef int update, sweep
        cdef size_t row
        cdef double owed = 0
        self.worth, self.penalty, self.steps = floats_of(worth), penalty, 0
        with nogil:
            self.add_bonuses(rounding)
            for update in range(updates):
                self.recentre()
                for sweep in range(update * sweeps, (update + 1) * sweeps):
                    if sweep % SWEEPS_PER_SELECTION == 0:
                        self.select()
                    self.sweep_riders()
                    self.sweep_columns()
                clip(self.price)
                clip(self.vehicle_price)
                clip(self.row_price)
            self.measure()
            for row in range(self.price.size()):
                owed += self.price[row] * self.lack[row]
            for row in range(self.vehicle_price.size()):
                owed += self.vehicle_price[row] * self.excess[row]
            for row in range(self.row_price.size()):
                owed += self.row_price[row] * self.row_excess[row]
        return owed

    cdef void add_bonuses(self, RoundingBonus rounding) noexcept nogil:
        cdef size_t index
        cdef int position
        cdef float total
        for index in range(self.pool.columns.size()):
            total = 0
            for position in range(2 * self.pool.columns[index].first, 2 * self.pool.columns[index].last):
                total += rounding.prize[self.pool.arcs[position]]
            self.pool.columns[index].bonus = total - self.pool.columns[index].cost
        self.steps += self.pool.arcs.size()

    cdef int measure(self) except -1 nogil:
        """Work out by how much each row is broken."""
        cdef int position
        cdef size_t index
        cdef Column column
        self.lack.assign(self.price.size(), 0)
        self.excess.resize(self.count.size())
        for index in range(self.count.size()):
            self.excess[index] = -self.count[index]
        self.row_excess.clear()
        for index in range(self.pool.rows.size()):
            self.row_excess.push_back(-self.pool.rows[index].limit)
        for index in range(self.served.size()):
            for position in range(self.first_leg[index], self.first_leg[index + 1]):
                self.lack[self.legs[position]] = self.served[index]
        for column in self.pool.columns:
            if column.share > 0:
                self.excess[column.vehicle] += column.share
                for position in range(column.first, column.last):
                    self.lack[self.pool.trips[position]] -= column.share
                for position in range(column.first_row, column.last_row):
                    index = self.pool.counted_in[position]
                    self.row_excess[index] += self.sign[index] * column.share
        self.steps += self.pool.columns.size() + 10 * self.price.size()
        return 0

    cdef int recentre(self) except -1 nogil:
        cdef size_t row
        self.measure()
        for row in range(self.price.size()):
            self.price[row] += self.penalty * self.lack[row]
        for row in range(self.vehicle_price.size()):
            self.vehicle_price[row] += self.penalty * self.excess[row]
        for row in range(self.row_price.size()):
            self.row_price[row] += self.penalty * self.row_excess[row]
        return 0

    cdef inline double profit_of(self, const Column* column) noexcept nogil:
        cdef const double* price = self.price.data()
        cdef const int* trips = self.pool.trips.data()
        cdef double twice = 0
        cdef int position, row
        for position in range(column.first, column.last):
            twice += price[trips[position]] + abs(price[trips[position]])
        for position in range(column.first_row, column.last_row):
            row = self.pool.counted_in[position]
            twice -= self.sign[row] * (self.row_price[row] + abs(self.row_price[row]))
        return 0.5 * twice + column.bonus - max(0.0, self.vehicle_price[column.vehicle])

    cdef int select(self) except -1 nogil:
        cdef size_t index
        cdef Column* column
        self.active.clear()
        self.steps += self.pool.trips.size()
        for index in range(self.pool.columns.size()):
            column = &self.pool.columns[index]
            column.profit = self.profit_of(column)
            if column.share > 0 or column.profit > -MARGIN:
                self.active.push_back(index)
        return 0

    cdef void sweep_riders(self) noexcept nogil:
        cdef int position, legs
        cdef size_t rider
        cdef double profit, change
        for rider in range(self.served.size()):
            profit, legs = self.worth[rider], self.first_leg[rider + 1] - self.first_leg[rider]
            if legs == 0:
                continue
            for position in range(self.first_leg[rider], self.first_leg[rider + 1]):
                profit -= max(0.0, self.price[self.legs[position]])
            change = self.served[rider] + profit / (self.penalty * legs)
            change = min(self.most[rider], max(self.least[rider], change)) - self.served[rider]
            self.served[rider] += change
            for position in range(self.first_leg[rider], self.first_leg[rider + 1]):
                self.price[self.legs[position]] += self.penalty * change
        self.steps += self.served.size() + 4 * self.legs.size()

    cdef void sweep_columns(self) noexcept nogil:
        """In a fresh random order: like columns in a row would undo each other's steps."""
        cdef uint64_t turn, other, count = self.active.size()
        cdef int position, row, entries
        cdef double* price = self.price.data()
        cdef const int* trips = self.pool.trips.data()
        cdef Column* column
        cdef double change
        for turn in range(count):
            self.random = self.random * 6364136223846793005ULL + 1442695040888963407ULL
            other = turn + ((self.random >> 32) * (count - turn) >> 32)
            self.active[turn], self.active[other] = self.active[other], self.active[turn]
            column = &self.pool.columns[self.active[turn]]
            column.profit = self.profit_of(column)
            entries = column.last - column.first + column.last_row - column.first_row
            self.steps += 8 + entries
            if column.share == 0 and column.profit <= 0:
                continue
            change = max(-column.share, column.profit / (self.penalty * (entries + 1)))
            column.share += change
            self.vehicle_price[column.vehicle] += self.penalty * change
            self.steps += entries
            for position in range(column.first, column.last):
                price[trips[position]] -= self.penalty * change
            for position in range(column.first_row, column.last_row):
                row = self.pool.counted_in[position]
                self.row_price[row] += self.penalty * self.sign[row] * change


cdef void clip(vector[double]& prices) noexcept nogil:
    cdef size_t row
    for row in range(prices.size()):
        prices[row] = max(0.0, prices[row])
