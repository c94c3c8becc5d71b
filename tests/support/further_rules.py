"""Rules on driving, the roster, prices and limits, each drawn at random on top of a day's trips and service."""

from dataclasses import replace

from jrtjax.problem.clock import MINUTE
from jrtjax.problem.costs import Costs, Overflow
from jrtjax.problem.geography.periods import Period
from jrtjax.problem.service import BreakRule, Layout
from tests.support.builders import at


def _rules(service, **fields):
    return replace(service, rules=replace(service.rules, **fields))


def _each_type(service, change):
    return replace(service, vehicle_types=[replace(kind, **change(kind)) for kind in service.vehicle_types])


def _periods(rng, trips, service, factors=(1.3, 1.4, 2, 3)):
    clock, periods = service.vehicle_types[0].earliest_start, []
    for _ in range(rng.choice((1, 2, 3))):
        start = clock + rng.choice((0, rng.randrange(50 * MINUTE)))
        clock = start + rng.randrange(5 * MINUTE, 50 * MINUTE)
        periods.append(Period(start, clock, rng.choice(factors)))
    return trips, replace(service, travel=replace(service.travel, periods=tuple(periods)))


def _fast_periods(rng, trips, service):
    return _periods(rng, trips, service, (0.4, 0.7, 0.7, 1.5))


def _idle(rng, trips, service):
    return trips, _rules(service, max_idle=rng.choice((0, 0, 1, 3, 5)) * MINUTE)


def _margin(rng, trips, service):
    return trips, _rules(service, margin=rng.choice((2, 5, 10)) * MINUTE)


def _door(rng, trips, service):
    return trips, _rules(service, door=rng.choice((1, 2, 4)) * MINUTE)


def _ride_weight(rng, trips, service):
    return trips, _rules(service, ride_weight=rng.choice((0.25, 0.25, 1, 3)))


def _end_depot(rng, trips, service):
    places = [at(rng.uniform(-15, 15), rng.uniform(-15, 15)), rng.choice(trips).dropoff]
    return trips, _each_type(service, lambda _: {"end_depot": rng.choice(places)})


def _several_breaks(rng, trips, service):
    def breaks(_):
        rules, earliest, latest = [], 0, 0
        for _ in range(rng.choice((2, 2, 3))):
            earliest += rng.randrange(5 * MINUTE, 35 * MINUTE)
            latest = max(latest + 10 * MINUTE, earliest + rng.choice((0, 15, 30, 45)) * MINUTE)
            rules.append(BreakRule(rng.choice((3, 5, 10)) * MINUTE, earliest, latest))
        return {"driver_break": rules[0], "later_breaks": tuple(rules[1:])}

    return trips, _each_type(service, breaks)


def _runs(rng, trips, service):
    like = service.vehicle_types[0]
    start = like.earliest_start + rng.randrange(70 * MINUTE)
    length = rng.choice((60, 90, 150)) * MINUTE
    hours = {"earliest_start": start, "latest_start": start, "latest_end": start + length, "max_duration": length}
    run = replace(like, name="Run 7", count=1, named_run=True, **hours)
    trips = [replace(t, needs=(*t.needs, "run 7")) if rng.random() < 0.15 else t for t in trips]
    return trips, replace(service, vehicle_types=(*service.vehicle_types, run))


def _needs(rng, trips, service):
    kits = [(), ("lift",), ("Lift",), ("lift", "stretcher")]
    trips = [replace(t, needs=t.needs + rng.choice([(), (), (), *kits])) for t in trips]
    return trips, _each_type(service, lambda _: {"features": rng.choice(kits)})


def _groups(rng, trips, service):
    marks = [{}, {}, {"ride_alone": True}, *({"group": name} for name in "AABB")]
    return [replace(t, **rng.choice(marks)) for t in trips], service


def _links(rng, trips, service):
    """Neighbours in time become one rider's legs, so that a day with no riders has some too."""
    trips = sorted(trips, key=lambda t: t.pickup_window.earliest)
    for first in range(len(trips) - 1):
        if rng.random() < 0.35:
            later = min(first + rng.choice((1, 2, 3)), len(trips) - 1)
            trips[first] = replace(trips[first], **{rng.choice(("same_vehicle", "vehicle_waits")): True})
            trips[later] = replace(trips[later], rider_id=trips[first].rider_id)
    return rng.sample(trips, len(trips)), service


