"""A day with a first schedule, and what is said of the trips that it leaves out."""

from dataclasses import replace

from jrtjax.operations.explain.reasons import explain_unserved
from jrtjax.solver.budget import Budget
from jrtjax.solver.model.timetable import by_taxi, routes_of
from jrtjax.solver.search.annealing import insert_leftovers


def explained(day, work=1):
    prepared = day.day
    tours = insert_leftovers(prepared, [])
    routes, overflow = routes_of(prepared, tours), [day.trips[number].trip_id for number in by_taxi(prepared, tours)]
    routes = [replace(route, vehicle=str(number)) for number, route in enumerate(routes, 1)]
    entries = explain_unserved(prepared, routes, Budget(work, counted=True), overflow)
    return routes, {entry.trip_id: entry for entry in entries}
