from libcpp.vector cimport vector

from pricing.labeling.charges cimport Charges, Cuts
from pricing.labeling.state_graph cimport Adjacency, StateGraph
from pricing.model.deadline cimport Deadline
from pricing.model.instance cimport Vehicle


# Where service starts by `time`, the stops after this one can still gain `value`.
cdef struct Gain:
    double value
    int time
    int later   # The state's next gain: a later time and a smaller value. -1 ends the list.
    int state   # -1 once a better gain has replaced it.
    int queued  # The next gain in its time bucket.


cdef struct Front:
    int earliest
    int latest  # Before `earliest` where the trip is closed.
    int first   # Its gain with the earliest time, or -1.
    int node


# A gain where cuts are priced. A state keeps all that are not dominated, and its list of gains holds their best values.
cdef struct CutGain:
    double value
    int time
    int state
    Cuts cuts


cdef class CompletionBound:
    cdef readonly StateGraph graph
    cdef vector[double] prize  # By node.
    cdef vector[Front] fronts  # By state. A depot's holds the rewards for returning, and one more the departures.
    cdef vector[Gain] gains
    cdef vector[int] buckets
    cdef Adjacency backward
    cdef const Vehicle* vehicle
    cdef int depot, departure, origin, bucket_bits
    cdef Charges charges
    cdef bint exact  # Otherwise dominance overlooks the cuts, which is quicker and bounds nothing.
    cdef vector[vector[CutGain]] cut_buckets
    cdef vector[vector[CutGain]] kept  # By state, the greatest value first.
    cdef readonly bint complete  # False if a cap ended the pass: then the gains bound nothing.
    cdef readonly long long steps

    cdef int open_fronts(self, int opens) except -1 nogil
    cdef int sweep(self, size_t max_gains, Deadline deadline) except -1 nogil
    cdef int sweep_with_cuts(self, size_t max_gains, Deadline deadline) except -1 nogil
    cdef int step_back(self, int state, int time, double value, const Cuts* cuts) except -1 nogil
    cdef bint dominated(self, const CutGain* gain) noexcept nogil
    cdef int put(self, int state, int time, double value, const Cuts* cuts) except -1 nogil
    cdef int pay(self, Gain gain, int tail, int duration, const Cuts* cuts) except -1 nogil
    cdef int offer(self, int state, int time, double value) except -1 nogil


cdef inline double gain_from(const Gain* gains, int gain, int time) noexcept nogil:
    """Along a state's list: the most that can be gained from `time` on. Far below zero if there is no way home."""
    while gain >= 0:
        if gains[gain].time >= time:
            return gains[gain].value
        gain = gains[gain].later
    return -1e30
