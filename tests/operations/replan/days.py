"""Days on one road, where `trip("a", 10, 20, ...)` starts ten minutes from the depot and takes ten."""

import jrtjax
from jrtjax.problem.clock import format_clock
from tests.support.builders import route, schedule_of, trip

MORNING = trip("morning", 10, 20, "08:00-08:10")
NOON = trip("noon", 20, 10, "12:00-12:10")
SHIFT = route("07:50-12:20", "+morning 08:00", "-morning 08:10", "+noon 12:00", "-noon 12:10", vehicle="1")


def replan(trips, rules, routes, now, new=(), **options):
    return jrtjax.replan([*trips, *new], rules, schedule_of(trips, routes), now=now, work=0.01, **options)


def stops(result, number=0):
    signs = {"pickup": "+", "dropoff": "-"}
    return [f"{signs[s.kind]}{s.trip_id} {format_clock(s.time)[:5]}" for s in result.routes[number].stops]


def kinds(result):
    return {change.trip_id or change.vehicle: change.kind for change in result.changes}
