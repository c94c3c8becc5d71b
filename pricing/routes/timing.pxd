from pricing.model.instance cimport MAX_BREAKS, Problem, Vehicle

cdef enum:
    NO_BREAK = -1
    WAIVED = -2
    AFTER_DRIVE = 1048576


# The vehicle's break k comes before stop at[k]; the route's length means after the last. It is taken where the vehicle
# stands, or at that stop's door if AFTER_DRIVE is added. The first few may be WAIVED, by starting the shift late.
# NO_BREAK follows the last one that is placed, because the shift ends before the next is due.
cdef struct Breaks:
    int[MAX_BREAKS] at


cdef struct Shift:
    int start
    int end
    Breaks breaks
    int[MAX_BREAKS] break_start  # NO_BREAK for one that is waived.


# Whether a route keeps every rule that concerns it alone: the exact test.
# On entry `shift.start` is the earliest start to consider, and `shift.breaks` the positions to try first.
# On success `shift` and `times` (by position) hold the earliest timetable with the breaks that were found.
# `release` (by node, or NULL) holds further earliest times. `nodes` may end with riders still aboard.
# `scratch` has room for one int a trip.
cdef bint time_route(
    const Problem* problem, const Vehicle* vehicle, const int* nodes, int length, const int* release,
    int* scratch, int* times, Shift* shift,
) noexcept nogil

# The length of a shift that `time_route` found, or of the latest one with the same breaks if that is shorter.
cdef int paid_length(
    const Problem* problem, const Vehicle* vehicle, const int* nodes, int length, int* scratch, int* times, Shift shift
) noexcept nogil

cdef Breaks breaks_from(positions) except *
cdef tuple positions_of(Breaks breaks)


cdef inline Shift shift_from(int start) noexcept nogil:
    """With no positions to try first."""
    cdef Shift shift
    cdef int number
    shift.start = shift.end = start
    for number in range(MAX_BREAKS):
        shift.breaks.at[number] = shift.break_start[number] = NO_BREAK
    return shift


cdef inline int break_position(int at) noexcept nogil:
    """The number of stops before a break that is placed `at`."""
    return 0 if at < 0 else at & (AFTER_DRIVE - 1)


cdef inline int breaks_taken(const Breaks* breaks) noexcept nogil:
    """Those that are waived count too."""
    cdef int count = 0
    while count < MAX_BREAKS and breaks.at[count] != NO_BREAK:
        count += 1
    return count
