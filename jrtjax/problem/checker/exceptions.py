"""Recorded exceptions: breaches of a rule that a dispatcher or a rescue has accepted."""

import math
from collections.abc import Iterable

from jrtjax.problem.checker.faults import Fault
from jrtjax.problem.clock import MINUTE
from jrtjax.problem.schedule import RuleException

# The size of these faults is in seconds, and an exception covers no more than its minutes.
TIME_RULES = frozenset(
    {"window", "margin", "ride", "idle", "travel", "hours", "shift_length", "grid", "break"}
    | {"leg_order", "appointment", "max_at_once"}
)
# Seats, wheelchair places, needs and who may ride with whom are in neither set: nobody can waive them.
OTHER_RULES = frozenset({"fleet", "overflow", "rider", "same_vehicle", "vehicle_waits", "range"})


def may_be_excepted(fault: Fault) -> bool:
    return fault.rule in TIME_RULES | OTHER_RULES and bool(fault.trip_id or fault.vehicle)


def exceptions_for(faults: Iterable[Fault]) -> tuple[RuleException, ...]:
    """The least exceptions that cover those of the faults that may be excepted: one for each rule and trip or run."""
    minutes: dict[tuple[str, str, str], int] = {}
    for fault in filter(may_be_excepted, faults):
        key = _subject(fault)
        minutes[key] = max(minutes.get(key, 0), math.ceil(_seconds(fault) / MINUTE))
    return tuple(RuleException(rule, size, trip_id, vehicle) for (rule, trip_id, vehicle), size in minutes.items())


def not_excepted(faults: Iterable[Fault], exceptions: Iterable[RuleException]) -> list[Fault]:
    """The faults that are not recorded, are larger than recorded, or can never be excepted."""
    allowed: dict[tuple[str, str, str], int] = {}
    for exception in exceptions:
        key = _subject(exception)
        allowed[key] = max(allowed.get(key, 0), round(exception.minutes * MINUTE))
    return [f for f in faults if not (may_be_excepted(f) and _seconds(f) <= allowed.get(_subject(f), -1))]


def _subject(entry: Fault | RuleException) -> tuple[str, str, str]:
    """An exception for a trip holds on whichever run serves it, and one for a run covers none of its trips."""
    return entry.rule, entry.trip_id, "" if entry.trip_id else entry.vehicle


def _seconds(fault: Fault) -> int:
    return fault.size if fault.rule in TIME_RULES else 0
