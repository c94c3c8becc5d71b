"""Orbax checkpoints of a training run: one an epoch, of which the last two are kept."""

import json
import re
import shutil
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import jax
import numpy as np
import orbax.checkpoint as ocp

from jrtjax.files.atomic import write_atomically
from jrtjax.jobs.fingerprint import fingerprint
from jrtjax.learn.training.epochs import Epoch
from jrtjax.problem.errors import InputError, require

FORMAT_VERSION = 1

_NAME = re.compile(r"epoch-([0-9]+)")


class _NewerError(InputError):
    """Unlike damage, this must stop the run: it would destroy a newer release's work."""


class Checkpoints:
    """`run` is a fingerprint of the days and settings. A checkpoint counts once it has run.json, written last."""

    def __init__(self, folder: Path, run: str, say: Callable[[str], None]) -> None:
        self._folder = folder.absolute()
        self._run = run
        self._say = say
        self._orbax = ocp.Checkpointer(ocp.StandardCheckpointHandler())

    def save(self, tree: Any, epochs: Sequence[Epoch]) -> None:
        number = epochs[-1].number
        path = self._folder / f"epoch-{number}"
        # One flat array a type is written many times as quickly as hundreds of small ones.
        arrays = _packed(jax.device_get(jax.tree.leaves(tree)))
        shutil.rmtree(path, ignore_errors=True)
        try:
            with _plain_folder() as state:
                self._orbax.save(state, args=ocp.args.StandardSave(arrays))
                shutil.copytree(state, path / "state")
        except (OSError, ValueError) as error:
            raise InputError(f"cannot write the checkpoint {path}: {str(error)[:200]}") from error
        facts = {"run": self._run, "epochs": epochs, "checksum": fingerprint((arrays, epochs)), "files": _digest(path)}
        write_atomically(path / "run.json", json.dumps({"format_version": FORMAT_VERSION, **facts}))
        for other, stale in _saved(self._folder):
            if other not in (number, number - 1):
                shutil.rmtree(stale, ignore_errors=True)

    def restore(self, like: Any) -> tuple[Any, list[Epoch]] | None:
        """The latest sound checkpoint of this run, shaped as `like`."""
        for _, path in _saved(self._folder):
            try:
                if (path / "run.json").exists() and (found := self._read(path, like)):
                    return found
            except _NewerError:
                raise
            except Exception:  # orbax and its storage layer raise errors of many kinds.
                self._say(f"warning: the checkpoint {path} is damaged; going on without it")
        return None

    def _read(self, path: Path, like: Any) -> tuple[Any, list[Epoch]] | None:
        facts = json.loads((path / "run.json").read_bytes())
        if (version := facts["format_version"]) > FORMAT_VERSION:
            reads = f"this jrtjax reads up to {FORMAT_VERSION}"
            raise _NewerError(f"{path / 'run.json'} has format_version {version}; {reads}. Upgrade jrtjax")
        if facts["run"] != self._run:
            self._say(f"the checkpoint {path} is of other days or settings; not using it")
            return None
        # A read that fails inside orbax leaves its other reads running, and they print tracebacks as they end.
        require("files" not in facts or facts["files"] == _digest(path), "the files differ")
        leaves, structure = jax.tree.flatten(like)
        with _plain_folder() as copy:
            shutil.copytree(path / "state", copy)
            arrays = self._orbax.restore(copy, args=ocp.args.StandardRestore(_packed(leaves)))
        require(fingerprint((arrays, facts["epochs"])) == facts["checksum"], "the checksum differs")
        state = jax.tree.unflatten(structure, _unpacked(arrays, leaves))
        return state, [Epoch(*epoch) for epoch in facts["epochs"]]


@contextmanager
def _plain_folder() -> Iterator[Path]:
    """Where orbax works. It reads a path as a glob pattern, and so loses its own files in a folder such as a[1]."""
    with tempfile.TemporaryDirectory(prefix="jrtjax-", ignore_cleanup_errors=True) as folder:
        yield Path(folder, "state")


def _saved(folder: Path) -> list[tuple[int, Path]]:
    """The latest first."""
    named = ((_NAME.fullmatch(path.name), path) for path in folder.glob("epoch-*"))
    return sorted(((int(match[1]), path) for match, path in named if match), reverse=True)


def _digest(path: Path) -> str:
    """Of the files that orbax wrote. Hidden ones, such as a file browser leaves, do not count."""
    files = (file for file in (path / "state").rglob("[!.]*") if file.is_file())
    return fingerprint({file.relative_to(path): file.read_bytes() for file in files})


def _packed(leaves: Sequence[Any]) -> dict[str, Any]:
    types = {leaf.dtype.name for leaf in leaves}
    return {name: np.concatenate([leaf.ravel() for leaf in leaves if leaf.dtype.name == name]) for name in types}


def _unpacked(arrays: dict[str, Any], like: Sequence[Any]) -> list[Any]:
    left, leaves = dict(arrays), []
    for leaf in like:
        values, left[leaf.dtype.name] = np.split(left[leaf.dtype.name], [leaf.size])
        leaves.append(values.reshape(leaf.shape))
    return leaves
