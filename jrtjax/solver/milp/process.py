"""Runs the stages in a subprocess, which can be killed on time: HiGHS may overrun its time limit."""

import io
import json
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterable, Mapping

import numpy as np
from numpy.typing import NDArray

from jrtjax.solver.milp import stages as milp_stages

POLL_SECONDS = 0.05


def solve_apart(arrays: Mapping[str, NDArray], report: milp_stages.Report, stopped: Callable[[], bool]) -> None:
    """As `solve_in_stages`. If the process fails, what it has reported stands."""
    packed = io.BytesIO()
    np.savez(packed, allow_pickle=False, **arrays)
    with tempfile.TemporaryFile() as given:
        given.write(packed.getbuffer())
        given.seek(0)
        command = [sys.executable, "-P", milp_stages.__file__]
        with subprocess.Popen(command, stdin=given, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
            reader = threading.Thread(target=_relay, args=(process.stdout, report))
            reader.start()
            try:
                while reader.is_alive() and not stopped():
                    reader.join(POLL_SECONDS)
            finally:
                process.kill()
                reader.join()


def _relay(lines: Iterable[bytes], report: milp_stages.Report) -> None:
    for line in lines:
        # The last line may have been cut short.
        if line.startswith(b"[") and line.endswith(b"\n"):
            report(*json.loads(line))
