"""Deciding, by master schedules, which itineraries the dates that have not begun can be promised."""

import datetime
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from jrtjax.operations.workday import Workday
from jrtjax.problem.service import Service
from jrtjax.server.standing_orders.itinerary import Itinerary, number_of
from jrtjax.server.standing_orders.masters import Fitter, Master, opened
from jrtjax.server.standing_orders.store import Claim, Claims

# The itineraries of a date, as keys by the order's number.
_Keys = dict[int, str]


class Rules(NamedTuple):
    service: Service
    fingerprint: str


class Planner:
    """Works on a copy of `masters`, with the newest last, and adds to it.

    Two inferences spare most searches. If a set of itineraries fits, so does every subset. If no room was found for
    a set, none is sought for a superset.
    """

    def __init__(
        self,
        masters: Collection[Master],
        itineraries: Mapping[str, Itinerary],
        rules_on: Callable[[datetime.date], Rules],
    ) -> None:
        self.masters, self._rules_on = list(masters), rules_on
        usual_runs = {number_of(key): run for master in masters for key, run in master.runs.items()}
        self.fitter = Fitter(itineraries, usual_runs)
        # By weekday and service: each set of keys that did not fit, and why.
        self._refused: dict[tuple[int, str], list[tuple[set[str], str]]] = defaultdict(list)

    def covering(self, date: datetime.date, keys: _Keys) -> Master | None:
        wanted, kind = set(keys.values()), self._kind(date)
        return next((master for master in reversed(self.masters) if master.covers(wanted, *kind)), None)

    def plan(self, claims: Claims, asking: Collection[int]) -> Claims:
        """The claims after the orders in `asking` have asked for what they want. Each date then has a master.

        A promise is lost only if the date's service has changed and it no longer fits.
        """
        wanted = {date: {n: own[n].wanted for n in asking if n in own} for date, own in claims.items()}
        targets = {date: promised(own) | wanted[date] for date, own in claims.items()}
        uncovered = [date for date in sorted(claims) if targets[date] and not self.covering(date, targets[date])]
        groups: dict[object, list[datetime.date]] = defaultdict(list)
        for date in uncovered:
            groups[self._kind(date)].append(date)
        planned = {}
        for kind, dates in groups.items():
            self._share_masters(dates, {date: keys for date, keys in targets.items() if self._kind(date) == kind})
            for date in _bisecting(sorted(dates, key=lambda date: len(targets[date]))):
                if not self.covering(date, targets[date]):
                    planned[date] = self._plan_alone(date, claims[date], wanted[date])
        granted = {date: own | {n: Claim(key, key) for n, key in wanted[date].items()} for date, own in claims.items()}
        return granted | planned

    def in_use(self, claims: Claims) -> list[Master]:
        """The masters that some date would start from."""
        used = {self._nearest(date, promised(own)) for date, own in claims.items() if promised(own)}
        return [master for master in self.masters if master in used]

    def _kind(self, date: datetime.date) -> tuple[int, str]:
        return date.weekday(), self._rules_on(date).fingerprint

    def _nearest(self, date: datetime.date, keys: _Keys) -> Master | None:
        """The master that covers the itineraries, or else the one of this weekday that has most of them."""
        own = [master for master in reversed(self.masters) if master.weekday == date.weekday()]
        wanted = set(keys.values())
        return self.covering(date, keys) or max(own, key=lambda one: len(wanted & one.runs.keys()), default=None)

    def _share_masters(self, uncovered: list[datetime.date], targets: dict[datetime.date, _Keys]) -> None:
        """Try to serve many dates with one master, which holds every itinerary that any of them has."""
        while uncovered:
            first = uncovered[0]
            union, members = dict(targets[first]), []
            for date, keys in targets.items():
                # Two itineraries of one order would compete for the same rider.
                if all(union.get(number, key) == key for number, key in keys.items()):
                    union |= keys
                    members.append(date)
            start = opened(self._nearest(first, union), *self._rules_on(first))
            workday, refusals = self.fitter.fitted(start, set(union.values()), give_up=True)
            if refusals:
                self._refused[self._kind(first)].append((set(union.values()), min(refusals.values())))
            else:
                self.masters.append(Master.of(workday, *self._kind(first)))
            uncovered = [date for date in uncovered if date not in members]

    def _plan_alone(self, date: datetime.date, claims: dict[int, Claim], wanted: _Keys) -> dict[int, Claim]:
        """With the date's own itineraries only. An order whose new itinerary is refused keeps its old one."""
        claims, workday, refused = dict(claims), None, self._refused[self._kind(date)]
        if promised(claims) and not self.covering(date, promised(claims)):
            keys = set(promised(claims).values())
            workday, lost = self.fitter.fitted(self._start(date, claims), keys)
            if lost:
                # Mending a master ignores the orders' age, so booking them afresh wins a tie.
                afresh = self.fitter.fitted(opened(None, *self._rules_on(date)), keys)
                workday, lost = min(afresh, (workday, lost), key=lambda attempt: len(attempt[1]))
            claims |= {number_of(key): Claim(claims[number_of(key)].wanted, "", why) for key, why in lost.items()}
        for number, key in sorted(wanted.items()):
            if key == claims[number].promised:
                continue
            keys = set((promised(claims) | {number: key}).values())
            reason = next((why for fewer, why in refused if fewer <= keys), "")
            if not reason:
                changed, refusals = self.fitter.fitted(workday or self._start(date, claims), keys, give_up=True)
                if not refusals:
                    workday, claims[number] = changed, Claim(key, key)
                    continue
                refused.append((keys, reason := min(refusals.values())))
            claims[number] = claims[number]._replace(refusal=reason)
        if workday and promised(claims) and not self.covering(date, promised(claims)):
            self.masters.append(Master.of(workday, *self._kind(date)))
        return claims

    def _start(self, date: datetime.date, claims: dict[int, Claim]) -> Workday:
        return opened(self._nearest(date, promised(claims)), *self._rules_on(date))


def promised(claims: dict[int, Claim]) -> _Keys:
    return {number: claim.promised for number, claim in claims.items() if claim.promised}


def _bisecting(dates: Sequence[datetime.date]) -> Iterator[datetime.date]:
    """The middle one first, and then each half in the same way, as a binary search would meet them."""
    if dates:
        middle = len(dates) // 2
        yield dates[middle]
        yield from _bisecting(dates[middle + 1 :])
        yield from _bisecting(dates[:middle])
