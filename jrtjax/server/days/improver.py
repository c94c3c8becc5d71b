"""Between calls, the schedule is made shorter and cheaper, so that later callers find room."""

import threading
from collections.abc import Callable
from contextlib import suppress
from weakref import WeakKeyDictionary

from jrtjax.operations.planning import improved
from jrtjax.server.days.open_day import OpenDay
from jrtjax.server.errors import Refused
from jrtjax.server.log import log_failure

# The seconds of each round after a call. Then the schedule rests, so that it does not shift under a scheduler's hands.
ROUNDS = (0.2, 0.5, 1.5, 4.0)
# Preparing a large day's search slows every request, so it waits for a lull: so many seconds for each further trip.
SMALL_DAY, LULL_PER_TRIP = 300, 0.003
HOUSEKEEPING_SECONDS = 60


class Improver:
    """One thread for all days. It searches without a day's turn, and stops as soon as somebody else wants that.

    It keeps no day in memory, and calls `when_idle` now and then while it has nothing to do.
    """

    def __init__(self, when_idle: Callable[[], None]) -> None:
        self._when_idle = when_idle
        self._rounds: WeakKeyDictionary[OpenDay, list[float]] = WeakKeyDictionary()
        self._changed = threading.Condition()
        self._closed = False
        self._thread = threading.Thread(target=self._work, name="improver", daemon=True)
        self._thread.start()

    def start(self, day: OpenDay) -> None:
        with self._changed:
            self._rounds[day] = list(ROUNDS)
            self._changed.notify()

    def leave(self, day: OpenDay) -> None:
        with self._changed:
            self._rounds.pop(day, None)

    def works_on(self, day: OpenDay) -> bool:
        return day in self._rounds

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify()
        self._thread.join()

    def _work(self) -> None:
        while not self._closed:
            if not self._worked_once():
                self._when_idle()

    def _worked_once(self) -> bool:
        with self._changed:
            self._changed.wait_for(lambda: self._rounds or self._closed, HOUSEKEEPING_SECONDS)
            day, rounds = max(self._rounds.items(), key=lambda item: len(item[1]), default=(None, []))
            if day is None or self._closed:
                return False
            if not rounds:
                del self._rounds[day]
                return True
        try:
            self._round(day, rounds)
        except Exception as error:
            log_failure("improving a schedule", error)
            self.leave(day)
        return True

    def _round(self, day: OpenDay, rounds: list[float]) -> None:
        with day.turn():
            # Those who were in the queue have been answered now.
            revision, workday = day.current

        def interrupted() -> bool:
            return bool(day.turns) or day.current.revision != revision or self._closed or not self.works_on(day)

        if len(rounds) == len(ROUNDS):
            with self._changed:
                self._changed.wait_for(interrupted, LULL_PER_TRIP * (len(workday.state.bookings) - SMALL_DAY))
        seconds, seed = rounds.pop(0), revision * len(ROUNDS) + len(rounds)
        better = None if interrupted() else improved(workday, day.now(), seconds, interrupted, seed)
        if better is not None:
            with day.turn(), suppress(Refused):
                if day.current.revision == revision and self.works_on(day):
                    day.record(day.tried(better, ""), action="improve", undoable=False)
