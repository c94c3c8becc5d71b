import errno
import os

import pytest

from jrtjax.files.atomic import require_writable, write_atomically, write_together
from tests.files.input_files import refusal


def test_a_full_disk_at_the_second_file_leaves_both_as_they_were(tmp_path, monkeypatch):
    first, second = tmp_path / "out" / "a", tmp_path / "out" / "b"
    write_together({first: "old", second: b"old"})
    synced = []

    def fsync(descriptor):
        synced.append(descriptor)
        if len(synced) == 2:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    assert refusal(write_together, {first: "new", second: "new"}) == f"cannot write {second}: No space left on device"
    assert {path: path.read_text() for path in first.parent.iterdir()} == {first: "old", second: "old"}


def test_a_folder_is_tried_without_being_made(tmp_path):
    require_writable(tmp_path / "new" / "deeper")
    assert list(tmp_path.iterdir()) == []
    write_atomically(tmp_path / "file", "")
    assert "is not a folder" in refusal(require_writable, tmp_path / "file" / "out")


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot sync a folder")
def test_the_folder_is_synced_after_the_rename_and_a_new_folders_parent_too(tmp_path, monkeypatch):
    path, synced = tmp_path / "new" / "a", []
    monkeypatch.setattr(os, "fsync", lambda descriptor: synced.append((os.fstat(descriptor).st_ino, path.exists())))
    write_atomically(path, "text")
    assert synced == [(tmp_path.stat().st_ino, False), (path.stat().st_ino, False), (path.parent.stat().st_ino, True)]
