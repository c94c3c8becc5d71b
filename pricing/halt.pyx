"""A deadline and a stop flag that kernels can poll without the GIL."""

cdef extern from *:
    """
    #include <chrono>
    static double steady_seconds() {
        return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
    }
    """
    double steady_seconds() noexcept nogil


cdef bint rung(const Alarm* alarm) noexcept nogil:
    cdef double now = steady_seconds()
    while alarm != NULL:
        if now >= alarm.deadline or alarm.stopped.load():
            return True
        alarm = alarm.parent
    return False


cdef class Halt:
    """Reached after `seconds`, on `stop`, or when its parent is."""

    def __init__(self, double seconds, Halt parent=None):
        self.stopped.store(0)
        self.parent = parent
        self.alarm.deadline = steady_seconds() + seconds
        self.alarm.stopped = &self.stopped
        self.alarm.parent = NULL
        if parent is not None:
            self.alarm.parent = &parent.alarm

    def stop(self):
        self.stopped.store(1)

    def reached(self):
        return rung(&self.alarm)
