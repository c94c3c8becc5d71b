"""Driving through rush hours. A drive changes pace at a period's edge, and its arrival is rounded up."""

# An arrival this little past a whole second is floating-point error. Going backwards, factors magnify it.
cdef double ROUNDING = 1e-6, ROUNDING_BACK = 2e-4


cdef int paced_arrival(const Pace* pace, int leaving, int drive) noexcept nogil:
    cdef const Period* period = pace.periods
    cdef const Period* last = period + pace.count
    while period != last and period.end <= leaving:
        period += 1
    if period == last or leaving + drive <= period.start:
        return leaving + drive
    cdef double clock = leaving, ahead = drive
    while period != last and clock + ahead > period.start:
        if clock < period.start:
            clock, ahead = period.start, ahead - (period.start - clock)
        if clock + ahead * period.factor <= period.end:
            ahead *= period.factor
            break
        clock, ahead = period.end, ahead - (period.end - clock) / period.factor
        period += 1
    return <int>(clock + ahead + (1 - ROUNDING))


cdef int paced_departure(const Pace* pace, int arrive_by, int drive) noexcept nogil:
    cdef const Period* after = pace.periods + pace.count
    while after != pace.periods and (after - 1).start >= arrive_by:
        after -= 1
    if after == pace.periods or arrive_by - drive >= (after - 1).end:
        return arrive_by - drive
    cdef double clock = arrive_by, behind = drive
    while after != pace.periods and clock - behind < (after - 1).end:
        after -= 1
        if clock > after.end:
            clock, behind = after.end, behind - (clock - after.end)
        if clock - behind * after.factor >= after.start:
            behind *= after.factor
            break
        clock, behind = after.start, behind - (clock - after.start) / after.factor
    clock += ROUNDING_BACK - behind
    return <int>clock - (clock < 0)


cdef double fastest_between(const Pace* pace, int first, int last) noexcept nogil:
    cdef int index, covered = first
    cdef double fastest = 1e9
    for index in range(pace.count):
        if pace.periods[index].end > first and pace.periods[index].start <= last:
            fastest = min(fastest, pace.periods[index].factor)
            if pace.periods[index].start <= covered:
                covered = pace.periods[index].end
    return fastest if covered >= last and covered > first else min(fastest, 1.0)


cdef bint quickens_between(const Pace* pace, int first, int last) noexcept nogil:
    cdef int index
    cdef Period period
    for index in range(pace.count):
        period = pace.periods[index]
        if first <= (period.end if period.factor > 1 else period.start) <= last:
            return True
    return False
