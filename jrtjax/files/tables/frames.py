"""Rows of a table in memory. Frames are known by their methods, so neither library need be installed."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

from jrtjax.problem.errors import require
from jrtjax.problem.limits import MAX_ROWS


def frame_rows(frame: Any) -> tuple[list[object], Iterator[Sequence[object]]]:
    """The header and rows of a pandas frame, a polars frame or a list of dicts."""
    if hasattr(frame, "itertuples"):
        if any(frame.index.names) and not set(frame.index.names) & set(frame.columns):
            frame = frame.reset_index()
        return list(frame.columns), frame.itertuples(index=False, name=None)
    if hasattr(frame, "collect"):
        frame = frame.collect()
    if hasattr(frame, "iter_rows"):
        return list(frame.columns), frame.iter_rows()
    records = list(islice(frame, MAX_ROWS + 1)) if isinstance(frame, Iterable) else [frame]
    kinds = "bookings must be a path, a pandas or polars frame, or a list of dicts"
    require(all(isinstance(record, Mapping) for record in records), kinds)
    header = list(dict.fromkeys(key for record in records for key in record))
    return header, ([record.get(key) for key in header] for record in records)
