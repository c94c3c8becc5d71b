"""The chance that each stop of a route is late, when drives and dwells take random times.

The distribution of the vehicle's time is carried along the route by its first three cumulants. A drive or a dwell adds
its own. Waiting for a window to open takes the maximum of that time and a constant, whose moments follow as in Clark
(1961) and Ehmke, Campbell and Urban (2015). They fit a normal distribution; this fits a shifted lognormal one, since
lateness lies in the long right tail that a normal one lacks.
"""

cimport cython
from libc.math cimport INFINITY, asinh, erfc, exp, log, log1p, sinh, sqrt

from pricing.model.travel cimport arrival, departure, travel
from pricing.routes.route cimport Visit, set_stops, stop_count
from pricing.routes.timing cimport AFTER_DRIVE, breaks_taken

# The table covers times from LOWEST to HIGHEST standard deviations off the mean, for SHAPES degrees of skewness.
cdef enum:
    LOWEST = -4
    HIGHEST = 12
    STEPS = 6
    COLUMNS = (HIGHEST - LOWEST) * STEPS + 1
    SHAPES = 48

# A vehicle that leaves so many standard deviations of the drive early is as good as sure to be at its first stop.
cdef double SAFE_DEVIATIONS = 3
# A change of fewer seconds than this, in mean and in deviation, is not followed further along a route.
cdef double FADED = 5


# For a time Z of mean 0 and variance 1, and a constant z: P(Z > z), and the cumulants of max(Z, z).
cdef struct Entry:
    float tail
    float mean
    float variance
    float third


cdef Entry[SHAPES][COLUMNS] TABLE


cdef Entry entry_for(double skewness, double z) noexcept:
    """Z is (L - 1) / spread, where L is lognormal with mean 1 and the spread that gives this skewness."""
    cdef double spread = 2 * sinh(asinh(skewness / 2) / 3), variance = log1p(spread * spread), cut = 1 + spread * z
    cdef double[4] above, raw
    cdef int power
    if cut <= 0:
        return Entry(1, 0, 1, skewness)
    for power in range(4):
        above[power] = exp(power * (power - 1) * variance / 2) / 2
        above[power] *= erfc((log(cut) + variance / 2 - power * variance) / sqrt(2 * variance))
    # The moments of the wait's excess, max(L - cut, 0).
    raw[1] = above[1] - cut * above[0]
    raw[2] = above[2] - 2 * cut * above[1] + cut * cut * above[0]
    raw[3] = above[3] - 3 * cut * above[2] + 3 * cut * cut * above[1] - cut * cut * cut * above[0]
    cdef double second = raw[2] - raw[1] * raw[1], third = raw[3] - 3 * raw[1] * second - raw[1] * raw[1] * raw[1]
    return Entry(above[0], z + raw[1] / spread, max(0.0, second) / spread**2, max(0.0, third) / spread**3)


cdef void fill_table() noexcept:
    cdef int shape, column
    cdef double skewness
    for shape in range(SHAPES):
        skewness = 2 * (shape + 0.5) / (SHAPES - shape - 0.5)
        for column in range(COLUMNS):
            TABLE[shape][column] = entry_for(skewness, LOWEST + <double>column / STEPS)


fill_table()


cdef inline const Entry* row_for(double third, double cubed_deviation) noexcept nogil:
    """The inverse of the skewness that `fill_table` gives each row."""
    return TABLE[min(SHAPES - 1, <int>(SHAPES * third / (third + 2 * cubed_deviation)))]


cdef inline Entry look_up(const Entry* row, double z) noexcept nogil:
    """Interpolates, for z from LOWEST up to HIGHEST."""
    cdef double place = (z - LOWEST) * STEPS
    cdef int column = min(<int>place, COLUMNS - 2)
    cdef const Entry* low = row + column
    cdef float share = place - column
    return Entry(
        low.tail + share * (low[1].tail - low.tail),
        low.mean + share * (low[1].mean - low.mean),
        low.variance + share * (low[1].variance - low.variance),
        low.third + share * (low[1].third - low.third),
    )


