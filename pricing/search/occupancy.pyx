"""How many shifts are under way at each moment, for a fleet of which only so many vehicles may be out at once."""

cimport cython
from libcpp.algorithm cimport lower_bound

from pricing.model.instance cimport FOREVER

ctypedef pair[int, int] Change


@cython.final
cdef class Occupancy:
    def __init__(self, int most):
        self.most = most

    cdef void add(self, Interval shift) noexcept nogil:
        if shift.start <= shift.end:
            self.changes.insert(place_of(self.changes, Change(shift.start, 1)), Change(shift.start, 1))
            self.changes.insert(place_of(self.changes, Change(end_of(shift), -1)), Change(end_of(shift), -1))

    cdef void remove(self, Interval shift) noexcept nogil:
        if shift.start <= shift.end:
            self.changes.erase(place_of(self.changes, Change(shift.start, 1)))
            self.changes.erase(place_of(self.changes, Change(end_of(shift), -1)))

    cdef Interval free_from(self, int time, Interval own) noexcept nogil:
        """The first longest interval that ends after `time` and has room for one more shift. `own` is not counted."""
        cdef int index, now, out = 0, free_since = -FOREVER if self.most else FOREVER, count = self.changes.size()
        cdef bint full
        for index in range(count):
            now, out = self.changes[index].first, out + self.changes[index].second
            if index + 1 < count and self.changes[index + 1].first == now:
                continue
            full = out - (own.start <= own.end and own.start <= now < end_of(own)) >= self.most
            if full and free_since < FOREVER:
                if now > time:
                    return Interval(free_since, now)
                free_since = FOREVER
            elif not full and free_since == FOREVER:
                free_since = now
        return Interval(free_since, FOREVER)


cdef inline int end_of(Interval shift) noexcept nogil:
    """Even a shift that takes no time needs a vehicle."""
    return max(shift.end, shift.start + 1)


cdef inline vector[Change].iterator place_of(vector[Change]& changes, Change change) noexcept nogil:
    return lower_bound(changes.begin(), changes.end(), change)
