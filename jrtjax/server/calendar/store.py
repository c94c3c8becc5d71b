"""The calendar in force. Days that are over keep the service that they were run under, so no older one is needed."""

import datetime
import threading
from collections.abc import Callable

from jrtjax.problem.service import Service
from jrtjax.server.audit import Audit, Clock
from jrtjax.server.calendar.record import Calendar
from jrtjax.server.calendar.roster import service_under
from jrtjax.server.store.database import Database, Schema

_TABLES = "CREATE TABLE calendar (id INTEGER PRIMARY KEY CHECK (id = 1), record TEXT NOT NULL)"


class CalendarStore:
    """Hold `lock` from reading `current` to saving a change to it."""

    def __init__(self, database: Database, clock: Clock) -> None:
        database.migrate(Schema("calendar", (_TABLES,)))
        self._database, self.audit, self.lock = database, Audit(database, "calendar", clock), threading.RLock()
        stored = database.rows("SELECT record FROM calendar")
        self.current = Calendar.model_validate_json(stored[0][0]) if stored else Calendar()
        # Called with the author once a change is in force. Each returns warnings for that person.
        self.on_change: list[Callable[[str], list[str]]] = []

    def service_on(self, date: datetime.date, base: Service) -> Service:
        return service_under(self.current.rules_on(date), base)[0]

    def save(self, calendar: Calendar, author: str) -> list[str]:
        with self.lock:
            if changed := _changes(self.current, calendar):
                with self._database.transaction() as connection:
                    record = calendar.model_dump_json(exclude_defaults=True)
                    connection.execute("INSERT OR REPLACE INTO calendar VALUES (1, ?)", (record,))
                    self.audit.record(connection, author, f"Changed {', '.join(changed)}")
                self.current = calendar
            return [warning for hook in self.on_change for warning in hook(author)]


def _changes(old: Calendar, new: Calendar) -> list[str]:
    days = [f"the {kind} rules" for kind in old.days | new.days if old.days.get(kind) != new.days.get(kind)]
    return days + ["the holidays"] * (old.dates != new.dates) + ["the service area"] * (old.area != new.area)
