from libc.stdint cimport uint64_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

cdef enum:
    WORDS = 4  # Of a set of cuts.


# The cuts of which a partial route has served an odd number of trips.
cdef struct Cuts:
    uint64_t[WORDS] words


# A route pays `dual` if it ends after `ends_after`, and gets it back if it starts after `starts_by`.
cdef struct ShiftCharge:
    int starts_by
    int ends_after
    double dual


cdef class Charges:
    cdef vector[ShiftCharge] shifts
    cdef vector[double] arcs     # By arc number; empty if no arc is charged.
    cdef vector[double] cuts     # The dual value of each cut.
    cdef vector[Cuts] member     # By node: the cuts that hold its trip, if it is a pickup.
    cdef vector[Cuts] memory     # By node: the cuts with trips that can come both before and after it.


cdef inline int lowest_bit(uint64_t word) noexcept nogil:
    """Read off the exponent of a double, which every compiler can do quickly."""
    cdef double alone = <double>(word & -word)
    memcpy(&word, &alone, sizeof(double))
    return (word >> 52) - 1023


cdef inline Cuts no_cuts() noexcept nogil:
    cdef Cuts cuts
    cdef int word
    for word in range(WORDS):
        cuts.words[word] = 0
    return cuts


cdef inline double serve_node(Charges charges, Cuts* cuts, int node) noexcept nogil:
    """Update a partial route's cuts for one more stop, in either direction. Returns what the stop is charged."""
    cdef const Cuts* member = &charges.member[node]
    cdef const Cuts* memory = &charges.memory[node]
    cdef double total = 0
    cdef uint64_t bits
    cdef int word
    for word in range(WORDS):
        bits = cuts.words[word] & member.words[word]
        cuts.words[word] = (cuts.words[word] ^ member.words[word]) & memory.words[word]
        while bits:
            total += charges.cuts[64 * word + lowest_bit(bits)]
            bits &= bits - 1
    return total


cdef inline bint outweighs(const double* duals, double lead, const Cuts* own, const Cuts* other) noexcept nogil:
    """Whether a label's lead in value covers every cut that it may yet be charged and the other label may not."""
    cdef uint64_t bits
    cdef int word
    for word in range(WORDS):
        bits = own.words[word] & ~other.words[word]
        while bits:
            lead -= duals[64 * word + lowest_bit(bits)]
            if lead < 0:
                return False
            bits &= bits - 1
    return True


cdef inline double arc_charge(Charges charges, int arc) noexcept nogil:
    return 0 if charges.arcs.empty() else charges.arcs[arc]


cdef inline double end_charge(Charges charges, int end) noexcept nogil:
    """It never falls as `end` grows, so an earlier label is still no worse."""
    cdef double total = 0
    cdef size_t row
    for row in range(charges.shifts.size()):
        total += charges.shifts[row].dual * (end > charges.shifts[row].ends_after)
    return total


cdef inline double start_credit(Charges charges, int first, int last) noexcept nogil:
    """No start from `first` to `last` gets more."""
    cdef double total = 0
    cdef size_t row
    for row in range(charges.shifts.size()):
        if (last if charges.shifts[row].dual > 0 else first) > charges.shifts[row].starts_by:
            total += charges.shifts[row].dual
    return total
