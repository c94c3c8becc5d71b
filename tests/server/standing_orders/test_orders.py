"""Standing orders at a desk with one van. Today is Sunday 1 March 2026, and a number stands for a day of March."""

import datetime
import random

import pytest

from jrtjax.server.standing_orders import masters
from tests.server.accounts.signed_in import signed_in
from tests.server.desks import desk_in, row, service_file

ZONE = '[bookings]\ntime_zone = "UTC"\n'


@pytest.fixture(autouse=True)
def brief_searches_for_room(monkeypatch):
    monkeypatch.setattr(masters, "SEARCH_SECONDS", 0.03)


@pytest.fixture
def desk(tmp_path):
    with desk_in(tmp_path, service_file(tmp_path, seats="4\nwheelchairs = 1", more=ZONE)) as caller:
        yield caller


def date(day):
    return str(datetime.date(2026, 2, 28) + datetime.timedelta(days=day))


def trips(rider="ann", at="08:00", km=10):
    """There and back. One van cannot collect two riders at once who are on opposite sides of the depot."""
    return [row("out", km, 1, at, rider_id=rider), row("back", 1, km, "13:00-14:00", rider_id=rider)]


def put(desk, name, rows, first=2, last=13, weekdays=("mon", "wed", "fri"), headers=None, **more):
    order = {"trips": rows, "weekdays": weekdays, "first": date(first), "last": date(last), **more}
    return desk.http.put(f"/api/standing-orders/{name}", json=order, headers=headers)


def no_room(answer):
    assert answer.status_code in (200, 201), answer.text
    return [int(text[-2:]) for text in answer.json()["no_room"]]


