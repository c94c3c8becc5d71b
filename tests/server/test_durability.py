"""What was acknowledged is on the disk, whatever happens next and whoever else is calling."""

import random
import resource
import shutil
import signal
import sqlite3
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from itertools import count

import httpx
import pytest

from jrtjax.problem.errors import InputError
from jrtjax.server.days.desk import Desk
from jrtjax.server.store import database
from tests.server.desks import DATE, DAY, desk_in, row, served, service_file, wait_until


def easy_row(number):
    return row(f"t{number}", number % 7, number % 5 + 8, "08:00-12:00")


def test_a_kill_at_any_moment_loses_nothing_that_was_acknowledged(tmp_path):
    service, chance, numbers = service_file(tmp_path, vehicles=9, seats=50), random.Random(1), count()
    kept, in_doubt = set(), set()
    for _ in range(3):
        with served(tmp_path, "--service", service) as desk, suppress(httpx.TransportError):
            stored = {int(name[1:]) for name in desk.runs()}
            assert stored ^ kept <= in_doubt
            assert not stored or not desk.faults([easy_row(number) for number in stored], service)
            kept = stored
            for turn in count():
                if turn == 3:
                    threading.Timer(chance.uniform(0, 0.2), desk.process.kill).start()
                if turn % 4 == 3:
                    in_doubt = {number := min(kept)}
                    assert desk.http.delete(f"{DAY}/bookings/t{number}").status_code == 204
                else:
                    in_doubt = {number := next(numbers)}
                    desk.promised(easy_row(number))
                kept ^= in_doubt
    with desk_in(tmp_path, service) as desk:
        assert {int(name[1:]) for name in desk.runs()} ^ kept <= in_doubt


