"""Exports in other shapes than one live row for each trip. The bookings are made up."""

import pytest

from jrtjax.api.inputs import read_days, read_service, read_trips
from jrtjax.files.bookings.faults import BookingsError
from jrtjax.problem.clock import format_clock
from tests.files.input_files import CLINIC, HOME, SERVICE, TRIPS, as_csv, records, refusal, saved, service_with

STATUS = '[columns]\nstatus = "State"\n[codes.status]\nOK = "live"\n"Late cancel" = "left out"\nW = "will call"\n'
PLACES = "pickup_lat,pickup_lon,dropoff_lat,dropoff_lon"
THERE = "35.1,-85.2,35.05,-85.3"


def span(window):
    return f"{format_clock(window.earliest)[:5]}-{format_clock(window.latest)[:5]}"


def ids(trips):
    return [trip.trip_id for trip in trips]


def test_a_row_left_out_is_counted_and_nothing_else(tmp_path):
    rows = records(State=["late CANCEL", "ok", "OK"], trip_id=["7", "7", "t3"], pickup_lat=["0", "35.05", "35.02"])
    trips = read_trips(rows, service_with(tmp_path, STATUS))
    assert (trips.items, trips.left_out, trips.skipped) == (TRIPS[1:], ("7",), ())


@pytest.mark.parametrize("status", ["Held", ""])
def test_a_status_never_seen_before_is_a_fault(tmp_path, status):
    message = refusal(read_trips, records(State=["OK", status, "OK"]), service_with(tmp_path, STATUS))
    assert f"row 2 (trip '7') column 'State': '{status}' is not listed in [codes.status]" in message


def test_any_mark_of_cancelling(tmp_path):
    service = service_with(tmp_path, '[columns]\ncancelled = "Cancel time"')
    assert read_trips(records(**{"Cancel time": ["", "2026-03-03 10:02", "N"]}), service).left_out == ("7",)


def test_an_unused_status_or_wheelchair_is_warned_of_by_its_header(tmp_path):
    rows, said = records(Status=["SECRET"] * 3, UsesWheelchair=["Walker"] * 3, Mobile=["1"] * 3), []
    assert read_trips(rows, service_with(tmp_path), progress=said.append).items == TRIPS
    (warning,) = said
    assert "'Status', 'UsesWheelchair'." in warning
    assert "SECRET" not in warning
    read_trips(rows, service_with(tmp_path, '[columns]\nstatus = ""\nwheelchairs = ""'), progress=said.append)
    assert said == [warning]


@pytest.mark.parametrize(
    ("cells", "keys"),
    [
        ({"will_call": "Y"}, ""),
        ({"pickup_earliest": "Will Call", "pickup_latest": ""}, ""),
        ({"pickup_earliest": "23:59:00"}, '[bookings]\nwill_call_marks = ["23:59"]'),
        ({"State": "W"}, STATUS),
    ],
)
def test_a_will_call_return_waits_apart(tmp_path, cells, keys):
    rows = records(will_call=[""] * 3, State=["OK"] * 3)
    rows[1] |= cells
    trips = read_trips(rows, service_with(tmp_path, keys))
    assert trips.items == (TRIPS[0], TRIPS[2])
    assert [(trip.trip_id, trip.pickup, trip.seats) for trip in trips.will_call] == [("7", CLINIC, 2)]


def test_a_bad_will_call_does_not_hold_back_the_way_out_but_follows_it():
    bad_return = read_trips(records(will_call="nyn", seats="1x1"), skip_bad_rows=True)
    assert (ids(bad_return), ids(bad_return.skipped)) == (["007", "t3"], ["7"])
    bad_way_out = read_trips(records(will_call="nyn", seats="x11"), skip_bad_rows=True)
    assert (bad_way_out.will_call, ids(bad_way_out.skipped)) == ((), ["007", "7"])


