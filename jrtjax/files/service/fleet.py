"""The service file's vehicles: [depot], [fleet], [shifts] and [breaks], and the [[vehicle_types]] that vary them."""

from typing import Any

from jrtjax.files.keys import Keys, given
from jrtjax.problem.clock import HOUR, MINUTE
from jrtjax.problem.errors import InputError
from jrtjax.problem.limits import MAX_VEHICLE_TYPES
from jrtjax.problem.service import BreakRule, VehicleType
from jrtjax.problem.trips import MAX_LOAD, Place

# What a vehicle type cannot do without, and the section that gives it for all types.
_NEEDED = {"seats": "fleet", "earliest_start": "shifts", "latest_end": "shifts", "max_hours": "shifts"}


def read_fleet(document: Keys) -> tuple[tuple[VehicleType, ...], float | None]:
    """The vehicle types, and `trips_per_vehicle` where that sets the count."""
    fleet, shifts = document.section("fleet"), document.section("shifts")
    shared = {**_capacities(fleet), **_hours(shifts), **_depot(document), **_driver_break(document)}
    count, trips_per_vehicle = (
        fleet.number("vehicles", 0, MAX_LOAD, int),
        fleet.number("trips_per_vehicle", 0.01, 10**6),
    )
    types = document.sections("vehicle_types", MAX_VEHICLE_TYPES)
    sized = "vehicles" in fleet or "trips_per_vehicle" in fleet
    if types and sized:
        document.note("each of [[vehicle_types]] has its own count; remove fleet.vehicles and fleet.trips_per_vehicle")
    if types:
        stated = {*fleet.table, *shifts.table, *document.table}
        return tuple(vehicle for own in types for vehicle in _own_type(own, shared, stated)), None
    if not sized:
        document.note("fleet.vehicles is missing; give it, or fleet.trips_per_vehicle")
    if "depot" not in document:
        document.note("[depot] is missing")
    for key, section in _NEEDED.items():
        (fleet if section == "fleet" else shifts).need(key)
    vehicle = _built(document, {**shared, "name": "vehicle", "count": count or 0})
    return vehicle, trips_per_vehicle if count is None else None


def _own_type(own: Keys, shared: dict[str, Any], stated: set[str]) -> tuple[VehicleType, ...]:
    own.need("name", "count", *(key for key in (*_NEEDED, "depot") if key not in stated))
    identity = given(name=own.get("name", str), count=own.number("count", 0, MAX_LOAD, int))
    if identity.get("name") == "":
        own.wrong("name", "some text")
    return _built(own, {**shared, **identity, **_capacities(own), **_hours(own), **_depot(own), **_driver_break(own)})


def _built(keys: Keys, fields: dict[str, Any]) -> tuple[VehicleType, ...]:
    """The type, or nothing if a fault has been noted."""
    if not fields.keys() >= {"name", "count", "seats", "depot", "earliest_start", "latest_end", "max_duration"}:
        return ()
    where = keys.prefix or "shifts."
    if fields["latest_end"] < fields["earliest_start"]:
        keys.note(f'{where}latest_end is before earliest_start; write 1 am of the next day as "25:00"')
    elif fields.get("latest_start", fields["latest_end"]) < fields["earliest_start"]:
        keys.note(f"{where}latest_start is before earliest_start")
    elif fields["max_duration"] == 0:
        keys.note(f"{where}max_hours must be above zero")
    else:
        return (VehicleType(**fields),)
    return ()


def _capacities(keys: Keys) -> dict[str, Any]:
    return given(**{key: keys.number(key, 0, MAX_LOAD, int) for key in ("seats", "wheelchairs")})


def _hours(keys: Keys) -> dict[str, Any]:
    return given(
        **{key: keys.clock(key) for key in ("earliest_start", "latest_start", "latest_end")},
        max_duration=keys.duration("max_hours", HOUR),
        step=keys.duration("step_minutes", MINUTE),
    )


def _depot(owner: Keys) -> dict[str, Any]:
    keys = owner.section("depot")
    lat, lon, name = keys.number("lat", -90, 90), keys.number("lon", -180, 180), keys.get("place", str)
    if "depot" in owner:
        keys.need("lat", "lon")
    return {} if lat is None or lon is None else {"depot": Place(float(lat), float(lon), (name or "").strip())}


def _driver_break(owner: Keys) -> dict[str, Any]:
    """`minutes = 0` frees one type from the break that the others take."""
    keys = owner.section("breaks")
    length = keys.duration("minutes", MINUTE)
    earliest, latest = keys.duration("earliest_after_hours", HOUR), keys.duration("latest_after_hours", HOUR)
    if length == 0:
        return {"driver_break": None}
    if "breaks" in owner:
        keys.need("minutes", "latest_after_hours")
    try:
        return {} if length is None or latest is None else {"driver_break": BreakRule(length, earliest or 0, latest)}
    except InputError as error:
        keys.note(f"{keys.prefix}latest_after_hours: {error}")
        return {}
