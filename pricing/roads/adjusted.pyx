"""Travel times corrected for a drive's length, its heading and the areas of its two ends."""

from libc.math cimport M_PI, atan2, ceil, cos, isnan
from libcpp.vector cimport vector

from pricing.model.times cimport LONGEST, Table, Times, time_in


cdef struct End:
    double lat     # In degrees; NaN for a place with no coordinates.
    double lon
    double shrink  # The length of a degree of longitude, in degrees of latitude.
    double weight


cdef struct Adjustment:
    Times plain
    Py_ssize_t places
    const End* ends
    int knots
    const double* before  # The curve's knots, in seconds, from (0, 0).
    const double* after
    int headings
    const double* by_heading


cdef class Adjusted(Table):
    """`plain` through the curve, times the factor for the heading and the `weights` of both places, rounded up."""

    cdef Adjustment adjustment
    cdef vector[End] ends
    cdef vector[double] before, after, by_heading

    def __init__(self, Table plain not None, degrees, weights, curve, by_heading):
        for (lat, lon), weight in zip(degrees.tolist(), weights.tolist()):
            self.ends.push_back(End(lat, lon, cos(lat * M_PI / 180), weight))
        self.before, self.after = zip((0, 0), *(curve or [(1, 1)]))
        self.held, self.by_heading = plain, by_heading
        self.adjustment = Adjustment(
            plain.times, plain.places, self.ends.data(), self.before.size(), self.before.data(), self.after.data(),
            self.by_heading.size(), self.by_heading.data(),
        )
        self.times, self.places = Times(NULL, adjusted, &self.adjustment), plain.places


cdef int adjusted(const void* rule, int origin, int destination) noexcept nogil:
    cdef const Adjustment* of = <const Adjustment*>rule
    cdef int plain = time_in(&of.plain, of.places, origin, destination)
    if plain == 0 or plain >= LONGEST:
        return plain
    cdef const End* a = &of.ends[origin]
    cdef const End* b = &of.ends[destination]
    # The small term keeps the arithmetic's error from adding a second.
    cdef double seconds = on_curve(of, plain) * heading_factor(of, a, b) * a.weight * b.weight - 1e-6
    return <int>ceil(min(max(seconds, 1.0), <double>LONGEST))


cdef inline double on_curve(const Adjustment* of, double plain) noexcept nogil:
    """Linear between knots. Past the last, a drive keeps that knot's ratio."""
    cdef int knot = 1
    while knot < of.knots and of.before[knot] < plain:
        knot += 1
    if knot == of.knots:
        return plain * of.after[knot - 1] / of.before[knot - 1]
    cdef double share = (plain - of.before[knot - 1]) / (of.before[knot] - of.before[knot - 1])
    return of.after[knot - 1] + share * (of.after[knot] - of.after[knot - 1])


cdef inline double heading_factor(const Adjustment* of, const End* a, const End* b) noexcept nogil:
    if of.headings == 0 or isnan(a.lat) or isnan(b.lat):
        return 1
    cdef double position = (atan2((b.lon - a.lon) * a.shrink, b.lat - a.lat) / (2 * M_PI) + 1) * of.headings
    cdef int below = <int>position
    cdef double share = position - below
    return (1 - share) * of.by_heading[below % of.headings] + share * of.by_heading[(below + 1) % of.headings]
