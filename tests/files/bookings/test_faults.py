"""Bad bookings are named, all at once, and private columns never are."""

import pytest

from jrtjax.api.inputs import check_inputs, read_days, read_service, read_trips
from tests.files.input_files import CLEAN, SERVICE, TRIPS, as_csv, records, refusal, saved, service_with


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"trip_id": "007"}, "duplicate trip id: '007' is on row 3 too"),
        ({"trip_id": ""}, "column 'trip_id': the value is missing"),
        ({"rider_id": "1.23457E+15"}, "column 'rider_id': '1.23457E+15' has been rounded"),
        ({"pickup_latest": "11:00"}, "column 'pickup_latest': '11:00' ends the pickup window before it starts"),
        ({"dropoff_latest": ""}, "column 'dropoff_latest': the value is missing"),
        ({"dropoff_latest": "169:00"}, "limit of 168 hours"),
        ({"pickup_lat": ""}, "column 'pickup_lat': the value is missing"),
        ({"dropoff_lon": "0.0"}, "column 'dropoff_lon': '0.0' is zero"),
        ({"dropoff_lon": "inf"}, "'inf' is not a number"),
        ({"pickup_lat": "38", "pickup_lon": "-85.25"}, "(38.0, -85.25) is 334 km from the depot"),
        ({"pickup_lat": "-85.3", "pickup_lon": "35.05"}, "swapped"),
        ({"pickup_lat": "127.0", "pickup_lon": "37.5"}, "swapped"),
        ({"pickup_lon": "85.3"}, "minus sign"),
        ({"seats": "-1"}, "column 'seats': '-1' is not a whole number"),
        ({"seats": "1.5"}, "not a whole number"),
        ({"seats": "1,000"}, "ambiguous"),
        ({"seats": "WC"}, "[codes.seats]"),
    ],
)
def test_a_fault_names_its_file_row_column_value_and_cause(tmp_path, changes, words):
    rows = records()
    rows[1] |= changes
    path = saved(tmp_path, "A title\n" + as_csv(rows))
    message = refusal(read_trips, path, service_with(tmp_path))
    assert message.startswith(f"{path}: row 4 ")
    assert words in message


def test_faults_come_together_up_to_a_readable_number():
    rows = [records()[0] | {"trip_id": str(number), "seats": "x", "pickup_lat": "0"} for number in range(20)]
    lines = refusal(read_trips, rows).splitlines()
    assert (lines[0], lines[-2], len(lines)) == ("the bookings table has 40 faults:", "  and 15 more", 28)


def test_missing_and_doubled_columns(tmp_path):
    message = refusal(
        read_trips, saved(tmp_path, CLEAN.replace("pickup_lon", "Pickup Long").replace("rider_id", "Seats"))
    )
    assert "pickup_lon is missing; is it 'Pickup Long'?" in message
    assert "jrtjax init" in message
    assert "2 columns are headed 'seats'" in refusal(read_trips, saved(tmp_path, CLEAN.replace("rider_id", "seats")))
    service = service_with(tmp_path, '[columns]\nwheelchairs = "WC"')
    assert "no column is headed 'WC'" in refusal(read_trips, records(), service)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "is empty"),
        (b"a,b\n1,2\n", "no header row"),
        (b"PK\x03\x04junk", "damaged"),
        (b"\xd0\xcf\x11\xe0", ".xls"),
    ],
)
def test_files_that_hold_no_table(tmp_path, content, words):
    assert words in refusal(read_trips, saved(tmp_path, content))


def test_a_path_that_cannot_be_read(tmp_path):
    assert f"cannot read {tmp_path / 'gone.csv'}" in refusal(read_trips, tmp_path / "gone.csv")
    assert "cannot read" in refusal(read_trips, tmp_path)


def test_arguments_of_the_wrong_kind():
    assert "list of dicts" in refusal(read_trips, None)
    assert "read_service" in refusal(read_trips, records(), "service.toml")


def test_a_stray_quote_does_not_swallow_trips(tmp_path):
    text = as_csv(records(notes=["?slow", "", "6?"])).replace("?", '"')
    assert "row 2 opens a quote" in refusal(read_trips, saved(tmp_path, text))


def test_trips_read_without_their_service_are_checked_against_it_later(tmp_path):
    trips = read_trips(records(dropoff_lat=["35.05", "38.1", "35.08"]))
    assert "the drop-off of trip '7' at (38.1, -85.2) is 345 km" in refusal(check_inputs, trips, service_with(tmp_path))
    check_inputs(trips, service_with(tmp_path, "[bookings]\nmax_km_from_depot = 400"))


def test_a_swapped_depot_is_one_fault(tmp_path):
    service = read_service(saved(tmp_path, SERVICE.replace("lat = 35.0\nlon =", "lon = 35.0\nlat =")))
    message = refusal(read_trips, [records()[0] | {"trip_id": str(n)} for n in range(30)], service, skip_bad_rows=True)
    assert ("[depot]" in message, "swapped" in message, message.count("\n")) == (True, True, 0)


def test_skipping_leaves_out_the_bad_trip_and_its_riders_others(tmp_path):
    rows = records(pickup_lat=["0", "35.05", "35.02"])
    trips = read_trips(rows, skip_bad_rows=True)
    assert trips.items == TRIPS[2:]
    bad, other = trips.skipped
    assert (bad.trip_id, other.trip_id) == ("007", "7")
    assert "'0' is zero" in bad.reason
    assert "'007'" in other.reason
    assert read_trips(rows, service_with(tmp_path, "all_or_nothing = false"), skip_bad_rows=True).items == TRIPS[1:]


def test_skipping_does_not_choose_between_two_rows_of_one_id():
    trips = read_trips(records(trip_id=["007", "7", "007"]), skip_bad_rows=True)
    assert (trips.items, [trip.trip_id for trip in trips.skipped]) == ((), ["007", "7"])


@pytest.mark.parametrize(
    "secret", ["SECRET", "SECRET, SECRET", "SECRET\nSECRET, SECRET", '"SECRET', "SECRET" + ",SECRET" * 15]
)
@pytest.mark.parametrize("position", [0, 1, 2, 3, 7, 12])
def test_an_unused_column_stays_private_even_when_it_slips(tmp_path, secret, position):
    lines = [line.split(",") for line in as_csv(records(date=["a", "a", "a"], seats=["1", "2", "bad"])).splitlines()]
    for cells, extra in zip(lines, ["Diagnosis", secret, "SECRET", "SECRET"], strict=True):
        cells.insert(position, extra)
    path = saved(tmp_path, "\n".join(map(",".join, lines)))
    said = refusal(read_trips, path) + refusal(read_trips, path, date="b")
    if '"' not in secret:
        said += repr(read_trips(path, skip_bad_rows=True))
    assert "SECRET" not in said
    assert "Diagnosis" not in said


def test_a_history_counts_its_rows_with_no_date_however_many_faults_come_first():
    rows = [records()[2] | {"trip_id": str(n), "date": "ab"[n % 2], "seats": "x"} for n in range(30)]
    said = []
    read_days([*rows, records()[2]], skip_bad_rows=True, progress=said.append)
    assert said[0].startswith("warning: bad rows are left out, 1 of them with no date.")
