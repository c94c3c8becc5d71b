"""The times that are written for a set of routes."""

from libcpp.vector cimport vector

from pricing.model.instance cimport Instance, Vehicle
from pricing.routes.fleet_timing cimport FleetTiming
from pricing.routes.route cimport Route, set_stops
from pricing.routes.timing cimport NO_BREAK, Shift, time_route


def timetable(Instance instance, vector[int] vehicles, vector[vector[int]] routes, vector[int] breaks):
    """For each route (shift start, shift end, break start or None, stop times); None if a rule is broken.

    No trip may stand twice. Each shift starts as late as it can without ending later or delaying a rider's next leg.
    """
    cdef int slot, node, trips = instance.problem.trips
    cdef vector[Route] timed = vector[Route](routes.size())
    cdef vector[int] slot_of
    cdef FleetTiming timing = FleetTiming(instance)
    slot_of.assign(trips, -1)
    timing.attach(timed.data(), timed.size(), slot_of.data())
    for slot in range(<int>routes.size()):
        timed[slot].vehicle = &instance.problem.vehicles[vehicles[slot]]
        set_stops(&instance.problem, &timed[slot], routes[slot].data(), routes[slot].size())
        for node in routes[slot]:
            slot_of[node % trips] = slot
        timing.break_at(slot)[0] = breaks[slot]
        if not timing.retime_as_it_is(slot):
            return None
    return [latest_shift(timing, slot, routes[slot]) for slot in range(<int>routes.size())]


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
