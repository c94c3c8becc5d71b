from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from pricing.search.plan cimport Plan


# Takes a few trips, served or not, and puts each in a random place. Trips that it leaves unserved are added to
# `removed`. The routes that it touches need a `refresh` afterwards, and most often break a rule.
cdef void place_at_random(Plan plan, uint64_t* random, vector[int]* removed) noexcept nogil