cdef inline double wait_for(Forecast* time, int opens, int closes) noexcept nogil:
    """Turns an arrival into a start of service. Returns the chance that it is after `closes`."""
    if time.variance < 1e-6:
        time.mean = max(time.mean, <double>opens)
        return time.mean > closes + 1e-6
    cdef double deviation = sqrt(time.variance), cubed = deviation * time.variance, scale = 1 / deviation
    cdef const Entry* row = row_for(time.third, cubed)
    cdef double z = (closes - time.mean) * scale
    cdef double late = 0 if z >= HIGHEST else 1 if z <= LOWEST else look_up(row, z).tail
    cdef Entry waited
    z = (opens - time.mean) * scale
    if z >= HIGHEST:
        time.mean, time.variance, time.third = opens, 0, 0
    elif z > LOWEST:
        waited = look_up(row, z)
        time.mean += deviation * waited.mean
        time.variance, time.third = time.variance * waited.variance, cubed * waited.third
    return late


cdef inline void add_duration(Forecast* time, double planned, Spread spread) noexcept nogil:
    time.mean += planned
    time.variance += spread.second * planned * planned
    time.third += spread.third * planned * planned * planned


cdef inline void take(Forecast* time, Rest rest) noexcept nogil:
    if rest.length:
        wait_for(time, rest.start, 0)
        time.mean += rest.length


cdef inline Rest rest_at(const Route* route, const Shift* shift, int breaks, int at) noexcept nogil:
    cdef Rest rest = Rest(0, 0)
    cdef int number
    for number in range(breaks):
        if shift.breaks.at[number] == at:
            rest = Rest(rest.length + route.vehicle.breaks[number].length, shift.break_start[number] - rest.length)
    return rest


cdef inline Forecast certain(int time) noexcept nogil:
    cdef Forecast forecast
    forecast.mean, forecast.variance, forecast.third, forecast.late = time, 0, 0, 0
    return forecast


cdef Spread lognormal(double deviation) noexcept:
    return Spread(deviation**2, deviation**4 * (3 + deviation**2))


