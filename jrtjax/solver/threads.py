"""Runs one solve's jobs on threads of their own."""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future, wait
from typing import TypeVar

from jrtjax.solver.budget import Budget

# Kernels notice the end of a budget well within this. Scoring does not, and its thread is abandoned.
_GRACE_SECONDS = 0.3
_POLL_SECONDS = 0.05

Value = TypeVar("Value")
_this_thread = threading.local()


class _LeftBehindError(Exception):
    pass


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


def unless_expired(job: Callable[[], Value], budget: Budget) -> Value | None:
    """The result of a job that knows no budget; or None, with the job abandoned, if the budget ends first."""
    result: Future[Value] = Future()

    def run() -> None:
        _this_thread.budget = budget
        try:
            result.set_result(job())
        except _LeftBehindError:
            pass
        except BaseException as error:
            result.set_exception(error)

    if not budget.deadline.reached():
        threading.Thread(target=run, daemon=True).start()
    while not (result.done() or budget.deadline.reached()):
        wait([result], _POLL_SECONDS)
    return result.result() if result.done() else None


def end_if_left_behind() -> None:
    """For long jobs to call now and then, so that one left behind does not slow the writing of the schedule."""
    budget = getattr(_this_thread, "budget", None)
    if budget is not None and budget.deadline.reached():
        raise _LeftBehindError
