"""The files of a GTFS zip archive."""

import csv
import io
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import PurePosixPath
from typing import NamedTuple, TypeVar

from jrtjax.files.text import detect_encoding, open_text
from jrtjax.problem.errors import InputError, require
from jrtjax.problem.limits import MAX_UNPACKED_BYTES, MEGABYTE
from jrtjax.problem.messages import shown

_Value = TypeVar("_Value")


class Row(NamedTuple):
    where: str
    cells: dict[str, str]

    def text(self, column: str) -> str:
        return self.cells.get(column, "")

    def parsed(self, column: str, parse: Callable[[str], _Value], expected: str) -> _Value:
        try:
            return parse(self.text(column))
        except (KeyError, ValueError) as error:
            raise InputError(f"{self.where}: {column} is {shown(self.text(column))}, and must be {expected}") from error


class Archive:
    """Files are found by name, since feeds are often zipped with their folder."""

    def __init__(self, content: bytes) -> None:
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(content))
        except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
            raise InputError("a GTFS feed is a zip archive, and this file is not one") from error
        deepest_first = sorted(self._zip.infolist(), key=lambda member: -member.filename.count("/"))
        self._members = {PurePosixPath(member.filename).name.lower(): member for member in deepest_first}

    def __contains__(self, name: str) -> bool:
        return name in self._members

    def text(self, name: str) -> io.TextIOWrapper:
        require(name in self, f"the feed has no {name}")
        too_large = (
            f"{name} unpacks to over {MAX_UNPACKED_BYTES // MEGABYTE} MB; use a feed of the flexible routes alone"
        )
        require(self._members[name].file_size <= MAX_UNPACKED_BYTES, too_large)
        try:
            content = self._zip.read(self._members[name])
        except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError, ValueError) as error:
            raise InputError(f"{name} cannot be unpacked: the archive is damaged or has a password") from error
        return open_text(content, detect_encoding(content, name))

    def rows(self, name: str, *needed: str, optional: bool = False) -> Iterator[Row]:
        if optional and name not in self:
            return
        reader = csv.reader(self.text(name), skipinitialspace=True)
        try:
            lines = ([cell.strip() for cell in line] for line in reader if any(line))
            header = [column.lower() for column in next(lines, needed)]
            for column in needed:
                require(column in header, f"{name} has no column {column}")
            for line in lines:
                yield Row(f"{name}, line {reader.line_num}", dict(zip(header, line, strict=False)))
        except csv.Error as error:
            raise InputError(f"{name}, line {reader.line_num}: {error}") from error
