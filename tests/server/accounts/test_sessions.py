"""Logging in, and how sessions and API tokens end."""

import datetime
import io
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from jrtjax.cli.main import main
from tests.server.accounts.signed_in import PASSWORD, bearer, cheap_hashes, log_in, signed_in
from tests.server.desks import desk_in, service_file
from tests.server.test_store import from_fixture


class Clock:
    now = datetime.datetime(2026, 3, 1, 12, tzinfo=datetime.UTC)

    def __call__(self):
        return self.now

    def wait(self, **time):
        self.now += datetime.timedelta(**time)


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
def desk(tmp_path, clock):
    with cheap_hashes(), desk_in(tmp_path, service_file(tmp_path), clock=clock) as caller:
        yield caller


def who(desk, headers):
    answer = desk.http.get("/api/session", headers=headers)
    return answer.json() if answer.status_code == 200 else answer.status_code


def api_token(desk, headers, **more):
    return desk.http.post("/api/tokens", json={"label": "billing", "days": 2, **more}, headers=headers)


def test_a_session_ends_after_14_hours_and_an_api_token_after_its_days(desk, clock):
    session = signed_in(desk, "viewer", "Zoë")
    token = bearer(api_token(desk, session).json()["token"])
    clock.wait(hours=13, minutes=59)
    assert who(desk, session) == who(desk, token) == {"name": "Zoë", "role": "viewer"}
    clock.wait(minutes=1)
    assert (who(desk, session), who(desk, token)["name"]) == (401, "Zoë")
    clock.wait(hours=34)
    assert who(desk, token) == 401
    assert who(desk, {}) == {"name": "token", "role": "administrator"}


def test_logging_out_and_revoking_end_one_token_and_no_other(desk):
    first, other = signed_in(desk, "scheduler"), signed_in(desk, "driver")
    second, token = bearer(log_in(desk, " SCHEDULER").json()["token"]), api_token(desk, first).json()
    assert desk.http.delete("/api/session", headers=first).status_code == 204
    assert desk.http.delete(f"/api/tokens/{token['id']}", headers=other).status_code == 404
    assert [one["name"] for one in desk.http.get("/api/tokens", headers=other).json()] == ["driver"]
    assert (who(desk, first), who(desk, bearer(token["token"]))["name"]) == (401, "scheduler")
    assert desk.http.delete(f"/api/tokens/{token['id']}", headers=second).status_code == 204
    assert (who(desk, bearer(token["token"])), who(desk, second)["name"]) == (401, "scheduler")


def test_a_token_cannot_be_made_for_another_user_or_by_an_api_token(desk):
    viewer = signed_in(desk, "viewer")
    signed_in(desk, "administrator")
    assert api_token(desk, viewer, name="administrator").status_code == 403
    issued = api_token(desk, {}, name="viewer").json()
    assert issued["role"] == "viewer"
    assert api_token(desk, bearer(issued["token"])).status_code == 403


@pytest.mark.parametrize("name", ["viewer", "nobody"])
def test_five_failures_lock_a_name_for_15_minutes_whether_or_not_it_exists(desk, clock, name):
    signed_in(desk, "viewer")
    signed_in(desk, "driver")
    with ThreadPoolExecutor(8) as pool:
        answers = pool.map(lambda number: log_in(desk, name, f"guess {number}").status_code, range(8))
    assert sorted(answers) == [401] * 5 + [429] * 3
    clock.wait(minutes=14)
    assert (log_in(desk, name.upper()).status_code, log_in(desk, "driver").status_code) == (429, 201)
    clock.wait(minutes=1)
    assert log_in(desk, name).status_code == (201 if name == "viewer" else 401)


