import errno
import json
import os
import sys
import time
from argparse import Namespace
from pathlib import Path

import pytest

import jrtjax
from jrtjax.cli.main import main
from jrtjax.cli.options import time_left
from jrtjax.cli.progress import ProgressLine

DATA = Path(jrtjax.__file__).parent / "data"
SERVICE = ["--service", str(DATA / "sample.toml")]
QUICK = ["--work", "0.05", "--scorer", "nearest", "--threads", "1"]


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def schedule_in(folder):
    return json.loads(Path(folder, "schedule.json").read_text())


def test_the_sample_day_is_solved_and_repeats_exactly(capsys):
    assert main(["solve", *QUICK]) == 0
    printed, schedule = capsys.readouterr(), schedule_in("out")
    assert printed.out.startswith(f"Served {schedule['served']} of ")
    assert f"upper bound {schedule['upper_bound']}, gap {schedule['upper_bound'] - schedule['served']}" in printed.out
    assert "generated sample day" in printed.err
    assert main(["solve", *QUICK, "--out", "again"]) == 0
    for path in Path("out").iterdir():
        assert path.read_bytes() == Path("again", path.name).read_bytes()


def test_starting_from_a_schedule_sets_the_two_side_by_side(capsys):
    main(["solve", *QUICK])
    before = schedule_in("out")["served"]
    assert main(["solve", *QUICK, "--seed", "1", "--start-from", "out/schedule.json"]) == 0
    after = schedule_in("out")["served"]
    assert after >= before
    assert ["Trips", "served", str(before), str(after)] in map(str.split, capsys.readouterr().out.splitlines())


def test_a_bad_row_is_refused_or_else_skipped_and_listed(capsys):
    Path("day.csv").write_text("\n".join([*(DATA / "sample.csv").read_text().splitlines()[:4], "broken,lone"]))
    assert main(["solve", "day.csv", *SERVICE, *QUICK]) == 2
    assert "day.csv" in capsys.readouterr().err
    assert not Path("out").exists()
    assert main(["solve", "day.csv", *SERVICE, *QUICK, "--skip-bad-rows"]) == 0
    assert "1 trip skipped" in capsys.readouterr().out
    assert "broken" in [left["trip_id"] for left in schedule_in("out")["unserved"]]


def test_a_benchmark_instance_gets_its_cost(capsys):
    # Out 3, across 4, and back 5.
    Path("one.txt").write_text("1 2 480 3 30\n0 0 0 0 0 0 480\n1 3 0 1 1 0 480\n2 3 4 1 -1 0 480\n")
    assert main(["solve", "one.txt", "--format", "cordeau", *QUICK]) == 0
    assert schedule_in("out")["cost"] == pytest.approx(12)
    assert "Cost 12.00" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--tau", "0"], "not a number above zero"),
        (["--tau", "101"], "more than 100"),
        (["--time-limit", "nan"], "not a number above zero"),
        (["--threads", "0"], "not a whole number from 1"),
        (["--seed", "x"], "not a whole number from 0"),
        (["day.csv"], "--service FILE"),
        (["absent.csv", *SERVICE], "absent.csv"),
        (["--format", "li-lim"], "needs the instance's file"),
        (["one.txt", "--format", "cordeau", *SERVICE], "leave out --service"),
        (["--start-from", "absent.json"], "absent.json"),
        (["--model", "absent"], "absent"),
    ],
)
def test_bad_usage_exits_with_two_and_writes_nothing(capsys, arguments, message):
    assert main(["solve", *arguments]) == 2
    assert message in capsys.readouterr().err
    assert not os.listdir()


def test_a_read_only_folder_is_found_before_the_solve(monkeypatch, capsys):
    def read_only(*_, **__):
        raise OSError(errno.EROFS, "Read-only file system")

    # Permission bits would not do: they do not bind the root user.
    monkeypatch.setattr(Path, "open", read_only)
    assert main(["solve", "--time-limit", "600"]) == 2
    assert capsys.readouterr().err == "jrtjax: error: cannot write out: Read-only file system\n"


def test_time_already_spent_and_writing_come_off_the_limit():
    arguments = Namespace(time_limit=1000, started=time.monotonic() - 400)
    assert 500 < time_left(arguments, 6000) < time_left(arguments, 0) < 600
    arguments.time_limit = 1
    assert 0 < time_left(arguments, 0) < 1


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_is_live_on_a_terminal_and_plain_in_a_log(monkeypatch, capsys, terminal):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    shown = ""
    with ProgressLine() as progress:
        progress(jrtjax.Progress(served=5, upper_bound=7, trips=9, seconds_left=0))
        while "left" not in shown:
            time.sleep(0.05)
            shown += capsys.readouterr().err
    shown += capsys.readouterr().err
    line = "served 5 of 9, bound 7, 0 s left"
    assert set(shown.split("\r")) == ({"", line, " " * len(line)} if terminal else {line + "\n"})


@pytest.mark.parametrize(("tau", "warned"), [("2", True), ("30", False)])
def test_a_reduction_that_leaves_few_arcs_is_warned_of(capsys, tau, warned):
    Path("config.toml").write_text("[paper_method]\nleast_arcs = 0\n")
    assert main(["solve", *QUICK, "--method", "paper", "--tau", tau, "--config", "config.toml"]) == 0
    assert ("arcs for each stop" in capsys.readouterr().err) == warned
