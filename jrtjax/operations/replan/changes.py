"""What differs between a schedule and the one that replaces it."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from jrtjax.problem.checker.schedule import CALLED_OFF, NO_SHOW
from jrtjax.problem.clock import format_clock
from jrtjax.problem.schedule import Schedule

KINDS = ("dropped", "refused", "kept", "no_show", "cancelled", "added", "moved", "retimed", "vehicle")


@dataclass(frozen=True, slots=True)
class Change:
    """`kind` is one of KINDS, which stand in order of urgency. `str(change)` is the sentence."""

    kind: str
    message: str
    trip_id: str = ""
    vehicle: str = ""

    def __str__(self) -> str:
        return self.message


def changes_between(old: Schedule, new: Schedule, begun_but_cancelled: Collection[str]) -> tuple[Change, ...]:
    kept = (Change("kept", f"{name} had already begun, so it is not cancelled", name) for name in begun_but_cancelled)
    found = [*_losses(old, new), *kept, *_placements(old, new), *_vehicle_changes(old, new)]
    return tuple(sorted(found, key=lambda change: KINDS.index(change.kind)))


def _pickups(schedule: Schedule) -> dict[str, tuple[str, int | None]]:
    """Each served trip's vehicle and time. One in a taxi has neither."""
    pickups: dict[str, tuple[str, int | None]] = dict.fromkeys(schedule.overflow, ("", None))
    routes = schedule.routes
    return pickups | {s.trip_id: (route.vehicle, s.time) for route in routes for s in route.stops if s.kind == "pickup"}


def _was(vehicle: str, time: int | None) -> str:
    return "(was by taxi)" if time is None else f"(was {format_clock(time)} on vehicle {vehicle})"


def _losses(old: Schedule, new: Schedule) -> Iterator[Change]:
    before, after = _pickups(old), _pickups(new)
    entry_of, refused = {entry.trip_id: entry for entry in new.unserved}, {entry.trip_id for entry in old.unserved}
    for name, (vehicle, time) in before.items():
        if name in after:
            continue
        was = _was(vehicle, time)
        if name in entry_of and entry_of[name].cause not in CALLED_OFF:
            yield Change("dropped", f"{name} can no longer be served {was}: {entry_of[name].reason}", name, vehicle)
        elif name in entry_of and entry_of[name].cause == NO_SHOW:
            yield Change("no_show", f"{name} is a no-show {was}", name, vehicle)
        else:
            yield Change("cancelled", f"{name} is cancelled {was}", name, vehicle)
    called = {name for name, _ in set(new.calls) - set(old.calls)}
    for name, entry in entry_of.items():
        if entry.cause in CALLED_OFF and name in old.awaiting_call:
            yield Change("cancelled", f"{name} is cancelled (was awaiting its call)", name)
        elif name not in before and (name not in refused or name in called) and entry.cause not in CALLED_OFF:
            yield Change("refused", f"{name} is new and cannot be served: {entry.reason}", name)


def _placements(old: Schedule, new: Schedule) -> Iterator[Change]:
    before = _pickups(old)
    for name, (vehicle, time) in _pickups(new).items():
        if time is None:
            if name not in before:
                yield Change("added", f"{name} is added, and goes by taxi", name)
            elif before[name][1] is not None:
                yield Change("moved", f"{name} moves to a taxi {_was(*before[name])}", name)
            continue
        pickup = f"pickup at {format_clock(time)}"
        if name not in before:
            yield Change("added", f"{name} is added to vehicle {vehicle}, {pickup}", name, vehicle)
            continue
        old_vehicle, old_time = before[name]
        if old_time is None:
            yield Change("moved", f"{name} moves from a taxi to vehicle {vehicle}, {pickup}", name, vehicle)
            continue
        pickup += f" (was {format_clock(old_time)})" if time != old_time else " as before"
        if vehicle != old_vehicle:
            yield Change("moved", f"{name} moves from vehicle {old_vehicle} to {vehicle}, {pickup}", name, vehicle)
        elif time != old_time:
            yield Change("retimed", f"{name} stays on vehicle {vehicle}, {pickup}", name, vehicle)


def _vehicle_changes(old: Schedule, new: Schedule) -> Iterator[Change]:
    before, after = ({route.vehicle: route for route in schedule.routes} for schedule in (old, new))
    out = dict(new.out_of_service).keys() - dict(old.out_of_service).keys()
    for name in before | after:
        if name in out:
            back = f", and back at its depot at {format_clock(after[name].shift_end)}" if name in after else ""
            news = f"is out of service{back}"
        elif name not in after:
            news = "is no longer needed"
        elif name not in before:
            news = f"is called on, from {format_clock(after[name].shift_start)}"
        elif (start := after[name].shift_start) != (old_start := before[name].shift_start):
            news = f"starts at {format_clock(start)} (was {format_clock(old_start)})"
        else:
            continue
        yield Change("vehicle", f"vehicle {name} {news}", vehicle=name)
