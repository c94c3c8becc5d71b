"""A return that is booked for before its appointment."""

import pytest

from jrtjax.api.inputs import read_trips
from jrtjax.problem.clock import HOUR
from tests.files.input_files import refusal, saved, service_with

HEADER = "trip_id,rider_id,pickup_lat,pickup_lon,dropoff_lat,dropoff_lon,pickup_time,appointment_time"


def day(tmp_path, back):
    rows = (
        "out,r,35.0,-85.2,35.05,-85.2,,14:00",
        f"back,r,35.05,-85.2,35.0,-85.2,{back},",
        "other,s,35.1,-85.2,35,-85,9:00,",
    )
    return saved(tmp_path, "\n".join([HEADER, *rows])), service_with(tmp_path, "[windows]")


@pytest.mark.parametrize("back", ["13:30", "11:30"])
def test_it_is_a_fault_that_names_both_rows(tmp_path, back):
    message = refusal(read_trips, *day(tmp_path, back))
    assert "row 3 (trip 'back') column 'pickup_time'" in message
    assert "appointment at 14:00:00 on row 2 (trip 'out')" in message
    trips = read_trips(*day(tmp_path, back), skip_bad_rows=True)
    assert ([trip.trip_id for trip in trips], len(trips.skipped)) == (["other"], 2)


@pytest.mark.parametrize(("back", "warned"), [("14:10", False), ("6:00", True)])
def test_a_later_return_and_a_night_worker_are_read(tmp_path, back, warned):
    said = []
    trips = read_trips(*day(tmp_path, back), progress=said.append)
    assert ([trip.appointment for trip in trips], len(said)) == ([14 * HOUR, None, None], warned)
