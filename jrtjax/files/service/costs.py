"""The service file's money: [costs], for the fleet or for one vehicle type, and [overflow]."""

from dataclasses import fields, replace

from jrtjax.files.keys import Keys, given
from jrtjax.problem.clock import HOUR
from jrtjax.problem.costs import MAX_RATE, Costs, Overflow
from jrtjax.problem.limits import HORIZON


def read_costs(owner: Keys, inherited: Costs | None) -> Costs | None:
    """The `costs` of the service or of one vehicle type. A rate that is left out is inherited."""
    keys = owner.section("costs")
    most = {field.name: MAX_RATE for field in fields(Costs)} | {"min_paid_hours": HORIZON // HOUR}
    rates = given(**{name: keys.number(name, 0, most[name]) for name in most})
    return replace(inherited or Costs(), **rates) if "costs" in owner else inherited


def read_per_rider_hour(document: Keys) -> float:
    return document.section("costs").number("per_rider_hour", 0, MAX_RATE) or 0.0


def read_overflow(document: Keys) -> Overflow | None:
    keys = document.section("overflow")
    terms = given(
        per_trip=keys.number("per_trip", 0, MAX_RATE),
        per_driving_hour=keys.number("per_driving_hour", 0, MAX_RATE),
        max_trips=keys.number("max_trips", 0, MAX_RATE, int),
        wheelchairs=keys.get("wheelchairs", bool),
        features=keys.words("features"),
    )
    return Overflow(**terms) if "overflow" in document else None
