"""All of a folder's outputs change, or none."""

import errno
import os
import sys
from pathlib import Path

import pytest

from jrtjax.files import atomic
from jrtjax.files.folder import require_free
from tests.files.input_files import refusal
from tests.files.output_days import priced_day, worked_day, written


def contents(folder):
    return {path.name: (path.read_bytes(), path.stat().st_mtime_ns) for path in folder.iterdir()}


def lock(monkeypatch, name, tries=1000, error=None):
    """As Windows does while Excel has the file open: it can be read, but not replaced or deleted."""
    refusals = iter(range(tries))

    def guarded(change):
        def call(*paths, **options):
            if Path(paths[-1]).name == name and next(refusals, None) is not None:
                raise error or PermissionError(errno.EACCES, "Access is denied")
            return change(*paths, **options)

        return call

    monkeypatch.setattr(os, "replace", guarded(os.replace))
    monkeypatch.setattr(os, "unlink", guarded(os.unlink))


@pytest.mark.parametrize("name", ["manifests.csv", "unserved.csv", "schedule.json"])
@pytest.mark.parametrize(("old", "new"), [(worked_day, priced_day), (priced_day, worked_day)])
def test_one_locked_file_leaves_the_folder_as_it_was(tmp_path, monkeypatch, name, old, new):
    before = contents(written(tmp_path, old()))
    lock(monkeypatch, name)
    message = refusal(written, tmp_path, new())
    assert name in message
    assert "close it and try again" in message
    assert refusal(require_free, tmp_path) == message
    assert contents(tmp_path) == before


def test_an_interruption_between_two_files_puts_the_first_back(tmp_path, monkeypatch):
    before = contents(written(tmp_path, worked_day()))
    lock(monkeypatch, "report.html", error=KeyboardInterrupt())
    with pytest.raises(KeyboardInterrupt):
        written(tmp_path, priced_day())
    assert contents(tmp_path) == before


def test_a_lock_of_a_moment_is_waited_out_on_windows(tmp_path, monkeypatch):
    monkeypatch.setattr(atomic, "_PAUSES", (0, 0))
    lock(monkeypatch, "shifts.csv", tries=2)
    assert (written(tmp_path, worked_day()) / "shifts.csv").exists()


def test_an_earlier_taxi_sheet_is_removed_but_a_file_of_the_users_is_kept(tmp_path):
    written(tmp_path, priced_day())
    (tmp_path / "will_call.csv").write_text("my own notes")
    written(tmp_path, worked_day())
    assert not (tmp_path / "taxis.csv").exists()
    assert (tmp_path / "will_call.csv").read_text() == "my own notes"


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such modes")
def test_a_private_file_stays_private(tmp_path):
    manifests = written(tmp_path, worked_day()) / "manifests.csv"
    manifests.chmod(0o600)
    written(tmp_path, priced_day())
    assert manifests.stat().st_mode & 0o777 == 0o600