@cython.final
cdef class Lateness:
    """`drive` and `dwell` are the standard deviations of lognormal factors of mean 1. The rest is in lateness.pxd.

    A stop whose chance of being late exceeds `limit` even when its trip is served alone may keep that chance.
    """

    def __init__(
        self, Instance instance, double drive, double dwell, vector[int] opens, vector[int] closes, double allowance,
        double limit,
    ):
        cdef int trip, trips = instance.problem.trips
        cdef Forecast alone
        cdef const Stop* pickup
        self.instance, self.problem, self.opens, self.closes = instance, &instance.problem, opens, closes
        self.drive, self.dwell, self.allowance = lognormal(drive), lognormal(dwell), allowance
        self.limit.assign(2 * trips, limit)
        for trip in range(trips):
            alone = certain(opens[trip])
            pickup = &self.problem.stops[trip]
            self.advance(&alone, pickup, 0, trip, NULL)
            self.advance(&alone, pickup, travel(self.problem, trip, trips + trip), trips + trip, NULL)
            self.limit[trips + trip] = max(limit, 1.05 * alone.late)

    def chances(self, int vehicle, vector[int] nodes, int start):
        """By stop, for a route with no breaks: its chance of being late."""
        cdef Route route
        cdef vector[Forecast] forecasts = vector[Forecast](1)
        route.vehicle = &self.instance.vehicles.at(vehicle)
        set_stops(self.problem, &route, nodes.data(), nodes.size())
        self.forecast(&route, start, NULL, &forecasts)
        return [forecasts[index + 1].late - forecasts[index].late for index in range(nodes.size())]

    cdef int forecast(
        self, const Route* route, int start, const Shift* shift, vector[Forecast]* forecasts
    ) noexcept nogil:
        """Updates `forecasts`, by visit up to the last stop. Returns the first visit that is over its limit, or 0."""
        cdef const Visit* visits = route.visits.data()
        cdef int index, node, over = 0, breaks = breaks_taken(&shift.breaks) if shift != NULL else 0
        cdef int known = forecasts.size() - 1 if forecasts[0][0].mean == start and not route.vehicle.break_count else 0
        forecasts.resize(stop_count(route) + 1)
        cdef Forecast* time = forecasts.data()
        time[0] = certain(start)
        for index in range(stop_count(route)):
            node, time = visits[index + 1].node, time + 1
            # The forecasts stand as far as the route is what it was.
            if index >= known or time.node != node:
                known, time[0], time.node = 0, (time - 1)[0], node
                time.rests[0] = rest_at(route, shift, breaks, index)
                time.rests[1] = rest_at(route, shift, breaks, index + AFTER_DRIVE)
                self.advance(time, &visits[index].stop, visits[index].onward, node, time.rests)
            if time.late - (time - 1).late > self.limit[node] and not over:
                over = index + 1
        return over

    cdef double added_by(
        self, const Route* route, const Forecast* before, int start, int trip, Insertion place, double most
    ) noexcept nogil:
        """The expected late stops that an insertion adds, if the shift then starts at `start` and its breaks stay.

        `before` holds the route's forecasts. The result is infinite once it exceeds `most`, or a stop its limit.
        """
        cdef const Visit* visits = route.visits.data()
        cdef const Stop* stops = self.problem.stops
        cdef int index, node, head, drive, last = stop_count(route), dropoff = self.problem.trips + trip
        cdef int first = place.pickup_after if before[0].mean == start else 0
        cdef Forecast time = before[first] if first else certain(start)
        for index in range(first, last + 1):
            node = visits[index].node
            if index == place.pickup_after:
                drive = travel(self.problem, node, trip)
                if self.advance(&time, &stops[node], drive, trip, NULL) > self.limit[trip]:
                    return INFINITY
                node = trip
            if index == place.dropoff_after:
                drive = travel(self.problem, node, dropoff)
                if self.advance(&time, &stops[node], drive, dropoff, NULL) > self.limit[dropoff]:
                    return INFINITY
                node = dropoff
            if time.late - before[index].late > most:
                return INFINITY
            if index == last or (index > place.dropoff_after and has_faded(&time, &before[index])):
                return time.late - before[index].late
            head = visits[index + 1].node
            drive = visits[index].onward if node == visits[index].node else travel(self.problem, node, head)
            if self.advance(&time, &stops[node], drive, head, before[index + 1].rests) > self.limit[head]:
                return INFINITY
        return INFINITY

    cdef inline double advance(
        self, Forecast* forecast, const Stop* tail, int drive, int node, const Rest* rests
    ) noexcept nogil:
        """Drive from `tail` to the node, and serve it. Returns its chance of being late. `rests` may be NULL."""
        if rests != NULL:
            take(forecast, rests[0])
        if self.problem.plain_drives:
            add_duration(forecast, drive, self.drive)
        elif drive:
            self.add_drive(forecast, tail, drive)
        if rests != NULL:
            take(forecast, rests[1])
        cdef double late = wait_for(forecast, self.opens[node], self.closes[node])
        forecast.late += late
        add_duration(forecast, self.problem.stops[node].dwell, self.dwell)
        return late

    cdef void add_drive(self, Forecast* forecast, const Stop* tail, int drive) noexcept nogil:
        """A rush hour that begins stretches the spread of the times of leaving, and one that ends squeezes it."""
        cdef int leaving = <int>forecast.mean, deviation = 1 + <int>sqrt(forecast.variance)
        cdef int early = arrival(self.problem, tail, max(0, leaving - deviation), drive) - max(0, leaving - deviation)
        cdef int late = arrival(self.problem, tail, leaving + deviation, drive) - (leaving + deviation)
        cdef double stretch = 1 + (late - early) / (2.0 * deviation)
        forecast.mean += tail.door
        forecast.variance *= stretch * stretch
        forecast.third *= stretch * stretch * stretch
        add_duration(forecast, (early + late) / 2.0 - tail.door, self.drive)

    cdef void tolerate(self, const Route* route, const Forecast* forecasts) noexcept nogil:
        """Raise the limits of the route's stops to the chances that they have now."""
        cdef int index, node
        for index in range(stop_count(route)):
            node = route.visits[index + 1].node
            self.limit[node] = max(self.limit[node], forecasts[index + 1].late - forecasts[index].late + 1e-9)

    cdef int safe_start(self, int depot, int first_stop) noexcept nogil:
        """No stop gains from a shift that starts sooner than this."""
        cdef double drive = travel(self.problem, depot, first_stop) * (1 + SAFE_DEVIATIONS * sqrt(self.drive.second))
        return departure(self.problem, &self.problem.stops[depot], self.opens[first_stop], <int>min(drive, 1e8))


cdef inline bint has_faded(const Forecast* time, const Forecast* before) noexcept nogil:
    cdef double widened = time.variance - before.variance
    return time.mean - before.mean < FADED and widened * widened <= 4 * FADED * FADED * before.variance
