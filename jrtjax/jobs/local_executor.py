"""Jobs on child processes of this one.

`multiprocessing` pools run the user's script again in each child, fail every job when one child is killed, and
outlive a killed parent. These workers do none of that. Pickles pass only over the pipes to our own children.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from itertools import islice
from typing import IO, Any, cast

from jrtjax.jobs.outcome import Finished


class _Worker:
    def __init__(self) -> None:
        # Its own process group keeps Ctrl-C for the parent, which decides what stops. Windows asks for one by a flag.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "jrtjax.jobs.local_worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            process_group=0,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._requests = cast(IO[bytes], self._process.stdin)
        self._replies = cast(IO[bytes], self._process.stdout)

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def call(self, name: str, request: bytes) -> Finished:
        try:
            pickle.dump((name, request), self._requests)
            self._requests.flush()
            return cast(Finished, pickle.load(self._replies))
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            self._process.kill()
            return Finished(name, failure=f"its process died with status {self._process.wait()}; was memory short?")

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        for pipe in self._requests, self._replies:
            with suppress(OSError):
                pipe.close()


class LocalExecutor:
    """Workers start when first needed and stay, so that imports and compiled code serve many jobs."""

    def __init__(self, workers: int) -> None:
        self._size = workers
        self._idle: list[_Worker] = []

    def run(self, work: Callable[[Any], Any], jobs: Iterable[tuple[str, Any]]) -> Generator[Finished]:
        waiting = iter(jobs)
        busy: dict[Future[Finished], _Worker] = {}
        with ThreadPoolExecutor(self._size) as callers:
            try:
                while True:
                    for name, job in islice(waiting, self._size - len(busy)):
                        request, worker = pickle.dumps((work, job)), self._free_worker()
                        busy[callers.submit(worker.call, name, request)] = worker
                    if not busy:
                        return
                    for future in wait(busy, return_when=FIRST_COMPLETED).done:
                        self._idle.append(busy.pop(future))
                        yield future.result()
            finally:
                for worker in busy.values():
                    worker.close()

    def close(self) -> None:
        while self._idle:
            self._idle.pop().close()

    def _free_worker(self) -> _Worker:
        while self._idle:
            worker = self._idle.pop()
            if worker.alive:
                return worker
            worker.close()
        return _Worker()
