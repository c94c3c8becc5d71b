"""The child process of `LocalExecutor`: jobs on stdin, results on stdout."""

import os
import pickle
import sys
import threading
from queue import SimpleQueue
from typing import Any

from jrtjax.jobs.outcome import attempt


def _listen(requests: SimpleQueue[tuple[str, bytes]]) -> None:
    """The pipe closes when the parent ends, however it ends. Then a running job is of no use to anyone."""
    try:
        while True:
            requests.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _perform(request: bytes) -> Any:
    work, job = pickle.loads(request)
    return work(job)


def _serve() -> None:
    # Whatever a library prints goes to stderr, and not into the replies.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    requests: SimpleQueue[tuple[str, bytes]] = SimpleQueue()
    threading.Thread(target=_listen, args=(requests,), daemon=True).start()
    while True:
        pickle.dump(attempt(_perform, *requests.get()), replies)
        replies.flush()


if __name__ == "__main__":
    _serve()
