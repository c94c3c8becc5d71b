"""Small jobs for the executors' tests, in a module that a worker imports quickly."""

import os
import signal
import time
from pathlib import Path

import numpy as np


def square(number):
    print("chatter on stdout must not reach the replies")
    if number == "raise":
        raise ValueError("no such number")
    if number == "die":
        os.kill(os.getpid(), signal.SIGKILL)
    return {"square": np.array(number**2)}


def square_or_hang(job):
    """The first worker to take a job with a marker writes its process id there, and never finishes."""
    number, marker = job
    if marker and not Path(marker).exists():
        Path(marker + ".new").write_text(str(os.getpid()))
        os.replace(marker + ".new", marker)
        time.sleep(600)
    return {"square": np.array(number**2)}


def wait_for(condition):
    for _ in range(2400):
        if condition():
            return
        time.sleep(0.05)
    raise AssertionError("waited in vain")
