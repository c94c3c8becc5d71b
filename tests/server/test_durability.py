"""What was acknowledged is on the disk, whatever happens next and whoever else is calling."""

import random
import resource
import shutil
import sqlite3
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from itertools import count
from pathlib import Path

import httpx
import pytest

import jrtjax
from jrtjax.problem.errors import InputError
from jrtjax.server.days import calls
from jrtjax.server.days.desk import Desk
from tests.server.desks import DATE, DAY, desk_in, row, served, service_file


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


def waiting_together(day, rows):
    """The futures of calls that all come, in this order, while the day is busy."""
    answers = []
    with ThreadPoolExecutor(len(rows)) as callers, day.turn():
        for one in rows:
            answers.append(callers.submit(calls.book, day, jrtjax.read_trips([one]), time.monotonic()))
            while len(day.turns) <= len(answers):
                time.sleep(0.001)
    return answers


def test_callers_who_wait_together_are_answered_together_and_each_on_their_own_merits(tmp_path):
    with closing(Desk(tmp_path, service_file(tmp_path, seats=2))) as desk:
        day, alike = desk.day(DATE), [row(name, 20, 40, "08:00", "08:20") for name in "abca"]
        answers = waiting_together(day, [*alike, row("d", 40, 20, "09:00")])
        assert answers.pop(2).exception().details["offers"][0]["moves"] == [{"trip_id": "c", "seconds": -40 * 60}]
        assert [answer.result().repeated for answer in answers] == [False, False, True, False]
        assert day.current.workday.booked.keys() == day.current.workday.carriers.keys() == set("abd")
        assert [entry.summary for entry in desk.store.history(DATE, 9, 9)] == ["Booked a; b; d"]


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
    with desk_in(restored.parent, service) as desk:
        assert desk.schedule() == schedule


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
    with closing(sqlite3.connect(tmp_path / "desk.sqlite")) as database:
        database.execute("PRAGMA user_version = 99")
    with pytest.raises(InputError, match="format 99 is newer"):
        Desk(tmp_path)
    (tmp_path / "desk.sqlite").write_bytes(b"not a database, but long enough to be read as one")
    with pytest.raises(InputError, match="cannot be opened"):
        Desk(tmp_path)


def test_a_database_of_format_1_opens_whole(tmp_path):
    (tmp_path / "data").mkdir()
    shutil.copy(Path(__file__).parents[1] / "fixtures" / "desk-v1.sqlite", tmp_path / "data" / "desk.sqlite")
    with desk_in(tmp_path, service_file(tmp_path, vehicles=2, more="[overflow]\nper_trip = 40\nmax_trips = 1")) as desk:
        view = desk.view()
        trips = {t["trip_id"]: (t["run"], t["promised"], t["locked"], t["awaits_call"]) for t in view["trips"]}
        assert trips == {
            "done": ("1", True, True, False),
            "absent": (None, True, False, False),
            "taxi": ("(taxi)", True, True, False),
            "later": (None, True, False, True),
            "crowd": (None, False, False, False),
        }
        assert (view["now"], view["runs"][0]["stops"][0]) == (
            "09:05:00",
            {"trip_id": "done", "kind": "pickup", "time": "08:03:00", "reported": True},
        )
        assert view["undo"] == "At 09:05: absent is a no-show"
        assert len(desk.http.get(f"{DAY}/history").json()) == 9
        desk.edit("POST", "/undo")
        assert desk.runs() == {"done": "1", "absent": "1"}


def test_a_caller_is_not_refused_for_the_impossible_leg_of_another_who_waits_with_them(tmp_path):
    with closing(Desk(tmp_path, service_file(tmp_path))) as desk:
        day = desk.day(DATE)
        calls.book(day, jrtjax.read_trips([row("out", 10, 40, rider_id="r")]), time.monotonic())
        too_soon, other = waiting_together(
            day, [row("back", 40, 10, "08:01-08:05", rider_id="r"), row("x", 9, 8, "11:00")]
        )
        assert (too_soon.exception().status, other.result().repeated) == (409, False)
