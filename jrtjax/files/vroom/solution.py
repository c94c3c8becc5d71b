"""A schedule in VROOM's output format, timed again by VROOM's own rules from the problem as it was given."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from jrtjax.files.vroom.problem import Problem, Shipment, Step, Vehicle
from jrtjax.files.vroom.translation import Translation
from jrtjax.problem.clock import HOUR
from jrtjax.problem.schedule import Route, Schedule

Json = dict[str, Any]
_TIMES = ("setup", "service", "waiting_time")


class _Task(NamedTuple):
    type: str
    step: Step
    shipment: Shipment | None = None


def solution_of(problem: Problem, translation: Translation, schedule: Schedule) -> Json:
    unused = {name: iter(vehicles) for name, vehicles in translation.vehicles.items()}
    only_type = translation.service.vehicle_types[0].name
    routes = [_route(problem, next(unused[route.vehicle_type or only_type]), route) for route in schedule.routes]
    left_out = (problem.shipments[int(trip.trip_id)] for trip in schedule.unserved)
    unassigned = [{**getattr(own, kind).labels, "type": kind} for own in left_out for kind in ("pickup", "delivery")]
    totals = ["cost", "duration", "priority", *_TIMES] + ["distance"] * (problem.distances is not None)
    summary: Json = {"routes": len(routes), "unassigned": len(unassigned), "violations": []}
    summary |= {key: sum(route[key] for route in routes) for key in totals}
    summary |= _carried(problem, [route.get("pickup", ()) for route in routes])
    routes.sort(key=lambda route: route["vehicle"])
    return {"code": 0, "summary": summary, "unassigned": unassigned, "routes": routes}


def _route(problem: Problem, vehicle: Vehicle, route: Route) -> Json:
    tasks = list(_tasks(problem, vehicle, route))
    steps = _steps(problem, vehicle, tasks, vehicle.window.start)
    # Leave as late as still ends the route as early: each second later takes a second off the waiting.
    delay, waited = sum(step["waiting_time"] for step in steps), 0
    for task, step in zip(tasks, steps, strict=True):
        delay = min(delay, waited + task.step.window.end - step["arrival"])
        waited += step["waiting_time"]
    steps = _steps(problem, vehicle, tasks, vehicle.window.start + delay)
    served = [task.shipment for task in tasks if task.shipment]
    return {
        "vehicle": vehicle.labels["id"],
        **{key: value for key, value in vehicle.labels.items() if key != "id"},
        "cost": vehicle.fixed + (vehicle.per_hour * steps[-1]["duration"] + HOUR // 2) // HOUR,
        **_carried(problem, [task.shipment.amount for task in tasks if task.shipment and task.type == "pickup"]),
        **{key: sum(step[key] for step in steps) for key in _TIMES},
        **{key: steps[-1][key] for key in ("duration", "distance") if key in steps[-1]},
        # VROOM counts a shipment's priority at both of its stops.
        "priority": sum(shipment.priority for shipment in served),
        "steps": steps,
        "violations": [],
    }


def _tasks(problem: Problem, vehicle: Vehicle, route: Route) -> Iterator[_Task]:
    """The route's stops and all the vehicle's breaks, in order. Those that a short shift skipped come last."""
    stops = [
        _Task(kind, getattr(shipment, kind), shipment)
        for stop in route.stops
        for shipment, kind in [
            (problem.shipments[int(stop.trip_id)], "pickup" if stop.kind == "pickup" else "delivery")
        ]
    ]
    first, last = (Step(_place_labels(task.step), task.step.index) for task in (stops[0], stops[-1]))
    yield _Task("start", vehicle.start or first)
    breaks, ends = list(vehicle.breaks), [taken.end for taken in route.breaks]
    for stop, task in zip(route.stops, stops, strict=True):
        while ends and ends[0] <= stop.time:
            ends.pop(0)
            yield _Task("break", breaks.pop(0))
        yield task
    yield from (_Task("break", step) for step in breaks)
    yield _Task("end", vehicle.end or last)


def _place_labels(step: Step) -> Json:
    return {key: value for key, value in step.labels.items() if key.startswith("location")}


def _steps(problem: Problem, vehicle: Vehicle, tasks: Sequence[_Task], leaving: int) -> list[Json]:
    """Every task as early as it can be. A vehicle drives on towards its next stop while a break has yet to open."""
    steps, load, clock, duration, distance = list[Json](), [0] * len(vehicle.capacity), leaving, 0, 0
    here, driven = vehicle.start.index if vehicle.start else None, 0
    for position, (kind, step, shipment) in enumerate(tasks):
        ahead = next(task for task in tasks[position:] if task.type != "break")
        there = None if ahead.type == "start" or (ahead.type == "end" and not vehicle.end) else ahead.step.index
        drive, length = _drive(problem, here, there)
        part = min(drive - driven, max(0, step.window.start - clock)) if kind == "break" else drive - driven
        clock, driven = clock + part, driven + part
        if shipment:
            sign = 1 if kind == "pickup" else -1
            load = [held + sign * amount for held, amount in zip(load, shipment.amount, strict=True)]
        times = {
            "setup": step.setup if there != here else 0,
            "service": step.service,
            "waiting_time": max(0, step.window.start - clock),
        }
        covered = distance + (length * driven // drive if drive else length * (kind != "break"))
        written = {"type": kind, **step.labels, **times, "arrival": clock, "duration": duration + driven}
        written |= {"job": step.labels["id"]} if shipment else {}
        written |= {"load": load} if load else {}
        written |= {"distance": covered} if problem.distances is not None else {}
        steps.append(written | {"violations": []})
        clock += sum(times.values())
        if kind not in ("break", "start"):
            here, duration, distance, driven = there, duration + driven, covered, 0
    return steps


def _drive(problem: Problem, origin: int | None, destination: int | None) -> tuple[int, int]:
    """Seconds and metres."""
    if origin is None or destination is None:
        return 0, 0
    length = 0 if problem.distances is None else int(problem.distances[origin, destination])
    return int(problem.durations[origin, destination]), length


def _carried(problem: Problem, amounts: Sequence[Sequence[int]]) -> Json:
    total = [sum(amount[dimension] for amount in amounts) for dimension in range(len(problem.vehicles[0].capacity))]
    return dict.fromkeys(("delivery", "amount", "pickup"), total) if total else {}
