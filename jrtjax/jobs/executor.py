"""One way to run many independent jobs: on local processes, or on a Dask cluster.

A job carries all of its inputs and its result comes back by value, so no disk is shared.
"""

from collections.abc import Callable, Generator, Iterable
from contextlib import AbstractContextManager, closing
from typing import Any, Protocol

from jrtjax.jobs.local_executor import LocalExecutor
from jrtjax.jobs.outcome import Finished, attempt
from jrtjax.problem.errors import require
from jrtjax.solver.threads import cores


class Executor(Protocol):
    def run(self, work: Callable[[Any], Any], jobs: Iterable[tuple[str, Any]]) -> Generator[Finished]:
        """Yield each named job as it ends. `work` is a module-level function.

        A job is drawn only when a worker is free for it, so later jobs may depend on earlier results.
        """

    def close(self) -> None:
        """Abandon whatever still runs."""


class InlineExecutor:
    """Runs jobs in the caller's process, where a debugger or profiler sees them."""

    def run(self, work: Callable[[Any], Any], jobs: Iterable[tuple[str, Any]]) -> Generator[Finished]:
        for name, job in jobs:
            yield attempt(work, name, job)

    def close(self) -> None:
        return None


def open_executor(workers: int | None = None, scheduler: str | None = None) -> AbstractContextManager[Executor]:
    """The cluster at `scheduler`, or else `workers` local processes: by default one a core, and with 0 this one."""
    if scheduler is not None:
        require(workers is None, "give either workers or a scheduler: a cluster has workers of its own")
        from jrtjax.jobs.dask_executor import DaskExecutor

        return closing(DaskExecutor(scheduler))
    require(workers is None or workers >= 0, "workers must not be negative")
    return closing(InlineExecutor() if workers == 0 else LocalExecutor(workers or cores()))
