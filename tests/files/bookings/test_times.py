"""Times, dates, days and windows."""

import datetime

import pytest

from jrtjax.api.inputs import read_days, read_trips
from jrtjax.files.tables.times import TimeReader, clock_readings
from jrtjax.problem.bookings import BookingFormat
from jrtjax.problem.clock import format_clock
from tests.files.input_files import TRIPS, records, refusal, service_with


def moment(text, **keys):
    return TimeReader([text], [], BookingFormat(**keys)).moment(text)


@pytest.mark.parametrize(
    ("text", "keys", "clock"),
    [
        *((text, {}, "07:05:00") for text in ("7:05", "07:05:00", "7:05 AM", "7:05am", "7.05 a.m.", "7h05")),
        *((f"{date}7:05", {}, "07:05:00") for date in ("2026-03-04 ", "2026-03-04T0", "3/4/26 ", "Wed, Mar 4, 2026 ")),
        ("7:05:30\N{NARROW NO-BREAK SPACE}PM", {}, "19:05:30"),
        ("12:10 AM", {}, "00:10:00"),
        ("12 PM", {}, "12:00:00"),
        ("25:15", {}, "25:15:00"),
        ("07:04:59.9996", {}, "07:05:00"),
        ("1/0/1900 7:05", {}, "07:05:00"),
        ("1900-01-01 07:05:00", {}, "07:05:00"),
        ("0.295138889", {}, "07:05:00"),
        ("2026-03-04T07:05:00-05:00", {}, "07:05:00"),
        ("2026-07-04T11:05:00Z", {"time_zone": "America/New_York"}, "07:05:00"),
        ("705", {"bare_times": "hhmm"}, "07:05:00"),
        ("5", {"bare_times": "hhmm"}, "00:05:00"),
        ("7.3", {"bare_times": "hhmm"}, "07:30:00"),
        ("7,25", {"bare_times": "hours"}, "07:15:00"),
        ("705", {"bare_times": "minutes"}, "11:45:00"),
        ("705", {"bare_times": "seconds"}, "00:11:45"),
        ("0.5", {"bare_times": "excel"}, "12:00:00"),
    ],
)
def test_spellings(text, keys, clock):
    assert format_clock(moment(text, **keys).seconds) == clock


def test_an_excel_serial_has_its_date():
    assert moment("45000.295138889") == (datetime.date(2023, 3, 15), 25500)


@pytest.mark.parametrize(
    ("text", "keys", "words"),
    [
        *((text, {}, "bookings.bare_times") for text in ("705", "7.05", "0.5")),
        *((text, {}, "not a time") for text in ("7:65", "13:05 PM", "0:30 PM", "-7:05", "noonish")),
        ("775", {"bare_times": "hhmm"}, "HHMM"),
        ("2026-03-04", {}, "no time"),
        ("2026-02-30 7:05", {}, "does not exist"),
        ("2026-03-04T12:05:00Z", {}, "bookings.time_zone"),
    ],
)
def test_what_is_unclear_is_refused(text, keys, words):
    assert words in refusal(moment, text, **keys)


def dated(spelling, first=datetime.datetime(2026, 3, 4)):
    """The clean day with a date on every time. Its last trip ends on the next date."""

    def stamp(text):
        hours, minutes, seconds = map(int, text.split(":"))
        return (first + datetime.timedelta(hours=hours, minutes=minutes, seconds=seconds)).strftime(spelling)

    return [{column: stamp(text) if ":" in text else text for column, text in row.items()} for row in records()]


def test_dated_times_run_past_midnight():
    trips = read_trips(dated("%Y-%m-%d %H:%M:%S"))
    assert (trips.items, trips.date) == (TRIPS, "2026-03-04")


def test_a_clock_goes_round_within_a_late_trip():
    assert read_trips(dated("%I:%M:%S %p")).items == TRIPS


def test_the_order_of_a_date_is_asked_for_only_where_it_matters(tmp_path):
    american = "%m/%d/%Y %I:%M:%S %p"
    assert read_trips(dated(american)[:2]).items == TRIPS[:2]
    assert read_trips(dated(american, datetime.datetime(2026, 3, 12))).items == TRIPS
    assert "bookings.date_order" in refusal(read_trips, dated(american))
    assert read_trips(dated(american), service_with(tmp_path, '[bookings]\ndate_order = "month-first"')).items == TRIPS


def test_the_small_hours_belong_to_the_day_whose_shifts_still_run(tmp_path):
    rows = dated("%Y-%m-%d %H:%M:%S")
    rows[2]["pickup_earliest"] = "2026-03-05 00:00"
    assert read_trips(rows, service_with(tmp_path))[2].pickup_window.earliest == 86400
    assert list(read_days(rows)) == ["2026-03-04", "2026-03-05"]


def test_several_days_are_listed_and_one_is_picked():
    rows = records(date=["10", "9", "10"], trip_id=["a", "a", "b"], seats=["1", "two", "1"])
    assert refusal(read_trips, rows).endswith("holds 2 days; choose one with --date: 9, 10")
    assert refusal(read_trips, rows, date="11").endswith("no day '11'; its days are 9, 10")
    assert [trip.trip_id for trip in read_trips(rows, date=10)] == ["a", "b"]
    assert "row 2" in refusal(read_days, rows)
    assert "has no dates" in refusal(read_trips, records(), date="9")


