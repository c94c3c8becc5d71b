"""The master's rows beside those of trips and vehicle types: the limit on shifts at once, cuts, and branches."""

from collections.abc import Sequence
from dataclasses import replace
from enum import IntEnum
from typing import NamedTuple

from jrtjax.problem.clock import FOREVER
from jrtjax.problem.day import Day, Floats, Tour
from jrtjax.solver.columns.shifts import limits_overlap, start_ranges
from jrtjax.solver.model.timetable import by_van, shifts_of
from pricing.labeling.charges import Charges
from pricing.model.instance import Instance

ANY_TYPE = -1
_MAX_MOMENTS = 128
_NEGLIGIBLE = 1e-4


class Kind(IntEnum):
    """Which of the vans' routes a row counts, by its `terms`."""

    SHIFTS = 0  # Those of a vehicle type that start by one time and end after another.
    ARC = 1  # Those that drive the arc of this index.
    CUT = 2  # Those that serve two or more of three trips.


class Row(NamedTuple):
    """`sign` times the number of routes that it counts is at most `limit`."""

    kind: Kind
    terms: tuple[int, ...]
    sign: int
    limit: float


class Duals(NamedTuple):
    """Dual values by trip, by vehicle type with taxis last, and by side row."""

    trips: Floats
    vehicles: Floats
    rows: Floats

    def blended(self, other: "Duals", share: float) -> "Duals":
        """This `share` of the way to the other."""
        return Duals(*(own + share * (theirs - own) for own, theirs in zip(self, other, strict=True)))


def at_once_rows(day: Day) -> tuple[Row, ...]:
    """Rows for `max_at_once`. Overlap is greatest as a shift starts, so on a coarse grid these say it exactly."""
    if not limits_overlap(day):
        return ()
    moments = sorted({at for kind in day.fleet if kind.count for at in start_ranges(day, kind, False)[:, 1].tolist()})
    thinned = moments[:: 1 + len(moments) // _MAX_MOMENTS]
    rows = (Row(Kind.SHIFTS, (ANY_TYPE, at, at), 1, day.max_at_once) for at in thinned)
    return less_shifts(tuple(rows), day.busy)


def less_shifts(rows: Sequence[Row], shifts: Sequence[tuple[int, int]]) -> tuple[Row, ...]:
    """Rows of `at_once_rows`, with the room that these shifts leave."""
    return tuple(row._replace(limit=max(0, row.limit - sum(on_duty(row, *shift) for shift in shifts))) for row in rows)


def on_duty(row: Row, start: int, end: int) -> bool:
    return start <= row.terms[1] and end > row.terms[2]


def own_shifts(day: Day, tours: Sequence[Tour]) -> list[tuple[int, int]]:
    """The start and end of each van's tour on its own. One that fails for having lost a stop gets a whole shift."""
    alone = replace(day, max_at_once=FOREVER, busy=())
    vans = by_van(day, tours)
    try:
        return shifts_of(alone, vans)
    except ValueError:
        return [_own_shift(alone, tour) for tour in vans]


def _own_shift(day: Day, tour: Tour) -> tuple[int, int]:
    try:
        return shifts_of(day, [tour])[0]
    except ValueError:
        return tour.start, tour.start + day.fleet[tour.vehicle].max_duration


def keeps_at_once(day: Day, tours: Sequence[Tour]) -> bool:
    """Whether the tours keep `max_at_once`, each at its own start."""
    shifts = [*own_shifts(day, tours), *day.busy] if limits_overlap(day) else []
    return all(sum(start <= at < end for start, end in shifts) <= day.max_at_once for at, _ in shifts)


def charges_of(instance: Instance, arc_count: int, rows: Sequence[Row], duals: Floats, vehicle: int) -> Charges:
    """The rows' part in the reduced costs of one vehicle type. Leaving out a charge only loosens a bound."""
    priced = [(row, row.sign * dual) for row, dual in zip(rows, duals.tolist(), strict=True) if dual]
    shifts = [(*row.terms[1:], dual) for row, dual in priced if row.kind == Kind.SHIFTS and _binds(row, vehicle)]
    arcs = [(row.terms[0], dual) for row, dual in priced if row.kind == Kind.ARC]
    cuts = [(row.terms, dual) for row, dual in priced if row.kind == Kind.CUT and dual > _NEGLIGIBLE]
    return Charges(instance, shifts, arcs, arc_count, cuts)


def _binds(row: Row, vehicle: int) -> bool:
    return row.terms[0] in (ANY_TYPE, vehicle)
