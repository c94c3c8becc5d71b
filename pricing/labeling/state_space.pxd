from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from pricing.labeling.state_graph cimport State
from pricing.model.instance cimport Instance, Load, Problem
from pricing.routes.segments cimport fits, loaded, may_join

cdef enum:
    NO_ARC = 0  # The number of every way to or from a depot, and of any other that is not among the arcs.


cdef struct Arc:
    int head
    int duration  # Service at its tail, and the drive.
    int earliest  # Of its head.
    int latest
    int number


cdef struct Known:
    State state
    int members    # Where its trips, ascending, start in `StateSpace.members`.
    uint64_t key   # The sum of those trips' keys.


cdef struct Slot:
    unsigned int check  # High bits of the state's hash.
    int known           # -1 if free.


cdef class ArcPrizes:
    cdef vector[float] prize  # By arc number: what a route gains by driving it.


cdef class StateSpace:
    cdef Instance instance
    cdef const Problem* problem
    cdef vector[vector[Arc]] given  # By tail, in the order that their heads' windows open.
    cdef vector[vector[Arc]] arcs   # Those of them that graphs are built on.
    cdef vector[int] heads, first_arc  # The given arcs by number, and each tail's first number.
    cdef vector[char] walked        # By number: whether a column that was shown uses it.
    cdef int arc_count
    cdef Load room                 # The most that any vehicle has.
    cdef public long long steps

    cdef vector[Known] known  # State k is the depot of vehicle type k.
    cdef vector[int] members
    cdef vector[Slot] table

    # The state that `enter` chose.
    cdef Known here
    cdef int due  # The last time at which all its trips can be dropped off.
    cdef int group  # Of those aboard.
    cdef vector[int] riding
    cdef vector[char] is_aboard

    cdef vector[int] next_riding  # The trips aboard after the stop that `serve` was given.
    cdef vector[int] due_order    # The drop-offs of the entered state, in the order that their windows close.
    cdef vector[int] dropoffs
    cdef int least_dwell
    cdef int tries_left

    cdef int reset(self) except -1 nogil
    cdef int arc_number(self, int tail, int head) noexcept nogil
    cdef int walk(self, int depot, const int* stops, const int* arcs, int length) except -1 nogil
    cdef int enter(self, int index) except -1 nogil
    cdef int find(self, int node) except -2 nogil
    cdef int add(self, int node) except -1 nogil
    cdef bint deliverable(self, int node, int time) except -1 nogil
    cdef bint has_time_to_board(self, int time) except -1 nogil
    cdef int serve(self, int node) except -1 nogil
    cdef bint can_drop(self, int node, int time, int* dropoffs, int count) noexcept nogil
    cdef int place(self, int index) except -1 nogil


cdef inline uint64_t key_of(uint64_t value) noexcept nogil:
    value = (value + 1) * 0x9E3779B97F4A7C15ULL
    value = (value ^ value >> 29) * 0xBF58476D1CE4E5B9ULL
    return value ^ value >> 32


cdef inline uint64_t key_after(StateSpace space, int node) noexcept nogil:
    cdef int trips = space.problem.trips
    return space.here.key + key_of(node) if node < trips else space.here.key - key_of(node - trips)


cdef inline bint may_serve(StateSpace space, int node) noexcept nogil:
    """Whether the entered state can go on to this stop, as far as its trips, their groups and their places go."""
    if node >= space.problem.trips:
        return space.is_aboard[node - space.problem.trips]
    if space.problem.has_terms and not may_join(space.problem.terms[node].group, space.group, space.riding.size()):
        return False
    return not space.is_aboard[node] and fits(loaded(space.here.state.load, space.problem.loads[node]), space.room)
