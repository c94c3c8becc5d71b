"""Promising standing orders on their dates: by master schedules until a day has begun, and then directly."""

import datetime
import sqlite3
import threading
from collections.abc import Callable, Mapping
from dataclasses import replace

from jrtjax.operations.events import Edit, StartFromMaster
from jrtjax.operations.log import patch_between
from jrtjax.problem.errors import InputError
from jrtjax.server.days.desk import Desk
from jrtjax.server.days.open_day import OpenDay
from jrtjax.server.errors import DeskError
from jrtjax.server.standing_orders.begun_days import bookings_by_order, events_towards, key_held
from jrtjax.server.standing_orders.itinerary import Itinerary, number_of
from jrtjax.server.standing_orders.masters import Master, opened, starting_state
from jrtjax.server.standing_orders.planning import Planner, Rules, promised
from jrtjax.server.standing_orders.store import Claim, Claims, Contents, Entry, OrderStore
from jrtjax.server.store.services import fingerprint_of

AUTHOR = "(standing orders)"
ONE_DAY = datetime.timedelta(days=1)
# By the order's number: the first date that a change reaches, and the itinerary's key for each date from then on.
Requests = Mapping[int, tuple[datetime.date, Mapping[datetime.date, str]]]


class Promises:
    """The lock is never held while a day is opened or changed, since opening a day takes it."""

    def __init__(self, desk: Desk, store: OrderStore) -> None:
        self._desk, self._store, self._lock = desk, store, threading.Lock()

    def change(
        self,
        requests: Requests,
        author: str,
        entries: dict[str, Entry] | None = None,
        itineraries: Mapping[str, Itinerary] | None = None,
        record: Callable[[sqlite3.Connection], None] = lambda connection: None,
    ) -> None:
        """Store the entries and what they ask for, and then promise it. `record` adds to the first transaction.

        If this is cut short, the days that it did not reach show as having no room, and asking again reaches them.
        """
        today = self._desk.today()
        with self._lock:
            contents, old = self._store.contents, self._store.claims(datetime.date.min)
            # A day that runs past midnight is still open on the next date.
            new = _requested({date: own for date, own in old.items() if date >= today - ONE_DAY}, requests)
            stored = set(map(datetime.date.fromisoformat, self._desk.store.days(str(today - ONE_DAY), "9")))
            begun = {today - ONE_DAY, today, *stored, *(day.date for day in self._desk.open_days())}
            contents = Contents(
                contents.entries if entries is None else entries,
                contents.itineraries | dict(itineraries or {}),
                contents.masters,
            )
            planner = self._planner(contents)
            ahead = {
                date: {n: one for n, one in own.items() if one.wanted} for date, own in new.items() if date not in begun
            }
            new |= planner.plan(ahead, requests.keys())
            masters = planner.in_use({date: own for date, own in new.items() if date not in stored})
            with self._store.changing(_tidied(replace(contents, masters=masters), new), old, new) as connection:
                record(connection)
        for date in sorted(new.keys() & begun):
            for number in sorted(requests.keys() & new[date].keys()):
                if date >= requests[number][0] and new[date][number].wanted != new[date][number].promised:
                    self._change_day(date, number, new[date][number], author)

    def start(self, day: OpenDay) -> None:
        """Give a day that has not begun its standing trips."""
        if day.date is None or day.current.revision or not self._store.contents.itineraries:
            return
        with self._lock:
            old = self._store.claims(day.date, day.date)
            if not promised(old.get(day.date, {})):
                return
            planner = self._planner(self._store.contents)
            claims = planner.plan(old, ())[day.date]
            master = planner.covering(day.date, promised(claims))
            workday = opened(master, day.service, fingerprint_of(day.service))
            workday, lost = planner.fitter.fitted(workday, set(promised(claims).values()))
            claims |= {number_of(key): Claim(claims[number_of(key)].wanted, "", why) for key, why in lost.items()}
            if (contents := replace(self._store.contents, masters=planner.masters)) != self._store.contents or lost:
                with self._store.changing(contents, old, {day.date: claims}):
                    pass
        if workday.state.bookings:
            patch = patch_between(day.current.workday.state, starting_state(workday, contents.itineraries))
            day.submit(StartFromMaster(patch), AUTHOR, undoable=False)

    def reprint(self, itinerary: Itinerary, author: str) -> None:
        """Give the itinerary's trips on stored days, from tomorrow on, its present name, phone and notes."""
        tomorrow = str(self._desk.today() + ONE_DAY)
        for name in (name for name in self._desk.days_of_rider(itinerary.rider_id) if tomorrow <= name < "9"):
            day = self._desk.day(name)
            bookings = day.current.workday.state.bookings
            held = [
                (one.trip, leg.printed) for leg in itinerary.legs if (one := bookings.get(leg.trip_id)) and one.active
            ]
            if edits := [Edit(replace(trip, printed=printed)) for trip, printed in held if trip.printed != printed]:
                day.submit(edits, author, undoable=False)

    def erase(self, rider_id: str, record: Callable[[sqlite3.Connection], None]) -> None:
        """Remove a rider's orders and itineraries, from the masters too. Days that have begun are left as they are."""
        with self._lock:
            contents, old = self._store.contents, self._store.claims(datetime.date.min)
            others = {key for key, one in contents.itineraries.items() if one.rider_id != rider_id}
            new = {
                date: {
                    number: claim if claim.promised in others else claim._replace(promised="")
                    for number, claim in own.items()
                    if (claim.wanted or claim.promised) in others
                }
                for date, own in old.items()
            }
            fitter, masters = self._planner(contents).fitter, []
            for master in contents.masters:
                if master.runs.keys() <= others:
                    masters.append(master)
                    continue
                service = self._desk.services[master.service]
                workday, _ = fitter.fitted(opened(master, service, master.service), others & master.runs.keys())
                masters.append(Master.of(workday, master.weekday, master.service))
            entries = {order_id: entry for order_id, entry in contents.entries.items() if entry.usual in others}
            with self._store.changing(
                _tidied(Contents(entries, contents.itineraries, masters), new), old, new
            ) as connection:
                record(connection)

    def _change_day(self, date: datetime.date, number: int, claim: Claim, author: str) -> None:
        day, contents = self._desk.day(str(date)), self._store.contents
        order_id = contents.itineraries[claim.wanted or claim.promised].order_id
        entry, workday = contents.entries.get(order_id), day.current.workday
        own = bookings_by_order(workday).get(order_id, {})
        runs = (
            run for master in reversed(contents.masters) for key, run in master.runs.items() if number_of(key) == number
        )
        for_this_day = bool(entry and date in entry.changed)
        events = events_towards(workday, own, contents.itineraries.get(claim.wanted), next(runs, ""), for_this_day)
        outcome = {number: Claim(claim.wanted, claim.wanted)} if claim.wanted else {}
        try:
            if events:
                day.submit(events, author, undoable=False)
        except (DeskError, InputError) as refusal:
            if getattr(refusal, "status", 0) >= 500:
                raise
            outcome = {number: Claim(claim.wanted, key_held(own), str(refusal))}
        with self._lock, self._store.changing(self._store.contents, {date: {number: claim}}, {date: outcome}):
            pass

    def _planner(self, contents: Contents) -> Planner:
        by_date: dict[datetime.date, Rules] = {}
        known: list[Rules] = []

        def rules_on(date: datetime.date) -> Rules:
            if date not in by_date:
                service = self._desk.service_on(str(date))
                if all(service != rules.service for rules in known):
                    known.append(Rules(service, fingerprint_of(service)))
                    self._desk.services.keep(*known[-1])
                by_date[date] = next(rules for rules in known if rules.service == service)
            return by_date[date]

        return Planner(contents.masters, contents.itineraries, rules_on)


def _requested(claims: Claims, requests: Requests) -> Claims:
    """The claims with what the orders now want. What they have been promised stays as it is."""
    claims = {date: dict(own) for date, own in claims.items()}
    for number, (since, keys) in requests.items():
        for date in keys.keys() | {date for date, own in claims.items() if date >= since and number in own}:
            own = claims.setdefault(date, {})
            own[number] = own.get(number, Claim(""))._replace(wanted=keys.get(date, ""))
            if not (own[number].wanted or own[number].promised):
                del own[number]
    return claims


def _tidied(contents: Contents, claims: Claims) -> Contents:
    """Without the itineraries that nothing refers to."""
    used = {key for own in claims.values() for claim in own.values() for key in claim[:2]}
    used |= {key for entry in contents.entries.values() for key in (entry.usual, *entry.changed.values())}
    return replace(contents, itineraries={key: one for key, one in contents.itineraries.items() if key in used})
