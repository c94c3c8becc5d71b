"""How the time for an answer is shared, on a clock that stands still."""

import threading
import time
from types import SimpleNamespace

import pytest

from jrtjax.server.days import turns


@pytest.mark.parametrize(
    ("waiting", "gathering", "share"),
    [
        ([], False, 1),
        ([{"arrived": turns.UNHURRIED}], False, 1),
        ([{}, {}, {}], False, 1 / 4),
        ([{"errand": 1}, {"errand": 2}, {"errand": 3}], False, 1 / 2),
        ([{"errand": 1}, {"errand": 2}, {"errand": 3}], True, 1),
        ([{}, {"errand": 1}], True, 1 / 2),
    ],
)
def test_a_turn_leaves_equal_time_for_the_turns_that_must_follow(monkeypatch, waiting, gathering, share):
    monkeypatch.setattr(turns, "time", SimpleNamespace(monotonic=lambda: 100.0))
    line = turns.Turns()

    def wait(**ticket):
        with line.taken(**ticket):
            pass

    with line.taken(errand=0):
        for ticket in waiting:
            threading.Thread(target=wait, kwargs=ticket).start()
        while len(line) <= len(waiting):
            time.sleep(0.001)
        if gathering:
            assert line.gathered()[0] == 0
        assert line.seconds_left() == pytest.approx(share * turns.ANSWER_SECONDS)
