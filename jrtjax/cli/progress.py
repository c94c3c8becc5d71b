"""A solve's progress on stderr: one live line on a terminal, a few plain lines in a log."""

import shutil
import sys
import threading
import time
from contextlib import suppress
from typing import Self

from jrtjax.api.result import Progress
from jrtjax.files.outputs.wording import money

_TICK = 0.2


class ProgressLine:
    """Pass it as `progress`, inside a `with` block. It writes from its own thread, so the solver never waits for it."""

    def __init__(self) -> None:
        self._live = sys.stderr.isatty()
        self._began = time.monotonic()
        self._latest: tuple[Progress, float] | None = None
        self._logged = ""
        self._width = 0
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
                self._overwrite("")

    def _show(self, progress: Progress, heard: float) -> None:
        now = time.monotonic()
        elapsed, left = now - self._began, max(0.0, progress.seconds_left - (now - heard))
        standing = _standing(progress)
        line = f"{standing}, {left:.0f} s left"
        if self._live:
            self._overwrite(line)
        elif elapsed >= self._next_log and self._logged != standing:
            print(line, file=sys.stderr, flush=True)
            self._logged = standing
            self._next_log = 1.25 * elapsed + 1

    def _overwrite(self, line: str) -> None:
        """With spaces, since the Windows console may show an escape code as text. A line that wrapped would stay."""
        line = line[: shutil.get_terminal_size().columns - 1]
        print(f"\r{line:{self._width}}\r{line}" if len(line) < self._width else f"\r{line}", end="", file=sys.stderr)
        sys.stderr.flush()
        self._width = len(line)


def _standing(progress: Progress) -> str:
    words = f"served {progress.served:,} of {progress.trips:,}, bound {progress.upper_bound:,}"
    if progress.operating_cost is not None:
        words += f", cost {money(progress.operating_cost)}"
        if progress.cost_lower_bound:
            words += f", at least {money(progress.cost_lower_bound)}"
    return words
