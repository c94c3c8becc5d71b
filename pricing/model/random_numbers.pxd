# Seeded random numbers (SplitMix64), the same on every platform. The state is one 64-bit word.

from libc.stdint cimport uint64_t


cdef inline uint64_t draw(uint64_t* state) noexcept nogil:
    state[0] += 0x9E3779B97F4A7C15ULL
    cdef uint64_t mixed = (state[0] ^ (state[0] >> 30)) * 0xBF58476D1CE4E5B9ULL
    mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EBULL
    return mixed ^ (mixed >> 31)


cdef inline int below(uint64_t* state, int count) noexcept nogil:
    """One of 0 .. count - 1."""
    return <int>(((draw(state) >> 32) * <uint64_t>count) >> 32)


cdef inline double uniform(uint64_t* state) noexcept nogil:
    """In (0, 1]."""
    return ((draw(state) >> 11) + 1) / 9007199254740992.0
