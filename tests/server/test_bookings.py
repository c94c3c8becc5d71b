"""The four routes that programs rely on."""

import pytest

from tests.server.desks import DAY, desk_in, row, service_file


@pytest.fixture
def desk(tmp_path):
    with desk_in(tmp_path, service_file(tmp_path)) as caller:
        yield caller


def test_a_booking_is_promised_once_and_can_be_cancelled(desk, tmp_path):
    out, back = row("out/1", 5, 15, rider_id="r"), row("back", 15, 5, "11:00-11:10", rider_id="r")
    first, again = desk.book(out, back), desk.book(back, out)
    assert (first.status_code, again.status_code) == (201, 200)
    assert first.json()["revision"] == again.json()["revision"]
    assert [trip["pickup_latest"] for trip in first.json()["trips"]] == ["08:10:00", "11:10:00"]
    assert desk.schedule()["served"] == 2
    assert not desk.faults([out, back], tmp_path / "rules.toml")
    assert [desk.http.delete(f"{DAY}/bookings/out%2F1").status_code for _ in range(2)] == [204, 404]
    assert desk.runs().keys() == {"back"}
    assert not desk.faults([back], tmp_path / "rules.toml")
    assert desk.book(out).status_code == 201


def test_an_id_cannot_be_taken_over_by_another_trip(desk):
    desk.promised(row("a", 5, 15))
    answer = desk.book(row("a", 5, 16))
    assert (answer.status_code, answer.json()["faults"][0]["field"]) == (422, "trip_id")


def test_a_rider_is_refused_whole_and_can_book_what_is_offered(desk, tmp_path):
    north = row("north", 10, 20, "08:00", "08:10")
    desk.promised(north)
    legs = [row("out", -10, -20, "08:20", "08:30", rider_id="r"), row("back", -20, -10, "12:00", rider_id="r")]
    refusal = desk.book(*legs)
    assert refusal.status_code == 409
    assert desk.runs().keys() == {"north"}
    # The van is 30 minutes away at 08:10.
    offer = refusal.json()["offers"][0]
    assert offer["moves"] == [{"trip_id": "out", "seconds": 20 * 60}, {"trip_id": "back", "seconds": 0}]
    moved = [leg | windows for leg, windows in zip(legs, offer["windows"], strict=True)]
    assert desk.book(*moved).status_code == 201
    assert not desk.faults([north, *moved], tmp_path / "rules.toml")


def test_a_fleet_that_follows_the_trips_grows_with_promises_alone_and_never_shrinks(tmp_path):
    with desk_in(tmp_path, service_file(tmp_path, vehicles="trips_per_vehicle = 2")) as desk:
        answers = [desk.book(row(name, place, place + 1, "08:00")) for name, place in (("a", 9), ("b", -9), ("c", 40))]
        assert [answer.status_code for answer in answers] == [201, 409, 409]
        desk.promised(row("d", 9, 10, "12:00"), row("c", 40, 41, "08:00"))
        desk.http.delete(f"{DAY}/bookings/d")
        assert desk.view()["exceptions"] == []
        assert len(desk.schedule()["routes"]) == 2


@pytest.mark.parametrize(
    ("change", "field", "cause"),
    [
        ({"pickup_lat": "north"}, "pickup_lat", "north"),
        ({"pickup_lat": 95}, "pickup_lat", "latitude"),
        ({"dropoff_lon": None}, "dropoff_lon", "missing"),
        ({"pickup_latest": "07:00"}, "pickup_latest", "before it starts"),
        ({"pickup_earliest": "8:61"}, "pickup_earliest", "8:61"),
        ({"seats": -1}, "seats", "whole number"),
        ({"seats": [1]}, "seats", "text or a number"),
        ({"seat": 2}, "seat", "is it seats?"),
        ({"trip_id": ""}, "trip_id", "missing"),
        ({"trip_id": "a\nb"}, "trip_id", "not text"),
        ({"trip_id": "good"}, "trip_id", "duplicate"),
        ({"date": "2026-03-05"}, "date", "not the day"),
        ({"rider_id": "other"}, "rider_id", "one rider"),
    ],
)
def test_bad_input_names_the_field_and_the_cause_and_books_nothing(desk, change, field, cause):
    answer = desk.book(row("good", 1, 2), row("bad", 2, 1, "10:00-10:10") | change)
    (fault,) = answer.json()["faults"]
    assert (answer.status_code, fault["field"]) == (422, field)
    assert cause in fault["cause"]
    assert not desk.runs()


@pytest.mark.parametrize("body", [b"", b"{", b"\xff", b"[]", b'{"trips": []}', b'{"trips": "a.csv"}', b"[" * 99_999])
def test_a_body_that_is_no_booking_is_bad_input(desk, body):
    answer = desk.http.post(f"{DAY}/bookings", content=body, headers={"Content-Type": "application/json"})
    assert answer.status_code == 422
    assert answer.json()["faults"][0]["field"] in ("body", "trips")


@pytest.mark.parametrize("day", ["2026-02-30", "20260304", "tomorrow"])
def test_a_day_is_a_date(desk, day):
    answer = desk.http.get(f"/api/days/{day}/schedule")
    assert (answer.status_code, answer.json()["faults"][0]["field"]) == (422, "day")
