# With n trips and m vehicle types, node i < n is the pickup of trip i, and node n + i its drop-off. Node 2n + k is the
# depot where the shifts of type k start, and node 2n + m + k the one where they end.

from libcpp.vector cimport vector

from pricing.model.pace cimport Pace, Period
from pricing.model.times cimport Times

cdef enum:
    FOREVER = 268435456  # Above every time and duration; a few of them add up within 32 bits.
    MAX_BREAKS = 4
    MAX_LAYOUTS = 8
    ALONE = -1
    NO_LEG = -1


cdef struct Stop:
    int place
    int earliest  # Service starts within [earliest, latest], which is empty for an impossible trip.
    int latest
    int dwell
    int door      # Spent on leaving, unless the drive takes no time.


cdef struct Load:
    int seats
    int wheelchairs
    int trips


# A trip's restrictions on who shares its vehicle, and its links to the rider's other legs.
cdef struct Terms:
    int group       # 0 for none, or ALONE. Two groups are never aboard together.
    int leg_after   # The trips that stay with this one's vehicle, or NO_LEG.
    int leg_before
    int waits       # No other stop comes before the leg after.


cdef struct BreakRule:
    int length
    int earliest     # Its window: read it through `break_opens` and `break_closes`.
    int latest       # A shift that ends by the time the window closes needs no such break.
    int waived_from  # Nor does one that starts this late. FOREVER unless `by_clock`; rises from rule to rule.
    bint by_clock    # The window is in clock times, not in seconds from the shift's start.
    bint on_the_way  # It may be taken at the next pickup, after the empty drive, as well as before that drive.


# What a route costs: once, for each second of its shift, and for each second of driving.
cdef struct Rates:
    double shift
    double paid
    double driving
    int least_paid


cdef struct Vehicle:
    int count
    int depot           # A node.
    int end_depot
    Load room           # The most of each kind of place. With layouts, `has_room` is the exact test.
    int first_start     # Shifts start at first_start + k * step, up to last_start.
    int last_start
    int step            # At least 1.
    int latest_end
    int max_duration
    int break_count
    BreakRule[MAX_BREAKS] breaks
    Rates rates
    int max_meters      # The range; FOREVER if there is none.
    int layout_count    # 0 without folding seats.
    Load[MAX_LAYOUTS] layouts


cdef struct Problem:
    int trips
    int nodes
    int places
    int vehicle_types
    int leg_pairs
    const Stop* stops
    const Load* loads     # By node: the change, which is negative at a drop-off.
    const Vehicle* vehicles
    Times travel          # Only travel.pxd reads these two.
    Times shortest        # A lower bound on any path; the same when travel is metric.
    Pace pace
    const int* max_ride   # By trip, from the end of boarding to the start of alighting; FOREVER if none.
    int max_idle          # With anyone aboard, from arriving at a stop to its service.
    const int* rider      # By trip; equal values are served together or not at all.
    const int* leg_order  # leg_pairs x (earlier trip, later trip).
    const Terms* terms    # By trip.
    const int* allowed    # trips x vehicle types.
    double ride_rate      # What a second of one trip aboard costs.
    const double* fare    # By trip; infinite if no taxi may take it.
    int taxis             # The most trips that taxis take.
    bint metric
    bint plain_drives     # No rush hours and no door time.
    bint has_ride_limits  # False when the windows alone keep every limit.
    bint has_breaks
    bint has_terms        # Some trip has a group or a link, or some type may not take some trip.
    bint needs_exact_test  # Breaks, terms, leg order, a range or layouts: rules that constant-time tests do not see.
    Times distance        # In meters. It is set only where some vehicle has a range.
    bint metric_distance


cdef class Instance:
    cdef Problem problem
    cdef vector[Vehicle] vehicles
    cdef vector[Period] periods
    cdef vector[double] fare
    cdef list arrays  # Owns what `problem` points into.

    cdef const int* held(self, array) except? NULL


cdef inline bint may_take(const Problem* problem, const Vehicle* vehicle, int trip) noexcept nogil:
    cdef int kind = vehicle.depot - 2 * problem.trips
    return not problem.has_terms or problem.allowed[<Py_ssize_t>trip * problem.vehicle_types + kind]


cdef inline bint limits_time_aboard(const Problem* problem) noexcept nogil:
    return problem.has_ride_limits or problem.max_idle < FOREVER


cdef inline int break_opens(const BreakRule* rule, int shift_start) noexcept nogil:
    return rule.earliest if rule.by_clock else shift_start + rule.earliest


cdef inline int break_closes(const BreakRule* rule, int shift_start) noexcept nogil:
    return rule.latest if rule.by_clock else shift_start + rule.latest


cdef inline int start_at_or_before(const Vehicle* vehicle, int time) noexcept nogil:
    """The last shift start that is not after `time`; below first_start if there is none."""
    time = min(time, vehicle.last_start)
    if time < vehicle.first_start or vehicle.step == 1:
        return time
    return time - (time - vehicle.first_start) % vehicle.step


cdef inline int start_at_or_after(const Vehicle* vehicle, int time) noexcept nogil:
    """The first grid point that is not before `time`; it may pass last_start."""
    if time <= vehicle.first_start:
        return vehicle.first_start
    return time + (vehicle.step - 1 - (time - vehicle.first_start - 1) % vehicle.step)