def served(desk, day):
    """The rider and the start of the pickup window of each trip on the day's schedule, which must keep every rule."""
    schedule = desk.http.get(f"/api/days/{date(day)}/schedule").json()
    workday = desk.desk.day(date(day)).current.workday
    assert (workday.faults(), schedule["unserved"], schedule.get("exceptions", [])) == ([], [], [])
    names = {stop["trip_id"] for route in schedule["routes"] for stop in route["stops"]}
    return sorted((workday.trip(name).rider_id, workday.trip(name).pickup_window.earliest // 3600) for name in names)


def book(desk, day, one):
    return desk.http.post(f"/api/days/{date(day)}/bookings", json={"trips": [one]})


ANN = [("ann", 8), ("ann", 13)]


def test_an_order_is_served_on_its_days_and_before_casual_bookings(desk):
    assert [put(desk, "dialysis", trips()).status_code for _ in range(2)] == [201, 200]
    assert book(desk, 4, row("casual", -10, -1, "08:00")).status_code == 409
    assert book(desk, 3, row("casual", -10, -1, "08:00")).status_code == 201
    assert {day for day in range(1, 18) if served(desk, day) == ANN} == {2, 4, 6, 9, 11, 13}
    assert served(desk, 16) == []


def test_days_without_room_are_named_whether_or_not_they_have_begun(desk):
    assert book(desk, 4, row("casual", -10, -1, "08:00")).status_code == 201
    assert no_room(put(desk, "bo", trips("bo", km=-10), first=9, last=11)) == []
    assert no_room(put(desk, "ann", trips())) == [4, 9, 11]
    assert [served(desk, day) for day in (4, 9, 13)] == [[("", 8)], [("bo", 8), ("bo", 13)], ANN]
    assert desk.http.delete("/api/standing-orders/bo").status_code == 204
    assert no_room(put(desk, "ann", trips())) == [4]
    assert served(desk, 9) == served(desk, 11) == ANN


def test_a_change_without_room_keeps_the_trips_that_were_promised(desk):
    put(desk, "ann", trips())
    put(desk, "bo", trips("bo", "10:00", km=-10), weekdays=["wed"])
    served(desk, 4)
    assert no_room(put(desk, "ann", trips(at="10:00"))) == [4, 11]
    assert [served(desk, day)[0] for day in (2, 4, 11, 13)] == [("ann", 10), ("ann", 8), ("ann", 8), ("ann", 10)]


def test_a_change_reaches_neither_past_days_nor_today_and_outlasts_a_restart(tmp_path):
    service = service_file(tmp_path, more=ZONE)
    with desk_in(tmp_path, service) as desk:
        put(desk, "ann", trips())
        assert served(desk, 2) == served(desk, 9) == ANN
    with desk_in(tmp_path, service, clock=lambda: datetime.datetime(2026, 3, 4, 5, tzinfo=datetime.UTC)) as desk:
        answer = put(desk, "ann", trips(at="09:00"), headers=signed_in(desk, "call-taker"))
        assert [(entry["author"], entry["summary"]) for entry in answer.json()["history"]] == [
            ("call-taker", "ann: changed trips"),
            ("token", "ann: entered"),
        ]
        assert [served(desk, day)[0][1] for day in (2, 4, 6, 9)] == [8, 8, 9, 9]
        assert desk.http.get(f"/api/days/{date(9)}/history").json()[0]["author"] == "call-taker"
        desk.http.delete("/api/standing-orders/ann")
        assert [served(desk, day) for day in (2, 4, 6, 11)] == [ANN, ANN, [], []]


def test_a_new_order_begins_today_only_if_its_time_is_still_to_come(desk):
    assert no_room(put(desk, "ann", trips(), first=1, weekdays=["sun"])) == [1]
    assert no_room(put(desk, "bo", [row("", 1, 2, "15:00", rider_id="bo")], first=1, weekdays=["sun"])) == []
    assert served(desk, 1) == [("bo", 15)]


@pytest.mark.parametrize("begun", [False, True])
def test_suspensions_and_single_day_changes_can_be_made_and_taken_back(desk, begun):
    put(desk, "ann", trips())
    for day in range(2, 14) if begun else ():
        served(desk, day)
    away = [{"first": date(4), "last": date(6)}]
    changes = [{"date": date(9), "trips": trips(at="11:00")}, {"date": date(11)}, {"date": date(12), "trips": trips()}]
    assert no_room(put(desk, "ann", trips(), suspensions=away, changes=changes)) == []
    hours = {day: found[0][1] for day in range(2, 14) if (found := served(desk, day))}
    assert hours == {2: 8, 9: 11, 12: 8, 13: 8}
    assert no_room(put(desk, "ann", trips())) == []
    assert {day for day in range(2, 14) if served(desk, day) == ANN} == {2, 4, 6, 9, 11, 13}


def test_a_trip_that_the_rider_cancelled_stays_cancelled(desk):
    put(desk, "ann", trips())
    back = max(trip["trip_id"] for trip in desk.http.get(f"/api/days/{date(4)}").json()["trips"])
    assert desk.http.delete(f"/api/days/{date(4)}/bookings/{back}").status_code == 204
    assert no_room(put(desk, "ann", trips(at="09:00"))) == []
    assert (served(desk, 4), served(desk, 6)) == ([("ann", 9)], [("ann", 9), ("ann", 13)])


def test_orders_follow_the_calendars_holidays_and_rosters(desk):
    put(desk, "ann", trips())
    put(desk, "bo", trips("bo", "10:00", km=-10), on_holidays=True)
    served(desk, 4)
    late = {"roster": [{"vehicle_type": "vehicle", "start": "09:00"}]}
    calendar = {"days": {"fri": late}, "dates": [{"date": date(4)}, {"date": date(9), "closed": True}]}
    assert desk.http.put("/api/calendar", json=calendar).json()["warnings"] == [
        f"Standing order ann has no room on 2 days, from {date(6)}."
    ]
    riders = {day: {rider for rider, _ in served(desk, day)} for day in (2, 4, 6, 9)}
    assert riders == {2: {"ann", "bo"}, 4: {"bo"}, 6: {"bo"}, 9: set()}
    assert desk.http.get("/api/standing-orders/ann").json()["not_running"].keys() == {date(4), date(9)}
    desk.http.put("/api/calendar", json={})
    assert [len(served(desk, day)) for day in (2, 4, 6, 9)] == [4] * 4


def test_an_order_follows_its_riders_wheelchair_and_eligibility(desk):
    put(desk, "ann", trips())
    served(desk, 4)
    assert book(desk, 3, row("casual", 1, 2, rider_id="ann")).status_code == 201
    record = {"name": "Ann", "mobility_aid": "scooter", "eligible_until": date(9)}
    (warning,) = desk.http.put("/api/riders/ann", json=record).json()["warnings"]
    assert f"{date(3)} with no wheelchair place" in warning
    chairs = [[trip.wheelchairs for trip in desk.desk.day(date(day)).current.workday.trips] for day in (4, 9, 11)]
    assert chairs == [[1, 1], [1, 1], []]


def test_new_notes_reach_the_same_trips_on_every_day_to_come_and_unknown_fields_are_not_kept(desk):
    desk.http.put("/api/riders/ann", json={"name": "Ann", "notes": "Front door"})
    answer = put(desk, "ann", [one | {"diagnosis": "private"} for one in trips()])
    assert "private" not in answer.text
    before = desk.desk.day(date(4)).current.workday.carriers
    desk.http.put("/api/riders/ann", json={"name": "Ann", "notes": "Side door"})
    for workday in (desk.desk.day(date(day)).current.workday for day in (4, 11)):
        assert workday.carriers == before
        assert all("Side door" in dict(trip.printed).values() for trip in workday.trips)


def test_after_a_smaller_fleet_is_set_the_older_order_keeps_its_room(tmp_path):
    with desk_in(tmp_path, service_file(tmp_path, vehicles=2, more=ZONE)) as desk:
        assert no_room(put(desk, "ann", trips())) == no_room(put(desk, "bo", trips("bo", km=-10), last=4)) == []
    with desk_in(tmp_path, service_file(tmp_path, vehicles=1, more=ZONE)) as desk:
        assert [no_room(desk.http.get(f"/api/standing-orders/{name}")) for name in ("ann", "bo")] == [[], [2, 4]]
        assert served(desk, 2) == served(desk, 9) == ANN


def test_a_year_is_promised_by_one_booking_a_weekday_and_riders_keep_their_runs(tmp_path, monkeypatch):
    searches = []
    apply = masters.apply
    monkeypatch.setattr(masters, "apply", lambda *args, **named: searches.append(args[1]) or apply(*args, **named))
    with desk_in(tmp_path, service_file(tmp_path, vehicles=2, more=ZONE)) as desk:
        put(desk, "bo", [row("", -10, -1, "08:00", rider_id="bo")], weekdays=["mon"], last=200)
        put(desk, "ann", [row("", 10, 1, "08:00", rider_id="ann")], last=366)
        assert (len(searches), desk.http.get("/api/days").json()["days"]) == (1 + 3, [])
        days = [desk.http.get(f"/api/days/{date(day)}").json()["trips"] for day in (2, 9, 359)]
        assert len({trip["run"] for trips in days for trip in trips if trip["rider_id"] == "ann"}) == 1


@pytest.mark.parametrize("seed", range(3))
def test_after_random_changes_each_day_serves_what_the_answers_promised(tmp_path, seed):
    chance, expected = random.Random(seed), {day: {} for day in range(2, 17)}
    with desk_in(tmp_path, service_file(tmp_path, more=ZONE)) as desk:
        for _ in range(12):
            rider, hour = chance.choice("abcd"), chance.choice([8, 9])
            first, weekdays = chance.randint(2, 9), chance.sample(["mon", "tue", "wed"], 2)
            last, km = chance.randint(first + 6, 16), 10 if rider in "ab" else -10
            refused = no_room(put(desk, rider, [row("", km, 1, f"0{hour}:00", rider_id=rider)], first, last, weekdays))
            for day, promised in expected.items():
                if not (first <= day <= last and ["sun", "mon", "tue", "wed", "", "", ""][(day - 1) % 7] in weekdays):
                    promised.pop(rider, None)
                    continue
                # Riders on one side share the van, and those on opposite sides need different hours.
                clash = any(at == hour and (other in "ab") != (rider in "ab") for other, at in promised.items())
                assert (day in refused) == clash
                promised |= {} if clash else {rider: hour}
            served(desk, chance.randint(2, 16))
        assert {day: dict(served(desk, day)) for day in expected} == expected


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"weekdays": ["monday"]}, "weekdays"),
        ({"last": 1}, "before the first"),
        ({"first": -20, "last": -10}, "no date from today"),
        ({"rows": [row("", 1, 2, "8 o'clock")]}, "not a time"),
        ({"changes": [{"date": date(4), "trips": trips("bo")}]}, "another rider's"),
    ],
)
def test_a_faulty_order_is_refused_and_not_stored(desk, change, message):
    answer = put(desk, "ann", **{"rows": trips()} | change)
    assert (answer.status_code, desk.http.get("/api/standing-orders").json()) == (422, [])
    assert message in answer.json()["error"]
