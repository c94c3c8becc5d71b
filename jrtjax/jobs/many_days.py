"""Run one function over many days, doing only those that the store lacks."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from jrtjax.jobs.day_store import DamagedRecordError, DayStore, Record
from jrtjax.jobs.executor import Executor
from jrtjax.problem.errors import InputError

# Is given each line of progress text.
Progress = Callable[[str], None]


@dataclass
class DayResults:
    """By name, in the order asked for. `failures` holds each failed day's cause; `reused` days came from the store."""

    records: dict[str, Record] = field(default_factory=dict)
    failures: dict[str, str] = field(default_factory=dict)
    reused: int = 0


def run_days(
    work: Callable[[Any], Record],
    names: Sequence[str],
    job_for: Callable[[str], Any],
    store: DayStore,
    executor: Executor,
    progress: Progress | None = None,
) -> DayResults:
    """`work(job_for(name))` for each name. A job holds all that its record depends on, since it is the key.

    Jobs are built one at a time, so a year's travel matrices are never in memory together.
    """
    run = _Run(len(names), store, progress)
    with closing(executor.run(work, run.missing(names, job_for))) as finishing:
        for name, record, failure in finishing:
            if failure:
                run.fail(name, failure)
            else:
                run.keep(name, record)
    records, failures = run.results.records, run.results.failures
    return DayResults(
        {name: records[name] for name in names if name in records},
        {name: failures[name] for name in names if name in failures},
        run.results.reused,
    )


class _Run:
    def __init__(self, total: int, store: DayStore, progress: Progress | None) -> None:
        self.results = DayResults()
        self._total = total
        self._store = store
        self._say = progress or (lambda line: None)
        self._paths: dict[str, Path] = {}

    def missing(self, names: Sequence[str], job_for: Callable[[str], Any]) -> Iterator[tuple[str, Any]]:
        for name in names:
            try:
                job = job_for(name)
            except InputError as error:
                self.fail(name, str(error))
                continue
            path = self._store.path_for(job)
            if (record := self._stored(name, path)) is not None:
                self.results.records[name] = record
                self.results.reused += 1
                continue
            if not self._paths:
                self._store.prepare()
            self._paths[name] = path
            yield name, job

    def keep(self, name: str, record: Record) -> None:
        """Store the record and use it as read back, so that a first run and a rerun cannot differ."""
        self._store.write(self._paths[name], record)
        self.results.records[name] = self._store.read(self._paths[name]) or {}
        self._tell(name, "done")

    def fail(self, name: str, cause: str) -> None:
        self.results.failures[name] = cause
        self._tell(name, f"failed: {cause}")

    def _stored(self, name: str, path: Path) -> Record | None:
        try:
            return self._store.read(path)
        except DamagedRecordError as error:
            self._say(f"warning: {error}; doing {name} again")
            return None

    def _tell(self, name: str, outcome: str) -> None:
        self._say(f"[{len(self.results.records) + len(self.results.failures)}/{self._total}] {name}: {outcome}")
