# Travel times and distances. Every kernel reads them through these functions.

from pricing.model.instance cimport Problem, Stop
from pricing.model.pace cimport paced_arrival, paced_departure
from pricing.model.times cimport Times, likely, time_in


# The drives from and to one place, for a kernel that asks for many of them.
cdef struct Drives:
    const int* out   # NULL where there is no matrix.
    const int* back  # Indexed by place x stride: a row again when travel is symmetric, for locality.
    Py_ssize_t stride
    const Times* times
    int place


cdef inline int drive_between(const Problem* problem, int origin, int destination) noexcept nogil:
    return time_in(&problem.travel, problem.places, origin, destination)


cdef inline int travel(const Problem* problem, int tail, int head) noexcept nogil:
    return drive_between(problem, problem.stops[tail].place, problem.stops[head].place)


cdef inline int shortest(const Problem* problem, int tail, int head) noexcept nogil:
    """No way between these nodes is quicker, whatever stops it makes."""
    return time_in(&problem.shortest, problem.places, problem.stops[tail].place, problem.stops[head].place)


cdef inline int meters(const Problem* problem, int tail, int head) noexcept nogil:
    """Only for a vehicle with a range."""
    return time_in(&problem.distance, problem.places, problem.stops[tail].place, problem.stops[head].place)


cdef inline Drives drives_at(const Problem* problem, int place, bint symmetric) noexcept nogil:
    cdef Drives drives = Drives(NULL, NULL, 1, &problem.travel, place)
    if problem.travel.cells != NULL:
        drives.out = drives.back = problem.travel.cells + <Py_ssize_t>place * problem.places
        if not symmetric:
            drives.back, drives.stride = problem.travel.cells + place, problem.places
    return drives


cdef inline int drive_out(const Drives* drives, int destination) noexcept nogil:
    if likely(drives.out != NULL):
        return drives.out[destination]
    return drives.times.compute(drives.times.rule, drives.place, destination)


cdef inline int drive_back(const Drives* drives, int origin) noexcept nogil:
    if likely(drives.back != NULL):
        return drives.back[origin * drives.stride]
    return drives.times.compute(drives.times.rule, origin, drives.place)


cdef inline int arrival(const Problem* problem, const Stop* tail, int free_at, int drive) noexcept nogil:
    """When a vehicle that is free to leave `tail` ends this drive. Leaving later never arrives sooner."""
    if problem.plain_drives or drive == 0:
        return free_at + drive
    return paced_arrival(&problem.pace, free_at + tail.door, drive)


cdef inline int departure(const Problem* problem, const Stop* tail, int arrive_by, int drive) noexcept nogil:
    """The mirror of `arrival`: the latest that it may be free."""
    if problem.plain_drives or drive == 0:
        return arrive_by - drive
    return paced_departure(&problem.pace, arrive_by, drive) - tail.door


cdef inline int least_time(const Problem* problem, const Stop* tail, int drive) noexcept nogil:
    """A lower bound on the time from the end of service to arriving, at the fastest pace of the day."""
    if problem.plain_drives or drive == 0:
        return drive
    return tail.door + <int>(drive * problem.pace.fastest)
