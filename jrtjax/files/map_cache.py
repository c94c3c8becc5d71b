"""A prepared map on disk: named arrays in one NumPy archive, which any change to the map's file makes stale."""

import contextlib
import hashlib
import io
import json
import time
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from jrtjax.files.atomic import write_atomically
from jrtjax.problem.clock import HOUR
from jrtjax.problem.geography.addresses import Listing

FORMAT_VERSION = 2
Arrays = dict[str, NDArray[Any]]


class MapCache:
    def __init__(self, folder: str, map_path: str, content: bytes) -> None:
        self.path = Path(folder) / f"{Path(map_path).name}.npz"
        self._stamp = f"{FORMAT_VERSION} {hashlib.sha256(content).hexdigest()}"

    def load(self, names: Iterable[str]) -> Arrays | None:
        """None if the file is absent, damaged, of another version or of another map: it can always be made again."""
        try:
            with self.path.open("rb") as file, np.lib.npyio.NpzFile(file) as archive:
                return {name: archive[name] for name in names} if str(archive["stamp"]) == self._stamp else None
        except (OSError, ValueError, KeyError, EOFError, NotImplementedError, zipfile.BadZipFile):
            return None

    def store(self, arrays: Mapping[str, Any]) -> None:
        content = io.BytesIO()
        np.savez(content, stamp=self._stamp, **arrays)
        write_atomically(self.path, content.getvalue())
        # What a killed run left is large. A young draft may be another run's.
        for draft in self.path.parent.glob(".*.npz.*.part"):
            with contextlib.suppress(OSError):
                if time.time() - draft.stat().st_mtime > HOUR:
                    draft.unlink()


def packed_listings(listings: Sequence[Listing]) -> NDArray[np.uint8]:
    return np.frombuffer(json.dumps(listings, separators=(",", ":")).encode(), np.uint8)


def unpacked_listings(packed: NDArray[np.uint8]) -> list[Listing]:
    return list(map(Listing._make, json.loads(packed.tobytes())))
