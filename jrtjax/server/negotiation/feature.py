"""Finds each day's sample of demand, when a flexible caller first needs it."""

import datetime
from collections.abc import Sequence
from functools import lru_cache, partial

from fastapi import FastAPI

from jrtjax.operations.negotiation.choice import TimeChooser
from jrtjax.operations.negotiation.demand import RECENT_WEEKS, trips_asked, typical_day
from jrtjax.problem.trips import Trip
from jrtjax.server.days.desk import DAYS_IN_MEMORY, SAMPLE, Desk
from jrtjax.server.days.open_day import OpenDay


def install(desk: Desk, app: FastAPI) -> None:
    @lru_cache(DAYS_IN_MEMORY)
    def stored_sample(date: datetime.date, revisions: tuple[tuple[str, int], ...]) -> Sequence[Trip]:
        stored = (found for name, _ in revisions for found in desk.stored_days(name, name))
        return typical_day({name: trips_asked(workday) for name, _, workday in stored}, date)

    def sample(day: OpenDay) -> Sequence[Trip]:
        if day.name == SAMPLE:
            return ()
        date = datetime.date.fromisoformat(day.name)
        return typical_day(desk.history, date) if desk.history else stored_sample(date, _earlier_days(desk, date))

    desk.time_chooser = lambda day: TimeChooser(partial(sample, day))


def _earlier_days(desk: Desk, date: datetime.date) -> tuple[tuple[str, int], ...]:
    """The names and revisions of the stored days on this weekday in recent weeks, or else of the latest few."""
    heads = {name: head for name, head in desk.store.heads("0", date.isoformat()).items() if name != date.isoformat()}
    alike = [name for name in sorted(heads) if datetime.date.fromisoformat(name).weekday() == date.weekday()]
    return tuple((name, heads[name].revision) for name in (alike or sorted(heads))[-RECENT_WEEKS:])
