"""The service file: an agency's rules, in TOML."""

import os
from pathlib import Path

from jrtjax.files.keys import Keys, given, read_toml
from jrtjax.files.service.bookings import read_booking_format
from jrtjax.files.service.costs import read_overflow, read_per_rider_hour
from jrtjax.files.service.delays import read_delays
from jrtjax.files.service.fleet import read_fleet
from jrtjax.files.service.travel import read_travel
from jrtjax.problem.clock import MINUTE
from jrtjax.problem.errors import InputError
from jrtjax.problem.messages import refuse
from jrtjax.problem.service import Service, TripRules
from jrtjax.problem.trips import MAX_LOAD

FORMAT_VERSION = 1


def read_service(path: str | os.PathLike[str]) -> Service:
    """Read a service file. All its faults are reported at once, as one InputError."""
    document = Keys(read_toml(path, FORMAT_VERSION))
    vehicle_types, trips_per_vehicle = read_fleet(document)
    rules = _trip_rules(document.section("trips"))
    travel = read_travel(document.section("travel"), Path(path).absolute().parent)
    bookings = read_booking_format(document)
    overflow, per_rider_hour = read_overflow(document), read_per_rider_hour(document)
    fleet = document.section("fleet")
    optional = given(
        delays=read_delays(document),
        max_at_once=fleet.number("max_at_once", 1, MAX_LOAD, int),
        may_divert=fleet.get("may_divert", bool),
        clock_hours=_clock_hours(document.section("display")),
    )
    refuse(str(path), document.faults())
    try:
        return Service(vehicle_types, rules, travel, trips_per_vehicle, bookings, overflow, per_rider_hour, **optional)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def _clock_hours(keys: Keys) -> int | None:
    hours = keys.get("clock", int, "12 or 24")
    if hours not in (None, 12, 24):
        keys.wrong("clock", "12 or 24")
    return hours


def _trip_rules(keys: Keys) -> TripRules:
    fields = given(
        dwell=keys.duration("dwell_minutes", MINUTE),
        wheelchair_dwell=keys.duration("wheelchair_minutes", MINUTE),
        all_or_nothing=keys.get("all_or_nothing", bool),
        legs_in_order=keys.get("legs_in_order", bool),
        max_ride=keys.duration("max_ride_minutes", MINUTE, round_down=True),
        ride_factor=keys.number("max_ride_factor", 1, 1000),
        ride_extra=keys.duration("max_ride_extra_minutes", MINUTE, round_down=True),
        max_idle=keys.duration("max_idle_aboard_minutes", MINUTE, round_down=True),
        margin=keys.duration("margin_minutes", MINUTE),
        door=keys.duration("door_minutes", MINUTE),
        ride_weight=keys.number("ride_weight", 0, 1000),
    )
    rules = TripRules(**fields)
    spare = rules.ride_extra if rules.ride_factor in (None, 1) else None
    for key, limit in ("max_ride_minutes", rules.max_ride), ("max_ride_extra_minutes", spare):
        if limit is not None and rules.door > limit:
            keys.note(f"trips.door_minutes is part of every ride, and is longer than trips.{key}")
    return rules
