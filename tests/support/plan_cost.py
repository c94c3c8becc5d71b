"""What routes whose order is given cost, at the best of their timetables."""

import math
from itertools import pairwise
from typing import NamedTuple

import highspy
import numpy as np

from jrtjax.problem.costs import Costs
from tests.support.plan_timing import Events, ways_to_share_vans

MOST_STARTS = 2_000_000


class Rates(NamedTuple):
    """What is minimised: `costs` by vehicle type, and `riding` for each second of one trip aboard."""

    costs: list
    riding: float = 0.0


def money(facts):
    """The operating cost."""
    return Rates([kind.costs or Costs() for kind in facts.fleet])


def objective(facts):
    """What ranks schedules that serve as many trips: money if the day is priced, and else seconds of driving."""
    if facts.service.priced:
        return money(facts)._replace(riding=facts.service.per_rider_hour / 3600)
    return Rates([Costs(per_driving_hour=3600)] * len(facts.fleet), facts.service.rules.ride_weight)


def value(facts, rates, plans, times):
    """At the given times, which may be arrays."""
    total = 0
    for number, plan in enumerate(plans):
        total += _shift(facts, rates, plan, times["end", number] - times["start", number])
        total += rates.riding * riding(facts, plan, times)
    return total


def riding(facts, plan, times):
    return sum(times[facts.size + i] - times[i] - facts.dwell[i] for i in plan.nodes if i < facts.size)


def floor(facts, rates, plan):
    """No timetable of the plan costs less. It is quick to find."""
    fastest = min([1, *(period.factor for period in facts.service.travel.periods)])
    clock, times = 0, {}
    for tail, head in pairwise(facts.path(plan)):
        clock += (facts.dwell[tail] if tail in times else 0) + fastest * facts.drive[tail][head]
        times[head] = clock
    span = max(facts.windows[node].earliest - times[node] for node in plan.nodes)
    span -= min(facts.windows[node].latest - times[node] for node in plan.nodes[:1])
    return _shift(facts, rates, plan, clock + max(0, span)) + rates.riding * riding(facts, plan, times)


def cheapest_times(facts, rates, plans):
    """The best timetable of plans that have one. In rush hours, riders' time must have no rate."""
    ways = [Events(facts, plans, handovers=way) for way in ways_to_share_vans(facts, plans)]
    ways = [events for events in ways if events.earliest() is not None] if len(ways) > 1 else ways
    if not rates.riding and not any(rates.costs[plan.vehicle].per_hour for plan in plans):
        return ways[0].earliest()
    assert not (facts.pace and rates.riding)
    timetables = ((_over_all_starts if facts.pace else _by_program)(facts, rates, plans, events) for events in ways)
    return min(timetables, key=lambda times: value(facts, rates, plans, times))


def _shift(facts, rates, plan, length):
    rate = rates.costs[plan.vehicle]
    paid = np.maximum(length / 3600, rate.min_paid_hours) if rate.per_hour else 0
    return rate.per_shift + rate.per_hour * paid + rate.per_driving_hour / 3600 * facts.driving(plan)


def _over_all_starts(facts, rates, plans, events):
    """Once the starts are chosen, the earliest timetable is the cheapest."""
    earliest, choices = events.earliest(), {}
    for number, plan in enumerate(plans):
        start = "start", number
        last = min(events.bounds[start][1], events.bounds[plan.nodes[0]][1])
        choices[start] = np.arange(earliest[start], last + 1, facts.fleet[plan.vehicle].step or 1)
    assert math.prod(map(len, choices.values())) <= MOST_STARTS, "routes that share a rider need a grid of starts"
    times = events.earliest_from(dict(zip(choices, map(np.ravel, np.meshgrid(*choices.values())), strict=True)))
    best = np.argmin(value(facts, rates, plans, times))
    return {event: int(column[best]) for event, column in times.items()}


def _by_program(facts, rates, plans, events):
    """Each row is a difference of two times, so the corners are whole seconds."""
    highs, gaps, cost = highspy.Highs(), list(events.gaps), dict.fromkeys(events.bounds, 0.0)
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0)
    for number, plan in enumerate(plans):
        rate, start, paid_until = rates.costs[plan.vehicle], ("start", number), ("paid", number)
        gaps += [(("end", number), paid_until, 0), (start, paid_until, round(rate.min_paid_hours * 3600))]
        cost[start], cost[paid_until] = -rate.per_hour, rate.per_hour
        cost |= {node: 3600 * rates.riding * (-1 if node < facts.size else 1) for node in plan.nodes}
    column = {event: number for number, event in enumerate(cost)}
    for event in cost:
        highs.addCol(cost[event], *events.bounds.get(event, (0, math.inf)), 0, [], [])
    for earlier, later, seconds in gaps:
        highs.addRow(seconds, math.inf, 2, [column[earlier], column[later]], [-1, 1])
    for event, origin, step in events.grids:
        highs.addRow(origin, origin, 2, [column[event], highs.addIntegral(0, 10**6).index], [1, -step])
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return dict(zip(events.bounds, map(round, highs.getSolution().col_value), strict=False))
