"""The event log, the stored formats, and what stays in memory."""

import gc
import shutil
import sqlite3
import zlib
from contextlib import closing
from functools import reduce
from pathlib import Path

import pytest

import jrtjax
from jrtjax.operations.log import replayed
from jrtjax.operations.stored.codec import load_entry
from jrtjax.operations.workday import DayState
from jrtjax.problem.errors import InputError
from jrtjax.server.days import desk as desk_module
from jrtjax.server.days.desk import Desk
from jrtjax.server.store import event_log
from jrtjax.server.store.database import Database, Schema
from jrtjax.server.store.services import Services, fingerprint_of
from tests.server.desks import DATE, DAY, Clock, desk_in, row, service_file

FIXTURES = Path(__file__).parents[1] / "fixtures"
TAXI = "[overflow]\nper_trip = 40\nmax_trips = 1"


def from_fixture(folder, name):
    (folder / "data").mkdir()
    shutil.copy(FIXTURES / name, folder / "data" / "desk.sqlite")
    return service_file(folder, vehicles=2, more=TAXI)


def trip(name, *place, **more):
    return jrtjax.read_trips([row(name, *place, **more)])


def test_the_log_gives_back_every_version_of_a_day_from_small_entries(tmp_path, monkeypatch):
    monkeypatch.setattr(event_log, "SNAPSHOT_ENTRIES", 7)
    with closing(Desk(tmp_path, service_file(tmp_path, vehicles=40, seats=1), Clock())) as desk:
        day, versions = desk.day(DATE), {}
        for number in range(30):
            day.book(trip(f"t{number}", number, number + 1, "08:00"), "kim")
            versions[day.current.revision] = day.current.workday.state
            if number % 4 == 3:
                day.cancel(f"t{number - 2}", "kim")
                versions[day.current.revision] = day.current.workday.state
        assert {revision: desk.store.state(DATE, revision, day.service) for revision in versions} == versions
        sizes = [len(entry) for _, entry in desk.store.entries(DATE)]
        assert max(sizes) < 2 * sizes[0]
        assert desk.database.rows("SELECT count(*) FROM snapshots") == [(2,)]


def test_a_database_of_format_1_opens_whole(tmp_path):
    service = from_fixture(tmp_path, "desk-v1.sqlite")
    for _ in "migrated", "opened again":
        with desk_in(tmp_path, service) as desk:
            view = desk.view()
            trips = {t["trip_id"]: (t["run"], t["promised"], t["locked"], t["awaits_call"]) for t in view["trips"]}
            assert trips == {
                "done": ("1", True, True, False),
                "absent": (None, True, False, False),
                "taxi": ("(taxi)", True, True, False),
                "later": (None, True, False, True),
                "crowd": (None, False, False, False),
            }
            stop = view["runs"][0]["stops"][0]
            assert (view["now"], stop["trip_id"], stop["time"], stop["reported"]) == (
                "09:05:00",
                "done",
                "08:03:00",
                True,
            )
            assert (view["undo"], view["upper_bound"], view["revision"]) == ("At 09:05: absent is a no-show", 2, 9)
            assert (len(desk.history()), desk.desk.days_of_rider("r1")) == (9, [DATE])
    with desk_in(tmp_path, service) as desk:
        desk.promised(row("new", 1, 2, "13:00"))
        assert [desk.edit("POST", "/undo").status_code for _ in range(2)] == [200, 200]
        assert (desk.runs(), desk.view()["revision"]) == ({"done": "1", "absent": "1"}, 12)
    with desk_in(tmp_path, service) as desk:
        assert desk.runs() == {"done": "1", "absent": "1"}


@pytest.mark.parametrize(("seats", "bound"), [(4, 2), (5, 4)])
def test_a_bound_of_format_1_is_kept_only_under_the_service_that_it_was_proven_for(tmp_path, seats, bound):
    from_fixture(tmp_path, "desk-v1.sqlite")
    with closing(sqlite3.connect(tmp_path / "data" / "desk.sqlite")) as connection, connection:
        state = zlib.decompress(connection.execute("SELECT state FROM days").fetchone()[0])
        # As the release that wrote format 1 computed it, for four seats.
        proven = state.replace(b'"now":', b'"proven_under":"dc74e4191c86321a","now":')
        connection.execute("UPDATE days SET state = ?", [zlib.compress(proven)])
    with desk_in(tmp_path, service_file(tmp_path, vehicles=2, seats=seats, more=TAXI)) as desk:
        assert desk.schedule()["upper_bound"] == bound


def test_a_database_of_format_2_opens_whole(tmp_path):
    service, clock = from_fixture(tmp_path, "desk-v2.sqlite"), Clock("2026-12-01T12:00Z")
    with desk_in(tmp_path, service, clock=clock) as desk:
        view = desk.view()
        assert {t["trip_id"]: (t["run"], t["status"], t["locked"]) for t in view["trips"]} == {
            "done": ("1", "done", True),
            "absent": (None, "no_show", False),
            "taxi": ("(taxi)", "scheduled", True),
            "later": (None, "awaiting_call", False),
            "crowd": (None, "unserved", False),
        }
        lists = [[one["trip_id"] for one in view[name]] for name in ("cancellations", "denials", "waiting_list")]
        assert (lists, view["cancellations"][0]["reason"]) == ([["ill"], ["party"], ["party"]], "unwell")
        first = view["runs"][0]["stops"][0]
        assert (view["published"], view["trips"][0]["name"], first["time"]) == (True, "Ann Lee", "08:03:00")
        assert desk.desk.day(DATE).service.bookings.time_zone == "UTC"
        assert desk.http.get("/api/riders/r1").json()["name"] == "Ann Lee"
        assert [record["author"] for record in desk.history()] == ["kim"] + ["token"] * 13
        entries = [load_entry(entry) for _, entry in desk.desk.store.entries(DATE)]
        assert reduce(replayed, entries, DayState()) == desk.desk.day(DATE).current.workday.state


