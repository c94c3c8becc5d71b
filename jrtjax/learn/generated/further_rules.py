"""Rush hours, limits on idling, a second depot, costs and taxis, for some of the generated days."""

from collections.abc import Callable
from dataclasses import replace
from random import Random

from jrtjax.problem.clock import HOUR, MINUTE
from jrtjax.problem.costs import Costs, Overflow
from jrtjax.problem.geography.periods import Period
from jrtjax.problem.service import Service


def with_further_rules(service: Service, odds: float, chance: Random) -> Service:
    """Each rule is added by its own throw, at these odds."""
    for add in _RULES:
        if chance.random() < odds:
            service = add(service, chance)
    return service


def _rush_hours(service: Service, chance: Random) -> Service:
    periods = tuple(Period(start * HOUR, end * HOUR, chance.uniform(1.1, 1.5)) for start, end in ((7, 9), (15, 18)))
    return replace(service, travel=replace(service.travel, periods=periods))


def _idling_limit(service: Service, chance: Random) -> Service:
    return replace(service, rules=replace(service.rules, max_idle=chance.choice([5, 10, 20]) * MINUTE))


def _door_time(service: Service, chance: Random) -> Service:
    door = chance.randint(1, max(1, service.rules.dwell // 2))
    return replace(service, rules=replace(service.rules, door=door, dwell=service.rules.dwell - door))


def _sedans(service: Service, chance: Random) -> Service:
    """A third of the fleet, from a depot a few kilometres away."""
    (vans,) = service.vehicle_types
    depot = replace(vans.depot, lat=vans.depot.lat + chance.uniform(-0.05, 0.05))
    sedans = replace(vans, name="sedan", count=vans.count // 3, seats=3, wheelchairs=0, depot=depot)
    return replace(service, vehicle_types=(replace(vans, count=vans.count - sedans.count), sedans))


def _costs(service: Service, chance: Random) -> Service:
    """Half of such days have taxis too."""
    costs = Costs(per_shift=chance.uniform(0, 80), per_hour=chance.uniform(25, 60), per_driving_hour=15)
    taxis = Overflow(chance.uniform(5, 20), chance.uniform(60, 120)) if chance.random() < 0.5 else None
    fleet = tuple(replace(vehicle, costs=costs) for vehicle in service.vehicle_types)
    return replace(service, vehicle_types=fleet, overflow=taxis)


_RULES: tuple[Callable[[Service, Random], Service], ...] = (_rush_hours, _idling_limit, _door_time, _sedans, _costs)
