"""What the arc model minimises among schedules that serve as many trips: driving, riders' time and money."""

import numpy as np

from jrtjax.problem.clock import HOUR
from jrtjax.problem.costs import Costs
from jrtjax.solver.milp.program import Term, Variables
from jrtjax.solver.milp.routes import Routes, TypeChoices


def driving(routes: Routes) -> list[Term]:
    """The driving time of all routes, in seconds."""
    terms: list[Term] = [(routes.drive, routes.driven)]
    return terms + [term for own in routes.types for term in ((own.outward, own.begins), (own.homeward, own.ends))]


def riding(routes: Routes) -> list[Term]:
    """The seconds that each trip spends aboard."""
    day, n, program, time = routes.day, routes.day.size, routes.program, routes.time
    ride = program.variables(n, 0, np.maximum(0, day.latest[n : 2 * n] - day.earliest[:n]))
    program.at_least([(1, ride), (-1, time[n:]), (1, time[:n])], -day.dwell[:n], [routes.carried])
    program.at_least([(1, ride)], day.shortest[day.place[:n], day.place[n : 2 * n]], [routes.carried])
    return [(1, ride)]


def operating_cost(routes: Routes, by_taxi: Variables) -> list[Term]:
    rates = [own.kind.costs or Costs() for own in routes.types]
    terms: list[Term] = [(np.nan_to_num(routes.day.fare, posinf=0), by_taxi), *_driving_cost(routes, rates)]
    terms += [(rate.per_shift, own.begins) for own, rate in zip(routes.types, rates, strict=True)]
    return terms + (_wages(routes, rates) if any(rate.per_hour for rate in rates) else [])


def _driving_cost(routes: Routes, rates: list[Costs]) -> list[Term]:
    """Arc variables have no vehicle type, so they cost the lowest rate, and each trip adds its type's excess."""
    n, program, least = routes.day.size, routes.program, min(rate.per_driving_hour for rate in rates)
    terms: list[Term] = [(least / HOUR * routes.drive, routes.driven)]
    longest = 2 * routes.drive.max(initial=0)
    onward = program.variables(n, 0, longest)
    program.sums(n, [(np.arange(n), -1, onward), (routes.arcs.tail % n, routes.drive, routes.driven)], 0, 0)
    for own, rate in zip(routes.types, rates, strict=True):
        a_second = rate.per_driving_hour / HOUR
        terms += [(a_second * own.outward, own.begins), (a_second * own.homeward, own.ends)]
        if rate.per_driving_hour > least:
            at_this_rate = program.variables(n, 0, longest)
            program.at_least([(1, at_this_rate), (-1, onward)], 0, [own.carries])
            terms.append((a_second - least / HOUR, at_this_rate))
    return terms


def _wages(routes: Routes, rates: list[Costs]) -> list[Term]:
    paid = [_paid_seconds(routes, own, rate) for own, rate in zip(routes.types, rates, strict=True)]
    # Shifts last at least as long as their work. Without this row, the relaxation would pay for almost nothing.
    work = [(routes.takes, routes.driven)]
    work += [term for own in routes.types for term in ((own.outward, own.begins), (own.closing, own.ends))]
    routes.program.sums(1, [*((0, 1, own) for own in paid), *((0, -seconds, v) for seconds, v in work)], 0, np.inf)
    return [(rate.per_hour / HOUR, own) for own, rate in zip(paid, rates, strict=True)]


def _paid_seconds(routes: Routes, own: TypeChoices, rate: Costs) -> Variables:
    """By trip: the paid length of the shift whose last stop is this trip's drop-off."""
    n, program, guaranteed = routes.day.size, routes.program, rate.min_paid_hours * HOUR
    most = max(guaranteed, own.kind.max_duration)
    paid = program.variables(n, 0, most)
    program.at_least([(1, paid)], guaranteed, [own.ends])
    program.at_least([(1, paid), (1, routes.shift_start), (-1, routes.release[n:])], own.closing, [own.ends])
    program.at_least([(most, own.ends), (-1, paid)], 0)
    return paid
