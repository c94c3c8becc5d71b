"""The result or the failure of one job, on any executor."""

import pickle
from collections.abc import Callable
from typing import Any, NamedTuple

from jrtjax.problem.errors import JrtjaxError


class Finished(NamedTuple):
    """`failure` is empty when the job gave its `value`."""

    name: str
    value: Any = None
    failure: str = ""


def attempt(work: Callable[[Any], Any], name: str, job: Any) -> Finished:
    """Run one job. Its error becomes text, so that it can be sent between processes and stops no other job."""
    try:
        return Finished(name, work(job))
    except Exception as error:
        return Finished(name, failure=describe(error))


def attempt_pickled(name: str, request: bytes) -> Finished:
    """The same for a pickled `(work, job)`, which may fail as it is unpickled."""
    return attempt(_unpickle_and_run, name, request)


def _unpickle_and_run(request: bytes) -> Any:
    work, job = pickle.loads(request)
    return work(job)


def describe(error: BaseException) -> str:
    return str(error) if isinstance(error, JrtjaxError) and str(error) else f"{type(error).__name__}: {error}"
