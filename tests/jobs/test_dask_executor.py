"""A real scheduler and real workers, each a process of its own that listens on 127.0.0.1 only."""

import json
import os
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

from jrtjax.jobs import dask_executor
from jrtjax.jobs.day_store import DayStore
from jrtjax.jobs.executor import open_executor
from jrtjax.jobs.many_days import run_days
from jrtjax.problem.errors import InputError, OutsideServiceError
from jrtjax.version import __version__
from tests.jobs.small_jobs import square_or_hang, wait_for

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@contextmanager
def dask(program, arguments, folder, has_jrtjax=True):
    folder.mkdir()
    if not has_jrtjax:
        (folder / "jrtjax.py").write_text("raise ModuleNotFoundError('No module named jrtjax')")
    paths = os.pathsep.join([str(folder), *map(os.path.abspath, sys.path), str(Path(__file__).parents[2])])
    command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *arguments, *LOOPBACK]
    environment = {**os.environ, "PYTHONPATH": paths, "DASK_TEMPORARY_DIRECTORY": str(folder)}
    with subprocess.Popen(command, cwd=folder, env=environment, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def cluster(folder, *workers_have_jrtjax):
    """The scheduler never has jrtjax."""
    announcement = folder / "scheduler.json"
    with ExitStack() as stack:
        scheduler = stack.enter_context(
            dask("scheduler", ["--port", "0", "--scheduler-file", announcement], folder / "scheduler", has_jrtjax=False)
        )
        joining = ["--scheduler-file", announcement, "--nthreads", "1", "--no-nanny"]
        workers = [
            stack.enter_context(dask("worker", joining, folder / f"worker{number}", has_jrtjax))
            for number, has_jrtjax in enumerate(workers_have_jrtjax)
        ]
        wait_for(lambda: announcement.exists() and announcement.read_text().endswith("}"))
        yield json.loads(announcement.read_text())["address"], scheduler, {worker.pid: worker for worker in workers}


def run(jobs, folder, address):
    with open_executor(scheduler=address) as executor:
        return run_days(square_or_hang, list(jobs), jobs.__getitem__, DayStore(folder, "squares"), executor)


def test_nothing_is_lost_with_a_worker_and_what_was_finished_outlives_the_scheduler(tmp_path):
    first, second, store = tmp_path / "first", tmp_path / "second", tmp_path / "store"
    jobs = {"a": (2, ""), "b": (3, str(first)), "c": ("no number", ""), "d": (5, "")}
    with ThreadPoolExecutor(1) as background, cluster(tmp_path, True, True) as (address, scheduler, workers):
        running = background.submit(run, jobs, store, address)
        wait_for(first.exists)
        workers[int(first.read_text())].kill()
        results = running.result(timeout=120)
        assert {name: int(record["square"]) for name, record in results.records.items()} == {"a": 4, "b": 9, "d": 25}
        assert list(results.failures) == ["c"]

        running = background.submit(run, {"e": (6, ""), "f": (7, str(second))}, store, address)
        wait_for(second.exists)
        scheduler.kill()
        with pytest.raises(OutsideServiceError, match="lost the Dask scheduler"):
            running.result(timeout=120)
    assert len(list(store.iterdir())) == 4


@pytest.mark.skipif(not hasattr(signal, "SIGSTOP"), reason="freezing a process needs Linux or macOS")
def test_a_worker_without_jrtjax_is_named_and_a_frozen_scheduler_ends_the_run(tmp_path, monkeypatch):
    with (
        ThreadPoolExecutor(1) as background,
        cluster(tmp_path, False) as (address, scheduler, _),
        open_executor(scheduler=address) as executor,
    ):
        finishing = executor.run(square_or_hang, [("a", (2, "")), ("b", (3, ""))])
        assert f"install jrtjax {__version__} on every worker" in next(finishing).failure

        monkeypatch.setattr(dask_executor, "ANSWER_SECONDS", 0.2)
        scheduler.send_signal(signal.SIGSTOP)
        with pytest.raises(OutsideServiceError, match="lost the Dask scheduler"):
            background.submit(next, finishing).result(timeout=60)


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    monkeypatch.setattr(dask_executor, "ANSWER_SECONDS", 0.2)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(OutsideServiceError, match=address):
            open_executor(scheduler=address)


@pytest.mark.parametrize("address", ["", "127.0.0.1:port", "ftp://127.0.0.1:1"])
def test_what_is_no_address_is_refused(address):
    with pytest.raises(InputError, match="not a scheduler's address"):
        open_executor(scheduler=address)
