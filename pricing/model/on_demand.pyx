"""A table whose cells are too slow to work out for every pair of places, so each is asked for when it is needed."""

from libc.stdint cimport uint64_t
from libc.stdlib cimport calloc, free
from libcpp.atomic cimport atomic

from pricing.model.times cimport LONGEST, Table, Times

cdef enum:
    VALUE_BITS = 28
    MOST_SLOTS = 4194301  # A prime, so that the cells of one column do not compete for a few slots.


# A direct-mapped cache. A slot holds a cell's number plus one, and then its value, in one word that threads can share.
cdef struct Cache:
    atomic[uint64_t]* slots
    uint64_t size
    uint64_t places
    void* function


cdef class OnDemand(Table):
    """`function(origin, destination)` gives a cell, from 0 to LONGEST. Only a cell that is not cached takes the GIL."""

    cdef Cache cache

    def __cinit__(self, int places, function):
        cdef uint64_t size = min(<uint64_t>places * places + 1, <uint64_t>MOST_SLOTS)
        self.cache = Cache(<atomic[uint64_t]*>calloc(size, sizeof(uint64_t)), size, places, <void*>function)
        if self.cache.slots == NULL:
            raise MemoryError
        self.held, self.places, self.times = function, places, Times(NULL, cached_cell, &self.cache)

    def __dealloc__(self):
        free(self.cache.slots)


cdef int cached_cell(const void* rule, int origin, int destination) noexcept nogil:
    cdef const Cache* cache = <const Cache*>rule
    cdef uint64_t number = origin * cache.places + destination + 1
    cdef uint64_t slot = cache.slots[number % cache.size].load()
    if slot >> VALUE_BITS != number:
        slot = number << VALUE_BITS | (LONGEST - shortfall(cache.function, origin, destination))
        cache.slots[number % cache.size].store(slot)
    return slot & LONGEST


cdef int shortfall(void* function, int origin, int destination) noexcept with gil:
    """LONGEST less the cell. An exception is printed and gives 0, so the drive then counts as impossibly long."""
    return LONGEST - <int>(<object>function)(origin, destination)
