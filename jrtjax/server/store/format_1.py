"""Reads a day as database format 1 stored it. It is converted when it is opened, since that needs its service."""

import hashlib
import json
import zlib
from dataclasses import dataclass, field, fields, is_dataclass, replace
from typing import Any

from pydantic import TypeAdapter

from jrtjax.api.inputs import travel_times
from jrtjax.operations.state import Bounds, DayState
from jrtjax.operations.stored.loading import state_of
from jrtjax.problem.schedule import Schedule
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Trips

# Format 1 named a service by the hash of its repr. These classes had so many fields then, and have gained others since.
_FIELD_COUNTS = {
    **{"Service": 7, "VehicleType": 16, "BreakRule": 3, "TripRules": 10, "TravelSettings": 14},
    **{"BookingFormat": 13, "WindowPolicy": 5, "Costs": 4, "Overflow": 5, "Period": 3, "Place": 3},
}


@dataclass(frozen=True)
class _StoredDay:
    trips: Trips = field(default_factory=lambda: Trips(()))
    schedule: Schedule = field(default_factory=lambda: Schedule((), (), 0, 0))
    promised: frozenset[str] = frozenset()
    locks: dict[str, str] = field(default_factory=dict)
    # Every trip asked for, where the size of the fleet follows their number.
    asked: frozenset[str] = frozenset()
    # The service under which the schedule's bounds were proven.
    proven_under: str = ""
    now: int | None = None
    done: frozenset[tuple[str, str]] = frozenset()


def converted(blob: bytes, service: Service) -> DayState:
    day = TypeAdapter(_StoredDay).validate_json(zlib.decompress(blob), extra="forbid")
    schedule = day.schedule
    commitments: dict[str, Any] = {"promised": day.promised, "locks": day.locks, "now": day.now, "done": day.done}
    travel = travel_times(day.trips, service)
    state = state_of(day.trips, schedule, service, travel, **commitments, most_trips=len(day.asked))
    still_proven = day.proven_under in ("", hashlib.sha256(_repr_then(service).encode()).hexdigest()[:16])
    bounds = Bounds(schedule.upper_bound, schedule.served, schedule.cost_lower_bound)
    return replace(state, bounds=bounds if still_proven else None)


def riders_in(blob: bytes) -> set[str]:
    trips = json.loads(zlib.decompress(blob)).get("trips", {})
    listed = (trip for kind in ("items", "will_call", "skipped") for trip in trips.get(kind, ()))
    return {trip["rider_id"] for trip in listed if trip.get("rider_id")}


def _repr_then(value: object) -> str:
    if is_dataclass(value):
        name = type(value).__name__
        shown = (f"{one.name}={_repr_then(getattr(value, one.name))}" for one in fields(value)[: _FIELD_COUNTS[name]])
        return f"{name}({', '.join(shown)})"
    if isinstance(value, tuple):
        return f"({', '.join(map(_repr_then, value))}{',' if len(value) == 1 else ''})"
    return repr(value)
