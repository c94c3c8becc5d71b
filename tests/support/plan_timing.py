"""Times for routes whose order is given, by longest paths. Shares nothing with the kernels.

Every rule says that one event is no sooner than some rising function of another. Raising times until all rules hold
therefore gives the earliest timetable, if there is any.
"""

from itertools import combinations, pairwise, permutations

import numpy as np

from jrtjax.problem.day import AFTER_DRIVE, WAIVED
from jrtjax.problem.schedule import Break, Route, Stop
from tests.support.facts import Facts, Plan

__all__ = ["Events", "Facts", "Plan", "earliest_times", "timed_routes"]


class Events:
    """The plans' events and the rules between them. Loads are not looked at.

    An event is a node, ("start", plan), ("end", plan) or ("break", plan, number). A gap (a, b, seconds) says that b
    comes at least so long after a. In rush hours, a curve (a, b, f) says that b comes no sooner than f(a).
    For each pair (p, q) in `handovers`, plan q starts no sooner than plan p ends.
    """

    def __init__(self, facts, plans, *, leg_order=True, handovers=()):
        self._facts = facts
        self.bounds, self.gaps, self.curves, self.grids = {}, [], [], []
        for number, plan in enumerate(plans):
            self._add_shift(number, plan)
            self._add_stops(number, plan)
        self.gaps += [(("end", first), ("start", second), 0) for first, second in handovers]
        for first, second in facts.legs if leg_order else ():
            if first in self.bounds and second in self.bounds:
                self.gaps.append((facts.size + first, second, facts.dwell[facts.size + first]))

    def earliest(self):
        """By event, or None."""
        times, rounds = {event: low for event, (low, _) in self.bounds.items()}, 0
        # Among gaps alone, a path longer than the number of events has a cycle that gains time.
        while rounds <= len(times):
            before = dict(times)
            self._raise(times, max)
            if any(times[event] > high for event, (_, high) in self.bounds.items()):
                return None
            if times == before:
                return {event: int(time) for event, time in times.items()}
            rounds = 0 if self.curves or any(times[e] != before[e] for e, _, _ in self.grids) else rounds + 1
        return None

    def earliest_from(self, starts):
        """For many choices at once of the shifts' starts, {event: array}: the timetables that exist, as arrays."""
        count = len(next(iter(starts.values())))
        times = {event: np.full(count, time) for event, time in self.earliest().items()} | starts
        while True:
            before = dict(times)
            self._raise(times, np.maximum)
            if all(np.array_equal(times[event], before[event]) for event in times):
                return times
            kept = [times[event] <= high for event, (_, high) in self.bounds.items()]
            kept = np.all(kept + [times[event] == before[event] for event in starts], axis=0)
            times = {event: column[kept] for event, column in times.items()}

    def _raise(self, times, larger):
        for earlier, later, curve in self.curves:
            times[later] = larger(times[later], curve(times[earlier]))
        for earlier, later, seconds in self.gaps:
            times[later] = larger(times[later], times[earlier] + seconds)
        for event, origin, step in self.grids:
            times[event] = times[event] + (origin - times[event]) % step

    def _add_shift(self, number, plan):
        kind, start, end = self._facts.fleet[plan.vehicle], ("start", number), ("end", number)
        self.bounds[start] = kind.earliest_start, kind.latest_end if kind.latest_start is None else kind.latest_start
        self.bounds[end] = 0, kind.latest_end
        self.gaps.append((end, start, -kind.max_duration))
        if kind.step > 1:
            self.grids.append((start, kind.earliest_start, kind.step))
        if plan.start >= 0:
            self._narrow(start, plan.start, plan.start)
        for count, rule in enumerate(kind.breaks):
            if count < len(plan.breaks):
                self._add_break(rule, start, ("break", number, count), plan.breaks[count] == WAIVED, kind.latest_end)
            elif rule.by_clock:
                self._narrow(end, 0, rule.latest)
            else:
                self.gaps.append((end, start, -rule.latest))

    def _add_break(self, rule, start, pause, waived, latest_end):
        if waived:
            self._narrow(start, max(rule.latest + 1, rule.earliest + rule.length), latest_end)
        elif rule.by_clock:
            self.bounds[pause] = rule.earliest, rule.latest
        else:
            self.bounds[pause] = 0, latest_end
            self.gaps += [(start, pause, rule.earliest), (pause, start, -rule.latest)]

    def _narrow(self, event, low, high):
        self.bounds[event] = max(self.bounds[event][0], low), min(self.bounds[event][1], high)

    def _add_stops(self, number, plan):
        facts, n = self._facts, self._facts.size
        event, busy, aboard = ("start", number), 0, 0
        for position, (tail, head) in enumerate(pairwise(facts.path(plan))):
            drive, door = facts.drive[tail][head], facts.door(tail, head)
            for count, at in enumerate(plan.breaks):
                if at == position:
                    self.gaps.append((event, ("break", number, count), busy))
                elif at == position + AFTER_DRIVE:
                    self._add_drive(event, ("break", number, count), busy + door, drive, None)
                    drive = door = 0
                else:
                    continue
                event, busy = ("break", number, count), facts.fleet[plan.vehicle].breaks[count].length
            reached = head if head < 2 * n else ("end", number)
            self._add_drive(event, reached, busy + door, drive, facts.service.rules.max_idle if aboard else None)
            if head < 2 * n:
                self.bounds[head] = facts.windows[head].earliest, facts.windows[head].latest
                event, busy, aboard = head, facts.dwell[head], aboard + (1 if head < n else -1)
        self.gaps += [(n + i, i, -facts.ride[i] - facts.dwell[i]) for i in plan.nodes if i < n]

    def _add_drive(self, left, reached, busy, drive, idle):
        if drive and (pace := self._facts.pace):
            self.curves.append((left, reached, lambda time: pace.arrival(time + busy, drive)))
            if idle is not None:
                self.curves.append((reached, left, lambda time: pace.first_leaving(time - idle, drive) - busy))
        else:
            self.gaps.append((left, reached, busy + drive))
            if idle is not None:
                self.gaps.append((reached, left, -busy - drive - idle))