def _costs(rng, trips, service):
    def costs(_):
        rates = (0, 20, 50), (0, 30, 45, 45), (0, 0, 1, 1.5), (0, 15, 40)
        return {"costs": Costs(*map(rng.choice, rates))}

    return trips, _each_type(service, costs)


def _taxis(rng, trips, service):
    cap, features = rng.choice((None, None, 0, 1, 1 + len(trips) // 4)), rng.choice(((), ("lift",)))
    taxis = Overflow(rng.choice((0, 5, 12, 30)), rng.choice((0, 90, 90)), cap, rng.random() < 0.5, features)
    return [replace(t, no_taxi=rng.random() < 0.25) for t in trips], replace(service, overflow=taxis)


def _rider_cost(rng, trips, service):
    trips, service = (trips, service) if service.priced else _costs(rng, trips, service)
    return trips, replace(service, per_rider_hour=rng.choice((5, 20, 60)))


def _clock_breaks(rng, trips, service):
    def breaks(_):
        rules, free = [], service.vehicle_types[0].earliest_start
        for _ in range(rng.choice((1, 1, 2))):
            opens, length = free + rng.randrange(10 * MINUTE, 70 * MINUTE), rng.choice((5, 10, 20)) * MINUTE
            rules.append(BreakRule(length, opens, opens + rng.choice((0, 5, 15, 30)) * MINUTE, by_clock=True))
            free = rules[-1].latest + length
        return {"driver_break": rules[0], "later_breaks": tuple(rules[1:])}

    return trips, _each_type(service, breaks)


def _standing_breaks(rng, trips, service):
    """Some of the breaks that the day has may not be taken on the way."""

    def breaks(kind):
        rules = [replace(rule, on_the_way=rng.random() < 0.3) for rule in kind.breaks]
        return {"driver_break": next(iter(rules), None), "later_breaks": tuple(rules[1:])}

    return trips, _each_type(service, breaks)


def _range(rng, trips, service):
    return trips, _each_type(service, lambda _: {"max_meters": rng.randrange(20_000, 60_000)})


def _layouts(rng, trips, service):
    """Some loads are within the most seats and the most wheelchair places, and yet fit no layout."""
    choices = [(3, 0), (1, 1), (0, 2)], [(4, 1), (1, 2)], [(3, 0), (0, 1)], [(2, 1), (4, 0)]
    parties = [{"seats": a, "wheelchairs": b, "companions": 0} for a, b in ((1, 0), (2, 0), (0, 1), (1, 1), (3, 1))]

    def folding(_):
        layouts = tuple(Layout(*layout) for layout in rng.choice(choices))
        return {"layouts": layouts, **{key: max(getattr(one, key) for one in layouts) for key in Layout._fields}}

    return [replace(t, **rng.choice(parties)) for t in trips], _each_type(service, folding)


def _max_at_once(rng, trips, service):
    """More and shorter shifts than there are vans, so that vans are handed over."""

    def shifts(kind):
        longest = min(kind.max_duration, rng.choice((45, 60, 90)) * MINUTE)
        return {} if kind.named_run else {"count": 2 * kind.count, "max_duration": longest}

    return trips, replace(_each_type(service, shifts), max_at_once=rng.choice((1, 1, 2)) * max(1, len(trips) // 6))


def _appointments(rng, trips, service):
    due = [t.dropoff_window.latest if rng.random() < 0.6 else None for t in trips]
    return [replace(t, appointment=time) for t, time in zip(trips, due, strict=True)], service


def _priorities(rng, trips, service):
    return [replace(t, priority=rng.choice((0, 0, 1, 2, 5))) for t in trips], service


STREET = {
    "periods": _periods,
    "fast_periods": _fast_periods,
    "idle": _idle,
    "margin": _margin,
    "door": _door,
    "ride_weight": _ride_weight,
}
ROSTER = {
    "runs": _runs,
    "end_depot": _end_depot,
    "several_breaks": _several_breaks,
    "needs": _needs,
    "groups": _groups,
    "links": _links,
}
MONEY = {"costs": _costs, "taxis": _taxis, "rider_cost": _rider_cost}
LIMITS = {
    "clock_breaks": _clock_breaks,
    "standing_breaks": _standing_breaks,
    "range": _range,
    "layouts": _layouts,
    "max_at_once": _max_at_once,
    "appointments": _appointments,
    "priorities": _priorities,
}
DRAW = STREET | ROSTER | MONEY | LIMITS
