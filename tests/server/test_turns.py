"""How the time for an answer is shared, on a clock that stands still."""

import threading
import time
from types import SimpleNamespace

import pytest

from jrtjax.server.days import turns


@pytest.mark.parametrize(("arrivals", "seconds"), [([], 1), ([100, 100, 100], 1 / 4), ([99.5], 1 / 4)])
def test_a_turn_leaves_equal_time_for_the_turns_that_must_follow(monkeypatch, arrivals, seconds):
    monkeypatch.setattr(turns, "time", SimpleNamespace(monotonic=lambda: 100.0))
    monkeypatch.setattr(turns, "ANSWER_SECONDS", 1)
    queue = turns.Turns()

    def wait(arrived):
        with queue.taken(arrived):
            pass

    with queue.taken():
        for arrived in arrivals:
            threading.Thread(target=wait, args=[arrived]).start()
        while len(queue) <= len(arrivals):
            time.sleep(0.001)
        assert queue.seconds_left() == pytest.approx(seconds)
