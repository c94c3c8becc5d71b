from enum import IntEnum

class Wages(IntEnum):
    ESTIMATED = 0
    EXACT = 1
    JOINT = 2
