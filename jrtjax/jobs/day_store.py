"""Finished days on disk: one file each, named by a fingerprint of the day's inputs and settings."""

import io
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from jrtjax.files.atomic import require_writable, write_atomically
from jrtjax.jobs.fingerprint import fingerprint
from jrtjax.problem.errors import InputError, require

FORMAT_VERSION = 1

# Arrays of numbers or text, by name. A scalar comes back as an array of no dimensions.
Record = Mapping[str, NDArray[Any]]


class DamagedRecordError(InputError):
    """A stored day cannot be read. It can be computed again."""


class DayStore:
    """Records of one `kind`, such as "labels". Raise `revision` when the same job would now give another record."""

    def __init__(self, folder: Path | str, kind: str, revision: int = 1) -> None:
        self.folder = Path(folder)
        self._kind = kind
        self._revision = revision

    def prepare(self) -> None:
        """Refuse a folder that cannot be written, before any work is done for it."""
        require_writable(self.folder)

    def path_for(self, job: object) -> Path:
        return self.folder / f"{self._kind}-{fingerprint((self._kind, self._revision, job))}.npz"

    def write(self, path: Path, record: Record) -> None:
        arrays: dict[str, Any] = {name: np.asarray(array) for name, array in record.items()}
        content = io.BytesIO()
        np.savez_compressed(
            content, allow_pickle=False, format_version=FORMAT_VERSION, checksum=_checksum(path, arrays), **arrays
        )
        write_atomically(path, content.getvalue())

    def read(self, path: Path) -> Record | None:
        """The record, or None if the day is not done yet."""
        if not path.exists():
            return None
        try:
            with path.open("rb") as file, np.load(file, allow_pickle=False) as archive:
                version = int(archive["format_version"])
                arrays = {name: archive[name] for name in archive.files} if version == FORMAT_VERSION else {}
        except Exception as error:  # zipfile, zlib and NumPy each have errors of their own.
            raise DamagedRecordError(f"{path} is damaged") from error
        require(
            version <= FORMAT_VERSION,
            f"{path} has format_version {version}; this jrtjax reads up to {FORMAT_VERSION}. Upgrade jrtjax",
        )
        arrays.pop("format_version", None)
        if str(arrays.pop("checksum", "")) != _checksum(path, arrays):
            raise DamagedRecordError(f"{path} is damaged")
        return arrays


def _checksum(path: Path, arrays: Record) -> str:
    """The name is part of it, so that one day's file cannot stand in for another's."""
    return fingerprint((path.name, arrays))
