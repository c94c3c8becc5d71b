"""The times of a set of tours, with shift starts chosen so that no more than `max_at_once` shifts overlap."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from jrtjax.problem.clock import FOREVER
from jrtjax.problem.day import Day, Tour
from jrtjax.solver.model.instance import instance_of
from jrtjax.solver.model.objective import operating_costs
from pricing.model.instance import Instance
from pricing.routes.timetable import Timetable

Span = tuple[int, int]
# Choosing the starts is NP-hard, so the search gives up after so many dead ends. That is every order of five shifts.
_MOST_DEAD_ENDS = 120


class Timing(NamedTuple):
    """`breaks` holds, for each one taken, its rule's number, its start, and whether it is at the next stop."""

    start: int
    end: int
    breaks: list[tuple[int, int, bool]]
    times: list[int]


def can_be_timed(day: Day, vans: Sequence[Tour]) -> bool:
    if _may_overlap_too_much(day, vans):
        return timings_of(day, vans) is not None
    return _timetable(instance_of(day), vans).holds


def timings_of(day: Day, vans: Sequence[Tour]) -> list[Timing] | None:
    """The times to write for each tour, or None if they break a rule."""
    instance, limited = instance_of(day, operating_costs(day)), _may_overlap_too_much(day, vans)
    timings = _written(instance, vans, limited)
    if timings is None or not limited or _within_limit(day, timings):
        return timings
    for starts in _StartSearch(day, vans, timings).choices():
        timings = _written(
            instance, [van._replace(start=starts.get(at, van.start)) for at, van in enumerate(vans)], True
        )
        if timings is not None and _within_limit(day, timings):
            return timings
    return None


def _may_overlap_too_much(day: Day, vans: Sequence[Tour]) -> bool:
    return len(vans) + len(day.busy) > day.max_at_once


def _timetable(instance: Instance, vans: Sequence[Tour]) -> Timetable:
    return Timetable(instance, [(*van[:3], van.start, FOREVER if van.start < 0 else van.start) for van in vans])


def _written(instance: Instance, vans: Sequence[Tour], end_early: bool) -> list[Timing] | None:
    timetable = _timetable(instance, vans)
    return [Timing(*timing) for timing in timetable.written(end_early)] if timetable.holds else None


def _within_limit(day: Day, timings: Sequence[Timing]) -> bool:
    """Outside shifts that pass the limit among themselves are no fault of these."""
    spans = [(timing.start, timing.end) for timing in timings]
    crowded = _periods_with([*spans, *day.busy], day.max_at_once + 1)
    return not any(_overlap(span, period) for period in crowded for span in spans)


def _periods_with(spans: Sequence[Span], count: int) -> list[Span]:
    """The periods, in order, during which at least `count` of the spans overlap."""
    if count <= 0:
        return [(0, FOREVER)]
    periods, out, since = [], 0, 0
    for time, change in sorted(edge for start, end in spans if start < end for edge in ((start, 1), (end, -1))):
        out += change
        if change > 0 and out == count:
            since = time
        elif change < 0 and out == count - 1:
            periods.append((since, time))
    return periods


def _overlap(one: Span, other: Span) -> bool:
    return max(one[0], other[0]) < min(one[1], other[1])


class _StartSearch:
    """Serial schedule generation (Kolisch 1996), with backtracking over the order of the shifts.

    Each shift whose start is open takes, in its turn, the earliest span during which a van is free throughout.
    """

    def __init__(self, day: Day, vans: Sequence[Tour], timings: Sequence[Timing]) -> None:
        self._vans, self._limit, self._instance = vans, day.max_at_once, instance_of(day)
        self._fixed = [*day.busy, *((t.start, t.end) for t, van in zip(timings, vans, strict=True) if van.start >= 0)]
        self._open = sorted((at for at, van in enumerate(vans) if van.start < 0), key=lambda at: timings[at][:2])
        self._earliest_span = cache(self._timed_alone)
        self._dead_ends = 0

    def choices(self) -> Iterator[dict[int, int]]:
        """Starts by tour, with which the limit holds unless a rider's legs on other routes delay a shift."""
        stack: list[dict[int, Span]] = [{}] if self._open else []
        while stack and self._dead_ends <= _MOST_DEAD_ENDS:
            placed = stack.pop()
            full = _periods_with([*self._fixed, *placed.values()], self._limit)
            left = [at for at in self._open if at not in placed]
            spans = {at: span for at in left if (span := self._first_free_span(at, full))}
            if left and len(spans) == len(left):
                # A shift that would start after another could have ended is better placed after that one.
                soonest = min(end for _, end in spans.values())
                stack += [placed | {at: spans[at]} for at in reversed(left) if spans[at][0] <= soonest]
                continue
            self._dead_ends += 1
            if not left:
                yield {at: start for at, (start, _) in placed.items()}

    def _first_free_span(self, van: int, full: Sequence[Span]) -> Span | None:
        span = self._earliest_span(van, 0)
        for period in full:
            if span and _overlap(span, period):
                span = self._earliest_span(van, period[1])
        return span

    def _timed_alone(self, van: int, not_before: int) -> Span | None:
        timetable = Timetable(self._instance, [(*self._vans[van][:3], not_before, FOREVER)])
        return timetable.written(True)[0][:2] if timetable.holds else None