def ways_to_share_vans(facts, plans):
    """Each set of handovers that puts the plans on no more vans than may be out at once."""
    limit = facts.service.max_at_once
    if limit is None or len(plans) <= limit:
        return [()]
    return [
        handovers
        for handovers in combinations(permutations(range(len(plans)), 2), len(plans) - limit)
        if all(len(set(side)) == len(side) for side in zip(*handovers, strict=True))
    ]


def earliest_times(facts, plans, *, leg_order=True):
    """The earliest times of all the plans together, by event, with the first way to share vans that has any."""
    ways = (Events(facts, plans, leg_order=leg_order, handovers=way) for way in ways_to_share_vans(facts, plans))
    return next((times for events in ways if (times := events.earliest()) is not None), None)


def timed_routes(facts, plans, times=None):
    """The plans as routes named v1, v2, ..., at the given times or the earliest. None if they cannot be timed."""
    times = times or earliest_times(facts, plans)
    return None if times is None else [_route(facts, number, plan, times) for number, plan in enumerate(plans)]


def _route(facts, number, plan, times):
    kind = facts.fleet[plan.vehicle]
    stops = tuple(
        Stop(facts.trips[node % facts.size].trip_id, "pickup" if node < facts.size else "dropoff", times[node])
        for node in plan.nodes
    )
    taken = [(times["break", number, count], count, at) for count, at in enumerate(plan.breaks) if at != WAIVED]
    breaks = [Break(start, start + kind.breaks[count].length, at >= AFTER_DRIVE) for start, count, at in taken]
    first, *later = breaks or [None]
    name = kind.name if kind.named_run else f"v{number + 1}"
    return Route(times["start", number], times["end", number], stops, name, kind.name, first, tuple(later))
