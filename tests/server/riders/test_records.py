"""Riders' records, the search for them, and what they add to a booking. All riders here are invented."""

import pytest

from tests.server.accounts.signed_in import signed_in
from tests.server.desks import DATE, desk_in, row, service_file
from tests.support.builders import at

ANN = {
    "name": "Ann O'Néill",
    "phone": "(555) 010-2233",
    "mobility_aid": "wheelchair",
    "attendant": True,
    "boarding_minutes": 7,
    "notes": "Side door,\nring twice",
    "places": [
        {"label": "Home", "address": "1 Elm St", "lat": at(1).lat, "lon": at(1).lon},
        {"label": "Clinic", "lat": at(5).lat, "lon": at(5).lon},
    ],
}


@pytest.fixture
def desk(tmp_path):
    with desk_in(tmp_path, service_file(tmp_path, seats="4\nwheelchairs = 1")) as caller:
        assert caller.http.put("/api/riders/7", json=ANN).status_code == 201
        yield caller


def booked(desk):
    return {trip.trip_id: trip for trip in desk.desk.day(DATE).current.workday.trips}


def party(trip):
    return trip.seats, trip.wheelchairs, trip.companions


def test_a_rider_is_found_by_part_of_a_name_or_number(desk):
    for name, phone in ("Joanna Neill", "555 010 7777"), ("Zed Annis", ""):
        assert desk.http.post("/api/riders", json={"name": name, "phone": phone}).status_code == 201

    def found(query):
        return [one["name"][:3] for one in desk.http.get("/api/riders", params={"q": query}).json()["riders"]]

    assert found("ann") == ["Ann", "Zed", "Joa"]
    assert found("NEILL, an") == ["Ann", "Joa"]
    assert found("oneil") == found("0-22") == found("(555) 0102233") == ["Ann"]
    assert found("7") == ["Ann", "Joa"]
    assert (found("r00002"), found("%"), found("bob")) == (["Zed"], ["Ann", "Joa", "Zed"], [])


def test_a_booking_takes_the_aid_attendant_boarding_time_notes_and_places(desk):
    leg = {"trip_id": "a", "rider_id": 7, "pickup_place": "home", "dropoff_place": "Clinic", "pickup_time": "09:00"}
    assert (desk.book(leg).status_code, desk.book(leg).status_code) == (201, 200)
    trip = booked(desk)["a"]
    assert (party(trip), trip.boarding) == ((0, 1, 1), 420)
    assert (trip.pickup.key, trip.dropoff.lat, trip.dropoff.lon) == ("1 Elm St", at(5).lat, at(5).lon)
    assert "Side door, ring twice" in dict(trip.printed).values()


def test_a_wheelchair_is_left_out_only_on_the_callers_word(desk):
    refusal = desk.book(row("a", 1, 2, rider_id="7", seats=1, wheelchairs="0"))
    assert (refusal.status_code, refusal.json()["cause"]) == (409, "wheelchair_on_record")
    desk.promised(row("b", 1, 2, "10:00", rider_id="7", mobility="ambulatory", wheelchairs=0, companions=0))
    desk.promised(row("c", 2, 1, "12:00", rider_id="7", wheelchairs=""))
    assert {name: party(trip) for name, trip in booked(desk).items()} == {"b": (1, 0, 0), "c": (0, 1, 1)}


def test_a_rider_without_a_record_keeps_the_wheelchair_of_the_days_other_trips(desk):
    assert desk.imported([row("out", 1, 2, rider_id="8", wheelchairs=1)]).status_code == 200
    assert desk.book(row("back", 2, 1, "12:00", rider_id="8", wheelchairs=0)).json()["cause"] == "wheelchair_on_record"
    desk.promised(row("back", 2, 1, "12:00", rider_id="8"))
    assert booked(desk)["back"].wheelchairs == 1


def test_an_imported_trip_takes_the_riders_wheelchair_too(desk):
    assert desk.imported([row("a", 1, 2, rider_id="7"), row("b", 1, 2, rider_id="8")]).status_code == 200
    assert [party(trip) for trip in booked(desk).values()] == [(0, 1, 1), (1, 0, 0)]


def test_a_stretcher_is_refused_by_a_fleet_that_cannot_carry_one(desk):
    desk.http.put("/api/riders/7", json=ANN | {"mobility_aid": "stretcher"})
    refusal = desk.book(row("a", 1, 2, rider_id="7"))
    assert refusal.status_code in (409, 422)
    assert "stretcher" in refusal.json()["error"]


@pytest.mark.parametrize(
    ("first", "last", "eligible"),
    [(DATE, DATE, True), ("2026-03-05", None, False), (None, "2026-03-03", False)],
)
def test_eligibility_includes_both_its_dates(desk, first, last, eligible):
    desk.http.put("/api/riders/7", json=ANN | {"eligible_from": first, "eligible_until": last})
    answer = desk.book(row("a", 1, 2, rider_id="7"))
    assert (answer.status_code, answer.json().get("cause")) == ((201, None) if eligible else (409, "not_eligible"))


def test_a_booking_becomes_the_usual_trip_and_each_change_names_its_author(desk, tmp_path):
    shop = {"dropoff_place": "Shop", "dropoff_lat": 35.2, "dropoff_lon": "-85"}
    rows = [
        {"pickup_place": "1 elm st", **shop, "appointment_time": "2:30 PM"},
        {"pickup_lat": 35.2, "pickup_lon": -85, "dropoff_place": "Home", "will_call": "yes"},
    ]
    kept = desk.http.put("/api/riders/7/usual-trip", json={"trips": rows}, headers=signed_in(desk, "call-taker")).json()
    assert kept["places"][2:] == [{"label": "Shop", "address": "Shop", "lat": 35.2, "lon": -85}]
    assert kept["usual_trip"] == [
        {"pickup": "Home", "dropoff": "Shop", "kind": "appointment_time", "time": "14:30"},
        {"pickup": "Shop", "dropoff": "Home", "kind": "will_call", "time": ""},
    ]
    assert desk.http.put("/api/riders/7", json=kept).json() == kept
    history = [(entry["author"], entry["summary"]) for entry in desk.http.get("/api/riders/7/history").json()]
    assert history == [("call-taker", "Changed places, usual trip"), ("token", "Added the record")]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"name": " "}, "name"),
        ({"mobility_aid": "whelchair"}, "mobility_aid"),
        ({"eligible_from": "2026-02-01", "eligible_until": "2026-01-01"}, "ends before it begins"),
        ({"places": [{"label": "Home"}]}, "needs an address or coordinates"),
        ({"usual_trip": [{"pickup": "Home", "dropoff": "Pool"}]}, "'Pool', which is not a saved place"),
    ],
)
def test_a_faulty_record_is_refused(desk, change, message):
    answer = desk.http.put("/api/riders/7", json=ANN | change)
    assert (answer.status_code, len(desk.http.get("/api/riders/7/history").json())) == (422, 1)
    assert message in answer.json()["error"]
