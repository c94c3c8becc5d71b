"""Tables of results, as rows that `pandas.DataFrame` takes."""

from collections.abc import Sequence
from statistics import fmean
from typing import Any

Table = list[dict[str, Any]]


def grouped(table: Table, *keys: str) -> dict[tuple[Any, ...], Table]:
    """In order of first appearance."""
    groups: dict[tuple[Any, ...], Table] = {}
    for row in table:
        groups.setdefault(tuple(row[key] for key in keys), []).append(row)
    return groups


def means(table: Table, keys: Sequence[str], columns: Sequence[str]) -> Table:
    """One row for each group, with its number of days."""
    return [
        dict(zip(keys, group, strict=True)) | {"days": len(rows)} | {c: fmean(row[c] for row in rows) for c in columns}
        for group, rows in grouped(table, *keys).items()
    ]


def rounded(cell: Any, digits: int) -> Any:
    return float(f"{cell:.{digits}g}") if isinstance(cell, float) else cell


def as_text(table: Table) -> str:
    lines = [list(table[0]), *([_shown(cell) for cell in row.values()] for row in table)] if table else []
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def _shown(cell: Any) -> str:
    return f"{rounded(cell, 4):.10g}" if isinstance(cell, float) else str(cell)
