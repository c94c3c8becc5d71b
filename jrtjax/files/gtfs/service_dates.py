"""The dates on which each of a feed's services runs, from calendar.txt and calendar_dates.txt."""

import datetime
from collections.abc import Collection

from jrtjax.files.gtfs.archive import Archive, Row
from jrtjax.problem.errors import require

_WEEKDAYS = "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"


class ServiceDates:
    """Only the services in `wanted` are read. `holidays` names each date on which one of them is withdrawn."""

    def __init__(self, archive: Archive, wanted: Collection[str]) -> None:
        self._weekly: dict[str, tuple[datetime.date, datetime.date, list[bool]]] = {}
        self._exceptions: dict[tuple[str, datetime.date], bool] = {}
        self.holidays: dict[datetime.date, str] = {}
        for row in archive.rows("calendar.txt", "service_id", optional=True):
            if row.text("service_id") in wanted:
                runs = [row.parsed(day, {"0": False, "1": True}.__getitem__, "0 or 1") for day in _WEEKDAYS]
                self._weekly[row.text("service_id")] = _date(row, "start_date"), _date(row, "end_date"), runs
        for row in archive.rows("calendar_dates.txt", "service_id", optional=True):
            if row.text("service_id") in wanted:
                added = row.parsed("exception_type", {"1": True, "2": False}.__getitem__, "1 or 2")
                self._exceptions[row.text("service_id"), _date(row, "date")] = added
                if not added:
                    # The name is a common extension of the standard.
                    self.holidays[_date(row, "date")] = row.text("holiday_name")
        dates = [date for first, last, _ in self._weekly.values() for date in (first, last)]
        dates += [date for (_, date), added in self._exceptions.items() if added]
        require(dates, "neither calendar.txt nor calendar_dates.txt gives a date on which the chosen routes run")
        self.first, self.last = min(dates), max(dates)

    def runs(self, service_id: str, date: datetime.date) -> bool:
        weekly = self._weekly.get(service_id)
        usually = bool(weekly and weekly[0] <= date <= weekly[1] and weekly[2][date.weekday()])
        return self._exceptions.get((service_id, date), usually)


def _date(row: Row, column: str) -> datetime.date:
    return row.parsed(column, datetime.date.fromisoformat, "a date such as 20260304")
