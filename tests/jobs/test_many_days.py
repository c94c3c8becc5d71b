import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from jrtjax.jobs.day_store import DayStore
from jrtjax.jobs.executor import open_executor
from jrtjax.jobs.many_days import run_days
from jrtjax.problem.errors import InputError
from tests.jobs.small_jobs import square, square_or_hang, wait_for


def run(jobs, folder, workers=0, work=square, progress=None):
    with open_executor(workers) as executor:
        return run_days(work, list(jobs), jobs.__getitem__, DayStore(folder, "squares"), executor, progress)


def squares(results):
    return {name: int(record["square"]) for name, record in results.records.items()}


def test_a_day_that_raises_or_dies_is_reported_and_the_rest_go_on(tmp_path):
    lines = []
    results = run({"a": 2, "b": "die", "c": "raise", "d": 3, "e": 4}, tmp_path, workers=2, progress=lines.append)
    assert list(squares(results).items()) == [("a", 4), ("d", 9), ("e", 16)]
    assert "died" in results.failures["b"]
    assert results.failures["c"] == "ValueError: no such number"
    assert len(lines) == 5
    assert len(list(tmp_path.iterdir())) == 3


def test_a_day_that_cannot_be_prepared_is_a_failed_day(tmp_path):
    def job_for(name):
        if name == "a":
            raise InputError("no road leads there")
        return 5

    with open_executor(0) as executor:
        results = run_days(square, ["a", "b"], job_for, DayStore(tmp_path, "squares"), executor)
    assert (squares(results), results.failures) == ({"b": 25}, {"a": "no road leads there"})


def test_a_rerun_does_only_the_days_that_are_new_or_changed(tmp_path):
    done = []

    def work(number):
        done.append(number)
        return square(number)

    run({"a": 2, "b": 3}, tmp_path, work=work)
    results = run({"a": 2, "b": 5, "c": 7}, tmp_path, work=work)
    assert done == [2, 3, 5, 7]
    assert (squares(results), results.reused) == ({"a": 4, "b": 25, "c": 49}, 1)


def test_a_damaged_day_is_named_and_done_again(tmp_path):
    run({"a": 2}, tmp_path)
    (path,) = tmp_path.iterdir()
    path.write_bytes(path.read_bytes()[:40])
    lines = []
    assert squares(run({"a": 2}, tmp_path, progress=lines.append)) == {"a": 4}
    assert f"{path} is damaged" in lines[0]
    assert run({"a": 2}, tmp_path).reused == 1


def test_a_folder_that_cannot_be_written_is_found_before_any_work(tmp_path):
    (tmp_path / "file").touch()
    done = []
    with pytest.raises(InputError, match="file"):
        run({"a": 2}, tmp_path / "file" / "store", work=done.append)
    assert not done


SCRIPT = """
import sys
from jrtjax.jobs.day_store import DayStore
from jrtjax.jobs.executor import open_executor
from jrtjax.jobs.many_days import run_days
from tests.jobs.small_jobs import square_or_hang
jobs = {"a": (2, ""), "b": (3, sys.argv[2])}
with open_executor(1) as executor:
    run_days(square_or_hang, list(jobs), jobs.get, DayStore(sys.argv[1], "squares"), executor)
"""


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_run_leaves_no_worker_and_resumes(tmp_path, stop):
    marker, store = tmp_path / "marker", tmp_path / "store"
    # A shell starts background commands with Ctrl-C ignored, and children inherit that.
    script = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)" + SCRIPT
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join([*sys.path, str(Path(__file__).parents[2])])}
    command = [sys.executable, "-P", "-c", script, store, marker]
    with subprocess.Popen(command, stderr=subprocess.PIPE, env=environment) as parent:
        wait_for(marker.exists)
        parent.send_signal(stop)
        # The worker shares the parent's stderr, so the pipe ends only when both have.
        parent.communicate(timeout=120)
    results = run({"a": (2, ""), "b": (3, str(marker))}, store, work=square_or_hang)
    assert (squares(results), results.reused) == ({"a": 4, "b": 9}, 1)
