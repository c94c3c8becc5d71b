from pathlib import Path

import pytest

from jrtjax.api.inputs import read_sample, read_service
from jrtjax.problem.bookings import BookingFormat, WindowPolicy
from jrtjax.problem.geography.travel import TravelSettings
from jrtjax.problem.service import BreakRule, TripRules, VehicleType
from jrtjax.problem.trips import Place
from tests.files.input_files import SERVICE, refusal, saved

FIXTURE = Path(__file__).parents[2] / "fixtures" / "service-v1.toml"


def test_every_key_of_format_1():
    service = read_service(FIXTURE)
    garage, rest = Place(35.0, -85.25, "garage"), BreakRule(1800, 10800, 18000)
    assert service.vehicle_types == (
        VehicleType("van", 4, 9, garage, 18000, 90000, 27000, 900, 2, rest, 64800),
        VehicleType("taxi", 2, 3, Place(35.1, -85.2), 27000, 90000, 14400, 0, 0, None, 64800),
    )
    assert service.rules == TripRules(150, False, False, 5400, 1.5, 600)
    cache = str(FIXTURE.parent / "roads")
    assert service.travel == TravelSettings(35, 1.25, None, None, "http://127.0.0.1:5000", 50, 5, cache, 300)
    assert service.bookings == BookingFormat(
        *({"trip_id": "Booking"}, {"must_serve": {"Dialysis": "True"}}, WindowPolicy(0, 1800, 2700, 300, 1200)),
        *("Trips", "cp1250", "day-first", "hhmm", "Europe/Warsaw", 80),
    )


@pytest.mark.parametrize(
    ("fleet", "count"),
    [("trips_per_vehicle = 16", 3), ("vehicles = 0", 0), ("vehicles = 7\ntrips_per_vehicle = 16", 7)],
)
def test_fleet_size_for_33_trips(tmp_path, fleet, count):
    service = read_service(saved(tmp_path, SERVICE.replace("vehicles = 2", fleet).encode("utf-16")))
    assert service.fleet(33)[0].count == count


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("dwell_minutes", "dwel_minutes", "unknown key 'trips.dwel_minutes'; did you mean 'trips.dwell_minutes'?"),
        ("[shifts]", "[shift]", "unknown key 'shift'; did you mean 'shifts'?"),
        ("[trips]", "[columns]\npikup_lat = 'x'\n[trips]", "did you mean 'columns.pickup_lat'?"),
        ("[trips]", "[columns]\nBooking = 'trip_id'\n[trips]", "trip_id = 'Booking'"),
        ("seats = 9", "seats = true", "fleet.seats is True; it must be a whole number"),
        ("seats = 9", "", "fleet.seats is missing"),
        ("vehicles = 2", "", "fleet.vehicles is missing"),
        ("max_hours = 8", "max_hours = nan", "shifts.max_hours is nan"),
        ("max_hours = 8", "max_hours = 0", "above zero"),
        ("lat = 35.0", "lat = 127", "depot.lat is 127"),
        ('"26:00"', '"02:00"', '"25:00"'),
        ('"26:00"', '"169:00"', '"168:00"'),
        ('"26:00"', "26:00", "not valid TOML"),
        ("[trips]", "[breaks]\nminutes = 30\n[trips]", "breaks.latest_after_hours is missing"),
        ("[trips]", "[[vehicle_types]]\nname = 'a'\ncount = 1\n[trips]", "remove fleet.vehicles"),
        ("[trips]", "[travel]\nmatrix = 'a'\nosrm_url = 'http://127.0.0.1'\n[trips]", "not both"),
        ("[trips]", "[bookings]\nencoding = 'rot13'\n[trips]", "bookings.encoding"),
        ("[depot]", "format_version = 2\n[depot]", "format_version 2; this jrtjax reads up to 1"),
    ],
)
def test_refusals(tmp_path, old, new, words):
    path = saved(tmp_path, SERVICE.replace(old, new), "service.toml")
    message = refusal(read_service, path)
    assert message.startswith(str(path))
    assert words in message


def test_faults_come_together(tmp_path):
    message = refusal(read_service, saved(tmp_path, SERVICE.replace("= 9", "= -9").replace("= 5", "= '5'") + "x = 1"))
    assert all(words in message for words in ("3 faults", "fleet.seats", "trips.dwell_minutes", "trips.x"))


def test_the_sample_names_no_server():
    trips, service = read_sample()
    assert (len(trips) > 0, service.travel.osrm_url) == (True, None)
