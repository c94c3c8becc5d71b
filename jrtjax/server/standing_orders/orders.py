"""Entering, changing and ending standing orders, and following changes to riders' records and the calendar."""

import datetime
import sqlite3
import threading
from collections.abc import Iterable, Sequence

from jrtjax.problem.bookings import COLUMNS
from jrtjax.problem.errors import InputError, require
from jrtjax.problem.messages import shown
from jrtjax.problem.service import Service
from jrtjax.problem.words import counted
from jrtjax.server.audit import Audit, AuditEntry
from jrtjax.server.calendar.limits import refusal_of
from jrtjax.server.calendar.store import CalendarStore
from jrtjax.server.days.desk import Desk
from jrtjax.server.errors import DeskError, NotFound, Refused
from jrtjax.server.intake.rows import CONTACT_FIELDS
from jrtjax.server.riders.directory import Directory
from jrtjax.server.riders.record import Rider
from jrtjax.server.standing_orders.itinerary import Itinerary, itinerary_of
from jrtjax.server.standing_orders.order import StandingOrder
from jrtjax.server.standing_orders.promises import AUTHOR, ONE_DAY, Promises
from jrtjax.server.standing_orders.store import Entry, OrderStore


class StandingOrders:
    def __init__(self, desk: Desk, riders: Directory, calendar: CalendarStore) -> None:
        self._desk, self._riders, self._calendar = desk, riders, calendar
        self.store, self._audit = OrderStore(desk.database), Audit(desk.database, "standing order", desk.clock)
        self.promises, self._lock = Promises(desk, self.store), threading.RLock()
        self._planned_under: Service | None = None

    def __getitem__(self, order_id: str) -> Entry:
        if entry := self.store.contents.entries.get(order_id):
            return entry
        raise NotFound(f"There is no standing order {shown(order_id)}.")

    def rider_of(self, entry: Entry) -> str:
        itinerary = self.store.contents.itineraries.get(entry.usual)
        return itinerary.rider_id if itinerary else ""

    def of_riders(self, rider_ids: Iterable[str]) -> list[Entry]:
        wanted = set(rider_ids)
        return [entry for entry in self.store.contents.entries.values() if self.rider_of(entry) in wanted]

    def history(self, rider_id: str) -> list[AuditEntry]:
        """It is kept by rider, so that it can be erased with them even after an order is deleted."""
        return self._audit.entries(rider_id)

    def put(self, order_id: str, order: StandingOrder, author: str) -> bool:
        """Whether the order is new. A new one may begin today, and a change reaches tomorrow at the earliest."""
        with self._lock:
            old, today = self.store.contents.entries.get(order_id), self._desk.today()
            entry, itineraries = self._read(order_id, order)
            since = today + ONE_DAY if old else today
            keys, barred = self.dates(entry, since, itineraries)
            if not (old or keys):
                require(barred, f"the order has no date from today, {today}, on")
                reason = barred[min(barred)]
                raise Refused(f"The order could run on none of its dates. {reason}", **reason.details)
            summary = f"{order_id}: {_difference(old.order, entry.order) if old else 'entered'}"

            def record(connection: sqlite3.Connection) -> None:
                if not old or old.order != entry.order:
                    self._audit.record(connection, author, summary, itineraries[entry.usual].rider_id)

            entries = self.store.contents.entries | {order_id: entry}
            known = self.store.contents.itineraries
            self.promises.change({entry.number: (since, keys)}, author, entries, itineraries, record)
            for key in (key for key, itinerary in itineraries.items() if known.get(key, itinerary) != itinerary):
                self.promises.reprint(itineraries[key], author)
            return old is None

    def delete(self, order_id: str, author: str) -> None:
        """Today's trips stay. The order is deleted last, so that a request that is cut short can be sent again."""
        with self._lock:
            entry, tomorrow = self[order_id], self._desk.today() + ONE_DAY
            self.promises.change({entry.number: (tomorrow, {})}, author)
            for date, claim in self.store.unmet(tomorrow).get(entry.number, {}).items():
                raise Refused(f"The order's trips on {date} could not be cancelled. {claim.refusal}")
            others = {name: one for name, one in self.store.contents.entries.items() if name != order_id}
            summary, rider_id = f"{order_id}: deleted", self.rider_of(entry)
            self.promises.change(
                {}, author, others, record=lambda to: self._audit.record(to, author, summary, rider_id)
            )

    def dates(
        self, entry: Entry, since: datetime.date, itineraries: dict[str, Itinerary]
    ) -> tuple[dict[datetime.date, str], dict[datetime.date, Refused]]:
        """The itinerary's key for each date on which the order may run, and why it may not on its other dates."""
        calendar, rider = self._calendar.current, self._riders.get(itineraries[entry.usual].rider_id)
        keys, barred = {}, {}
        for date in entry.order.dates(since):
            refusal = refusal_of(calendar, date, itineraries[entry.key_on(date)].legs)
            if rider and (reason := rider.why_not_eligible(date)):
                refusal = Refused(reason, cause="not_eligible")
            elif not refusal and calendar.is_holiday(date) and not (entry.order.on_holidays or date in entry.changed):
                refusal = Refused(f"{date} is a holiday.", cause="holiday")
            if refusal:
                barred[date] = refusal
            else:
                keys[date] = entry.key_on(date)
        return keys, barred

    def follow_service(self) -> None:
        """Fit the masters to a service that may have changed, so that the dates which have lost room are known."""
        with self._lock:
            if self.store.contents.entries and self._planned_under is not self._desk.service:
                service = self._desk.service
                self.promises.change({}, AUTHOR)
                self._planned_under = service

    def follow_calendar(self, author: str) -> list[str]:
        with self._lock:
            contents, tomorrow = self.store.contents, self._desk.today() + ONE_DAY
            entries = list(contents.entries.values())
            requests = {one.number: (tomorrow, self.dates(one, tomorrow, contents.itineraries)[0]) for one in entries}
            if requests:
                self.promises.change(requests, author)
            return self._warnings(entries)

    def follow_riders(self, riders: Sequence[Rider], author: str) -> list[str]:
        """An order takes its rider's aid, attendant, places and eligibility as they now stand."""
        with self._lock:
            entries, warnings = self.of_riders(rider.rider_id for rider in riders), []
            for entry in entries:
                try:
                    self.put(entry.order_id, entry.order, author)
                except (DeskError, InputError) as error:
                    warnings.append(f"Standing order {entry.order_id} is left as it was. {error}")
            return warnings + self._warnings(entries)

    def export(self, rider_id: str) -> object:
        orders = {entry.order_id: entry.order for entry in self.of_riders([rider_id])}
        history = self.history(rider_id)
        return {"orders": orders, "history": history} if orders or history else None

    def erase(self, rider_id: str) -> None:
        with self._lock:
            self.promises.erase(rider_id, lambda connection: self._audit.erase(connection, rider_id))

    def _read(self, order_id: str, order: StandingOrder) -> tuple[Entry, dict[str, Itinerary]]:
        number, service = self.store.number(order_id), self._desk.service
        usual = itinerary_of(number, order_id, order.trips, self._riders, service)
        itineraries, changed, known = {usual.key: usual}, {}, {*COLUMNS, *service.bookings.printed, *CONTACT_FIELDS}
        for change in (change for change in order.changes if change.trips):
            rows = [{"rider_id": usual.rider_id} | row for row in change.trips]
            own = itinerary_of(number, order_id, rows, self._riders, service)
            require(own.rider_id == usual.rider_id, f"the trips of {change.date} are another rider's")
            itineraries[own.key], changed[change.date] = own, own.key
        return Entry(number, order_id, order.with_only(known), usual.key, changed), itineraries

    def _warnings(self, entries: Iterable[Entry]) -> list[str]:
        unmet = self.store.unmet(self._desk.today() + ONE_DAY)
        return [
            f"Standing order {entry.order_id} has no room on {counted(len(dates), 'day')}, from {min(dates)}."
            for entry in entries
            if (dates := unmet.get(entry.number))
        ]


def _difference(old: StandingOrder, new: StandingOrder) -> str:
    changed = [name for name in StandingOrder.model_fields if getattr(old, name) != getattr(new, name)]
    return f"changed {', '.join(changed).replace('changes', 'single days').replace('_', ' ')}"
