from libc.stdint cimport int64_t, uint64_t
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from pricing.model.instance cimport Problem
from pricing.search.insertion cimport Inserter
from pricing.search.plan cimport Plan
from pricing.search.ruin cimport Ruin


cdef struct RecreateSettings:
    int near_trips        # A trip is tried on the routes of so many of its neighbours, besides those just ruined.
    int most_waiting      # Waiting riders who are offered the room that a ruin made.
    double waiting_among  # How often such a rider queues among those just removed, and not behind them.
    int taxi_trips        # Neighbours of a ruin that leave their taxis if its room is cheaper.
    double fare_noise     # How far moves overrate the fares, so that trips can share what a van costs.


cdef class Recreate:
    cdef Plan plan
    cdef Ruin ruin
    cdef Inserter inserter
    cdef const Problem* problem
    cdef RecreateSettings settings
    cdef uint64_t random
    cdef double prize                     # What a unit of weight is worth, in seconds of driving.
    cdef double part_credit               # The weight of a leg whose rider is not whole. At 0 no such leg stays.
    cdef double blink                     # The chance of overlooking a place, in an ordinary move.
    cdef double fare_factor               # In this move, a taxi is taken if a van costs more than so many fares.
    cdef vector[pair[double, int]] queue  # (order, trip).
    cdef vector[int64_t] slot_seen, rider_seen
    cdef int64_t stamp
    cdef vector[int] spare                # One empty slot of each vehicle type that has any.
    cdef vector[uint64_t] hours           # By trip: which 64ths of the day its windows touch.
    cdef uint64_t freed                   # The same, for all the trips just removed.

    cdef double value(self) noexcept nogil
    cdef double worth(self, int rider) noexcept nogil
    cdef bint apply(self, double needed) noexcept nogil
    cdef void fill_queue(self) noexcept nogil
    cdef void enqueue(self, int trip, int order, double offset) noexcept nogil
    cdef void queue_if_it_fits(self, int rider, int order) noexcept nogil
    cdef void queue_from_taxi(self, int trip, int order) noexcept nogil
    cdef bint serve_rider(self, int trip, int sweep) noexcept nogil
    cdef bint find_place(self, int trip, int sweep) noexcept nogil
    cdef void scan_once(self, int slot) noexcept nogil
    cdef void find_spares(self) noexcept nogil
