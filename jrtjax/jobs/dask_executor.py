"""Jobs on a Dask cluster. The scheduler hands a lost worker's jobs to another."""

import pickle
import uuid
import warnings
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import CancelledError
from contextlib import suppress
from itertools import islice
from typing import Any

from jrtjax.jobs.outcome import Finished, attempt_pickled, describe
from jrtjax.problem.errors import InputError, OutsideServiceError
from jrtjax.version import __version__

try:
    import distributed
except ImportError as error:
    raise InputError('a scheduler needs Dask: pip install "jrtjax[cluster]"') from error

# A scheduler that is silent for this long is taken for lost. A frozen one keeps its connections open.
ANSWER_SECONDS = 10.0
# How often to look for workers that have joined.
POLL_SECONDS = 2.0


class DaskExecutor:
    def __init__(self, address: str) -> None:
        self._address = address
        try:
            distributed.comm.get_address_host_port(address)
        except ValueError as error:
            raise InputError(f"{address!r} is not a scheduler's address, such as tcp://HOST:8786") from error
        try:
            self._client = distributed.Client(address, timeout=ANSWER_SECONDS, set_as_default=False)
        except (OSError, TimeoutError) as error:
            raise OutsideServiceError(f"no Dask scheduler answers at {address}") from error

    def run(self, work: Callable[[Any], Any], jobs: Iterable[tuple[str, Any]]) -> Generator[Finished]:
        waiting = iter(jobs)
        busy: dict[distributed.Future, str] = {}
        while True:
            for name, job in islice(waiting, max(0, self._capacity() - len(busy))):
                busy[self._submit(work, name, job)] = name
            if not busy:
                return
            for future in self._ended(list(busy)):
                if (finished := self._collect(future, busy[future])) is not None:
                    del busy[future]
                    yield finished

    def close(self) -> None:
        with suppress(OSError, TimeoutError):
            self._client.close(timeout=1)

    def _capacity(self) -> int:
        """At least one, so that a job waits for a cluster whose workers are still queueing."""
        if self._client.status != "running":
            raise self._lost()
        try:
            return max(1, sum(self._client.nthreads(callback_timeout=ANSWER_SECONDS).values()))
        except (OSError, RuntimeError) as error:
            raise self._lost() from error

    def _submit(self, work: Callable[[Any], Any], name: str, job: Any) -> "distributed.Future":
        with warnings.catch_warnings():
            # Sent with the task and not scattered, a job outlives the worker that held it.
            warnings.filterwarnings("ignore", "Sending large graph")
            return self._client.submit(
                pickle.loads, pickle.dumps(_Sealed(work, name, job)), key=f"jrtjax-{uuid.uuid4().hex}"
            )

    def _ended(self, futures: list["distributed.Future"]) -> list["distributed.Future"]:
        with suppress(TimeoutError, CancelledError), self._client.as_current():
            distributed.wait(futures, timeout=POLL_SECONDS, return_when="FIRST_COMPLETED")
        return [future for future in futures if future.done()]

    def _collect(self, future: "distributed.Future", name: str) -> Finished | None:
        """None if the result went down with its worker, and is being made again."""
        try:
            return Finished(*pickle.loads(future.result(timeout=POLL_SECONDS)))
        except TimeoutError:
            return None
        except distributed.KilledWorker:
            return Finished(name, failure="every worker that took it died; was memory short?")
        except ImportError as error:
            return Finished(name, failure=f"install jrtjax {__version__} on every worker ({error})")
        except (CancelledError, OSError) as error:
            raise self._lost() from error
        except Exception as error:
            return Finished(name, failure=describe(error))

    def _lost(self) -> OutsideServiceError:
        return OutsideServiceError(f"lost the Dask scheduler at {self._address}; a rerun does only what is missing")


class _Sealed:
    """A job that runs as it is unpickled, so that a task is only `pickle.loads` and bytes.

    The scheduler unpickles each task, and so would otherwise need jrtjax, and search the job for keys trip by trip.
    """

    def __init__(self, work: Callable[[Any], Any], name: str, job: Any) -> None:
        self._arguments = __version__, name, pickle.dumps((work, job))

    def __reduce__(self) -> tuple[Any, ...]:
        return _perform, self._arguments


def _perform(version: str, name: str, request: bytes) -> bytes:
    """On a worker. The result passes through the scheduler, so it is bytes too."""
    if __version__ != version:
        return pickle.dumps(Finished(name, failure=f"the worker has jrtjax {__version__}, not {version}"))
    return pickle.dumps(attempt_pickled(name, request))
