"""What becomes of one job, wherever it ran."""

from collections.abc import Callable
from typing import Any, NamedTuple

from jrtjax.problem.errors import JrtjaxError


class Finished(NamedTuple):
    """`failure` is empty when the job gave its `value`."""

    name: str
    value: Any = None
    failure: str = ""


def attempt(work: Callable[[Any], Any], name: str, job: Any) -> Finished:
    """Run one job. Its error becomes text, so that it travels well and stops no other job."""
    try:
        return Finished(name, work(job))
    except Exception as error:
        return Finished(name, failure=describe(error))


def describe(error: BaseException) -> str:
    return str(error) if isinstance(error, JrtjaxError) and str(error) else f"{type(error).__name__}: {error}"