def test_a_full_disk_refuses_changes_and_loses_none(tmp_path):
    service = service_file(tmp_path, vehicles=9, seats=50)
    with served(tmp_path, "--service", service) as desk:
        desk.promised(easy_row(0))
        room = (tmp_path / "data" / "desk.sqlite-wal").stat().st_size + 100_000
        _, most = resource.prlimit(desk.process.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(desk.process.pid, resource.RLIMIT_FSIZE, (room, most))
        answers = {number: desk.book(easy_row(number)) for number in range(1, 12)}
        assert {answer.status_code for answer in answers.values()} == {201, 507}
        assert "disk full" in answers[11].json()["error"]
        promised = {"t0"} | {f"t{number}" for number, answer in answers.items() if answer.status_code == 201}
        assert desk.runs().keys() == promised
        resource.prlimit(desk.process.pid, resource.RLIMIT_FSIZE, (most, most))
        desk.promised(easy_row(11))
    with desk_in(tmp_path, service) as desk:
        assert desk.runs().keys() == promised | {"t11"}


def test_many_who_ask_for_the_last_seat_at_once_get_one_yes(tmp_path):
    with desk_in(tmp_path, service_file(tmp_path, seats=2)) as desk, ThreadPoolExecutor(10) as callers:
        desk.promised(row("first", 20, 40, "08:00", "08:20"))
        rows = [row(f"t{number}", 20, 40, "08:00", "08:20") for number in range(10)]
        statuses = [answer.status_code for answer in callers.map(desk.book, rows)]
        assert sorted(statuses) == [201] + [409] * 9
        assert desk.runs().keys() == {"first", f"t{statuses.index(201)}"}
        repeated = callers.map(desk.book, [row("twice", 40, 20, "09:00-10:00")] * 10)
        assert sorted(answer.status_code for answer in repeated) == [200] * 9 + [201]


def test_reads_do_not_wait_for_the_changes_that_queue_for_a_day(tmp_path):
    with desk_in(tmp_path, service_file(tmp_path)) as desk, ThreadPoolExecutor(45) as callers:
        desk.promised(easy_row(0))
        day = desk.desk.day(DATE)
        with day.turn():
            waiting = [callers.submit(desk.http.delete, f"{DAY}/bookings/t0") for _ in range(45)]
            wait_until(desk, lambda _: len(day.turns) > len(waiting))
            assert desk.runs().keys() == desk.trips().keys() == {"t0"}
        assert sorted(one.result().status_code for one in waiting) == [204] + [404] * 44


def test_of_two_edits_on_one_view_the_second_is_refused(tmp_path):
    with desk_in(tmp_path, service_file(tmp_path)) as desk, ThreadPoolExecutor(2) as editors:
        desk.promised(easy_row(0), easy_row(1))
        seen = {"If-Match": desk.http.get(f"{DAY}/schedule").headers["ETag"]}
        answers = editors.map(
            lambda name: desk.http.put(f"{DAY}/places/{name}", json={"run": "1"}, headers=seen), ["t0", "t1"]
        )
        assert sorted(answer.status_code for answer in answers) == [200, 412]
        assert desk.http.delete(f"{DAY}/bookings/t0", headers=seen).status_code == 412
        assert desk.http.post(f"{DAY}/undo").status_code == 422
        assert sorted(trip["locked"] for trip in desk.view()["trips"]) == [False, True]


def test_a_backup_opens_as_a_desk_of_its_own(tmp_path):
    service, restored = service_file(tmp_path), tmp_path / "restored" / "data"
    restored.mkdir(parents=True)
    with desk_in(tmp_path, service) as desk:
        desk.promised(easy_row(0), easy_row(1))
        (restored / "desk.sqlite").write_bytes(desk.http.get("/api/backup").content)
        schedule = desk.schedule()
    assert not list((tmp_path / "data").glob(".*"))
    with desk_in(restored.parent, service) as desk:
        assert desk.schedule() == schedule


def test_a_desk_whose_terminal_closes_leaves_everything_in_one_file(tmp_path):
    service, copied = service_file(tmp_path), tmp_path / "copied" / "data"
    copied.mkdir(parents=True)
    # The test runner may itself ignore the signal, and its children would then too.
    before = signal.signal(signal.SIGHUP, signal.SIG_DFL)
    with served(tmp_path, "--service", service) as desk:
        signal.signal(signal.SIGHUP, before)
        desk.promised(easy_row(0))
        desk.process.send_signal(signal.SIGHUP)
        assert desk.process.wait() == 0
    shutil.copy(tmp_path / "data" / "desk.sqlite", copied)
    with desk_in(copied.parent, service) as desk:
        assert desk.runs().keys() == {"t0"}


def test_erasing_says_so_while_a_reader_keeps_the_text_on_the_disk(tmp_path, monkeypatch):
    monkeypatch.setattr(database, "BUSY_SECONDS", 0.05)
    with desk_in(tmp_path, service_file(tmp_path)) as desk:
        desk.promised(row("private-trip", 1, 2))
        with desk.desk.database.reading() as reader:
            reader.execute("SELECT * FROM days").fetchall()
            answer = desk.edit("DELETE", "")
        assert (answer.status_code, "Erase them again" in answer.json()["error"]) == (503, True)
        assert desk.edit("DELETE", "").status_code == 204
        assert not any(b"private-trip" in path.read_bytes() for path in (tmp_path / "data").glob("desk.sqlite*"))


@pytest.mark.parametrize(
    ("form", "status"),
    [("*", 200), ('"7", "{}"', 200), ('"{}"', 200), ('"77", "x"', 412), ('W/"{}"', 412), ("yesterday", 422)],
)
def test_if_match_follows_the_http_standard(tmp_path, form, status):
    with desk_in(tmp_path, service_file(tmp_path)) as desk:
        headers = {"If-Match": form.format(desk.book(easy_row(0)).json()["revision"])}
        answer = desk.http.put(f"{DAY}/places/t0", json={"run": "1"}, headers=headers)
        assert (answer.status_code, desk.trips()["t0"]["locked"]) == (status, status == 200)
        assert "[0-9]" not in answer.text


def test_an_erased_day_leaves_nothing_in_the_folder(tmp_path):
    with desk_in(tmp_path, service_file(tmp_path)) as desk:
        desk.promised(row("private-trip", 1, 2))
        assert desk.edit("DELETE", "").status_code == 204
        assert (desk.runs(), desk.http.get("/api/days").json()["days"]) == ({}, [])
        assert b"private-trip" not in (tmp_path / "data" / "desk.sqlite").read_bytes()
        assert not (tmp_path / "data" / "desk.sqlite-wal").stat().st_size


def test_a_folder_in_use_and_a_database_that_is_not_ours_to_read_are_refused(tmp_path):
    with closing(Desk(tmp_path)), pytest.raises(InputError, match="another jrtjax serve"):
        Desk(tmp_path)
    with closing(sqlite3.connect(tmp_path / "desk.sqlite")) as connection:
        connection.execute("PRAGMA user_version = 99")
    with pytest.raises(InputError, match="format 99 is newer"):
        Desk(tmp_path)
    (tmp_path / "desk.sqlite").write_bytes(b"not a database, but long enough to be read as one")
    with pytest.raises(InputError, match="cannot be opened"):
        Desk(tmp_path)
