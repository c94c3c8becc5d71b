"""Exporting and erasing one rider, every one of whose details has the word "secret" in it."""

import datetime
import sqlite3
import zlib
from contextlib import closing, suppress

from tests.server.desks import desk_in, row, service_file

RIDER = "secret-id"
RECORD = {
    "name": "Secret Name",
    "phone": "secret-phone",
    "notes": "secret note",
    "places": [{"label": "Secret home", "address": "1 Secret St", "lat": 35.0123456, "lon": -85.0}],
}


def leg(name, at):
    trip = {
        key: value
        for key, value in row(name, 1, 5, at, rider_id=RIDER).items()
        if key not in ("pickup_lat", "pickup_lon")
    }
    return trip | {"pickup_place": "Secret home"}


def stored_text(folder):
    """The bytes of every file, and every compressed value in the database."""
    parts = [path.read_bytes() for path in folder.iterdir()]
    with closing(sqlite3.connect(folder / "desk.sqlite")) as database:
        for (table,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall():
            for value in (value for line in database.execute(f"SELECT * FROM {table}") for value in line):
                with suppress(zlib.error, TypeError):
                    parts.append(zlib.decompress(value))
    return b"".join(parts).lower()


def test_an_export_has_everything_and_erasing_leaves_nothing(tmp_path):
    now = [datetime.datetime(2026, 3, 1, 12, tzinfo=datetime.UTC)]
    service = service_file(tmp_path, more='[bookings]\ntime_zone = "UTC"\n')
    with desk_in(tmp_path, service, clock=lambda: now[0]) as desk:

        def book(day, one):
            return desk.http.post(f"/api/days/2026-03-{day}/bookings", json={"trips": [one]}).status_code

        def served(day):
            return desk.http.get(f"/api/days/2026-03-{day}/schedule").json()["served"]

        desk.http.put(f"/api/riders/{RIDER}", json=RECORD)
        order = {"weekdays": ["mon"], "first": "2026-03-02", "last": "2026-04-30"}
        desk.http.put("/api/standing-orders/secret-order", json=order | {"trips": [leg("", "10:00")]})
        desk.http.put("/api/standing-orders/other", json=order | {"trips": [row("", 1, 2, "12:00", rider_id="other")]})
        assert [
            served("02"),
            served("09"),
            book("03", leg("secret-1", "15:00")),
            book("04", leg("secret-2", "09:00")),
        ] == [2, 2, 201, 201]
        assert [book("05", row("far", -30, -31, "09:00")), book("05", leg("secret-3", "09:00"))] == [201, 409]

        now[0] = now[0].replace(day=3)
        export = desk.http.get(f"/api/riders/{RIDER}/export").json()
        assert (export["record"]["notes"], list(export["standing_orders"]["orders"])) == (
            "secret note",
            ["secret-order"],
        )
        counts = {day[-2:]: (len(part["bookings"]), len(part["denials"])) for day, part in export["days"].items()}
        assert counts == {"02": (1, 0), "03": (1, 0), "04": (1, 0), "05": (0, 1), "09": (1, 0)}
        assert "other" not in str(export)
        assert desk.http.delete(f"/api/riders/{RIDER}").status_code == 409

        now[0] = now[0].replace(hour=16)
        assert b"secret" in stored_text(tmp_path / "data")
        assert [desk.http.delete(f"/api/riders/{RIDER}").status_code for _ in range(2)] == [204, 404]
        stored = stored_text(tmp_path / "data")
        assert [
            stored[at - 80 : at + 80] for word in (b"secret", b"35.0123456") if (at := stored.find(word)) >= 0
        ] == []
        assert [served(day) for day in ("02", "03", "04", "09", "16")] == [2, 1, 0, 1, 1]
        assert desk.http.get(f"/api/riders/{RIDER}/export").status_code == 404
