"""A solve on a thread of its own. It takes the day's turn only to store its schedule."""

import threading

from jrtjax.api.result import Progress
from jrtjax.api.workday import solved
from jrtjax.problem.errors import JrtjaxError
from jrtjax.server.days.open_day import OpenDay
from jrtjax.server.log import log_failure

# For fitting the changes made meanwhile into the solve's schedule. Callers wait for this.
MERGING_SECONDS = 0.3


class Solving:
    """`outcome` is a sentence, once it is over."""

    def __init__(self, day: OpenDay, seconds: float, author: str) -> None:
        self.name, self.seconds, self._author = day.name, seconds, author
        self.progress: Progress | None = None
        self.outcome: str | None = None
        self._stop, self._keep = threading.Event(), True
        self._thread = threading.Thread(target=self._work, args=(day,), name="solve", daemon=True)
        self._thread.start()

    def runs_on(self, day: OpenDay) -> bool:
        return self.name == day.name and self.outcome is None

    def stop(self, keep: bool = True) -> None:
        """End it, and wait until the best schedule so far is stored, if that is to be kept."""
        self._keep = self._keep and keep
        self._stop.set()
        self._thread.join()

    def _work(self, day: OpenDay) -> None:
        try:
            self.outcome = self._solve(day)
        except JrtjaxError as error:
            self.outcome = str(error)
        except KeyboardInterrupt:
            self.outcome = "Stopped before there was a schedule."
        except Exception as error:
            log_failure("a solve", error)
            self.outcome = "The solve failed, through a fault in jrtjax. The schedule stays as it was."

    def _solve(self, day: OpenDay) -> str:
        day.follow_service()
        with day.turn() as workday:
            fingerprint = day.fingerprint
        schedule = solved(workday, day.now(), self.seconds, self._stop, lambda told: setattr(self, "progress", told))
        day.follow_service()
        with day.turn():
            if not self._keep:
                return "Abandoned."
            if day.fingerprint != fingerprint:
                return "The service changed during the solve, so its schedule was not used. Solve again."
            return f"{day.record(day.tried(schedule, self._author, seconds=MERGING_SECONDS)).summary}."
