"""Bringing a GTFS-Flex feed's area, hours and holidays into the calendar."""

from collections import Counter

from jrtjax.files.gtfs.flex import FlexService, Hours
from jrtjax.problem.clock import HOUR, format_clock
from jrtjax.server.calendar.record import Calendar, DayKind, DayRules, Span, SpecialDate
from jrtjax.server.fields import WEEKDAYS

_ALL_DAY = ((0, 24 * HOUR),)


def with_feed(calendar: Calendar, flex: FlexService) -> Calendar:
    """Rosters stay, as do the hours, the area and the special dates that the feed says nothing about."""
    week = []
    for weekday, hours in enumerate(flex.week):
        old = calendar.weekly_rules(weekday)
        week.append(DayRules(closed=hours is None, hours=_spans(hours) or old.hours, roster=old.roster))
    usual = Counter(week[:5]).most_common(1)[0][0]
    days: dict[DayKind, DayRules] = {"weekday": usual}
    days |= {WEEKDAYS[weekday]: rules for weekday, rules in enumerate(week) if weekday >= 5 or rules != usual}
    if "holiday" in calendar.days:
        days["holiday"] = calendar.days["holiday"]
    dates = {special.date: special for special in calendar.dates}
    for one in flex.special_dates:
        # A date needs hours of its own to be open on a weekday that is closed.
        spans = _spans(_ALL_DAY if one.hours == () else one.hours)
        dates[one.date] = SpecialDate(
            date=one.date, name=one.name[:200], holiday=one.holiday, closed=one.hours is None, hours=spans
        )
    return Calendar(days=days, dates=tuple(dates[date] for date in sorted(dates)), area=flex.area or calendar.area)


def _spans(hours: Hours) -> tuple[Span, ...]:
    return tuple(Span(start=format_clock(start), end=format_clock(end)) for start, end in hours or ())
