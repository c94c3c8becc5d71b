"""A day as the kernels read it."""

from dataclasses import asdict

import numpy as np

from jrtjax.problem.clock import FOREVER
from jrtjax.problem.day import Day
from jrtjax.problem.geography.computed_times import StraightLines
from jrtjax.problem.service import MAX_BREAKS, MAX_LAYOUTS, BreakRule, Layout, VehicleType
from jrtjax.solver.model.objective import Objective, Rates, flat_fares
from jrtjax.solver.model.tables import for_kernels
from pricing.model.instance import Instance

_BREAK_FIELDS = "length", "earliest", "latest", "waived_from", "by_clock", "on_the_way"
# They fill the unused entries of the kernel's arrays.
_NO_BREAKS = [dict.fromkeys(_BREAK_FIELDS, 0)] * MAX_BREAKS
_NO_LAYOUTS = [{"seats": 0, "wheelchairs": 0, "trips": 0}] * MAX_LAYOUTS


def instance_of(day: Day, objective: Objective | None = None) -> Instance:
    """The kernels' view of a day. It shares the matrices, so it is cheap. Without an objective all costs are zero."""
    objective, n, types = objective or flat_fares(day), day.size, len(day.fleet)
    parties = np.column_stack([day.seats, day.wheelchairs, np.ones_like(day.seats)])
    stops = np.column_stack([day.place, day.earliest, day.latest, day.dwell, day.door])
    end_depots = np.column_stack([day.last_place, stops[2 * n :, 1:]])
    leg_before, linked = np.full(n, -1), np.flatnonzero(day.next_leg >= 0)
    leg_before[day.next_leg[linked]] = linked
    travel = for_kernels(day.travel)
    return Instance(
        stops=np.concatenate([stops, end_depots]),
        loads=np.concatenate([parties, -parties, np.zeros((2 * types, 3), dtype=np.int32)]),
        vehicles=[_vehicle(day.fleet[k], 2 * n + k, 2 * n + types + k, objective.rates[k]) for k in range(types)],
        periods=[asdict(period) for period in day.periods],
        terms=np.column_stack([day.group, day.next_leg, leg_before, day.waits]),
        travel=travel,
        shortest=travel if day.shortest is day.travel else for_kernels(day.shortest),
        distance=None if day.distance is None else for_kernels(day.distance),
        metric_distance=isinstance(day.distance, StraightLines),
        ride_rate=objective.ride,
        fare=objective.fare,
        **{name: getattr(day, name) for name in ("max_ride", "max_idle")},
        **{name: getattr(day, name) for name in ("rider", "leg_order", "allowed", "taxis")},
    )


def _vehicle(vehicle: VehicleType, depot: int, end_depot: int, rates: Rates) -> dict[str, object]:
    return {
        **{name: getattr(vehicle, name) for name in ("count", "latest_end", "max_duration")},
        "depot": depot,
        "end_depot": end_depot,
        "room": _room(Layout(vehicle.seats, vehicle.wheelchairs)),
        "first_start": vehicle.earliest_start,
        "last_start": vehicle.latest_end if vehicle.latest_start is None else vehicle.latest_start,
        "step": vehicle.step or 1,
        "break_count": len(vehicle.breaks),
        "breaks": [*map(_break, vehicle.breaks), *_NO_BREAKS][:MAX_BREAKS],
        "rates": rates._asdict(),
        "max_meters": vehicle.max_meters or FOREVER,
        "layout_count": len(vehicle.layouts),
        "layouts": [*map(_room, vehicle.layouts), *_NO_LAYOUTS][:MAX_LAYOUTS],
    }


def _break(rule: BreakRule) -> dict[str, int]:
    return {name: getattr(rule, name) for name in _BREAK_FIELDS}


def _room(layout: Layout) -> dict[str, int]:
    return {"seats": layout.seats, "wheelchairs": layout.wheelchairs, "trips": FOREVER}
