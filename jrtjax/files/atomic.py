"""Writing files so that a kill, a full disk or a locked file leaves the old ones whole."""

import contextlib
import os
import secrets
import shutil
import stat
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from jrtjax.problem.errors import InputError

# On Windows, a virus scanner or the indexer holds a new file for a moment. These are the seconds between tries.
_PAUSES = (0.02, 0.05, 0.1, 0.3) if sys.platform == "win32" else ()


def write_atomically(path: str | os.PathLike[str], content: bytes | str) -> None:
    """Text is written as UTF-8, with its line endings as given. The folder is made if need be."""
    write_together({Path(path): content})


def write_together(contents: Mapping[Path, bytes | str], removing: Sequence[Path] = ()) -> None:
    """Change no file until every new one is safely on disk, and then all of them, in order.

    If one cannot be changed, as when Excel holds it open on Windows, those before it are put back.
    """
    paths = [*removing, *contents]
    drafts = {path: _hidden_beside(path) for path in contents}
    # Nothing can fail after the last, so it needs no copy. Moving the old ones aside would let a kill lose them.
    copies = {path: _hidden_beside(path) for path in paths[:-1] if os.path.isfile(path)}
    changed: list[Path] = []
    try:
        for path, draft in drafts.items():
            with _naming(path):
                if path.is_dir():
                    raise IsADirectoryError("a folder has that name")
                _write_draft(draft, contents[path])
                _keep_mode(path, draft)
        for path, copy in copies.items():
            with _naming(path):
                _copy(path, copy)
        for path in paths:
            with _naming(path):
                if path in drafts:
                    _replace(drafts[path], path)
                else:
                    path.unlink(missing_ok=True)
            changed.append(path)
        for folder in {path.parent for path in paths}:
            _sync_folder(folder)
    except BaseException as error:
        undone = changed if len(changed) < len(paths) else []
        if stuck := [path.name for path in undone if not _put_back(path, copies.get(path))]:
            raise InputError(f"{error}; and the earlier {', '.join(stuck)} could not be put back") from error
        raise
    finally:
        for spare in *drafts.values(), *copies.values():
            with contextlib.suppress(OSError):
                spare.unlink()


def require_writable(folder: str | os.PathLike[str], names: Sequence[str] = ()) -> None:
    """Refuse a folder that could not be made or written to, or in which one of `names` is locked.

    Nothing is left behind, not even the folder.
    """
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
    for path in filter(os.path.isfile, (folder / name for name in names)):
        with _naming(path):
            # This changes nothing, but Windows refuses it while another program holds the file.
            _replace(path, path)


def _hidden_beside(path: Path) -> Path:
    return path.parent / f".{path.name}.{secrets.token_hex(4)}.part"


def _replace(source: Path, path: Path) -> None:
    for pause in _PAUSES:
        with contextlib.suppress(PermissionError):
            return os.replace(source, path)
        time.sleep(pause)
    return os.replace(source, path)


def _keep_mode(path: Path, successor: Path) -> None:
    """A file that was kept private stays so. It may be missing, and some file systems have no modes."""
    with contextlib.suppress(OSError):
        # A read-only one could not be deleted on Windows.
        successor.chmod(stat.S_IMODE(path.stat().st_mode) | stat.S_IWUSR)


def _copy(path: Path, copy: Path) -> None:
    """Not a hard link: on Windows, one to a locked file could not be deleted."""
    old = path.stat()
    shutil.copyfile(path, copy)
    _keep_mode(path, copy)
    with contextlib.suppress(OSError):
        os.utime(copy, ns=(old.st_atime_ns, old.st_mtime_ns))


def _put_back(path: Path, copy: Path | None) -> bool:
    try:
        if copy:
            _replace(copy, path)
        else:
            path.unlink(missing_ok=True)
    except OSError:
        return False
    return True


def _write_draft(draft: Path, content: bytes | str) -> None:
    missing = [folder for folder in draft.parents if not folder.exists()]
    draft.parent.mkdir(parents=True, exist_ok=True)
    for folder in missing:
        _sync_folder(folder.parent)
    with draft.open("xb") as file:
        file.write(content.encode() if isinstance(content, str) else content)
        file.flush()
        os.fsync(file.fileno())


def _sync_folder(folder: Path) -> None:
    """Make a rename or a new entry survive a power cut. Windows and some network file systems cannot, and raise."""
    with contextlib.suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


@contextlib.contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        locked = isinstance(error, PermissionError) and os.path.isfile(path)
        advice = "; if it is open in Excel or another program, close it and try again" if locked else ""
        raise InputError(f"cannot write {path}: {error.strerror or error}{advice}") from error
