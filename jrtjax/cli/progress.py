"""A solve's progress on stderr: one live line on a terminal, a few plain lines in a log."""

import sys
import threading
import time
from contextlib import suppress
from typing import Self

from jrtjax.api.result import Progress

_TICK = 0.2
_WIPE = "\r\x1b[K"


class ProgressLine:
    """Pass it as `progress`, inside a `with` block. It writes from its own thread, so the solver never waits for it."""

    def __init__(self) -> None:
        self._live = sys.stderr.isatty()
        self._began = time.monotonic()
        self._latest: tuple[Progress, float] | None = None
        self._logged: tuple[int, int] | None = None
        self._next_log = 0.0
        self._done = threading.Event()
        self._writer = threading.Thread(target=self._keep_showing, daemon=True)

    def __call__(self, progress: Progress) -> None:
        self._latest = progress, time.monotonic()

    def __enter__(self) -> Self:
        self._writer.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._writer.join()

    def _keep_showing(self) -> None:
        # A closed stderr is no reason to lose the schedule.
        with suppress(OSError):
            while not self._done.wait(_TICK):
                if self._latest:
                    self._show(*self._latest)
            if self._live:
                print(_WIPE, end="", file=sys.stderr, flush=True)

    def _show(self, progress: Progress, heard: float) -> None:
        now = time.monotonic()
        elapsed, left = now - self._began, max(0.0, progress.seconds_left - (now - heard))
        line = f"served {progress.served:,} of {progress.trips:,}, bound {progress.upper_bound:,}, {left:.0f} s left"
        if self._live:
            print(_WIPE + line, end="", file=sys.stderr, flush=True)
        elif elapsed >= self._next_log and self._logged != (progress.served, progress.upper_bound):
            print(line, file=sys.stderr, flush=True)
            self._logged = progress.served, progress.upper_bound
            self._next_log = 1.25 * elapsed + 1
