# With n trips, node i < n is the pickup of trip i, node n + i its drop-off, and the rest are depots.

from libcpp.vector cimport vector

cdef enum:
    FOREVER = 268435456  # Above every time and duration; a few of them add up within 32 bits.


cdef struct Stop:
    int place
    int earliest  # Service starts within [earliest, latest], which is empty for an impossible trip.
    int latest
    int dwell


cdef struct Load:
    int seats
    int wheelchairs
    int trips


cdef struct Vehicle:
    int count
    int depot           # A node.
    Load room
    int first_start     # Shifts start at first_start + k * step, up to last_start.
    int last_start
    int step            # At least 1.
    int latest_end
    int max_duration
    int break_length    # 0: no break.
    int break_earliest  # The break starts so long after the shift does.
    int break_latest    # A shift no longer than this needs no break.


cdef struct Problem:
    int trips
    int places
    int vehicle_types
    int leg_pairs
    const Stop* stops
    const Load* loads     # By node: the change, which is negative at a drop-off.
    const Vehicle* vehicles
    const int* travel     # places x places. Only travel.pxd reads the matrices.
    const int* shortest   # A lower bound on any path; the same pointer when travel is metric.
    const int* max_ride   # By trip, from the end of boarding to the start of alighting; FOREVER if none.
    const int* rider      # By trip; equal values are served together or not at all.
    const int* leg_order  # leg_pairs x (earlier trip, later trip).
    bint metric
    bint has_ride_limits  # False when the windows alone keep every limit.
    bint has_breaks


cdef class Instance:
    cdef Problem problem
    cdef vector[Vehicle] vehicles
    cdef list arrays  # Owns what `problem` points into.

    cdef const int* held(self, array) except? NULL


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
