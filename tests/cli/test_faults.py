"""The solve command as a process, under signals, kills and a full disk."""

import resource
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import jrtjax
from jrtjax.api.inputs import travel_times
from jrtjax.cli.main import main
from jrtjax.problem.checker.schedule import check

SOLVE = [sys.executable, str(Path(__file__).parents[2] / "tools" / "solve.py")]
QUICK = ["--work", "0.02", "--scorer", "nearest", "--threads", "1"]
KILLED_AT = """
import itertools, os, signal, sys
from jrtjax.cli.main import launch
name, turn, *arguments = sys.argv[1:]
step, calls = getattr(os, name), itertools.count(1)
def counted(*given):
    # A file is renamed to itself only to see whether it is locked.
    if len(set(given)) == len(given) and next(calls) == int(turn):
        signal.raise_signal(signal.SIGKILL)
    return step(*given)
setattr(os, name, counted)
launch(arguments)
"""


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if not path.name.startswith(".")}


@pytest.fixture
def old(tmp_path):
    """What an earlier run left in the folder."""
    for name in "schedule.json", "report.html", "manifests.csv", "shifts.csv", "unserved.csv", "routes.geojson":
        (tmp_path / name).write_text(f"the old {name}")
    return contents(tmp_path)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_an_hour_long_solve_with_the_best_so_far(tmp_path, number):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*SOLVE, "--time-limit", "3600"], cwd=tmp_path, **streams) as process:
        try:
            seen = next(int(line.split()[1]) for line in process.stderr if line.startswith("served"))
            process.send_signal(number)
            out, err = process.communicate(timeout=60)
        finally:
            process.kill()
    assert process.returncode == 0
    assert "best schedule so far" in err
    assert "Traceback" not in err
    schedule, (trips, service) = jrtjax.read_schedule(tmp_path / "out"), jrtjax.read_sample()
    assert schedule.served >= seen
    assert f"Served {schedule.served} " in out
    assert check(trips, service, travel_times(trips, service), schedule) == []


def test_a_full_disk_leaves_the_old_outputs(tmp_path, old):
    def room_for_all_but_the_report():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2**20, 2**20))

    command = [*SOLVE, *QUICK, "--out", str(tmp_path)]
    ended = subprocess.run(command, capture_output=True, text=True, preexec_fn=room_for_all_but_the_report)
    assert ended.returncode == 2
    assert f"cannot write {tmp_path / 'report.html'}" in ended.stderr
    assert contents(tmp_path) == old
    assert len(list(tmp_path.iterdir())) == len(old)


@pytest.mark.parametrize(("step", "turn", "replaced"), [("fsync", 6, 0), ("replace", 4, 3)])
def test_after_a_kill_each_file_is_the_old_one_or_the_whole_new_one(tmp_path, old, step, turn, replaced):
    arguments = ["solve", *QUICK, "--out", str(tmp_path)]
    ended = subprocess.run([sys.executable, "-c", KILLED_AT, step, str(turn), *arguments], capture_output=True)
    assert ended.returncode == -signal.SIGKILL
    left = contents(tmp_path)
    assert main(arguments) == 0
    new = contents(tmp_path)
    assert all(left[name] in (old[name], new[name]) for name in old)
    assert sum(left[name] == new[name] for name in old) == replaced
