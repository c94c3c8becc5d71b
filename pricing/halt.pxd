from libcpp.atomic cimport atomic


cdef struct Alarm:
    double deadline       # On the steady clock, in seconds.
    atomic[int]* stopped
    const Alarm* parent   # Rings this one too; may be NULL.


cdef class Halt:
    cdef Alarm alarm
    cdef atomic[int] stopped
    cdef Halt parent  # Keeps `alarm.parent` alive.


# Reads the clock, so poll it once in some thousands of steps.
cdef bint rung(const Alarm* alarm) noexcept nogil
