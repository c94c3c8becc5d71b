"""A solve on a thread of its own. It takes the day's turn only to store its schedule."""

import threading

from jrtjax.api.result import Progress
from jrtjax.problem.errors import JrtjaxError
from jrtjax.problem.words import counted
from jrtjax.server.days.open_day import OpenDay, Version
from jrtjax.server.log import log_failure
from jrtjax.server.scheduling.planning import settled, solved


class Solving:
    """`outcome` is a sentence, once it is over."""

    def __init__(self, day: OpenDay, seconds: float, author: str) -> None:
        self.day, self.name, self.seconds, self._author = day, day.name, seconds, author
        self.progress: Progress | None = None
        self.outcome: str | None = None
        self._stop, self._keep = threading.Event(), True
        self._thread = threading.Thread(target=self._work, args=(day.current,), name="solve", daemon=True)
        self._thread.start()

    def stop(self, keep: bool = True) -> None:
        """End it, and wait until the best schedule so far is stored, if that is to be kept."""
        self._keep = self._keep and keep
        self._stop.set()
        self._thread.join()

    def _work(self, start: Version) -> None:
        try:
            self.outcome = self._solve(start)
        except JrtjaxError as error:
            self.outcome = str(error)
        except KeyboardInterrupt:
            self.outcome = "Stopped before there was a schedule."
        except Exception as error:
            log_failure("a solve", error)
            self.outcome = "The solve failed, through a fault in jrtjax. The schedule stays as it was."

    def _solve(self, start: Version) -> str:
        new = solved(start.workday, self.seconds, self._stop, lambda progress: setattr(self, "progress", progress))
        if not self._keep:
            return "Abandoned."
        with self.day.turn() as current:
            new = settled(start.workday, new, current)
            summary = (
                f"Planned the day: {new.state.schedule.served:,} of {counted(len(new.state.trips), 'trip')} served"
            )
            self.day.commit(new, "plan", summary)
        return f"{summary}."
