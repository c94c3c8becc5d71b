"""Lower bounds on travel where road times break the triangle inequality."""

import numpy as np


def shortest_times(travel, int dwell):
    """Shortest times by Floyd and Warshall's algorithm, given that every stop on the way takes at least `dwell`."""
    closed = np.array(travel, dtype=np.int32, order="C")
    cdef int[:, ::1] times = closed
    cdef Py_ssize_t via, origin, places = times.shape[0]
    with nogil:
        for via in range(places):
            for origin in range(places):
                if origin != via:
                    relax_row(&times[origin, 0], &times[via, 0], times[origin, via] + dwell, places)
    return travel if np.array_equal(closed, travel) else closed


cdef inline void relax_row(int* row, const int* onward, int to_via, Py_ssize_t places) noexcept nogil:
    cdef Py_ssize_t place
    for place in range(places):
        row[place] = min(row[place], to_via + onward[place])