def test_one_time_whose_meaning_another_column_gives(tmp_path):
    service = service_with(tmp_path, '[windows]\n[codes.time_kind]\nT = "appointment"\nF = "pickup"')
    text = f"trip_id,{PLACES},time,time_kind\na,{THERE},9:00,T\nb,{THERE},9:00,F\n"
    due, ready = read_trips(saved(tmp_path, text), service)
    assert (span(due.dropoff_window), span(ready.pickup_window)) == ("08:30-09:00", "08:45-09:15")
    assert "'X' is not listed" in refusal(read_trips, saved(tmp_path, text.replace(",F", ",X")), service)
    assert "column 'time': 'noon'" in refusal(read_trips, saved(tmp_path, text.replace("9:00,F", "noon,F")), service)


STOPS = """\
Day,Booking,Act,Y,X,At,Space,Stay,Note
2026-03-04,0,out,35.0,-85.25,25200,,0,
2026-03-04,b,P,35.05,-85.3,85800,"AM1,WH1",300,ring twice
2026-03-04,a,D,35.05,-85.3,32400,,60,side door
2026-03-04,a,P,35.1,-85.2,-1,AM1,120,
2026-03-05,b,D,35.1,-85.2,-1,,240,ramp
"""
BY_STOP = """
[windows]
[bookings]
bare_times = "seconds"
bare_durations = "seconds"
none_marks = ["-1"]
printed = ["Note"]
[codes.stop_kind]
P = "pickup"
D = "dropoff"
out = "other"
[columns]
date = "Day"
trip_id = "Booking"
stop_kind = "Act"
pickup_lat = "Y"
pickup_lon = "X"
dropoff_lat = "Y"
dropoff_lon = "X"
pickup_time = "At"
appointment_time = "At"
mobility = "Space"
boarding_minutes = "Stay"
alighting_minutes = "Stay"
"""


def test_one_row_for_each_stop(tmp_path):
    b, a = read_trips(saved(tmp_path, STOPS), service_with(tmp_path, BY_STOP))
    assert (a.pickup, a.dropoff, span(a.dropoff_window), a.boarding, a.alighting) == (
        HOME,
        CLINIC,
        "08:30-09:00",
        120,
        60,
    )
    assert (b.pickup, b.dropoff, span(b.pickup_window), b.seats, b.wheelchairs) == (CLINIC, HOME, "23:35-24:05", 1, 1)
    assert b.printed == (("Note", "ring twice"), ("Note", "ramp"))


def test_numbers_as_codes_survive_a_frame(tmp_path):
    text = STOPS.replace(",P,", ",0.0,").replace("-1", "-1.0")
    assert ids(read_trips(saved(tmp_path, text), service_with(tmp_path, BY_STOP.replace("P =", "0 =")))) == ["b", "a"]


def test_private_text_that_slips_into_an_address_is_not_quoted(tmp_path):
    text = "trip_id,pickup_time,Notes,pickup_address,dropoff_address,Fare\na,8:00,slow,SECRET,1 Elm,,\n"
    message = refusal(read_trips, saved(tmp_path, text), service_with(tmp_path, "[windows]"))
    assert ("stray separator" in message, "SECRET" in message) == (True, False)


def test_a_stops_fault_names_its_own_row(tmp_path):
    text = STOPS.replace("a,D,35.05", "a,D,north").replace("2026-03-05,b", "2026-03-04,c")
    with pytest.raises(BookingsError) as caught:
        read_trips(saved(tmp_path, text), service_with(tmp_path, BY_STOP))
    assert [fault[:2] for fault in caught.value.faults] == [(3, "stop_kind"), (4, "dropoff_lat"), (6, "stop_kind")]
    assert "row 3 (trip 'b') has no row for its drop-off" in str(caught.value)


ROUND = f"""\
trip_id,{PLACES},pickup_time,Back,wheelchairs
a,{THERE},2026-03-04 08:00,14:00,1
b,{THERE},2026-03-04 09:00,,0
c,{THERE},2026-03-04 10:00,will call,0
d,{THERE},2026-03-05 20:00,0:30,0
"""


def test_one_row_for_a_round_trip(tmp_path):
    service = service_with(tmp_path, '[windows]\n[columns]\nreturn_time = "Back"')
    first, second = read_days(saved(tmp_path, ROUND), service).values()
    assert (ids(first), ids(first.will_call)) == (["a", "a-return", "b", "c"], ["c-return"])
    out, back = first[:2]
    assert (back.pickup, back.dropoff, span(back.pickup_window), back.wheelchairs) == (CLINIC, HOME, "13:45-14:15", 1)
    assert out.rider_id == back.rider_id != ""
    assert span(second[1].pickup_window) == "24:15-24:45"
    message = refusal(read_days, saved(tmp_path, ROUND.replace("14:00,1", "2:00,x")), service)
    assert "has 2 faults" in message
    assert "column 'Back': '2:00' is before the way out" in message


