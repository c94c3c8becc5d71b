"""Against a stand-in, for the faults that a real OSRM will not make."""

import json
import math
import random
import shutil
import socket
import sqlite3
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import parse_qs

import pytest

from jrtjax.api.inputs import read_trips, travel_times
from jrtjax.cli.main import main
from jrtjax.problem.errors import InputError, JrtjaxError, OutsideServiceError
from jrtjax.travel import osrm_client
from jrtjax.travel.osrm_cache import cache_path
from tests.files.input_files import as_csv, refusal, saved
from tests.files.test_fuzz import mutated
from tests.travel.helsinki import bookings, service_at

FIXTURE = Path(__file__).parents[1] / "fixtures" / "osrm-cache-v1.sqlite"


def response(body, status=200):
    body = body if isinstance(body, bytes) else json.dumps(body).encode()
    return b"HTTP/1.0 %d x\r\nContent-Length: %d\r\n\r\n%s" % (status, len(body), body)


class StandIn(BaseHTTPRequestHandler):
    """Every pair takes a minute, unless the server's `answer` says otherwise."""

    def do_GET(self):
        self.server.paths.append(self.path)
        query = parse_qs(self.path.partition("?")[2])
        sides = {side: [{"distance": 3} for _ in query[side][0].split(";")] for side in ("sources", "destinations")}
        durations = [[60] * len(sides["destinations"]) for _ in sides["sources"]]
        self.wfile.write(self.server.answer({"code": "Ok", "durations": durations, **sides}))

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setattr(osrm_client, "RETRY_PAUSES", (0, 0))
    with ThreadingHTTPServer(("127.0.0.1", 0), StandIn) as server:
        server.paths, server.answer, server.url = [], response, f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def fetch(folder, url, count=1, extra=""):
    return travel_times(read_trips(bookings(count)), service_at(folder, url, extra)).seconds.tolist()


@pytest.mark.parametrize(
    ("answer", "words", "requests"),
    [
        (lambda good: response(b"<html>"), "not OSRM's JSON", 1),
        (lambda good: response({"code": "NoTable", "message": "no way"}, 400), "'NoTable': 'no way'", 1),
        (lambda good: response(good | {"durations": [[60]]}), "nonsense", 1),
        (lambda good: response(good | {"durations": [["60"] * 3] * 3}), "nonsense", 1),
        (lambda good: response(good | {"durations": [[-1] * 3] * 3}), "nonsense", 1),
        (lambda good: response(good | {"durations": [[float("nan")] * 3] * 3}), "nonsense", 1),
        (lambda good: response(good | {"sources": None}), "nonsense", 1),
        (lambda good: b"HTTP/1.0 302 x\r\nLocation: /elsewhere\r\n\r\n", "HTTP 302", 1),
        (lambda good: response(b"", 503), "tried 3 times", 3),
        (lambda good: response(good)[:-5], "broken answer", 3),
        (lambda good: b"", "closed the connection", 3),
        (lambda good: response(b"", 414), "HTTP 414", 2),
    ],
)
def test_a_failing_server(tmp_path, server, answer, words, requests):
    server.answer = answer
    with pytest.raises(OutsideServiceError, match=words):
        fetch(tmp_path, server.url)
    assert len(server.paths) == requests


