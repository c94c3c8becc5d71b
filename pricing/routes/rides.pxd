from libcpp.vector cimport vector

from pricing.model.instance cimport Problem


cdef struct Visit:
    int node
    int time


# Whether a run of stops can keep its ride limits, and those still aboard can yet keep theirs. The test is exact
# for finished rides. `visits` runs from the newest stop back to the first since the vehicle was empty, each at its
# earliest time; it is overwritten. The run without its newest stop must have passed.
cdef bint rides_hold(const Problem* problem, vector[Visit]& visits) noexcept nogil
