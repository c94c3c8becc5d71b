"""Writing files so that a kill or a full disk leaves the old ones whole."""

import contextlib
import os
import secrets
from collections.abc import Iterator, Mapping
from pathlib import Path

from jrtjax.problem.errors import InputError


def write_atomically(path: str | os.PathLike[str], content: bytes | str) -> None:
    """Text is written as UTF-8, with its line endings as given. The folder is made if need be."""
    write_together({Path(path): content})


def write_together(contents: Mapping[Path, bytes | str]) -> None:
    """Replace no file until every new one is safely on disk, and then all of them, in order."""
    drafts = {path: path.parent / f".{path.name}.{secrets.token_hex(4)}.part" for path in contents}
    try:
        for path, draft in drafts.items():
            with _naming(path):
                if path.is_dir():
                    raise IsADirectoryError("a folder has that name")
                _write_draft(draft, contents[path])
        for path, draft in drafts.items():
            with _naming(path):
                os.replace(draft, path)
    finally:
        for draft in drafts.values():
            with contextlib.suppress(OSError):
                draft.unlink()


def require_writable(folder: str | os.PathLike[str]) -> None:
    """Refuse a folder that could not be made or written to. Nothing is left behind, not even the folder."""
    folder = Path(folder)
    with _naming(folder):
        nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
        if not nearest.is_dir():
            raise NotADirectoryError(f"{nearest} is not a folder")
        probe = nearest / f".{secrets.token_hex(4)}.part"
        try:
            _write_draft(probe, b"\n")
        finally:
            probe.unlink(missing_ok=True)


def _write_draft(draft: Path, content: bytes | str) -> None:
    draft.parent.mkdir(parents=True, exist_ok=True)
    with draft.open("xb") as file:
        file.write(content.encode() if isinstance(content, str) else content)
        file.flush()
        os.fsync(file.fileno())


@contextlib.contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from error
