"""Which rule keeps a trip off a run. The rules are lifted one after another, until the trip fits."""

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

from jrtjax.problem.clock import MINUTE
from jrtjax.problem.limits import HORIZON
from jrtjax.problem.trips import MAX_LOAD
from jrtjax.server.errors import Refused
from jrtjax.server.scheduling.fitting import Fitting
from jrtjax.server.scheduling.runs import runs_of
from jrtjax.server.scheduling.workday import TAXI, Workday

_Lift = Callable[[Workday], Workday]


def require_suited(workday: Workday, name: str, legs: Collection[str], run: str) -> None:
    """Refuse what no change of times could cure."""
    trip, taxis = workday.booked[name], workday.agency.overflow
    if name in workday.state.schedule.awaiting_call:
        raise _refused(name, run, "will_call", "it has no time until its rider rings")
    if run != TAXI:
        if not runs_of(workday)[run].may_take(trip):
            raise _refused(name, run, "needs", f"the trip needs {', '.join(trip.needs)}")
    elif taxis is None:
        raise _refused(name, run, "overflow", "the service has no taxis; its file needs [overflow], with their fares")
    elif len(legs) > 1:
        raise _refused(name, run, "same_vehicle", "it stays on one vehicle with the rider's other leg")
    elif not taxis.takes(trip):
        raise _refused(name, run, "overflow", "taxis may not carry this rider, or lack what the trip needs")
    elif taxis.max_trips is not None and len(workday.state.schedule.overflow) >= taxis.max_trips:
        raise _refused(name, run, "overflow", f"taxis have their limit of trips already, which is {taxis.max_trips}")


def rule_in_the_way(locked: Workday, name: str, wanted: Collection[str]) -> Refused:
    """For a trip that `locked` holds to a run on which it does not fit."""
    run, lifted = locked.state.locks[name], locked
    if locked.state.now is not None and Fitting(locked, wanted).fits:
        return _refused(name, run, "window", "from where it is now, it cannot be there in time")
    for rule, why, lift in _RULES:
        lifted = lift(lifted)
        if Fitting(lifted, wanted).fits:
            return _refused(name, run, rule, why)
    window = locked.booked[name].pickup_window
    times = "-".join(
        f"{time // (60 * MINUTE):02}:{time // MINUTE % 60:02}" for time in (window.earliest, window.latest)
    )
    return _refused(name, run, "window", f"with a pickup in its window, {times}, some stop would miss its own window")


def _refused(name: str, run: str, rule: str, why: str) -> Refused:
    return Refused(f"{name} cannot go {'by taxi' if run == TAXI else f'on run {run}'}: {why}.", rule=rule)


def _lifting(
    vehicles: dict[str, Any] | None = None, rules: dict[str, Any] | None = None, trips: dict[str, Any] | None = None
) -> _Lift:
    """Sets these fields of every vehicle type, of the rules for trips, and of every trip."""

    def lift(workday: Workday) -> Workday:
        agency, booked = workday.agency, workday.state.trips
        kinds = tuple(replace(kind, **vehicles or {}) for kind in agency.vehicle_types)
        agency = replace(agency, vehicle_types=kinds, rules=replace(agency.rules, **rules or {}))
        items = tuple(replace(trip, **trips) for trip in booked) if trips else booked.items
        return replace(workday, agency=agency).changed(trips=replace(booked, items=items))

    return lift


_ANY_RIDE = dict.fromkeys(("max_ride", "ride_factor", "ride_extra"))
_ANY_HOURS = {"earliest_start": 0, "latest_start": None, "latest_end": HORIZON, "step": 0}
_RULES: tuple[tuple[str, str, _Lift], ...] = (
    ("seats", "there would be too few seats", _lifting(vehicles={"seats": MAX_LOAD})),
    ("wheelchairs", "there would be too few wheelchair places", _lifting(vehicles={"wheelchairs": MAX_LOAD})),
    (
        "group",
        "riders would be aboard together who may not be",
        _lifting(trips={"group": "", "ride_alone": False}),
    ),
    ("ride", "a ride would pass its limit", _lifting(rules=_ANY_RIDE, trips={"max_ride": None})),
    ("idle", "the van would wait too long with a rider aboard", _lifting(rules={"max_idle": None})),
    ("break", "the driver would miss a break", _lifting(vehicles={"driver_break": None, "later_breaks": ()})),
    ("shift_length", "the shift would be too long", _lifting(vehicles={"max_duration": HORIZON})),
    ("hours", "the shift would not keep to its hours", _lifting(vehicles=_ANY_HOURS)),
    ("leg_order", "a rider's trips would be out of order", _lifting(rules={"legs_in_order": False})),
    ("vehicle_waits", "the van must wait for a rider between two legs", _lifting(trips={"vehicle_waits": False})),
)
