"""The child process of `LocalExecutor`: jobs on stdin, results on stdout."""

import os
import pickle
import threading
from queue import SimpleQueue
from typing import BinaryIO

from jrtjax.jobs.outcome import attempt_pickled


def _listen(pipe: BinaryIO, requests: SimpleQueue[tuple[str, bytes]]) -> None:
    """The pipe closes when the parent ends, however it ends. Then a running job is of no use to anyone."""
    try:
        while True:
            requests.put(pickle.load(pipe))
    finally:
        os._exit(0)


def _serve() -> None:
    # Whatever a library prints goes to stderr, and not into the replies.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    # On Windows, a library that touches stdin as it loads would wait for the thread that is reading it.
    pipe = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    requests: SimpleQueue[tuple[str, bytes]] = SimpleQueue()
    threading.Thread(target=_listen, args=(pipe, requests), daemon=True).start()
    while True:
        pickle.dump(attempt_pickled(*requests.get()), replies)
        replies.flush()


if __name__ == "__main__":
    _serve()
