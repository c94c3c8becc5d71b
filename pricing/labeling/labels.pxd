from libcpp.utility cimport pair
from libcpp.vector cimport vector

from pricing.labeling.charges cimport Charges, Cuts
from pricing.labeling.completion_bound cimport CompletionBound
from pricing.labeling.completion_estimate cimport CompletionEstimate
from pricing.labeling.forbidden cimport Forbidden
from pricing.labeling.state_graph cimport StateGraph
from pricing.model.deadline cimport Deadline
from pricing.model.instance cimport Problem, Vehicle

ctypedef pair[double, int] Ranked  # Minus a value, and a label: the best sorts first and the worst tops a heap.


# A partial route.
cdef struct Label:
    double value
    int time      # The earliest start of service at its state.
    int state
    int parent    # -1 at the depot.
    int sibling   # The next label at the same state, or -1.
    int forbidden
    int meters    # Driven so far; 0 where the vehicle has no range.
    char rested   # The breaks that it has had.
    char dropped


cdef class Labeller:
    # Set by the caller.
    cdef size_t width       # Labels extended in each time bucket.
    cdef size_t max_labels
    cdef bint strict        # Where ride limits make dominance unsafe, do without it.
    cdef double floor       # Routes worth no more than this are of no interest.
    cdef int spread         # Where time is paid, a vehicle may also leave up to so long after the last start.
    cdef double leeway      # A label is kept while its potential is no further below the floor.
    cdef vector[double] prize  # By node; negative where the trip is closed.
    cdef Charges charges
    cdef CompletionEstimate estimate        # Potentials come from one of these, or from neither.
    cdef CompletionBound bound

    # What `run` leaves.
    cdef vector[Label] labels  # The arena.
    cdef vector[Ranked] ends   # Labels that are back at the depot.
    cdef double lost           # No route that a cap or a shortcut hid is worth more.
    cdef long long steps

    cdef const Problem* problem
    cdef StateGraph graph
    cdef Forbidden forbidden
    cdef const Vehicle* vehicle
    cdef int depot, start, last_start, end, bucket_bits, lane
    cdef double beyond             # The part of a completion bound or estimate that is not this shift's to gain.
    cdef vector[Cuts] label_cuts   # By label, where cuts are priced.
    cdef Cuts cuts                 # Of the label that is being offered.
    cdef vector[int] first_label   # By state.
    cdef vector[vector[Ranked]] buckets
    cdef vector[Ranked] current
    cdef vector[int] nodes, times, scratch

    cdef int run(self, int depot, int first_start, int last_start, Deadline deadline) except -1 nogil
    cdef int begin(self, int depot, int first_start, int last_start) except -1 nogil
    cdef int store(self, Label label) except -1 nogil
    cdef int set_out(self) except -1 nogil
    cdef double most_of_shift(self) noexcept nogil
    cdef int sweep(self, Deadline deadline) except -1 nogil
    cdef int leave(self, int index) except -1 nogil
    cdef int extend(self, int index, int time, int rested) except -1 nogil
    cdef int offer(self, Label label) except -1 nogil
    cdef int rest_at_door(self, Label label, int tail) except -1 nogil
    cdef int go_home(self, Label label) except -1 nogil
    cdef double potential_of(self, int state, int time) noexcept nogil
    cdef int admit(self, Label label, double potential) except -1 nogil
    cdef bint keeps_rides(self, const Label& label) except -1 nogil
    cdef bint dominates(self, const Label& one, const Label& other, const Cuts* own, const Cuts* others) noexcept nogil
    cdef bint dominated(self, const Label& label, double potential, bint safe) noexcept nogil
