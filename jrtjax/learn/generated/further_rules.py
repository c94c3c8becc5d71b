"""Rush hours, limits on idling, a second depot, costs and taxis, for some of the generated days."""

from collections.abc import Callable
from dataclasses import replace
from random import Random

from jrtjax.problem.clock import HOUR, MINUTE
from jrtjax.problem.costs import Costs, Overflow
from jrtjax.problem.geography.periods import Period
from jrtjax.problem.service import Service


def with_further_rules(service: Service, odds: float, rng: Random) -> Service:
    """Add each rule independently, with this probability."""
    for add in _RULES:
        if rng.random() < odds:
            service = add(service, rng)
    return service


def _rush_hours(service: Service, rng: Random) -> Service:
    periods = tuple(Period(start * HOUR, end * HOUR, rng.uniform(1.1, 1.5)) for start, end in ((7, 9), (15, 18)))
    return replace(service, travel=replace(service.travel, periods=periods))


def _idling_limit(service: Service, rng: Random) -> Service:
    return replace(service, rules=replace(service.rules, max_idle=rng.choice([5, 10, 20]) * MINUTE))


def _door_time(service: Service, rng: Random) -> Service:
    door = rng.randint(1, max(1, service.rules.dwell // 2))
    return replace(service, rules=replace(service.rules, door=door, dwell=service.rules.dwell - door))


def _sedans(service: Service, rng: Random) -> Service:
    """A third of the fleet, from a depot a few kilometres away."""
    (vans,) = service.vehicle_types
    depot = replace(vans.depot, lat=vans.depot.lat + rng.uniform(-0.05, 0.05))
    sedans = replace(vans, name="sedan", count=vans.count // 3, seats=3, wheelchairs=0, depot=depot)
    return replace(service, vehicle_types=(replace(vans, count=vans.count - sedans.count), sedans))


def _costs(service: Service, rng: Random) -> Service:
    """Half of such days have taxis too."""
    costs = Costs(per_shift=rng.uniform(0, 80), per_hour=rng.uniform(25, 60), per_driving_hour=15)
    taxis = Overflow(rng.uniform(5, 20), rng.uniform(60, 120)) if rng.random() < 0.5 else None
    fleet = tuple(replace(vehicle, costs=costs) for vehicle in service.vehicle_types)
    return replace(service, vehicle_types=fleet, overflow=taxis)


_RULES: tuple[Callable[[Service, Random], Service], ...] = (_rush_hours, _idling_limit, _door_time, _sedans, _costs)
