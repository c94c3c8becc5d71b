"""The dates of an order. March 2026 begins on a Sunday."""

import datetime

import pytest

from jrtjax.server.standing_orders.order import StandingOrder

MARCH = {"trips": [{}], "weekdays": ["fri", "mon"], "first": "2026-03-02", "last": "2026-03-23"}


@pytest.mark.parametrize(
    ("more", "days"),
    [
        ({}, [2, 6, 9, 13, 16, 20, 23]),
        ({"every_weeks": 2}, [2, 6, 16, 20]),
        # The weeks count from that of the first trip, which here is not that of the first date.
        ({"every_weeks": 2, "first": "2026-03-07"}, [9, 13, 23]),
        ({"suspensions": [{"first": "2026-03-06", "last": "2026-03-16"}]}, [2, 20, 23]),
        ({"changes": [{"date": "2026-03-09"}, {"date": "2026-03-10", "trips": [{}]}]}, [2, 6, 10, 13, 16, 20, 23]),
        ({"first": "2026-03-03", "last": "2026-03-05"}, []),
    ],
)
def test_an_order_recurs_between_its_first_and_last_dates(more, days):
    assert [date.day for date in StandingOrder(**MARCH | more).dates(datetime.date(2026, 3, 1))] == days
