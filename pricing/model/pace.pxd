# From `start` to `end`, a second of ordinary driving takes `factor` seconds.
cdef struct Period:
    int start
    int end
    double factor


cdef struct Pace:
    const Period* periods  # In order. They do not overlap.
    int count
    double fastest         # The least factor of any hour.


cdef int paced_arrival(const Pace* pace, int leaving, int drive) noexcept nogil
cdef int paced_departure(const Pace* pace, int arrive_by, int drive) noexcept nogil
cdef double fastest_between(const Pace* pace, int first, int last) noexcept nogil
# Whether the pace quickens at some moment. Where it does not, a later drive is never a shorter one.
cdef bint quickens_between(const Pace* pace, int first, int last) noexcept nogil
