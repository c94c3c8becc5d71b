"""A table of exact road times that keeps two short lists for each place, and the pairs that were last asked for."""

from libc.stdint cimport uint64_t
from libc.stdlib cimport calloc, free
from libcpp.atomic cimport atomic, memory_order_relaxed
from libcpp.vector cimport vector

from pricing.model.arrays cimport ints_of
from pricing.model.times cimport LONGEST, Table, Times

import numpy as np

cdef enum:
    # A remembered pair fills one word, so threads need no lock.
    PLACE_BITS = 18
    TIME_BITS = 28
    PAIRS_A_PLACE = 128


cdef struct Labels:
    const Hubs* hubs
    const int* first  # Place p's label for leaving starts at first[2p], and that for arriving at first[2p + 1].
    int ticks_a_second
    int penalty
    atomic[uint64_t]* recent
    int shift


cdef class HubLabels(Table):
    """A drive takes the least sum of ticks over the hubs that two labels share, without its multiples of `penalty`.

    A sum below zero counts as zero, and one below minus a second is no drive.
    """

    cdef Labels labels
    cdef vector[int] first

    def __init__(self, hubs, first, int ticks_a_second, int penalty):
        self.held, self.first = np.ascontiguousarray(hubs, dtype=np.int32), ints_of(first)
        self.places = len(first) // 2
        if self.places >= 1 << PLACE_BITS:
            raise ValueError("too many places")
        bits = max(1, PAIRS_A_PLACE * len(first) // 2).bit_length()
        self.labels = Labels(
            <const Hubs*><size_t>self.held.__array_interface__["data"][0], self.first.data(), ticks_a_second, penalty,
            <atomic[uint64_t]*>calloc(1 << bits, sizeof(uint64_t)), 64 - bits,
        )
        if self.labels.recent == NULL:
            raise MemoryError
        self.times = Times(NULL, remembered, &self.labels)

    def __dealloc__(self):
        free(self.labels.recent)


cdef int remembered(const void* rule, int origin, int destination) noexcept nogil:
    """An empty word reads as the drive from place 0 to itself, which does take no time."""
    cdef const Labels* labels = <const Labels*>rule
    cdef uint64_t pair = <uint64_t>origin << PLACE_BITS | destination
    cdef atomic[uint64_t]* slot = &labels.recent[pair * 0x9E3779B97F4A7C15ULL >> labels.shift]
    cdef uint64_t word = slot.load(memory_order_relaxed)
    if word >> TIME_BITS != pair:
        word = pair << TIME_BITS | quickest(labels, origin, destination)
        slot.store(word, memory_order_relaxed)
    return word & LONGEST


cdef int quickest(const Labels* labels, int origin, int destination) noexcept nogil:
    cdef const Hubs* out = labels.hubs + labels.first[2 * origin]
    cdef const Hubs* out_end = labels.hubs + labels.first[2 * origin + 1]
    cdef const Hubs* back = labels.hubs + labels.first[2 * destination + 1]
    cdef const Hubs* back_end = labels.hubs + labels.first[2 * destination + 2]
    cdef int one, other, hub, ticks, second = labels.ticks_a_second
    cdef int[BLOCK] least
    for hub in range(BLOCK):
        least[hub] = NO_WAY
    while out != out_end and back != back_end:
        one, other = out.number, back.number
        if one == other:
            for hub in range(BLOCK):
                ticks = out.ticks[hub] + back.ticks[hub]
                least[hub] = ticks if (ticks >= -second) & (ticks < least[hub]) else least[hub]
        out += one <= other
        back += other <= one
    ticks = NO_WAY
    for hub in range(BLOCK):
        ticks = min(ticks, least[hub])
    return LONGEST if ticks == NO_WAY else (max(0, ticks) % labels.penalty + second - 1) // second
