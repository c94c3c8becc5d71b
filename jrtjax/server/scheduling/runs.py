"""Runs keep their names while their trips change, so that "run 4" means the same all day."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from itertools import count

from jrtjax.problem.schedule import Schedule, Unserved
from jrtjax.problem.service import VehicleType
from jrtjax.server.scheduling.workday import Workday, carriers_of


def runs_of(workday: Workday) -> dict[str, VehicleType]:
    """The runs that could take a trip, by name: those in use, and one spare of each type that has any."""
    schedule, kinds = workday.state.schedule, {kind.name: kind for kind in workday.service.vehicle_types}
    off_the_road = dict(schedule.out_of_service)
    type_of = {route.vehicle: route.vehicle_type for route in schedule.routes} | off_the_road
    in_use, numbers = Counter(type_of.values()), _free_numbers({*type_of, *kinds})
    for kind in kinds.values():
        if in_use[kind.name] < kind.count:
            type_of[kind.name if kind.named_run else next(numbers)] = kind.name
    return {run: kinds[kind] for run, kind in type_of.items() if kind in kinds and run not in off_the_road}


def named_after(earlier: Schedule, schedule: Schedule, fixed: Mapping[str, str]) -> Schedule:
    """Each route takes the name of the earlier run that it has most stops of. `fixed` names the runs of some types."""
    was_on, type_of = carriers_of(earlier), {route.vehicle: route.vehicle_type for route in earlier.routes}
    names = {route.vehicle: fixed[route.vehicle_type] for route in schedule.routes if route.vehicle_type in fixed}
    shared = Counter(
        (route.vehicle, was_on[stop.trip_id])
        for route in schedule.routes
        for stop in route.stops
        if type_of.get(was_on.get(stop.trip_id, "")) == route.vehicle_type
    )
    taken = set(fixed.values())
    for (new, old), _ in shared.most_common():
        if new not in names and old not in taken:
            names[new] = old
            taken.add(old)
    numbers = _free_numbers(taken)
    names |= {route.vehicle: next(numbers) for route in schedule.routes if route.vehicle not in names}
    routes = [replace(route, vehicle=names[route.vehicle]) for route in schedule.routes]
    routes.sort(key=lambda route: route.vehicle.zfill(9) if route.vehicle.isdigit() else route.vehicle)
    return replace(schedule, routes=tuple(routes), unserved=tuple(_renamed(e, names) for e in schedule.unserved))


def _renamed(entry: Unserved, names: Mapping[str, str]) -> Unserved:
    offers = [replace(o, stops=tuple((names.get(run, run), stop) for run, stop in o.stops)) for o in entry.offers]
    return replace(entry, offers=tuple(offers))


def _free_numbers(taken: Collection[str]) -> Iterator[str]:
    return (name for name in map(str, count(1)) if name not in taken)
