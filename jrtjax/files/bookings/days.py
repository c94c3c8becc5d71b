"""Sorting a file's rows into service days, and picking one."""

import contextlib
import datetime
from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, field

from jrtjax.files.bookings.row import Row
from jrtjax.files.bookings.rows import Sheet
from jrtjax.files.tables.dates import AMBIGUOUS, possible_dates, split_date
from jrtjax.files.tables.times import Moment, TimeReader
from jrtjax.problem.bookings import BookingFormat
from jrtjax.problem.clock import DAY
from jrtjax.problem.errors import InputError, require
from jrtjax.problem.messages import shown
from jrtjax.problem.service import Service

_MOST_DAYS_LISTED = 400


@dataclass
class DayRows:
    """`label` is as the file first spells it. `dates` counts the service days that the rows' own times are on."""

    label: str
    rows: list[Row] = field(default_factory=list)
    dates: Counter[datetime.date | None] = field(default_factory=Counter)


class Calendar:
    """The days of a file. `undated` are rows whose day cannot be told; they are faults of whichever day is read."""

    def __init__(self, sheet: Sheet, form: BookingFormat, service: Service | None) -> None:
        self.name, self._service = sheet.name, service
        trusted = [row for row in sheet.rows if not row.spoilt]
        times = [row.cells[column] for row in trusted for column in row.time_columns]
        times += [row.dated_by for row in trusted if row.dated_by]
        self.times = TimeReader(times, (row.cells.get("date", "") for row in sheet.rows), form)
        self.days: dict[Hashable, DayRows] = {}
        self.undated: list[Row] = []
        self._sort(sheet)

    def pick(self, wanted: str | None) -> DayRows:
        if wanted is None:
            if len(self.days) > 1:
                raise InputError(f"{self.name} holds {len(self.days)} days; choose one with --date: {self._listed()}")
            return next(iter(self.days.values()), DayRows(""))
        key = self._key(wanted)
        if key in self.days:
            return self.days[key]
        require(any(day.label for day in self.days.values()), f"{self.name} has no dates, so --date cannot pick a day")
        if date_text := split_date(wanted)[0]:
            meanings = possible_dates(date_text, None)
            near = [day for own, day in self.days.items() if isinstance(own, tuple) and set(own) & set(meanings)]
            clear = self.times.order and len(self.times.meanings(date_text)) == 1
            require(not near or clear, f"{self.name}: {shown(wanted)} may be among {self._listed()}, but {AMBIGUOUS}")
        raise InputError(f"{self.name} has no day {shown(wanted)}; its days are {self._listed()}")

    def _sort(self, sheet: Sheet) -> None:
        labelled = any("date" in row.cells for row in sheet.rows)
        doubtful = []
        for row in sheet.rows:
            moment = self._first_moment(row)
            label = row.cells.get("date", "") if labelled else self._label_of(row, moment)
            if not label or row.spoilt or (row.slip and moment is None):
                doubtful.append(row)
                continue
            day = self.days.setdefault(self._key(label), DayRows(split_date(label)[0] or label))
            day.rows.append(row)
            day.dates.update([self._service_day(moment)] if moment and moment.date else [])
        if not self.days:
            self.days[""] = DayRows("")
        only = next(iter(self.days.values())) if len(self.days) == 1 and (not labelled or "" in self.days) else None
        # A row that may have slipped can join a day, but cannot bring a label of its own into a message.
        for row in doubtful:
            home = only or self.days.get(self._key(row.cells.get("date", "")))
            (home.rows if home else self.undated).append(row)

    def midnight(self, day: DayRows) -> datetime.date | None:
        """The date from whose start the day's times count: the one it is labelled with, or else most of its rows."""
        key = self._key(day.label)
        return key[0] if isinstance(key, tuple) else max(day.dates, key=day.dates.__getitem__, default=None)

    def _first_moment(self, row: Row) -> Moment | None:
        with contextlib.suppress(InputError):
            return self.times.moment(row.first_time)
        return None

    def _label_of(self, row: Row, moment: Moment | None) -> str:
        """With no date column, the day of the row's first time."""
        if moment is None or moment.date is None:
            return ""
        written = split_date(row.first_time)[0]
        date = self._service_day(moment)
        return written if written and date in self.times.meanings(written) else str(date)

    def _service_day(self, moment: Moment) -> datetime.date | None:
        """The small hours belong to the day before, while its shifts run and the new day's have not begun."""
        fleet = self._service.vehicle_types if self._service else ()
        still_running = any(moment.seconds + DAY <= vehicle.latest_end for vehicle in fleet)
        if moment.date and still_running and all(moment.seconds < vehicle.earliest_start for vehicle in fleet):
            return moment.date - datetime.timedelta(days=1)
        return moment.date

    def _key(self, label: str) -> Hashable:
        """A key that is the same for every spelling of a date. Any other label is its own key."""
        date_text = split_date(label)[0]
        return (self.times.meanings(date_text) if date_text else None) or label

    def _listed(self) -> str:
        def order(key: Hashable) -> tuple[int, str]:
            return (0, str(key[0])) if isinstance(key, tuple) else (len(str(key)), str(key))

        labels = [self.days[key].label for key in sorted(self.days, key=order)]
        listed = [label if label.isprintable() and len(label) < 40 else shown(label) for label in labels]
        return ", ".join(listed[:_MOST_DAYS_LISTED]) + (", ..." if len(listed) > _MOST_DAYS_LISTED else "")
