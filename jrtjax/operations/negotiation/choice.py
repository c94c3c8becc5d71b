"""Chooses the times of a flexible booking."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from jrtjax.operations.effects.bookings import book
from jrtjax.operations.events import Book
from jrtjax.operations.negotiation.demand import placeholders, trips_asked
from jrtjax.operations.negotiation.ranges import Range, least_shift, ranges_of, widened
from jrtjax.operations.negotiation.scenario import Scenario
from jrtjax.operations.refusal import Refused
from jrtjax.operations.remainder.day import Remainder
from jrtjax.operations.remainder.draft import Draft
from jrtjax.operations.remainder.fleet import runs_for
from jrtjax.operations.remainder.forcing import worsened
from jrtjax.operations.remainder.search import Effort
from jrtjax.operations.repair import SEARCH_RUNS, adopt, place
from jrtjax.operations.workday import TAXI, Booking, Workday
from jrtjax.problem.clock import MINUTE
from jrtjax.problem.errors import InputError
from jrtjax.problem.trips import Trip

# Of what is left of a call's time: for making room, which ends as soon as there is some, and then for the scenario.
_ROOM_SHARE, _SCENARIO_SHARE = 0.9, 0.5
# The seconds of driving that a second of a rider's shift must save, where it makes no room for another trip.
_INCONVENIENCE = 0.5
# On a larger day a call's time is too short to improve a scenario.
_MOST_TRIPS = 1000


class Proposal(NamedTuple):
    """The seconds by which each trip moves, and the day with its runs arranged to have room for that."""

    shifts: Mapping[str, int]
    day: Workday


class TimeChooser:
    """`find_sample` gives a past day's trips in the order of their calls. Those past today's number are expected."""

    def __init__(
        self, find_sample: Callable[[], Sequence[Trip]] = tuple, inconvenience: float = _INCONVENIENCE
    ) -> None:
        self._find_sample, self._inconvenience = find_sample, inconvenience

    @cached_property
    def _sample(self) -> list[Trip]:
        sample = self._find_sample()
        return placeholders(sample) if len(sample) <= _MOST_TRIPS else []

    def proposals(self, draft: Draft, booking: Book) -> Iterator[Proposal]:
        """The best first. Each is worked out only once those before it have failed."""
        known, ranges = draft.day.state.bookings, ranges_of(draft.day, booking)
        if not ranges or any(name in known and known[name].active for name in ranges):
            return
        wide = replace(draft, waiting=[], required=[], disturbed=set())
        try:
            book(wide, replace(booking, trips=_widened(draft.day, booking.trips, ranges)))
        except Refused:
            return
        if draft.steady:
            # A schedule that is in use is not rearranged for later callers, so the time asked is best if it fits.
            place(plain := _booked(draft, booking), plain.required, draft.effort.share(0), required=True)
            if plain.day.carriers.keys() >= ranges.keys():
                return
        if not _placed(wide, ranges, draft.effort.share(_ROOM_SHARE)):
            return
        if not draft.steady and (proposal := self._planned(wide, booking, ranges)):
            yield proposal
        rules, time_of = draft.day.service.rules, wide.day.time_of
        times = {name: (time_of(name, "pickup"), time_of(name, "dropoff")) for name in ranges}
        shifts = {t.trip_id: least_shift(t, ranges[t.trip_id], rules, *times[t.trip_id]) for t in booking.trips}
        yield Proposal(shifts, draft.day if draft.steady else _without(wide, list(ranges)) or draft.day)

    def _planned(self, wide: Draft, booking: Book, ranges: Mapping[str, Range]) -> Proposal | None:
        expected = self._expected(wide.day, Range(*(sign * booking.flexible_minutes * MINUTE for sign in (-1, 1))))
        day = wide.day.with_bookings({name: Booking(trip, "planned") for name, trip in expected.items()})
        runs = [*day.state.runs, *day.all_spares] if expected else runs_for(day, wide.now, list(ranges), SEARCH_RUNS)
        movable = (name for name in (day.carriers if expected else ranges) if not day.state.bookings[name].lock)
        rest = Remainder(day, wide.now, runs, [*(name for name in movable if day.carriers[name] == TAXI), *expected])
        scenario = Scenario(rest, expected, self._inconvenience, wide.effort.seed)
        if expected:
            scenario.improve(wide.effort.share(_SCENARIO_SHARE))
        if not scenario.keeps_promises or not {trip.trip_id for trip in rest.day.trips} >= ranges.keys():
            return None
        shifts = {trip.trip_id: scenario.choose_shift(trip, ranges[trip.trip_id]) for trip in booking.trips}
        if not scenario.keeps_promises:
            return None
        arranged = replace(wide, day=day, disturbed=set())
        adopt(arranged, rest, scenario.tours)
        start = _without(arranged, [*ranges, *expected])
        return Proposal(shifts, start) if start else None

    def _expected(self, day: Workday, span: Range) -> dict[str, Trip]:
        """Later callers are taken to be as flexible as this one."""
        later = self._sample[len(trips_asked(day)) :]
        try:
            return {trip.trip_id: trip for trip in _widened(day, later, {trip.trip_id: span for trip in later})}
        except InputError:
            # The roads or the matrix lack a place of the sample.
            self._sample = []
            return {}


def _widened(day: Workday, trips: Sequence[Trip], ranges: Mapping[str, Range]) -> tuple[Trip, ...]:
    travel, rules = day.travel_for(trips), day.service.rules
    return tuple(widened(t, ranges[t.trip_id], rules, travel.between(t.pickup, t.dropoff)) for t in trips)


def _booked(draft: Draft, booking: Book) -> Draft:
    book(trial := replace(draft, waiting=[], required=[], disturbed=set()), booking)
    return trial


def _placed(wide: Draft, ranges: Mapping[str, Range], effort: Effort) -> bool:
    place(wide, wide.required, effort, required=True)
    return wide.day.carriers.keys() >= ranges.keys()


def _without(draft: Draft, trip_ids: Sequence[str]) -> Workday | None:
    """The day with these trips gone, or None if a run cannot keep the rules without them."""
    trial = replace(draft, disturbed=set())
    trial.take_off(trip_ids)
    faults = ([fault for run in day.state.runs.values() for fault in run.faults] for day in (draft.before, trial.day))
    return None if worsened(*faults) else trial.day.with_bookings(dict.fromkeys(trip_ids))