def test_a_server_that_is_down_gives_exit_3(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(osrm_client, "RETRY_PAUSES", (0, 0))
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        service_at(tmp_path, url := f"http://127.0.0.1:{silent.getsockname()[1]}")
        files = saved(tmp_path, as_csv(bookings(1))), "--service", tmp_path / "service.toml", "--out", tmp_path / "out"
        assert main(["solve", *map(str, files)]) == 3
        assert f"cannot reach the OSRM server at {url}" in capsys.readouterr().err
        silent.listen()
        with pytest.raises(OutsideServiceError, match="did not answer within"):
            fetch(tmp_path, url, extra="osrm_timeout_seconds = 0.02")


def test_a_passing_fault_is_tried_again(tmp_path, server):
    server.answer = lambda good: response(good, 503 if len(server.paths) < 3 else 200)
    assert fetch(tmp_path, server.url) == [[0, 60, 60], [60, 0, 60], [60, 60, 0]]


@pytest.mark.parametrize("refused", [b"", response(b"", 414)], ids=["closed", "414"])
def test_an_address_that_is_too_long_is_shortened(tmp_path, server, refused):
    server.answer = lambda good: refused if len(server.paths[-1]) > 600 else response(good)
    assert sum(map(sum, fetch(tmp_path, server.url, 20))) == 41 * 40 * 60


def test_an_unreachable_pair_is_named_and_not_remembered(tmp_path, server):
    server.answer = lambda good: response(good | {"durations": [[0, 60, 60], [60, 0, None], [60, 60, 0]]})
    message = refusal(fetch, tmp_path, server.url)
    assert "from the pickup of trip 't0'" in message
    assert message.endswith("is unreachable")
    server.answer = response
    assert fetch(tmp_path, server.url)[1][2] == 60


def test_finished_blocks_survive_a_failure(tmp_path, server):
    server.answer = lambda good: response(good, 400 if len(server.paths) == 3 else 200)
    with pytest.raises(OutsideServiceError):
        fetch(tmp_path, server.url, 2, "osrm_block = 3")
    fetch(tmp_path, server.url, 2, "osrm_block = 3")
    assert len(server.paths) == 5, "of four blocks, only the one that failed is asked for twice"


def test_any_answer_gives_times_or_our_own_error(tmp_path, server):
    draw, failures = random.Random(0), 0
    server.answer = lambda good: draw.choice(
        [mutated(response(good), draw), response(mutated(json.dumps(good).encode(), draw))]
    )
    for _ in range(80):
        try:
            assert osrm_client.OsrmClient(server.url, 5).table([(1, 1)], [(2, 2)]).seconds.shape == (1, 1)
        except JrtjaxError:
            failures += 1
    assert 0 < failures < 80


@pytest.fixture
def cache(tmp_path, server):
    path = cache_path(str(tmp_path / "osrm-cache"), server.url)
    path.parent.mkdir()
    return Path(shutil.copy(FIXTURE, path))


STORED = [[0, 11, 12], [13, 0, 14], [15, 16, 0]]


def test_a_cache_of_format_1(tmp_path, server, cache):
    assert (fetch(tmp_path, server.url), server.paths) == (STORED, [])
    connection = sqlite3.connect(cache)
    connection.execute("PRAGMA user_version = 2")
    connection.close()
    assert f"{cache} has format version 2" in refusal(fetch, tmp_path, server.url)


def test_a_damaged_cache_is_named_and_never_believed(tmp_path, server, cache):
    whole, draw, named = cache.read_bytes(), random.Random(0), 0
    used = [at for at, byte in enumerate(whole) if byte]
    for content in [
        b"junk" * 99,
        whole[:5000],
        *(whole[:at] + b"\x05" + whole[at + 1 :] for at in draw.sample(used, 40)),
    ]:
        cache.write_bytes(content)
        try:
            times = fetch(tmp_path, server.url)
        except InputError as error:
            named += 1
            assert str(cache) in str(error)
        else:
            assert all(
                got in (kept, 60) for pair in zip(times, STORED, strict=True) for got, kept in zip(*pair, strict=True)
            )
    assert named > 10


def test_a_duration_just_below_zero_is_zero(tmp_path, server):
    server.answer = lambda good: response(good | {"durations": [[0, 60, 60], [60, 0, -0.1], [60, 60, 0]]})
    assert fetch(tmp_path, server.url)[1] == [60, 0, 0]


@pytest.mark.parametrize(
    ("header", "pause"),
    [("7", 7), ("Thu, 01 Jan 1970 00:00:30 GMT", 20), ("Thu, 01 Jan 1970 00:00:01 GMT", 0), ("x", 0)],
)
def test_a_busy_server_is_left_alone_for_as_long_as_it_asks(tmp_path, server, monkeypatch, header, pause):
    pauses, busy = [], f"HTTP/1.0 429 x\r\nRetry-After: {header}\r\n\r\n".encode()
    clock = SimpleNamespace(sleep=pauses.append, time=lambda: 10, monotonic=time.monotonic)
    monkeypatch.setattr(osrm_client, "time", clock)
    server.answer = lambda good: response(good) if pauses else busy
    assert (fetch(tmp_path, server.url)[0], pauses) == ([0, 60, 60], [pause])


def test_a_wait_of_an_hour_is_not_sat_out(tmp_path, server):
    server.answer = lambda good: b"HTTP/1.0 429 x\r\nRetry-After: 3600\r\n\r\n"
    with pytest.raises(OutsideServiceError, match="asks for a wait of 3,600 s"):
        fetch(tmp_path, server.url)


def test_a_server_too_old_for_lengths_still_gives_times(tmp_path, server):
    refused = response({"code": "InvalidQuery"}, 400)
    server.answer = lambda good: refused if "annotations" in server.paths[-1] else response(good)
    (trip,) = trips = read_trips(bookings(1))
    travel = travel_times(trips, service_at(tmp_path, server.url))
    assert travel.between(trip.pickup, trip.dropoff) == 60
    assert math.isnan(*travel.meters([(trip.pickup, trip.dropoff)]))


def test_a_cache_with_no_lengths_takes_new_places(tmp_path, server, cache):
    server.answer = lambda good: response(good | {"distances": [[900] * len(row) for row in good["durations"]]})
    trips, service = read_trips(bookings(2)), service_at(tmp_path, server.url)
    drives = [(trip.pickup, trip.dropoff) for trip in trips]
    assert math.isnan(*travel_times(trips[:1], service).meters(drives[:1]))
    for _ in "fetched", "cached":
        assert (travel_times(trips, service).meters(drives[1:]), len(server.paths)) == ([900], 1)
