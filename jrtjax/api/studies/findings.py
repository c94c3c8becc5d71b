"""The result of a study of many days."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from jrtjax.files.atomic import write_together
from jrtjax.files.outputs.spreadsheet import csv_bytes
from jrtjax.studies.tables import Table, rounded

_DIGITS = 6
_FAILURES_SHOWN = 10


@dataclass(frozen=True)
class Findings:
    """`tables` holds the rows of each CSV file in `folder`, and `failures` the cause for each job that failed."""

    folder: Path
    tables: Mapping[str, Table]
    failures: Mapping[str, str]
    summary: str

    def __str__(self) -> str:
        failed = [f"  {name}: {cause}" for name, cause in list(self.failures.items())[:_FAILURES_SHOWN]]
        heading = f"Failed: {len(self.failures)}, listed in failures.csv. A rerun tries only those again."
        return "\n".join([self.summary, *([heading, *failed] if failed else []), f"Written to {self.folder}"])

    def __repr__(self) -> str:
        return f"<Findings in {self.folder}: {', '.join(self.tables)}; {len(self.failures)} failed>"


def publish(findings: Findings, beside: Mapping[str, bytes | str] | None = None) -> Findings:
    """Write the tables and the files `beside` them in one step."""
    files = {f"{name}.csv": _csv(table) for name, table in findings.tables.items()}
    files["failures.csv"] = csv_bytes(("job", "cause"), findings.failures.items())
    write_together({findings.folder / name: content for name, content in {**files, **(beside or {})}.items()})
    return findings


def first_cause(failures: Mapping[str, str]) -> str:
    return next((f"{name}: {cause}" for name, cause in failures.items()), "there are no days with trips")


def _csv(table: Table) -> bytes:
    rows = ([rounded(cell, _DIGITS) for cell in row.values()] for row in table)
    return csv_bytes(list(table[0]) if table else [], rows)
