"""Rows of a text table."""

import csv
from collections.abc import Iterator
from functools import partial
from typing import TextIO

from jrtjax.problem.errors import InputError

SEPARATORS = ",;\t|"
_LONGEST_ROW = 1_000_000
# What the last line of an old DOS file holds.
_END_OF_FILE = "\x1a"


def delimited_rows(text: TextIO, separator: str, name: str) -> Iterator[list[str]]:
    """Rows as a spreadsheet would show them: an empty line is one, and a quoted line break starts none."""
    number, length, breaks = 1, 0, 0

    def lines() -> Iterator[str]:
        nonlocal length, breaks
        for line in iter(partial(text.readline, _LONGEST_ROW + 1), ""):
            length, breaks = length + len(line), breaks + 1
            if length > _LONGEST_ROW:
                raise InputError(f"{name}: row {number} passes the limit of {_LONGEST_ROW:,} characters")
            if line != _END_OF_FILE:
                yield line

    width = 0
    try:
        for row in csv.reader(lines(), delimiter=separator, skipinitialspace=True):
            if breaks > 1 and _swallowed_rows(row, separator, width):
                raise csv.Error
            yield row
            number, length, breaks = number + 1, 0, 0
            if len(row) > width:
                width = len(row)
    except csv.Error as error:
        raise InputError(f"{name}: row {number} opens a quote that is never closed, or has a huge cell") from error


def _swallowed_rows(row: list[str], separator: str, width: int) -> bool:
    """Whether a stray quote has made one cell of all the rows up to the next quote."""
    return width > 2 and any("\n" in cell and cell.count(separator) >= width - 1 for cell in row)
