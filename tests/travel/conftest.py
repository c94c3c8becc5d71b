"""A real osrm-routed on 127.0.0.1, from .ci/install_osrm.py."""

import contextlib
import os
import socket
import subprocess
import time
from pathlib import Path

import pytest


@contextlib.contextmanager
def running_osrm(*options):
    folder = Path(os.environ.get("JRTJAX_OSRM") or Path(__file__).parents[2] / "build" / "osrm")
    if "JRTJAX_OSRM" not in os.environ and not (folder / "osrm-routed").exists():
        pytest.skip("OSRM is not installed: run .ci/install_osrm.py")
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    command = folder / "osrm-routed", "--ip", "127.0.0.1", "--port", str(port), "--threads", "1", *options
    server = subprocess.Popen([*command, folder / "Helsinki.osrm"], stdout=subprocess.DEVNULL)
    try:
        while not listens(port):
            assert server.poll() is None, "osrm-routed did not start"
            time.sleep(0.02)
        yield f"http://127.0.0.1:{port}"
    finally:
        server.kill()
        server.wait()


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.fixture(scope="module")
def osrm_url():
    with running_osrm() as url:
        yield url


@pytest.fixture
def small_osrm_url():
    with running_osrm("--max-table-size", "7") as url:
        yield url