@pytest.mark.parametrize(
    ("cells", "seats", "wheelchairs"),
    [
        ({"mobility": "AM1,WH1"}, 1, 1),
        ({"mobility": "2 AM + WC x2"}, 2, 2),
        ({"mobility": "SC1"}, 0, 1),
        ({"mobility": "W/C"}, 0, 1),
        ({"mobility": "Power Chair; Scooter; cane"}, 0, 1),
        ({"mobility": "Wheelchair (manual), PCA"}, 1, 1),
        ({"mobility": "Walker / O2"}, 1, 0),
        ({"mobility": "cane, escort"}, 2, 0),
        ({"mobility": "XW2"}, 0, 2),
        ({"mobility": "wheelchair", "wheelchairs": "1", "total_passengers": "2", "PCA": "Y"}, 1, 1),
        ({"mobility": "AM1,WH1", "PCA": "Y"}, 1, 1),
        ({"total_passengers": "3", "Guests": "1"}, 3, 0),
        ({"PCA": "Y", "Guests": "2"}, 4, 0),
    ],
)
def test_nobody_is_lost_or_counted_twice(tmp_path, cells, seats, wheelchairs):
    keys = '[columns]\ncompanions = ["PCA", "Guests"]\ntotal_passengers = "total_passengers"\n'
    service = service_with(tmp_path, keys + '[codes.companions]\nY = 1\n[codes.mobility]\nXW = "wheelchair"')
    blank = dict.fromkeys(("seats", "mobility", "total_passengers", "PCA", "Guests"), "")
    (trip,) = read_trips([records()[0] | blank | cells], service)
    assert (trip.seats_taken, trip.wheelchairs) == (seats, wheelchairs)


@pytest.mark.parametrize("words", ["AM1,ST1", "No wheelchair", "Wheelchair or stretcher"])
def test_a_mobility_word_that_is_not_known_is_a_fault(tmp_path, words):
    rows = records(mobility=["", words, ""])
    assert f"'{words}' has a word that is not" in refusal(read_trips, rows, service_with(tmp_path, "[codes.mobility]"))


def test_the_columns_of_the_trip_rules(tmp_path):
    rows = records(needs=["LF; Run 4", "", "-"], group=["North  School", "north school", ""], ride_alone="nny")
    rows[0] |= {"same_vehicle": "yes", "vehicle_waits": "1", "no_taxi": "x"}
    first, second, third = read_trips(rows, service_with(tmp_path, '[codes.needs]\nLF = "lift"'))
    assert (first.needs, first.same_vehicle, first.vehicle_waits, first.no_taxi) == (("lift", "Run 4"), *[True] * 3)
    assert (first.group == second.group != third.group, third.ride_alone, third.needs) == (True, True, ())


@pytest.mark.parametrize(("marks", "warned"), [("nyn", True), ("ynn", False), ("yyn", False)])
def test_a_link_on_the_last_leg_alone_is_warned_of(marks, warned):
    said = []
    read_trips(records(vehicle_waits=marks), progress=said.append)
    assert ["row 2 (trip '7')" in line for line in said] == [True] * warned


def test_printed_columns_stay_text_and_out_of_messages(tmp_path):
    service = service_with(tmp_path, '[bookings]\nprinted = ["phone", "Fare"]')
    rows = records(Phone=["0123", "", "None"], Fare=["=2.50", "", ""])
    trips = read_trips(saved(tmp_path, as_csv(rows)), service)
    assert [trip.printed for trip in trips] == [(("Phone", "0123"), ("Fare", "=2.50")), (), (("Phone", "None"),)]
    assert "0123" not in repr(trips)
    assert "which bookings.printed names" in refusal(read_trips, records(), service)


