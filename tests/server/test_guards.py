"""Who is let in, and what is kept out of the log."""

import re
import signal
import stat

import pytest

from jrtjax.server.days import calls
from jrtjax.server.web import guards
from tests.server.desks import DAY, TOKEN, desk_in, row, served, service_file

PROXY = "https://desk.example.org"


@pytest.fixture(scope="module")
def desk(tmp_path_factory):
    folder = tmp_path_factory.mktemp("guards")
    with desk_in(folder, service_file(folder), public_url=f"{PROXY}:443") as caller:
        yield caller


@pytest.mark.parametrize("authorization", ["", "Bearer", f"Bearer {TOKEN}x", f"Basic {TOKEN}"])
def test_only_the_whole_token_as_a_bearer_is_accepted(desk, authorization):
    for path in f"{DAY}/schedule", "/api/no-such-route":
        assert desk.http.get(path, headers={"Authorization": authorization}).status_code == 401


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "localhost:9000"}, 200),
        ({"Host": "[::1]:8000", "Origin": "http://[::1]:8000"}, 200),
        ({"Host": "desk.example.org", "Origin": PROXY}, 200),
        ({"Origin": PROXY}, 200),
        ({"Host": "elsewhere.example"}, 400),
        ({"Host": "127.0.0.1.elsewhere.example"}, 400),
        ({"Host": "elsewhere.example@127.0.0.1"}, 400),
        ({"Host": "127.0.0.1:x"}, 400),
        ({"Origin": "https://elsewhere.example"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": f"{PROXY}:4443"}, 403),
        ({"Origin": "http://desk.example.org:443"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "same-site"}, 403),
    ],
)
def test_only_its_own_names_and_pages_are_answered(desk, headers, status):
    answer = desk.http.get(f"{DAY}/schedule", headers=headers)
    assert answer.status_code == status
    assert answer.headers["Cache-Control"] == "no-store"
    assert "Access-Control-Allow-Origin" not in answer.headers


def test_a_large_body_is_refused_whether_or_not_it_states_its_length(desk):
    body = b" " * (guards.MOST_BODY_BYTES + 1)
    assert [desk.http.post(f"{DAY}/bookings", content=sent).status_code for sent in (body, iter([body]))] == [413, 413]


def test_a_fault_of_ours_is_logged_without_its_text(desk, monkeypatch, caplog):
    def fail(day, request, *_, **__):
        raise KeyError(request.trips[0].rider_id)

    monkeypatch.setattr(calls, "booked", fail)
    answer = desk.book(row("a", 1, 2, rider_id="private-rider"))
    assert answer.status_code == 500
    assert "KeyError" in caplog.text
    assert "private-rider" not in caplog.text + answer.text


def test_a_first_start_makes_a_token_and_the_log_names_no_rider(tmp_path):
    with served(tmp_path, "--service", service_file(tmp_path), token="") as desk:
        token = desk.printed.strip().partition("#token=")[2]
        assert desk.book(row("private-1", 1, 2)).status_code == 401
        desk.http.headers["Authorization"] = f"Bearer {token}"
        desk.promised(row("private-1", 1, 2, rider_id="private-rider", diagnosis="private-diagnosis"))
        assert desk.book(row("private-2", 1, 2, seats="private-seats")).status_code == 422
        assert desk.http.delete(f"{DAY}/bookings/private-1").status_code == 204
        assert "private-diagnosis" not in desk.http.get(f"{DAY}/history").text
        desk.process.send_signal(signal.SIGTERM)
        assert desk.process.wait() == 0
    log, data = (tmp_path / "log").read_text(), tmp_path / "data"
    assert "cancel: 204" in log
    assert not re.search(f"private|35\\.0|{token}", log)
    assert (data / "token").read_text().strip() == token
    assert {stat.S_IMODE(path.stat().st_mode) & 0o077 for path in (data, *data.iterdir())} == {0}


def test_head_is_answered_and_guarded_like_get(desk):
    whole, head = desk.http.get(f"{DAY}/schedule"), desk.http.head(f"{DAY}/schedule")
    assert (head.status_code, head.content, head.headers["ETag"]) == (200, b"", whole.headers["ETag"])
    assert desk.http.head(f"{DAY}/schedule", headers={"Authorization": ""}).status_code == 401
