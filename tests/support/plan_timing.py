"""Times for routes whose order is given, by longest paths. Shares nothing with the kernels."""

from itertools import combinations
from typing import NamedTuple

from jrtjax.problem.schedule import Break, Route, Stop
from jrtjax.problem.trips import legs_by_rider


class Plan(NamedTuple):
    """The fields of a `Tour`, but the break is exactly at `break_at`, or not taken if that is -1."""

    vehicle: int
    nodes: tuple
    break_at: int = -1


class Facts:
    """A case's numbers as booked, by node."""

    def __init__(self, case):
        trips, service, travel = case
        rules = service.rules
        self.trips, self.size = trips, len(trips)
        self.fleet = service.fleet(len(trips))
        self.windows = [t.pickup_window for t in trips] + [t.dropoff_window for t in trips]
        self.dwell = [rules.boarding(t) for t in trips] + [rules.alighting(t) for t in trips]
        self.ride = [rules.ride_limit(t, travel.between(t.pickup, t.dropoff)) for t in trips]
        places = [t.pickup for t in trips] + [t.dropoff for t in trips] + [vehicle.depot for vehicle in self.fleet]
        rows = [travel.index[place] for place in places]
        self.drive = travel.seconds[rows][:, rows].tolist()
        self.legs = [pair for own in legs_by_rider(trips) for pair in combinations(own, 2) if rules.legs_in_order]

    def fits(self, vehicle, aboard):
        parties, kind = [self.trips[index] for index in aboard], self.fleet[vehicle]
        seats, chairs = sum(t.seats + t.companions for t in parties), sum(t.wheelchairs for t in parties)
        return seats <= kind.seats and chairs <= kind.wheelchairs

    def driving(self, plan):
        depot = 2 * self.size + plan.vehicle
        return sum(self.drive[a][b] for a, b in zip((depot, *plan.nodes), (*plan.nodes, depot), strict=True))

    def with_breaks(self, vehicle, nodes):
        """The route with no break, and with one at each point where nobody is aboard."""
        yield Plan(vehicle, nodes)
        if self.fleet[vehicle].driver_break:
            for position in range(len(nodes) + 1):
                if 2 * sum(node < self.size for node in nodes[:position]) == position:
                    yield Plan(vehicle, nodes, position)


def earliest_times(facts, plans, *, leg_order=True):
    """The earliest times of all the plans together, by event, or None. Loads are not looked at."""
    bounds, gaps = {}, []
    for number, plan in enumerate(plans):
        _add_plan(facts, number, plan, bounds, gaps)
    for first, second in facts.legs if leg_order else ():
        if first in bounds and second in bounds:
            gaps.append((facts.size + first, second, facts.dwell[facts.size + first]))
    times = {event: low for event, (low, _) in bounds.items()}
    while _longest_paths(times, bounds, gaps):
        before = dict(times)
        for number, plan in enumerate(plans):
            kind = facts.fleet[plan.vehicle]
            times["start", number] += (kind.earliest_start - times["start", number]) % (kind.step or 1)
        if times == before:
            return times
    return None


def timed_routes(facts, plans):
    """The plans as routes named v1, v2, ..., or None if they cannot be timed."""
    times = earliest_times(facts, plans)
    return None if times is None else [_route(facts, number, plan, times) for number, plan in enumerate(plans)]


def _add_plan(facts, number, plan, bounds, gaps):
    """A gap (a, b, seconds) says that b comes at least so long after a."""
    kind, depot = facts.fleet[plan.vehicle], 2 * facts.size + plan.vehicle
    start, end, pause, rest = ("start", number), ("end", number), ("break", number), kind.driver_break
    bounds[start] = kind.earliest_start, kind.latest_end if kind.latest_start is None else kind.latest_start
    bounds[end] = 0, kind.latest_end
    event, here, busy = start, depot, 0
    for position, node in enumerate((*plan.nodes, depot)):
        if position == plan.break_at:
            bounds[pause] = 0, kind.latest_end
            gaps += [(event, pause, busy), (start, pause, rest.earliest), (pause, start, -rest.latest)]
            event, busy = pause, rest.length
        gaps.append((event, end if node == depot else node, busy + facts.drive[here][node]))
        if node != depot:
            bounds[node] = facts.windows[node].earliest, facts.windows[node].latest
            event, here, busy = node, node, facts.dwell[node]
    gaps += [(facts.size + i, i, -facts.ride[i] - facts.dwell[i]) for i in plan.nodes if i < facts.size]
    gaps.append((end, start, -kind.max_duration))
    if rest and plan.break_at < 0:
        gaps.append((end, start, -rest.latest))


def _longest_paths(times, bounds, gaps):
    """Bellman-Ford. False on a cycle that gains time, or a time past its bound."""
    for _ in range(len(times) + 1):
        moved = False
        for earlier, later, seconds in gaps:
            if times[earlier] + seconds > times[later]:
                times[later], moved = times[earlier] + seconds, True
        if any(times[event] > high for event, (_, high) in bounds.items()):
            return False
        if not moved:
            return True
    return False


def _route(facts, number, plan, times):
    kind, pause = facts.fleet[plan.vehicle], times.get(("break", number))
    stops = tuple(
        Stop(facts.trips[node % facts.size].trip_id, "pickup" if node < facts.size else "dropoff", times[node])
        for node in plan.nodes
    )
    rest = None if pause is None else Break(pause, pause + kind.driver_break.length)
    return Route(times["start", number], times["end", number], stops, f"v{number + 1}", kind.name, rest)
