cdef enum:
    NO_WAY = 1073741823  # Two of them add up within 32 bits.
    BLOCK = 8


# A row of a label: the ticks to or from the hubs BLOCK * number and on. Hubs come in runs, so this saves most steps.
cdef struct Hubs:
    int number
    int[BLOCK] ticks