def test_a_feature_has_its_migrations_run_once_and_all_or_none(tmp_path):
    first = "CREATE TABLE notes (day TEXT, text TEXT); INSERT INTO notes VALUES ('2026-03-04', 'a;b')"
    with closing(Database(tmp_path / "desk.sqlite")) as database:
        for _ in range(2):
            database.migrate(Schema("notes", (first,)))
        with pytest.raises(InputError, match="no such table"):
            database.migrate(Schema("notes", (first, "DELETE FROM notes", "DELETE FROM lacking")))
        with pytest.raises(InputError, match="notes tables' format 1 is newer"):
            database.migrate(Schema("notes", ()))
        assert database.rows("SELECT text FROM notes") == [("a;b",)]
        database.erase_day(DATE)
        assert database.rows("SELECT text FROM notes") == []


@pytest.mark.parametrize("key", ["matrix", "map"])
def test_the_fingerprint_follows_the_contents_of_the_travel_times(tmp_path, key):
    path = service_file(tmp_path)
    path.write_text(path.read_text().replace("[travel]", f'[travel]\n{key} = "times"'))
    fingerprints = []
    for content in "1", "22", "1":
        (tmp_path / "times").write_text(content)
        fingerprints.append(fingerprint_of(jrtjax.read_service(path)))
    assert fingerprints[0] == fingerprints[2] != fingerprints[1]


@pytest.mark.parametrize("name", ["service-v1.toml", "service-v1-roster.toml"])
def test_a_stored_service_comes_back_as_it_was(tmp_path, name):
    service = jrtjax.read_service(FIXTURES / name)
    with closing(Desk(tmp_path)) as desk:
        desk.services.keep(service, "its fingerprint")
        assert Services(desk.database)["its fingerprint"] == service


def test_idle_days_leave_memory_though_they_wait_to_be_improved(tmp_path, monkeypatch):
    with closing(Desk(tmp_path, service_file(tmp_path), Clock())) as desk:
        desk.improver.close()
        for number in range(10, 30):
            desk.improve(desk.day(f"2026-03-{number}"))
        gc.collect()
        assert len(desk.open_days()) == desk_module.DAYS_IN_MEMORY
        monkeypatch.setattr(desk_module, "IDLE_SECONDS", -1)
        desk.release_idle_days()
        gc.collect()
        assert desk.open_days() == []


def test_a_summary_is_worked_out_again_only_for_a_day_that_has_changed(tmp_path):
    with closing(Desk(tmp_path, service_file(tmp_path), Clock())) as desk:
        asked = []

        def served(name, workday):
            asked.append(name)
            return workday.schedule.served

        for name in DATE, "2026-03-05", "2026-04-01":
            desk.day(name).book(trip("a", 1, 2), "kim")
        assert desk.summaries(DATE, "2026-03-31", "served", served) == {DATE: 1, "2026-03-05": 1}
        desk.day(DATE).book(trip("b", 1, 2), "kim")
        assert desk.summaries(DATE, "2026-03-31", "served", served) == {DATE: 2, "2026-03-05": 1}
        assert asked == [DATE, "2026-03-05", DATE]


def test_an_erased_rider_leaves_no_trace_and_the_totals_stay(tmp_path):
    private = {
        "rider_id": "secret-id",
        "rider_name": "Secret Name",
        "rider_phone": "555 0199",
        "pickup_place": "Secret St",
    }
    with desk_in(tmp_path, service_file(tmp_path)) as desk:
        desk.promised(row("secret-1", 1, 2, **private), row("other", 2, 3, rider_name="Ann Lee"))
        desk.promised(row("secret-2", 1, 2, "10:00", **private), row("secret-3", 1, 2, "12:00", **private))
        desk.edit("POST", "/undo")
        desk.http.delete(f"{DAY}/bookings/secret-2", params={"reason": "secret illness"})
        assert desk.book(row("secret-4", 1, 2, "14:00", seats=9, **private)).status_code == 409
        desk.http.post(f"{DAY}/publish")
        desk.desk.erase_rider("secret-id")
        assert (desk.schedule()["served"], desk.trips()["other"]["name"]) == (2, "Ann Lee")
        stored = [
            value
            for table in ("events", "snapshots", "day_riders")
            for line in desk.desk.database.rows(f"SELECT * FROM {table}")
            for value in line
        ]
        texts = [zlib.decompress(value).decode() if isinstance(value, bytes) else str(value) for value in stored]
        files = [path.read_bytes().decode("latin-1") for path in (tmp_path / "data").glob("desk.sqlite*")]
        for text in *texts, *files, desk.http.get(DAY).text:
            assert "secret" not in text.lower() and "555 0199" not in text
        desk.promised(row("next", 3, 4, "09:00"))
