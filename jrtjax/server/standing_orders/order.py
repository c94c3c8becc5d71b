"""A standing order as it is entered, and the dates that it asks for."""

import datetime
from collections.abc import Container
from typing import Annotated, Any, Self

from dateutil.rrule import WEEKLY, rrule
from pydantic import Field, model_validator

from jrtjax.problem.errors import require
from jrtjax.server.fields import WEEKDAYS, Date, Record, Weekday, require_distinct
from jrtjax.server.intake.rows import MOST_ROWS

MOST_YEARS = 10
Rows = Annotated[tuple[dict[str, Any], ...], Field(max_length=MOST_ROWS)]


class Suspension(Record):
    """Both dates are included."""

    first: Date
    last: Date

    @model_validator(mode="after")
    def _runs_forwards(self) -> Self:
        require(self.first <= self.last, "the suspension ends before it begins")
        return self


class DayChange(Record):
    """The trips of one date, in place of the usual ones. With none, the order does not run that day."""

    date: Date
    trips: Rows = ()


class StandingOrder(Record):
    """One rider's trips, as rows of bookings whose ids may be left out. `first` and `last` are both included."""

    trips: Annotated[Rows, Field(min_length=1)]
    weekdays: Annotated[tuple[Weekday, ...], Field(min_length=1)]
    first: Date
    last: Date
    every_weeks: Annotated[int, Field(ge=1, le=52, description="Counted from the week of the first trip")] = 1
    on_holidays: bool = False
    suspensions: Annotated[tuple[Suspension, ...], Field(max_length=200)] = ()
    changes: Annotated[tuple[DayChange, ...], Field(max_length=200)] = ()

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        require(self.first <= self.last, "the last date is before the first")
        require((self.last - self.first).days <= 366 * MOST_YEARS, f"an order lasts at most {MOST_YEARS} years")
        require_distinct((str(change.date) for change in self.changes), "among the changes, the date")
        return self

    def with_only(self, fields: Container[str]) -> Self:
        """The order without its rows' other fields, which may say anything about a rider and must not be stored."""

        def kept(rows: Rows) -> Rows:
            return tuple({field: value for field, value in row.items() if field in fields} for row in rows)

        changes = tuple(DayChange(date=change.date, trips=kept(change.trips)) for change in self.changes)
        return self.model_copy(update={"trips": kept(self.trips), "changes": changes})

    def dates(self, since: datetime.date) -> list[datetime.date]:
        """A changed day counts even if it is suspended or is not one of the usual ones. Holidays are not removed."""
        weekdays, midnight = [WEEKDAYS.index(name) for name in self.weekdays], datetime.time()
        first, last = (datetime.datetime.combine(date, midnight) for date in (self.first, self.last))
        start = rrule(WEEKLY, dtstart=first, byweekday=weekdays)[0]
        recurrence = rrule(WEEKLY, dtstart=start, until=last, interval=self.every_weeks, byweekday=weekdays, wkst=0)
        usual = {moment.date() for moment in recurrence}
        usual -= {date for date in usual for pause in self.suspensions if pause.first <= date <= pause.last}
        changed = {change.date: change.trips for change in self.changes}
        return sorted(date for date in usual | changed.keys() if date >= since and changed.get(date, True))
