"""Moves the LP towards whole routes, by rewarding the arcs that it already uses and charging for the others.

The bonus is the slope of a penalty on fractional arc flows, taken at the recent flows.
"""

from pricing.labeling.state_space cimport NO_ARC, StateSpace
from pricing.master.pool cimport Column, Pool

cdef float HALF = 0.5


cdef class RoundingBonus(ArcPrizes):
    def __init__(self, StateSpace space):
        self.flow.resize(space.arc_count)
        self.prize.resize(space.arc_count)

    def update(self, Pool pool, float strength, float memory):
        """Blend the pool's flows in, and give an arc `strength` for each unit of flow above a half.

        `memory` is the weight of the earlier flows.
        """
        cdef Column* column
        cdef size_t index
        cdef int position
        with nogil:
            for index in range(self.flow.size()):
                # Cut off before the floats turn subnormal, which is slow.
                self.flow[index] = self.flow[index] * memory if self.flow[index] > 1e-6 else 0
            for index in range(pool.columns.size()):
                column = &pool.columns[index]
                if column.share > 0:
                    for position in range(2 * column.first, 2 * column.last):
                        self.flow[pool.arcs[position]] += (1 - memory) * column.share
            self.flow[NO_ARC] = HALF
            for index in range(self.flow.size()):
                self.prize[index] = strength * (min(<float>1, self.flow[index]) - HALF)
        pool.space.steps += self.flow.size() // 8
