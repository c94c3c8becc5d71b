"""Summarises each day once it is past, so that a report on a year has only today and edited days left to read."""

import datetime
import threading
import time

from jrtjax.operations.workday import Workday
from jrtjax.server.days.desk import Desk
from jrtjax.server.log import log_failure
from jrtjax.server.reports.day_summary import SUMMARY_KIND, DaySummary, summarise

FIRST_ROUND_SECONDS, ROUND_SECONDS = 5, 900
# Reading a day takes the interpreter from callers, so it waits for them, though not for ever.
MOST_WAIT_SECONDS = 0.5
# In the background it rests so many times as long as it has worked.
REST = 4


class _Closing(Exception):
    pass


class Summariser:
    def __init__(self, desk: Desk) -> None:
        self._desk, self._closing, self._working = desk, threading.Event(), threading.Lock()
        self._thread = threading.Thread(target=self._work, name="summariser", daemon=True)
        self._thread.start()

    def summaries(self, first: str, last: str) -> dict[str, DaySummary]:
        """One call at a time, so that no day is read twice."""
        with self._working:
            return self._desk.summaries(first, last, SUMMARY_KIND, self._summarise)

    def give_way(self) -> None:
        """Wait while any day is being changed."""
        deadline = time.monotonic() + MOST_WAIT_SECONDS
        while any(day.turns for day in self._desk.open_days()) and time.monotonic() < deadline:
            time.sleep(0.01)

    def close(self) -> None:
        self._closing.set()
        self._thread.join()

    def _summarise(self, date: str, workday: Workday) -> DaySummary:
        if self._closing.is_set():
            raise _Closing
        self.give_way()
        return summarise(date, workday)

    def _work(self) -> None:
        seconds = FIRST_ROUND_SECONDS
        while not self._closing.wait(seconds):
            seconds, yesterday = ROUND_SECONDS, str(self._desk.today() - datetime.timedelta(days=1))
            # One day at a time and the latest first, so that a day that cannot be read holds up no other.
            for date in reversed(self._desk.store.days("", yesterday)):
                began = time.thread_time()
                try:
                    self.summaries(date, date)
                except _Closing:
                    return
                except Exception as error:
                    log_failure("summarising a day", error)
                self._closing.wait(REST * (time.thread_time() - began))
