"""Between calls, the schedule is made shorter and cheaper, so that later callers find room."""

import threading
from collections.abc import Callable
from weakref import WeakKeyDictionary

from jrtjax.problem.words import counted
from jrtjax.server.days.open_day import OpenDay
from jrtjax.server.days.turns import UNHURRIED
from jrtjax.server.log import log_failure
from jrtjax.server.scheduling.fitting import Fitting

# The seconds of each round after a call. Then the schedule rests, so that it does not shift under a scheduler's hands.
ROUNDS = (0.2, 0.5, 1.5, 4.0)


class Improver:
    """One thread for all days. It takes a day's turn like anybody else, and gives it up when somebody comes."""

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
        while day := self._next_day():
            try:
                with day.turn(arrived=UNHURRIED):
                    self._round(day)
            except Exception as error:
                log_failure("improving a schedule", error)
                self.leave(day)

    def _next_day(self) -> OpenDay | None:
        with self._changed:
            self._changed.wait_for(lambda: self._rounds or self._closed)
            return None if self._closed else max(self._rounds, key=lambda day: len(self._rounds[day]))

    def _round(self, day: OpenDay) -> None:
        (revision, workday), rounds = day.current, self._rounds.get(day)
        if not rounds or workday.state.now is not None or not workday.carriers:
            self.leave(day)
            return
        if len(day.turns) > 1:
            return
        fitting = Fitting(workday, workday.carriers, seed=revision * len(ROUNDS) + len(rounds))
        better = fitting.improve(rounds.pop(0), lambda: len(day.turns) > 1 or self._closed)
        if better and not day.turns.editor_waits and self.works_on(day):
            new = fitting.result()
            moved = len(new.carriers.items() - workday.carriers.items())
            day.commit(new, "improve", f"Improved the schedule: {counted(moved, 'trip')} changed runs", undoable=False)
