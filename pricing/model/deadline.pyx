"""A deadline and a stop flag that kernels can poll without the GIL."""

cdef extern from *:
    """
    #include <chrono>
    static double steady_seconds() {
        return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
    }
    """
    double steady_seconds() noexcept nogil


cdef bint expired(const Timer* timer) noexcept nogil:
    cdef double now = steady_seconds()
    while timer != NULL:
        if now >= timer.at or timer.stopped.load():
            return True
        timer = timer.parent
    return False


cdef class Deadline:
    """Reached after `seconds`, on `stop`, or when its parent is."""

    def __init__(self, double seconds, Deadline parent=None):
        self.stopped.store(0)
        self.parent = parent
        self.timer.at = steady_seconds() + seconds
        self.timer.stopped = &self.stopped
        self.timer.parent = NULL
        if parent is not None:
            self.timer.parent = &parent.timer

    def stop(self):
        self.stopped.store(1)

    def reached(self):
        return expired(&self.timer)
