from libcpp.vector cimport vector

from pricing.pull cimport Pull
from pricing.states cimport StateGraph

cdef enum:
    LANES = 16


# One value for each shift that can be on duty at a time. Shift j has lane j % LANES.
cdef struct Cell:
    float[LANES] lanes


# A state's cells: cells[base + k] is for service from time phase + k * tick, with k from first to last.
cdef struct Span:
    int base
    int first
    int last
    int phase


cdef struct Run:
    int target  # `length` cells from here on take the better of their own and the source's.
    int source
    int length
    int node    # The source's stop.
    int arc


# The cells of one state in one slab of time, which depend on later slabs only.
cdef struct Block:
    int state
    int first
    int last
    int runs_end


cdef class Guide:
    cdef StateGraph graph
    cdef int tick
    cdef vector[Span] spans
    cdef vector[Block] blocks
    cdef vector[Run] runs
    cdef vector[Cell] cells, homes
    cdef vector[float] prize  # By node.
    cdef Pull pull
    cdef int depot, first_end, spacing, shifts
    cdef float lift
    cdef readonly long long steps

    cdef int plan(self, double bias) except -1 nogil
    cdef int plan_block(self, int state, int first, int last, const vector[int]& ticks) except -1 nogil
    cdef int seed_homes(self) except -1 nogil
    cdef void fill(self, Block block, int first_run) noexcept nogil
    cdef void go_home(self, Block block) noexcept nogil


cdef inline float lift_of(Guide guide, int shift) noexcept nogil:
    """What a lane holds on top of this shift's gains. It puts them above those of the lane's later shifts."""
    return guide.lift * ((guide.shifts - 1 - shift) // LANES)


cdef inline float guess(Guide guide, int state, int time, int lane) noexcept nogil:
    cdef const Span* span = &guide.spans[state]
    cdef int cell = min(span.last, (time - span.phase + guide.tick // 2) // guide.tick)
    return guide.cells[span.base + cell].lanes[lane]
