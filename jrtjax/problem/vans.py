"""Which van drives each shift, where the service says how many vans it owns."""

from collections.abc import Sequence
from dataclasses import replace

from jrtjax.problem.clock import FOREVER
from jrtjax.problem.schedule import Route
from jrtjax.problem.service import Service


def with_vans(routes: Sequence[Route], service: Service) -> tuple[Route, ...]:
    """The routes, in the same order, each with a van numbered from 1. Without `max_at_once` they are unchanged.

    Shifts choose in the order of their starts, which is greedy interval colouring, and so a van beyond `max_at_once`
    is named only if more shifts than that overlap. A shift keeps the van that it has, if that is free. Otherwise it
    takes one that no other shift is counting on, preferring one that last drove for the same vehicle type.
    """
    if service.max_at_once is None:
        return tuple(routes)
    vans = [str(number) for number in range(1, min(service.max_at_once, len(routes)) + 1)]
    vans += sorted({route.van for route in routes if _is_owned(route.van, service.max_at_once)}.difference(vans))
    waiting = sorted(range(len(routes)), key=lambda at: (routes[at].shift_start, routes[at].shift_end), reverse=True)
    last_run: dict[str, Route] = {}
    assigned = list(routes)
    while waiting:
        route = routes[index := waiting.pop()]
        free = [van for van in vans if van not in last_run or last_run[van].shift_end <= route.shift_start]
        if not free:
            vans.append(str(len(vans) + 1))
            free = vans[-1:]
        van = route.van if route.van in free else _best(route, free, last_run, [routes[at] for at in waiting])
        assigned[index] = last_run[van] = replace(route, van=van)
    return tuple(assigned)


def _is_owned(van: str, owned: int) -> bool:
    return van.isascii() and van.isdigit() and van[0] != "0" and len(van) < 9 and int(van) <= owned


def _best(route: Route, free: list[str], last_run: dict[str, Route], later: list[Route]) -> str:
    """`later` holds the shifts that have yet to choose, the latest first."""
    needed_at = {other.van: other.shift_start for other in later}

    def drawbacks(van: str) -> tuple[bool, bool, int]:
        previous = last_run.get(van)
        other_type = previous is not None and previous.vehicle_type != route.vehicle_type
        return needed_at.get(van, FOREVER) < route.shift_end, other_type, previous.shift_end if previous else -1

    return min(free, key=drawbacks)
