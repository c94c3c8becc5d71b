"""The calendar as it is stored, and the rules that it gives a date."""

import datetime
from functools import cached_property
from typing import Annotated, Any, Literal, Self

import shapely
from pydantic import Field, model_validator
from shapely.geometry.base import BaseGeometry

from jrtjax.files.gtfs.zones import polygon_of
from jrtjax.problem.clock import parse_clock
from jrtjax.problem.errors import require
from jrtjax.problem.limits import MAX_RUNS
from jrtjax.problem.trips import Place
from jrtjax.server.fields import WEEKDAYS, ClockTime, Date, Record, Text, require_distinct

# One of mon to fri takes the place of `weekday` on that day.
DayKind = Literal["weekday", "mon", "tue", "wed", "thu", "fri", "sat", "sun", "holiday"]
Name = Annotated[Text, Field(max_length=200)]
_BACKWARDS = 'it ends before it starts; write 1 am of the next day as "25:00"'


class Span(Record):
    start: ClockTime
    end: ClockTime

    @model_validator(mode="after")
    def _runs_forwards(self) -> Self:
        require(parse_clock(self.start) <= parse_clock(self.end), _BACKWARDS)
        return self


Hours = Annotated[tuple[Span, ...], Field(max_length=200, description="When riders travel. Empty: at any time.")]


class RosterLine(Record):
    """`count` shifts of one of the service's vehicle types or runs, between `start` and `end` if these are given.

    With the name of a `run`, the line is one shift that starts exactly at `start`.
    """

    vehicle_type: Name
    count: Annotated[int, Field(ge=1, le=10_000)] = 1
    run: Name = ""
    start: ClockTime | None = None
    end: ClockTime | None = None

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        require(not self.run or self.count == 1, "a named run is one vehicle")
        require(not (self.start and self.end) or parse_clock(self.start) < parse_clock(self.end), _BACKWARDS)
        return self


class DayRules(Record):
    """With no `roster`, the day has the service's own fleet."""

    closed: bool = False
    hours: Hours = ()
    roster: Annotated[tuple[RosterLine, ...], Field(max_length=MAX_RUNS)] = ()

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        require_distinct((line.run or line.vehicle_type for line in self.roster), "in one roster, the name")
        return self


class SpecialDate(Record):
    """A `holiday` has the calendar's holiday rules, if there are any. `closed` and `hours` override a date's rules."""

    date: Date
    name: Name = ""
    holiday: bool = True
    closed: bool = False
    hours: Hours = ()


class Calendar(Record):
    days: dict[DayKind, DayRules] = Field(default_factory=dict)
    dates: Annotated[tuple[SpecialDate, ...], Field(max_length=5000)] = ()
    area: Annotated[dict[str, Any] | None, Field(description="A GeoJSON Polygon or MultiPolygon")] = None

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        require_distinct((str(special.date) for special in self.dates), "the date")
        _ = self._polygon
        return self

    @cached_property
    def _by_date(self) -> dict[datetime.date, SpecialDate]:
        return {special.date: special for special in self.dates}

    @cached_property
    def _polygon(self) -> BaseGeometry | None:
        return None if self.area is None else polygon_of(self.area, "the service area")

    def special(self, date: datetime.date) -> SpecialDate | None:
        return self._by_date.get(date)

    def is_holiday(self, date: datetime.date) -> bool:
        return date in self._by_date and self._by_date[date].holiday

    def weekly_rules(self, weekday: int) -> DayRules:
        """Monday is 0."""
        usual = self.days.get("weekday") if weekday < 5 else None
        return self.days.get(WEEKDAYS[weekday]) or usual or DayRules()

    def rules_on(self, date: datetime.date) -> DayRules:
        rules = (self.is_holiday(date) and self.days.get("holiday")) or self.weekly_rules(date.weekday())
        if (special := self.special(date)) and (special.closed or special.hours):
            return DayRules(closed=special.closed, hours=special.hours, roster=rules.roster)
        return rules

    def covers(self, place: Place) -> bool:
        """The boundary is inside. So is a place with no coordinates, which cannot be judged."""
        polygon = self._polygon
        return polygon is None or not place.located or bool(shapely.intersects_xy(polygon, place.lon, place.lat))