def test_a_change_to_a_user_reaches_their_open_sessions_and_is_recorded(desk):
    session, boss = signed_in(desk, "viewer", "ann"), signed_in(desk, "administrator", "boss")

    def change(name, **fields):
        return desk.http.patch(f"/api/users/{name}", json=fields, headers=boss).status_code

    assert (change("ann", role="scheduler"), who(desk, session)["role"]) == (200, "scheduler")
    assert (change("ann", disabled=True), who(desk, session), log_in(desk, "ann").status_code) == (200, 401, 401)
    assert (change("ann", disabled=False), who(desk, session), log_in(desk, "ann").status_code) == (200, 401, 201)
    assert (change("boss", disabled=True), change("boss", role="viewer"), change("bob")) == (409, 409, 404)
    history = [(entry["author"], entry["summary"]) for entry in desk.http.get("/api/account-history").json()]
    assert history[:4] == [
        ("boss", "Enabled ann"),
        ("boss", "Disabled ann"),
        ("boss", "Made ann scheduler"),
        ("token", "Added boss as administrator"),
    ]


def test_changing_a_password_needs_the_old_one_and_ends_other_sessions(desk):
    session = signed_in(desk, "driver")

    def change(password):
        return desk.http.put(
            "/api/session/password", json={"password": password, "new_password": "café au lait"}, headers=session
        )

    assert change("not the one").status_code == 422
    renewed = bearer(change(PASSWORD).json()["token"])
    assert (who(desk, session), who(desk, renewed)["name"]) == (401, "driver")
    decomposed = "cafe\N{COMBINING ACUTE ACCENT} au lait"
    assert [log_in(desk, "driver", tried).status_code for tried in (PASSWORD, decomposed)] == [401, 201]


@pytest.mark.parametrize(
    ("name", "password", "status"),
    [("Viewer", PASSWORD, 409), ("Token", PASSWORD, 422), ("", PASSWORD, 422), ("a/b", PASSWORD, 422), ("b", "x", 422)],
)
def test_a_bad_name_or_password_adds_no_user(desk, name, password, status):
    signed_in(desk, "viewer")
    assert (
        desk.http.post("/api/users", json={"name": name, "role": "driver", "password": password}).status_code == status
    )
    assert [user["role"] for user in desk.http.get("/api/users").json()] == ["viewer"]


def test_the_command_adds_users_before_and_beside_a_running_desk_and_no_secret_is_stored(tmp_path, monkeypatch, capsys):
    def command(*arguments):
        monkeypatch.setattr("sys.stdin", io.StringIO(f"{PASSWORD}\r\n"))
        return main(["user", *arguments, "--data", str(tmp_path / "data")])

    assert (command("list"), command("add", "ann", "--role", "call-taker")) == (2, 0)
    with desk_in(tmp_path, service_file(tmp_path)) as desk:
        assert (command("add", "bob", "--role", "driver"), command("add", "Bob", "--role", "viewer")) == (0, 2)
        ann, bob = (log_in(desk, name).json() for name in ("ann", "bob"))
        assert (ann["role"], bob["role"]) == ("call-taker", "driver")
        assert (command("disable", "bob"), who(desk, bearer(bob["token"]))) == (0, 401)
        stored = b"".join(path.read_bytes() for path in (tmp_path / "data").glob("desk.sqlite*"))
    assert [secret for secret in (PASSWORD, ann["token"], bob["token"]) if secret.encode() in stored] == []
    with closing(sqlite3.connect(tmp_path / "data" / "desk.sqlite")) as database:
        assert database.execute("SELECT password_hash FROM users").fetchone()[0].startswith("$argon2id$v=19$m=65536")
    assert "bob: driver, disabled" in capsys.readouterr().out


def test_the_command_leaves_a_database_of_format_1_for_the_desk_to_migrate(tmp_path, monkeypatch):
    service = from_fixture(tmp_path, "desk-v1.sqlite")
    monkeypatch.setattr("sys.stdin", io.StringIO(PASSWORD))
    with cheap_hashes():
        assert main(["user", "add", "ann", "--role", "viewer", "--data", str(tmp_path / "data")]) == 0
        with desk_in(tmp_path, service) as desk:
            assert log_in(desk, "ann").status_code == 201
            assert desk.schedule()["served"] > 0