def test_an_address_beside_coordinates_is_private_until_it_is_asked_for(tmp_path):
    rows = records(pickup_address=["Oak St"] * 3, No=["12", "", "3"])
    assert read_trips(rows).items == TRIPS
    service = service_with(tmp_path, '[columns]\npickup_address = ["No", "pickup_address"]')
    assert [trip.pickup.key for trip in read_trips(rows, service)] == ["12 Oak St", "Oak St", "3 Oak St"]


def test_with_a_matrix_names_are_enough(tmp_path):
    saved(tmp_path, "minutes,yard,1 Elm,Clinic\nyard,0,5,5\n1 Elm,5,0,20\nClinic,5,20,0\n", "times.csv")
    rules = SERVICE.replace("lat = 35.0\nlon = -85.25", 'place = "yard"') + '[windows]\n[travel]\nmatrix = "times.csv"'
    service = read_service(saved(tmp_path, rules, "service.toml"))
    text = (
        "trip_id,pickup_address,dropoff_place,pickup_time\na,1 Elm,Clinic,8:00\nb,2 Elm,Clinic,8:00\nc,,Clinic,8:00\n"
    )
    trips = read_trips(saved(tmp_path, text), service, skip_bad_rows=True)
    assert [(trip.pickup.key, span(trip.dropoff_window)) for trip in trips] == [("1 Elm", "08:10-08:55")]
    assert sorted(ids(trips.skipped)) == ["b", "c"]


def test_a_window_that_is_made_allows_for_the_rush_hour(tmp_path):
    saved(tmp_path, "minutes,yard,a,b\nyard,0,5,5\na,5,0,20\nb,5,20,0\n", "times.csv")
    rules = SERVICE.replace("[depot]", '[depot]\nplace = "yard"') + '[windows]\n[travel]\nmatrix = "times.csv"\n'
    rush = '[[travel.periods]]\nstart = "7:00"\nend = "10:00"\nfactor = 2'
    text = f"trip_id,{PLACES},pickup_place,dropoff_place,pickup_time,appointment_time\n"
    path = saved(tmp_path, f"{text}1,{THERE},a,b,8:00,\n2,{THERE},a,b,,9:00\n")
    ready, due = read_trips(path, read_service(saved(tmp_path, rules + rush, "service.toml")))
    assert (span(ready.dropoff_window), span(due.pickup_window)) == ("08:30-09:15", "07:30-08:15")


@pytest.mark.parametrize(
    ("cells", "stop", "window"),
    [
        ({"pickup_earliest": "7:50", "pickup_time": "8:05"}, "pickup", "07:50-08:20"),
        ({"pickup_earliest": "", "pickup_latest": "8:10", "pickup_time": "8:05"}, "pickup", "07:50-08:10"),
        ({"pickup_earliest": "23:50", "pickup_time": "0:05"}, "pickup", "23:50-24:20"),
        ({"pickup_earliest": "7:50"}, "pickup", "07:50-08:20"),
        ({"dropoff_earliest": "8:15", "appointment_time": "9:00"}, "dropoff", "08:15-09:00"),
        ({"dropoff_latest": "8:50"}, "dropoff", "08:20-08:50"),
    ],
)
def test_the_policy_completes_half_a_window(tmp_path, cells, stop, window):
    row = {"trip_id": "a", **dict(zip(PLACES.split(","), THERE.split(","), strict=True)), **cells}
    (trip,) = read_trips([row], service_with(tmp_path, "[windows]"))
    assert span(getattr(trip, f"{stop}_window")) == window


def test_half_a_window_that_contradicts_its_requested_time_is_a_fault(tmp_path):
    path = saved(tmp_path, f"trip_id,{PLACES},pickup_earliest,pickup_time\na,{THERE},9:00,8:00")
    assert "'8:00' ends the pickup window before" in refusal(read_trips, path, service_with(tmp_path, "[windows]"))


def test_a_fault_in_plain_words_names_no_header_or_key(tmp_path):
    with pytest.raises(BookingsError) as caught:
        read_trips(records(dropoff_lat=["38.1", "35.05", "35.08"], seats=["1", "two", "1"]), service_with(tmp_path))
    assert [fault.plain for fault in caught.value.faults] == [
        "Drop-off latitude: (38.1, -85.3) is 345 km from the depot",
        "Seats: 'two' is not a number",
    ]