def test_a_day_is_found_by_any_spelling_of_its_date(tmp_path):
    rows = records(date=["03/04/2026", "3/4/26", "04/03/2026"])
    assert read_trips(rows, date="3/4/2026").items == TRIPS[:2]
    assert "bookings.date_order" in refusal(read_trips, rows, date="2026-03-04")
    service = service_with(tmp_path, '[bookings]\ndate_order = "day-first"')
    assert read_trips(rows, service, date=datetime.date(2026, 3, 4)).items == TRIPS[2:]


def test_a_row_with_no_date_is_not_lost():
    rows = records(date=["a", "", "b"])
    assert "row 2 (trip '7') has no date" in refusal(read_trips, rows, date="b")
    assert [trip.trip_id for trip in read_trips(rows, date="b", skip_bad_rows=True).skipped] == ["7"]


POLICY = """
[windows]
pickup_before_minutes = 5
pickup_after_minutes = 20
appointment_earliest_minutes = 45
appointment_latest_minutes = 10
detour_minutes = 12
[travel]
speed_kmh = 60
road_factor = 1
"""


@pytest.mark.parametrize(
    ("times", "windows"),
    [
        ({"pickup_time": "8:00"}, "07:55:00 08:20:00 08:11:08 08:48:08"),
        ({"pickup_time": "0:02"}, "00:00:00 00:22:00 00:16:08 00:50:08"),
        ({"pickup_time": "8:00", "boarding_minutes": "1"}, "07:55:00 08:20:00 08:07:08 08:44:08"),
        ({"appointment_time": "9:00"}, "07:46:52 08:33:52 08:15:00 08:50:00"),
        ({"pickup_time": "8:00", "appointment_time": "9:00"}, "07:55:00 08:20:00 08:15:00 08:50:00"),
        (
            {"pickup_earliest": "8:00", "pickup_latest": "8:10", "pickup_time": "?"},
            "08:00:00 08:10:00 08:16:08 08:38:08",
        ),
    ],
)
def test_windows_by_policy(tmp_path, times, windows):
    # A tenth of a degree north is 11.12 km, so 11:08 at 60 km/h; boarding makes it 16:08.
    row = {"trip_id": "a", "pickup_lat": 35, "pickup_lon": -85, "dropoff_lat": 35.1, "dropoff_lon": -85, **times}
    (trip,) = read_trips([row], service_with(tmp_path, POLICY))
    ends = [end for window in (trip.pickup_window, trip.dropoff_window) for end in (window.earliest, window.latest)]
    assert " ".join(map(format_clock, ends)) == windows


def test_windows_are_not_made_up_without_a_policy(tmp_path):
    row = {"trip_id": "a", "pickup_lat": 35, "pickup_lon": -85, "dropoff_lat": 35, "dropoff_lon": -85}
    assert "[windows]" in refusal(read_trips, [row | {"pickup_time": "8:00"}], service_with(tmp_path))
    assert "no pickup time" in refusal(read_trips, [row | {"pickup_time": ""}], service_with(tmp_path, POLICY))


def test_a_history_says_which_rows_it_leaves_out():
    said = []
    rows = records(date=["9", "9", ""], rider_id=["a", "b", "c"], seats=["1", "two", "1"])
    days = read_days(rows, skip_bad_rows=True, progress=said.append)
    assert [len(trips) for trips in days.values()] == [1]
    assert len(said) == 1 and "row 2" in said[0] and "row 3" in said[0]


@pytest.mark.parametrize("closes", ["22:00", "30:00"])
def test_an_evening_trip_may_have_a_window_that_is_open_all_day(closes):
    row = records()[0] | {"pickup_earliest": "18:00", "pickup_latest": "18:10"}
    [trip] = read_trips([row | {"dropoff_earliest": "00:00", "dropoff_latest": closes}])
    assert (trip.dropoff_window.earliest, format_clock(trip.dropoff_window.latest)) == (0, f"{closes}:00")


@pytest.mark.parametrize(
    ("keys", "times"),
    [
        ('[bookings]\ntime_zone = "America/New_York"', ["05:50Z", "06:10Z", "06:05Z", "06:40Z"]),
        ("", ["01:50-04:00", "01:10-05:00", "01:05-05:00", "01:40-05:00"]),
    ],
)
def test_a_window_keeps_its_length_on_the_night_that_clocks_go_back(tmp_path, keys, times):
    columns = "pickup_earliest", "pickup_latest", "dropoff_earliest", "dropoff_latest"
    row = records()[0] | {column: f"2026-11-01T{time}" for column, time in zip(columns, times, strict=True)}
    (trip,) = read_trips([row | {"date": "2026-11-01"}], service_with(tmp_path, keys))
    ends = [end for window in (trip.pickup_window, trip.dropoff_window) for end in (window.earliest, window.latest)]
    assert list(map(format_clock, ends)) == ["01:50:00", "02:10:00", "02:05:00", "02:40:00"]


@pytest.mark.parametrize(
    ("texts", "clocks"),
    [
        (["4:30", "430", "4.30"], ["04:30:00", "16:30:00"]),
        (["04:30", "0430", "4:30 AM"], ["04:30:00"]),
        (["1630", "16.30", "4:30pm"], ["16:30:00"]),
        (["12", "12:00"], ["12:00:00"]),
        (["25:10"], ["25:10:00"]),
    ],
)
def test_a_typed_time_has_two_readings_only_if_it_is_ambiguous(texts, clocks):
    assert [list(map(format_clock, clock_readings(text))) for text in texts] == [clocks] * len(texts)
    assert "is not a time" in refusal(clock_readings, "4:75")
