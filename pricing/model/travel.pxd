# The one way to ask how long a drive takes.

from pricing.model.instance cimport Problem, Stop
from pricing.model.pace cimport paced_arrival, paced_departure


# The drives from and to one place, for a kernel that asks for many of them.
cdef struct Drives:
    const int* out
    const int* back  # Indexed by place x stride: a row again when travel is symmetric, which the cache likes.
    Py_ssize_t stride


cdef inline int drive_between(const Problem* problem, int origin, int destination) noexcept nogil:
    return problem.travel[<Py_ssize_t>origin * problem.places + destination]


cdef inline int travel(const Problem* problem, int tail, int head) noexcept nogil:
    return drive_between(problem, problem.stops[tail].place, problem.stops[head].place)


cdef inline int shortest(const Problem* problem, int tail, int head) noexcept nogil:
    """No way between these nodes is quicker, whatever stops it makes."""
    return problem.shortest[<Py_ssize_t>problem.stops[tail].place * problem.places + problem.stops[head].place]


cdef inline Drives drives_at(const Problem* problem, int place, bint symmetric) noexcept nogil:
    cdef const int* row = problem.travel + <Py_ssize_t>place * problem.places
    return Drives(row, row, 1) if symmetric else Drives(row, problem.travel + place, problem.places)


cdef inline int drive_out(const Drives* drives, int destination) noexcept nogil:
    return drives.out[destination]


cdef inline int drive_back(const Drives* drives, int origin) noexcept nogil:
    return drives.back[origin * drives.stride]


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
    """From being free to arriving, at the best of hours."""
    if problem.plain_drives or drive == 0:
        return drive
    return tail.door + <int>(drive * problem.pace.fastest)
