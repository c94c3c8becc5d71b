"""Runs one solve's jobs on threads of their own."""

import os
import threading
from collections.abc import Callable, Sequence

from jrtjax.solver.budget import Budget

# Kernels notice the end of a budget well within this. Scoring does not, and is left behind.
_GRACE_SECONDS = 0.3


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_together(jobs: Sequence[Callable[[], None]], budget: Budget) -> None:
    """Run the first job here and the others beside it. The budget ends with the first job, or with any error."""
    errors: list[BaseException] = []

    def guarded(job: Callable[[], None]) -> None:
        try:
            job()
        except BaseException as error:
            errors.append(error)
            budget.stop()

    threads = [threading.Thread(target=guarded, args=(job,), daemon=True) for job in jobs[1:]]
    for thread in threads:
        thread.start()
    guarded(jobs[0])
    budget.stop()
    for thread in threads:
        thread.join(_GRACE_SECONDS)
    if errors:
        raise errors[0]
