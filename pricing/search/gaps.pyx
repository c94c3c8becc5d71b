"""Where each route has the slack for one more trip. Few gaps of a full schedule do, and insertion tries only those."""

cimport cython
from libcpp.algorithm cimport reverse

from pricing.model.instance cimport FOREVER
from pricing.model.travel cimport least_time
from pricing.routes.route cimport Visit, stop_count


@cython.final
cdef class GapIndex:
    def __init__(self, Plan plan):
        cdef const Problem* problem = plan.problem
        self.plan = plan
        cdef int trip, last_time = 0
        self.problem, self.first_time, self.least_boarding, self.least_alighting = problem, FOREVER, FOREVER, FOREVER
        for trip in range(problem.trips):
            self.first_time = min(self.first_time, problem.stops[trip].earliest)
            last_time = max(last_time, problem.stops[trip].latest)
            self.least_boarding = min(self.least_boarding, problem.stops[trip].dwell)
            self.least_alighting = min(self.least_alighting, problem.stops[problem.trips + trip].dwell)
        while (last_time - self.first_time) >> self.part_bits >= 64:
            self.part_bits += 1
        self.entries.resize(2 * plan.routes.size())

    cdef void rebuild(self, int slot, OpenGaps* entry) noexcept nogil:
        """A new pickup delays the next stop by at least its dwell, and its drop-off does so again in some later gap.

        That holds where no detour saves time. The second part also needs drives that take the same at any hour.
        """
        cdef const Problem* problem = self.problem
        cdef const Route* route = &self.plan.routes[slot]
        cdef const Visit* visit
        cdef int position, ready, arrive_by, count = 0, later = -FOREVER
        cdef int boarding = self.least_boarding if problem.metric else -FOREVER
        cdef int alighting = self.least_alighting if problem.metric and problem.plain_drives else 0
        cdef uint64_t hours = 0
        cdef bint is_open
        entry.gaps.resize(stop_count(route) + 1)
        cdef Gap* gaps = entry.gaps.data()
        for position in range(stop_count(route), route.locked - 1, -1):
            visit = &route.visits[position]
            ready, arrive_by = visit.prefix.ready, max(visit[1].suffix.arrive_by - alighting, later)
            # The latest arrival at this visit that leaves room for a drop-off after it.
            later = min(visit.suffix.arrive_by, arrive_by - visit.onward - visit.stop.dwell)
            later = later if later >= visit.stop.earliest else -FOREVER
            is_open = ready + least_time(problem, &visit.stop, visit.onward) + boarding <= arrive_by
            gaps[count] = Gap(position, ready, arrive_by, visit.stop.place, visit[1].stop.place)
            count += is_open
        entry.gaps.resize(count)
        reverse(entry.gaps.begin(), entry.gaps.end())
        for position in range(count):
            hours |= hours_between(self, gaps[position].ready, gaps[position].arrive_by - self.least_boarding)
        entry.revision, entry.hours = route.revision, hours
