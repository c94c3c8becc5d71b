import pytest

from jrtjax.problem.clock import shown_clock


@pytest.mark.parametrize(
    ("minutes", "twelve", "twenty_four"),
    [(5, "12:05 AM", "00:05"), (720, "12:00 PM", "12:00"), (990, "4:30 PM", "16:30"), (1510, "1:10 AM (+1)", "25:10")],
)
def test_times_for_people(minutes, twelve, twenty_four):
    assert (shown_clock(60 * minutes + 59, 12), shown_clock(60 * minutes + 59)) == (twelve, twenty_four)
