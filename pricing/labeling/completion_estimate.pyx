"""A quick estimate of what each shift can still gain from each state and time, to steer a narrow search.

Times are rounded to ticks, so the backward pass is a fixed list of vector operations that serve sixteen shifts at
once. Rounding errs both ways: the estimate bounds nothing, and the search that follows it keeps exact times.
"""

from libc.math cimport floor

from pricing.labeling.charges cimport end_charge
from pricing.labeling.state_graph cimport Move, State
from pricing.model.arrays cimport floats_of
from pricing.model.instance cimport FOREVER, Problem, Vehicle, may_take
from pricing.model.travel cimport travel
from pricing.routes.segments cimport has_room, least_duration

cdef float NO_WAY = -1e30
SHIFTS_AT_ONCE = LANES


cdef class CompletionEstimate:
    """Belongs to one graph. `update` must not run while a pricer reads it.

    `bias`, in ticks, is added to each move before it is rounded.
    """

    def __init__(self, StateGraph graph, double cells_per_state, double bias):
        cdef const Problem* problem = &graph.instance.problem
        cdef int index, phase, first, last, cells = 0, depots = problem.vehicle_types, count = graph.states.size()
        cdef double widths = 0, closes = 0
        self.graph = graph
        for index in range(depots, count):
            widths += graph.states[index].latest - graph.states[index].earliest
            closes = max(closes, <double>graph.states[index].latest)
        self.tick = <int>max(1.0, widths / (count * cells_per_state), closes / 20_000)
        self.spans.resize(count)
        for index in range(depots, count):
            # With a tick on the opening of the stop's window, a wait clears the rounding so far.
            phase = problem.stops[graph.states[index].node].earliest % self.tick
            first = (graph.states[index].earliest - phase + self.tick // 2) // self.tick
            last = (graph.states[index].latest - phase + self.tick // 2) // self.tick
            self.spans[index] = Span(cells - first, first, last, phase)
            cells += last - first + 1
        with nogil:
            self.cells.resize(cells)
            self.plan(bias)
        self.steps = 3 * (self.runs.size() + self.cells.size())

    cdef int plan(self, double bias) except -1 nogil:
        """Order the work by slabs of time, latest first. A slab is as long as the shortest move."""
        cdef int depots = self.graph.instance.problem.vehicle_types, state, position, slab, length = FOREVER
        cdef vector[int] ticks
        cdef vector[vector[int]] slabs
        cdef Move move
        ticks.resize(self.graph.onward.moves.size())
        for state in range(depots, <int>self.spans.size()):
            for position in range(self.graph.onward.first[state], self.graph.onward.first[state + 1]):
                move = self.graph.onward.moves[position]
                if move.state >= depots:
                    move.duration += self.spans[state].phase - self.spans[move.state].phase
                    ticks[position] = max(1, <int>floor(<double>move.duration / self.tick + 0.5 + bias))
                    length = min(length, ticks[position])
        for state in range(depots, <int>self.spans.size()):
            slabs.resize(max(<int>slabs.size(), self.spans[state].last // length + 1))
            for slab in range(self.spans[state].first // length, self.spans[state].last // length + 1):
                slabs[slab].push_back(state)
        for slab in range(<int>slabs.size() - 1, -1, -1):
            for state in slabs[slab]:
                self.plan_block(state, slab * length, slab * length + length - 1, ticks)
        return 0

    cdef int plan_block(self, int state, int first, int last, const vector[int]& ticks) except -1 nogil:
        cdef Span span = self.spans[state], head
        cdef int position, target, later, low, high, node, tail = self.graph.states[state].node
        first, last = max(first, span.first), min(last, span.last)
        for position in range(self.graph.onward.first[state], self.graph.onward.first[state + 1]):
            target = self.graph.onward.moves[position].state
            if target < self.graph.instance.problem.vehicle_types:
                continue
            # Cells that would wait at the head need no run: they inherit from the cell after them.
            head = self.spans[target]
            later = min(max(ticks[position], head.first - span.last), max(ticks[position], head.last - span.first))
            low, high = max(first, head.first - later), min(last, head.last - later)
            if low <= high:
                node = self.graph.states[target].node
                self.runs.push_back(Run(
                    span.base + low, head.base + low + later, high - low + 1, node,
                    self.graph.onward.moves[position].arc, travel(&self.graph.instance.problem, tail, node),
                ))
        self.blocks.push_back(Block(state, first, last, self.runs.size()))
        return 0

    def update(
        self, prizes, ArcPrizes arc_prizes, Charges charges, int depot, int first_start, int spacing, int shifts
    ):
        """Estimate for one vehicle type's evenly spaced shifts. `prizes` is by trip; a negative one closes it."""
        cdef const Problem* problem = &self.graph.instance.problem
        cdef vector[double] given = floats_of(prizes)
        cdef const Vehicle* vehicle = &problem.vehicles[depot]
        cdef int trip, first_run = 0
        cdef Block block
        self.arc_prizes, self.depot, self.spacing, self.shifts, self.lift = arc_prizes, depot, spacing, shifts, 1
        self.charges = charges
        self.lift += end_charge(charges, FOREVER) - end_charge(charges, 0)
        self.first_end = first_start + vehicle.max_duration
        self.lift += (vehicle.rates.paid + vehicle.rates.driving) * (vehicle.latest_end - vehicle.first_start)
        self.prize.resize(2 * problem.trips + problem.vehicle_types)
        self.steps = 0
        with nogil:
            for trip in range(problem.trips):
                if not may_take(problem, vehicle, trip):
                    given[trip] = -1
                self.prize[trip], self.prize[trip + problem.trips] = given[trip], min(0.0, given[trip])
                self.lift += max(0.0, given[trip]) + 1
            self.seed_homes()
            for block in self.blocks:
                if self.prize[self.graph.states[block.state].node] >= 0:
                    self.fill(block, first_run)
                    self.steps += 2 + block.runs_end - first_run
                first_run = block.runs_end

    cdef int seed_homes(self) except -1 nogil:
        """homes[j] is for a return that is in time for shift j and no earlier one."""
        cdef int shift, lane
        self.homes.resize(self.shifts + 1)
        for lane in range(LANES):
            self.homes[self.shifts].lanes[lane] = NO_WAY
        for shift in range(self.shifts - 1, -1, -1):
            self.homes[shift] = self.homes[shift + 1]
            self.homes[shift].lanes[shift % LANES] = lift_of(self, shift)
        return 0

    cdef inline void fill(self, Block block, int first_run) noexcept nogil:
        cdef const State* state = &self.graph.states[block.state]
        cdef const Vehicle* vehicle = &self.graph.instance.problem.vehicles[self.depot]
        cdef Cell* cells = self.cells.data()
        cdef int position, cell, base = self.spans[block.state].base
        cdef Run run
        cdef float prize, rate = vehicle.rates.driving
        cdef Cell later = self.homes[self.shifts]
        if block.last < self.spans[block.state].last:
            later = cells[base + block.last + 1]
        for cell in range(base + block.first, base + block.last + 1):
            cells[cell] = later
        if not has_room(vehicle, state.load):
            return
        for position in range(first_run, block.runs_end):
            run = self.runs[position]
            prize = self.prize[run.node]
            if prize >= 0:
                prize += self.arc_prizes.prize[run.arc] - rate * run.drive
                for cell in range(run.length):
                    raise_cell(&cells[run.target + cell], &cells[run.source + cell], prize)
        if state.load.trips == 0:
            self.go_home(block)
        for cell in range(base + block.last - 1, base + block.first - 1, -1):
            raise_cell(&cells[cell], &cells[cell + 1], 0)

    cdef void go_home(self, Block block) noexcept nogil:
        cdef const Problem* problem = &self.graph.instance.problem
        cdef const Vehicle* vehicle = &problem.vehicles[self.depot]
        cdef Span span = self.spans[block.state]
        cdef int cell, arrival, shift, node = self.graph.states[block.state].node
        cdef int way = span.phase + least_duration(problem, node, vehicle.end_depot)
        cdef double pay, cost = vehicle.rates.driving * travel(problem, node, vehicle.end_depot)
        for cell in range(block.first, block.last + 1):
            arrival = cell * self.tick + way
            shift = max(0, arrival - self.first_end + self.spacing - 1) // self.spacing
            if shift < self.shifts and arrival - self.tick <= vehicle.latest_end:
                pay = vehicle.rates.paid * arrival + end_charge(self.charges, arrival)
                raise_cell(&self.cells[span.base + cell], &self.homes[shift], -cost - pay)


cdef inline void raise_cell(Cell* target, const Cell* source, float prize) noexcept nogil:
    # The local copies tell the compiler that the cells do not overlap, so it uses vector instructions.
    cdef Cell offered = source[0], held = target[0]
    cdef int lane
    for lane in range(LANES):
        offered.lanes[lane] += prize
        held.lanes[lane] = held.lanes[lane] if held.lanes[lane] > offered.lanes[lane] else offered.lanes[lane]
    target[0] = held
