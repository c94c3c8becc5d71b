from libcpp.atomic cimport atomic


cdef struct Timer:
    double at       # On the steady clock, in seconds.
    atomic[int]* stopped
    const Timer* parent   # When it expires, so does this one. It may be NULL.


cdef class Deadline:
    cdef Timer timer
    cdef atomic[int] stopped
    cdef Deadline parent  # Keeps `timer.parent` alive.


# Reads the clock, so poll it once in some thousands of steps.
cdef bint expired(const Timer* timer) noexcept nogil
