"""The master problem: the column pool, its proximal step, and the bonuses that round it."""
