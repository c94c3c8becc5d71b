"""A day with a first schedule, and what is said of the trips that it leaves out."""

from dataclasses import replace

from jrtjax.operations.reasons import explain_unserved
from jrtjax.solver.budget import Budget
from jrtjax.solver.model.timetable import routes_of
from jrtjax.solver.search.annealing import insert_leftovers


def explained(day, work=1):
    prepared = day.day
    routes = routes_of(prepared, insert_leftovers(prepared, []))
    routes = [replace(route, vehicle=str(number)) for number, route in enumerate(routes, 1)]
    entries = explain_unserved(prepared, routes, Budget(work, counted=True))
    return routes, {entry.trip_id: entry for entry in entries}
