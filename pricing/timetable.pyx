"""The times that are written for a set of routes."""

from libcpp.vector cimport vector

from pricing.fleet_timing cimport FleetTiming
from pricing.instance cimport Instance, Vehicle
from pricing.plan cimport Plan
from pricing.timing cimport NO_BREAK, Shift, time_route


def timetable(Instance instance, vector[int] vehicles, vector[vector[int]] routes, vector[int] breaks):
    """For each route (shift start, shift end, break start or None, stop times); None if a rule is broken.

    No trip may stand twice. Each shift starts as late as it can without ending later or delaying a rider's next leg.
    """
    cdef int slot, trips = instance.problem.trips
    cdef Plan plan = Plan(instance, vehicles, [1] * trips, [-1] * trips, 0)
    for slot in range(<int>routes.size()):
        plan.fill_route(slot, routes[slot].data(), routes[slot].size())
        plan.timing.break_at(slot)[0] = breaks[slot]
        if not plan.timing.retime_as_it_is(slot):
            return None
    return [latest_shift(plan.timing, slot, routes[slot]) for slot in range(<int>routes.size())]


cdef tuple latest_shift(FleetTiming timing, int slot, vector[int]& nodes):
    cdef const Vehicle* vehicle = timing.routes[slot].vehicle
    timing.time_one(slot, nodes.data(), nodes.size())
    cdef Shift shift = timing.shift, trial
    cdef vector[int] times = timing.times
    cdef int low = (shift.start - vehicle.first_start) // vehicle.step, middle
    cdef int high = (min(shift.end, vehicle.last_start) - vehicle.first_start) // vehicle.step
    while low < high:
        middle = (low + high + 1) // 2
        trial.start, trial.break_at = vehicle.first_start + middle * vehicle.step, shift.break_at
        if (
            time_route(
                timing.problem, vehicle, nodes.data(), nodes.size(), timing.release.data(), timing.scratch.data(),
                timing.times.data(), &trial,
            )
            and trial.end <= shift.end
            and not delays_a_leg(timing, nodes)
        ):
            low, shift, times = middle, trial, timing.times
        else:
            high = middle - 1
    times.resize(nodes.size())
    return shift.start, shift.end, None if shift.break_at == NO_BREAK else shift.break_start, times


cdef bint delays_a_leg(FleetTiming timing, vector[int]& nodes) noexcept:
    cdef int index, node, trips = timing.problem.trips
    for index in range(<int>nodes.size()):
        node = nodes[index]
        if node >= trips and not timing.later[node - trips].empty() and timing.times[index] > timing.state[node]:
            return True
    return False
