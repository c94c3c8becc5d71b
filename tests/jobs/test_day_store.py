import random
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

from jrtjax.jobs.day_store import DamagedRecordError, DayStore
from jrtjax.jobs.fingerprint import fingerprint
from jrtjax.problem.errors import InputError

FIXTURE = Path(__file__).parents[1] / "fixtures" / "day-store-v1"
JOB = {"date": "monday", "windows": np.array([[0, 1800]], dtype=np.int32), "tau": 10.0}


@dataclass
class Settings:
    seconds: float
    name: str = "a"


def test_the_first_format_is_still_found_and_read():
    store = DayStore(FIXTURE, "example")
    record = store.read(store.path_for(JOB))
    assert (record["served"], record["arcs"].tolist(), str(record["note"])) == (7, [3, 1, 4], "text")


def test_a_newer_format_is_refused_by_name(tmp_path):
    np.savez(tmp_path / "day.npz", format_version=2)
    with pytest.raises(InputError, match=r"day\.npz has format_version 2") as refusal:
        DayStore(tmp_path, "example").read(tmp_path / "day.npz")
    assert not isinstance(refusal.value, DamagedRecordError)


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


def test_a_pickle_in_a_record_is_not_run(tmp_path):
    np.savez(tmp_path / "day.npz", format_version=1, arcs=np.array([Trap(tmp_path / "ran")], dtype=object))
    with pytest.raises(DamagedRecordError):
        DayStore(tmp_path, "example").read(tmp_path / "day.npz")
    assert not (tmp_path / "ran").exists()


def test_any_damage_is_noticed_or_harmless(tmp_path):
    store, generator = DayStore(tmp_path, "example"), random.Random(0)
    path = store.path_for(JOB)
    store.write(path, {"arcs": np.arange(9)})
    whole, noticed = path.read_bytes(), 0
    for _ in range(200):
        content = bytearray(whole)
        content[generator.randrange(len(content))] ^= 1 << generator.randrange(8)
        path.write_bytes(content)
        try:
            assert {name: array.tolist() for name, array in store.read(path).items()} == {"arcs": list(range(9))}
        except DamagedRecordError:
            noticed += 1
    assert noticed > 50


def test_one_days_file_cannot_stand_in_for_anothers(tmp_path):
    store = DayStore(tmp_path, "example")
    store.write(store.path_for(1), {"arcs": np.arange(3)})
    store.path_for(1).rename(store.path_for(2))
    with pytest.raises(DamagedRecordError):
        store.read(store.path_for(2))


def test_keys_follow_values():
    assert fingerprint({"a": Settings(30), "b": [1]}) == fingerprint({"b": (np.int32(1),), "a": Settings(30.0)})
    unlike = [Settings(30), Settings(31), Settings(30, "b"), ("ab", "c"), ("a", "bc"), ((1,), 2), (1, (2,)), "1", 1]
    unlike += [np.zeros((2, 3)), np.zeros((3, 2)), np.eye(2, 3), None, "None"]
    assert len({fingerprint(value) for value in unlike}) == len(unlike)
    assert DayStore("x", "labels", 1).path_for(1) != DayStore("x", "labels", 2).path_for(1)
