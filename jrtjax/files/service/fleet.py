"""The service file's vehicles: [depot], [fleet] and [shifts], and the [[vehicle_types]] and [[runs]] that vary them."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from jrtjax.files.keys import Keys, given
from jrtjax.files.service.breaks import read_breaks
from jrtjax.files.service.costs import read_costs
from jrtjax.problem.clock import HOUR, MINUTE
from jrtjax.problem.geography.travel import DISTANCE_UNITS
from jrtjax.problem.limits import MAX_RUNS, MAX_VEHICLE_TYPES
from jrtjax.problem.messages import shown
from jrtjax.problem.service import MAX_LAYOUTS, BreakRule, Layout, VehicleType
from jrtjax.problem.trips import MAX_LOAD, Place

# The arguments of a VehicleType, as far as they are known.
Fields = dict[str, Any]

# What a vehicle type cannot do without, and the section that gives it for all types.
_NEEDED = {"seats": "fleet", "earliest_start": "shifts", "latest_end": "shifts", "max_hours": "shifts"}
_MAX_RANGE = 100_000


def read_fleet(document: Keys) -> tuple[tuple[VehicleType, ...], float | None]:
    """The vehicle types, the runs after them, and `trips_per_vehicle` where that sets the count."""
    fleet, shifts = document.section("fleet"), document.section("shifts")
    shared = {**_equipment(fleet), **_hours(shifts), **_tables(document, {})}
    count = fleet.number("vehicles", 0, MAX_LOAD, int)
    trips_per_vehicle = fleet.number("trips_per_vehicle", 0.01, 10**6)
    types, runs = document.sections("vehicle_types", MAX_VEHICLE_TYPES), document.sections("runs", MAX_RUNS)
    sized = "vehicles" in fleet or "trips_per_vehicle" in fleet
    stated = {*_stated(fleet), *shifts.table, *document.table}
    if types and sized:
        document.note("each of [[vehicle_types]] has its own count; remove fleet.vehicles and fleet.trips_per_vehicle")
    elif runs and "trips_per_vehicle" in fleet:
        document.note("[[runs]] cannot go with fleet.trips_per_vehicle; give fleet.vehicles for the vehicles besides")
    drafts = [(own, _own_type(own, shared, stated)) for own in types]
    by_name = {fields.get("name"): (own, fields) for own, fields in drafts}
    if not types and (sized or not runs):
        _need_whole_fleet(document, sized)
        drafts.append((document, {**shared, "name": "vehicle", "count": count or 0}))
    drafts += [(own, _run(own, shared, stated, by_name)) for own in runs]
    vehicles = tuple(vehicle for keys, fields in drafts for vehicle in _built(keys, fields))
    _note_clashes(document, vehicles)
    if "matrix" not in document.section("travel"):
        _need_coordinates([document, *types, *runs])
    return vehicles, trips_per_vehicle if count is None else None


def _need_whole_fleet(document: Keys, sized: bool) -> None:
    if not sized:
        document.note("fleet.vehicles is missing; give it, or fleet.trips_per_vehicle")
    if "depot" not in document:
        document.note("[depot] is missing")
    for key, section in _NEEDED.items():
        if key not in _stated(document.section(section)):
            document.section(section).need(key)


def _stated(keys: Keys) -> set[str]:
    """The keys of a table. Layouts give the number of seats too."""
    return {*keys.table, *(["seats"] if "layouts" in keys else [])}


def _need_coordinates(owners: list[Keys]) -> None:
    for owner in owners:
        for key in filter(owner.__contains__, ("depot", "end_depot")):
            owner.section(key).need("lat", "lon")


def _own_type(own: Keys, shared: Fields, stated: set[str]) -> Fields:
    own.need("count")
    return _varied(own, shared, stated) | given(count=own.number("count", 0, MAX_LOAD, int))


def _run(own: Keys, shared: Fields, stated: set[str], types: dict[Any, tuple[Keys, Fields]]) -> Fields:
    """A run inherits the keys of its `vehicle_type`, and may take the trips that need that type."""
    like = own.get("vehicle_type", str)
    if like is not None and like in types:
        stated, shared = stated | _stated(types[like][0]), types[like][1]
    elif like is not None:
        own.wrong("vehicle_type", "the name of one of [[vehicle_types]]")
        stated = stated | {*_NEEDED, "depot"}
    start, end = own.clock("start"), own.clock("end")
    for key, others in ("start", ("earliest_start", "latest_start")), ("end", ("latest_end",)):
        if key in own:
            stated = stated | set(others)
            for other in filter(own.__contains__, others):
                own.note(f"give {own.prefix}{key} or {own.prefix}{other}, not both")
    hours = given(earliest_start=start, latest_start=start, latest_end=end)
    if "start" in own and "end" in own:
        stated = stated | {"max_hours"}
    if start is not None and end is not None:
        hours["max_duration"] = end - start
    fields = _varied(own, shared | hours, stated)
    if start is not None and end is not None and end <= start:
        own.note(f'{own.prefix}end is not after its start; write 1 am of the next day as "25:00"')
        return {}
    features = (*fields.get("features", ()), *([like] if like else []))
    return fields | {"count": 1, "named_run": True, "features": features}


def _varied(own: Keys, inherited: Fields, stated: set[str]) -> Fields:
    own.need("name", *(key for key in (*_NEEDED, "depot") if key not in stated | _stated(own)))
    name = own.get("name", str)
    if name == "":
        own.wrong("name", "some text")
    if inherited.get("layouts") and ("seats" in own or "wheelchairs" in own):
        # The most seats and the most wheelchair places are not there at once, so neither may be inherited.
        own.need(*({"seats"} - _stated(own)))
        inherited = inherited | {"wheelchairs": 0, "layouts": ()}
    return {**inherited, "name": name, **_equipment(own), **_hours(own), **_tables(own, inherited)}


def _built(keys: Keys, fields: Fields) -> tuple[VehicleType, ...]:
    """The type, or nothing if a fault has been noted."""
    if not given(**fields).keys() >= {
        "name",
        "count",
        "seats",
        "depot",
        "earliest_start",
        "latest_end",
        "max_duration",
    }:
        return ()
    where = keys.prefix or "shifts."
    if fields["latest_end"] < fields["earliest_start"]:
        keys.note(f'{where}latest_end is before earliest_start; write 1 am of the next day as "25:00"')
    elif fields.get("latest_start", fields["latest_end"]) < fields["earliest_start"]:
        keys.note(f"{where}latest_start is before earliest_start")
    elif fields["max_duration"] == 0:
        keys.note(f"{where}max_hours must be above zero")
    else:
        return (VehicleType(**fields | _breaks_within_hours(fields)),)
    return ()


def _breaks_within_hours(fields: Fields) -> Fields:
    """An afternoon run does not inherit a lunch whose window closes before the run can start."""
    breaks = filter(None, (fields.get("driver_break"), *fields.get("later_breaks", ())))
    return _break_fields([rule for rule in breaks if not rule.by_clock or fields["earliest_start"] <= rule.latest])


def _break_fields(breaks: Sequence[BreakRule]) -> Fields:
    return {"driver_break": breaks[0] if breaks else None, "later_breaks": tuple(breaks[1:])}


def _note_clashes(document: Keys, vehicles: tuple[VehicleType, ...]) -> None:
    for name, count in Counter(vehicle.name for vehicle in vehicles).items():
        if count > 1:
            document.note(f"{count} vehicle types or runs have the same name, {shown(name)}")
    runs = {vehicle.name.casefold() for vehicle in vehicles if vehicle.named_run}
    for vehicle in vehicles:
        for feature in (feature for feature in vehicle.features if feature.casefold() in runs):
            document.note(f"{shown(feature)} is both a run's name and a feature of {shown(vehicle.name)}")
    priced = [vehicle.name for vehicle in vehicles if vehicle.costs]
    if priced and (free := [vehicle.name for vehicle in vehicles if not vehicle.costs]):
        cure = "add [costs] for all, or costs = {} if it is free"
        document.note(f"{shown(priced[0])} has costs and {shown(free[0])} has none; {cure}")


def _equipment(keys: Keys) -> Fields:
    places = given(**{key: keys.number(key, 0, MAX_LOAD, int) for key in Layout._fields})
    layouts = tuple(map(_layout, keys.sections("layouts", MAX_LAYOUTS)))
    if "layouts" in keys:
        most = {key: max((getattr(layout, key) for layout in layouts), default=0) for key in Layout._fields}
        if keys.table["layouts"] == []:
            keys.wrong("layouts", "a list such as [{seats = 4, wheelchairs = 1}, {seats = 2, wheelchairs = 2}]")
        for key in (key for key in places if layouts and places[key] != most[key]):
            keys.wrong(key, f"left out, or {most[key]}: the most that any of {keys.prefix}layouts has")
        places = most
    return given(**places, layouts=layouts or None, features=keys.words("features"))


def _layout(keys: Keys) -> Layout:
    keys.need("seats")
    return Layout(*(keys.number(key, 0, MAX_LOAD, int) or 0 for key in Layout._fields))


def _range(keys: Keys) -> int | None:
    """In meters, from `max_km` or `max_miles`."""
    stated = given(**{unit: keys.number(f"max_{unit}", 0.001, _MAX_RANGE) for unit in DISTANCE_UNITS})
    if len(stated) > 1:
        keys.note(f"give {keys.prefix}max_km or {keys.prefix}max_miles, not both")
    return next((round(length * DISTANCE_UNITS[unit]) for unit, length in stated.items()), None)


def _hours(keys: Keys) -> Fields:
    return given(
        **{key: keys.clock(key) for key in ("earliest_start", "latest_start", "latest_end")},
        max_duration=keys.duration("max_hours", HOUR),
        step=keys.duration("step_minutes", MINUTE),
        max_meters=_range(keys),
    )


def _tables(owner: Keys, inherited: Fields) -> Fields:
    """The depots, costs and breaks, of the whole service or of one vehicle type."""
    costs = read_costs(owner, inherited.get("costs"))
    fields = given(depot=_place(owner, "depot"), end_depot=_place(owner, "end_depot"), costs=costs)
    if (breaks := read_breaks(owner)) is not None:
        fields |= _break_fields(breaks)
    return fields


def _place(owner: Keys, key: str) -> Place | None:
    keys = owner.section(key)
    lat, lon, name = keys.number("lat", -90, 90), keys.number("lon", -180, 180), keys.get("place", str)
    name = (name or "").strip()
    if name and "lat" not in keys and "lon" not in keys:
        return Place.named(name)
    if key in owner:
        keys.need("lat", "lon")
    return None if lat is None or lon is None else Place(float(lat), float(lon), name)
