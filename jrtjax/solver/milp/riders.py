"""The arc model's rules on how trips are served: by taxi, with their rider's others, and on one vehicle."""

import numpy as np

from jrtjax.solver.milp.program import Variables
from jrtjax.solver.milp.routes import Routes


def add_taxis(routes: Routes) -> Variables:
    """By trip: whether it goes by taxi."""
    day, program = routes.day, routes.program
    by_taxi = program.binaries(day.size, np.isfinite(day.fare))
    program.sums(1, [(0, 1, by_taxi)], 0, day.taxis)
    program.at_least([(-1, by_taxi), (-1, routes.carried)], -1)
    return by_taxi


def add_rider_rules(routes: Routes, by_taxi: Variables) -> None:
    day, program, carried = routes.day, routes.program, routes.carried
    _, first_trip = np.unique(day.rider, return_index=True)
    tied = np.flatnonzero(first_trip[day.rider] != np.arange(day.size))
    first = first_trip[day.rider[tied]]
    program.equal([(1, carried[tied]), (1, by_taxi[tied]), (-1, carried[first]), (-1, by_taxi[first])], 0)
    legs = np.flatnonzero(day.next_leg >= 0).astype(np.int32)
    earlier, later = np.concatenate([day.leg_order, np.column_stack([legs, day.next_leg[legs]])]).T
    gap = [(1, routes.time[later]), (-1, routes.time[day.size + earlier])]
    program.at_least(gap, day.dwell[day.size + earlier], [carried[earlier], carried[later]])
    program.equal([(1, routes.label[legs]), (-1, routes.label[day.next_leg[legs]])], 0)
    routes.add_precedence(day.size + legs, day.next_leg[legs])
    tail, head = routes.arcs.tail, routes.arcs.head
    leaves_waiting = (tail >= day.size) & day.waits[tail % day.size]
    program.forbid(routes.driven[leaves_waiting & (head != day.next_leg[tail % day.size])])
