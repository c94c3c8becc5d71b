from libcpp.vector cimport vector

from pricing.labeling.charges cimport Charges
from pricing.labeling.state_graph cimport StateGraph
from pricing.labeling.state_space cimport ArcPrizes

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
    float drive


# The cells of one state in one slab of time, which depend on later slabs only.
cdef struct Block:
    int state
    int first
    int last
    int runs_end


cdef class CompletionEstimate:
    cdef StateGraph graph
    cdef int tick
    cdef vector[Span] spans
    cdef vector[Block] blocks
    cdef vector[Run] runs
    cdef vector[Cell] cells, homes
    cdef vector[float] prize  # By node.
    cdef ArcPrizes arc_prizes
    cdef Charges charges  # Only those on shifts count here.
    cdef int depot, first_end, spacing, shifts
    cdef float lift
    cdef readonly long long steps

    cdef int plan(self, double bias) except -1 nogil
    cdef int plan_block(self, int state, int first, int last, const vector[int]& ticks) except -1 nogil
    cdef int seed_homes(self) except -1 nogil
    cdef void fill(self, Block block, int first_run) noexcept nogil
    cdef void go_home(self, Block block) noexcept nogil


cdef inline float lift_of(CompletionEstimate estimate, int shift) noexcept nogil:
    """What a lane holds on top of this shift's gains. It puts them above those of the lane's later shifts."""
    return estimate.lift * ((estimate.shifts - 1 - shift) // LANES)


cdef inline float estimate_at(CompletionEstimate estimate, int state, int time, int lane) noexcept nogil:
    cdef const Span* span = &estimate.spans[state]
    cdef int cell = min(span.last, (time - span.phase + estimate.tick // 2) // estimate.tick)
    return estimate.cells[span.base + cell].lanes[lane]
