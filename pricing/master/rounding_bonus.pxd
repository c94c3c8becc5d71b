from libcpp.vector cimport vector

from pricing.labeling.state_space cimport ArcPrizes


cdef class RoundingBonus(ArcPrizes):
    cdef vector[float] flow  # By arc number: a running mean of the shares of the columns that use it.
