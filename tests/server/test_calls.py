"""A call-taker's work beyond a plain booking: edits, the waiting list, denials, and the words of a refusal."""

import pytest

from tests.server.desks import DATE, DAY, desk_in, row, service_file
from tests.support.builders import at


@pytest.fixture
def desk(tmp_path):
    with desk_in(tmp_path, service_file(tmp_path, vehicles="vehicles = 1\nwheelchairs = 1")) as caller:
        yield caller


def windows(desk, name):
    trip = desk.trips()[name]
    return [trip[stop][end][:5] for stop in ("pickup", "dropoff") for end in ("earliest", "latest")]


def test_the_answer_repeats_the_date_the_party_and_the_windows(desk):
    answer = desk.book(row("a", 10, 20, "10:00 AM-1030", "10:00-4:30 pm", wheelchairs=1, companions=1, seats=0)).json()
    times = {"pickup_earliest": "10:00:00", "pickup_latest": "10:30:00", "dropoff_earliest": "10:00:00"}
    assert answer["windows"] == [{"trip_id": "a", **times, "dropoff_latest": "16:30:00"}]
    party = [answer["trips"][0][field] for field in ("seats", "wheelchairs", "companions")]
    assert (answer["date"], party) == (DATE, [1, 1, 1])


def test_a_flexible_caller_is_promised_other_windows_and_may_send_the_request_again(desk):
    desk.promised(row("north", 10, 20, "08:00", "08:10"))
    south = row("south", -10, -20, "08:20", "08:30")
    assert desk.book(south, flexible_minutes=15).status_code == 409
    tried = desk.http.post(f"{DAY}/booking-options", json={"trips": [south], "flexible_minutes": 30})
    assert desk.runs().keys() == {"north"}
    first, again = (desk.book(south, flexible_minutes=30) for _ in range(2))
    assert (first.status_code, again.status_code) == (201, 200)
    assert first.json()["windows"] == again.json()["windows"] == tried.json()["offers"][0]["windows"]
    assert "08:40:00" <= first.json()["windows"][0]["pickup_earliest"] <= "08:50:00"


def test_the_same_round_trip_is_not_promised_twice(desk):
    def legs(call):
        return row(f"out{call}", 5, 15, rider_id="r", rider_name="Ann Lee"), row(
            f"back{call}", 15, 5, "11:00", rider_id="r"
        )

    assert desk.book(*legs(1)).status_code == 201
    refusal = desk.book(*legs(2)).json()
    assert (refusal["cause"], refusal["error"]) == (
        "duplicate",
        "Ann Lee has this trip already, with a pickup from 08:00.",
    )
    assert desk.book(row("afternoon", 5, 15, "13:00", rider_id="r")).status_code == 201
    for name in "out1", "back1":
        desk.http.delete(f"{DAY}/bookings/{name}")
    assert desk.book(*legs(2)).status_code == 201


def test_a_need_that_is_spelt_like_the_taxi_is_a_need_like_any_other(tmp_path):
    with desk_in(tmp_path, service_file(tmp_path, more="[overflow]\nper_trip = 40")) as desk:
        answer = desk.book(row("a", 1, 2, needs="(taxi)"))
        assert (answer.status_code, answer.json()["cause"]) == (409, "needs")


def test_imported_trips_take_their_room_before_any_solve(desk):
    assert desk.imported([row("imported", 20, 30, "08:00")]).status_code == 200
    assert desk.book(row("caller", -20, -30, "08:00")).status_code == 409


def test_an_edit_changes_what_it_names_and_a_refused_one_nothing(desk):
    desk.promised(row("a", 10, 20, "08:00-08:10", "08:10-08:30", rider_name="Ann Lee", companions=1, ride_alone=True))
    assert desk.edit("PATCH", "/bookings/a", {"dropoff_lat": at(25).lat, "dropoff_lon": at(25).lon}).status_code == 200
    assert windows(desk, "a") == ["08:00", "08:10", "08:15", "08:35"]
    assert (
        desk.edit("PATCH", "/bookings/a", {"pickup_time": "2:00 PM", "wheelchairs": 1, "seats": 0}).status_code == 200
    )
    before = desk.trips()["a"]
    assert (windows(desk, "a")[:2], before["seats"], before["wheelchairs"], before["name"]) == (
        ["13:45", "14:15"],
        1,
        1,
        "Ann Lee",
    )
    refused = [{"wheelchairs": 2}, {"pickup_time": "teatime"}, {"rider_id": "other"}]
    assert [desk.edit("PATCH", "/bookings/a", fields).status_code for fields in refused] == [409, 422, 422]
    assert desk.trips()["a"] == before
    assert desk.desk.day(DATE).current.workday.trips[0].ride_alone


def test_a_refused_caller_is_recorded_and_can_wait_for_a_cancellation(desk):
    desk.promised(row("north", 20, 30, "08:00"))
    south = row("south", -20, -30, "08:00", rider_name="Bo Diaz", rider_phone="555 0102")
    assert desk.book(south).status_code == 409
    assert desk.http.post(f"{DAY}/waiting-list", json={"trips": [south]}).status_code == 201
    assert desk.http.post(f"{DAY}/waiting-list/south/booking").status_code == 409
    view = desk.view()
    assert [(one["name"], one["phone"], bool(one["reason"])) for one in view["denials"]] == [
        ("Bo Diaz", "555 0102", True)
    ]
    assert ([trip["trip_id"] for trip in view["waiting_list"]], desk.schedule()["unserved"]) == (["south"], [])
    assert desk.http.delete(f"{DAY}/waiting-list/north").status_code == 404
    desk.http.delete(f"{DAY}/bookings/north", params={"reason": "feels unwell"})
    assert desk.http.post(f"{DAY}/waiting-list/south/booking").status_code == 201
    view = desk.view()
    assert (view["waiting_list"], view["cancellations"][0]["reason"]) == ([], "feels unwell")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"pickup_lat": "north"}, "Pickup latitude: 'north'"),
        ({"pickup_lat": None, "pickup_lon": None, "pickup_place": "Oak St"}, "Pickup place: 'Oak St'"),
        ({"pickup_earliest": "8.50"}, "Pickup earliest: '8.50'"),
        ({"mobility_aid": "wheelchair"}, "Mobility aid: this may name a mobility aid"),
    ],
)
def test_a_message_has_no_file_keys_or_internal_names(desk, change, message):
    error = desk.book(row("a", 1, 2) | change).json()["error"]
    assert error.startswith(message)
    assert not any(word in error for word in ("_", "column", "row 1", "travel.", "service file"))
