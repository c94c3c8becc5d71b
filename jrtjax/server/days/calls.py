"""Callers who wait at the same moment are answered in one turn, so that ten take hardly longer than one."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from jrtjax.problem.errors import InputError
from jrtjax.problem.trips import Trips
from jrtjax.server.days.open_day import OpenDay, Version
from jrtjax.server.errors import BadInput, DeskError
from jrtjax.server.scheduling.booking import already_taken, booked, trips_of
from jrtjax.server.scheduling.workday import Workday


class Yes(NamedTuple):
    version: Version
    repeated: bool


@dataclass(eq=False)
class _Call:
    request: Trips
    answer: Yes | DeskError | None = None


def book(day: OpenDay, request: Trips, arrived: float) -> Yes:
    own = _Call(request)
    with day.turn(arrived=arrived, errand=own) as workday:
        # Re-planning takes one caller at a time.
        if own.answer is None and workday.state.now is None:
            # If one request has a stop off the map, a turn of its own shows which.
            with suppress(InputError):
                _answer(day, workday, day.turns.gathered())
        if own.answer is None:
            _answer(day, workday, [own])
    if isinstance(own.answer, Yes):
        return own.answer
    raise own.answer or RuntimeError("a call was left unanswered")


def _answer(day: OpenDay, workday: Workday, calls: Iterable[_Call]) -> None:
    """Nobody hears yes before the commit."""
    new_calls = [call for call in _unrelated(calls, workday) if _is_new(call, day)]
    if not new_calls:
        return
    new, refusals = booked(workday, [call.request for call in new_calls], day.patience, day.current.revision)
    if taken := [call for call, refusal in zip(new_calls, refusals, strict=True) if not refusal]:
        day.commit(new, "book", f"Booked {_names(taken)}")
    elif new.state.asked != workday.state.asked:
        day.commit(new, "refuse", f"Found no room for {_names(new_calls)}", undoable=False, checked=False)
    for call, refusal in zip(new_calls, refusals, strict=True):
        call.answer = refusal or Yes(day.current, repeated=False)


def _unrelated(calls: Iterable[_Call], workday: Workday) -> Iterator[_Call]:
    """One that shares a trip or a rider with an earlier one depends on its answer, and waits for its own turn.

    So does one that adds to a rider's legs: even if it is refused, it narrows their windows while it is looked at.
    """
    met: set[tuple[str, str]] = set()
    riders = {trip.rider_id for trip in workday.state.trips if trip.rider_id}
    for call in (call for call in calls if call.answer is None):
        trips = trips_of(call.request)
        own = {("trip", trip.trip_id) for trip in trips} | {("rider", trip.rider_id) for trip in trips if trip.rider_id}
        alone = trips[0].rider_id in riders
        if not met or (met.isdisjoint(own) and not alone):
            yield call
        if alone and not met:
            return
        met |= own


def _is_new(call: _Call, day: OpenDay) -> bool:
    """Any other is answered here."""
    try:
        if already_taken(day.current.workday, call.request):
            call.answer = Yes(day.current, repeated=True)
    except BadInput as error:
        call.answer = error
    return call.answer is None


def _names(calls: Sequence[_Call]) -> str:
    return "; ".join(", ".join(trip.trip_id for trip in trips_of(call.request)) for call in calls)
