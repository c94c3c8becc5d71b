"""A small made-up day and its service, for the readers' tests."""

import csv
import io

import pytest

from jrtjax.api.inputs import read_service
from jrtjax.problem.errors import InputError
from jrtjax.problem.trips import Place, Trip, Window

CLEAN = """\
trip_id,rider_id,pickup_lat,pickup_lon,dropoff_lat,dropoff_lon,pickup_earliest,pickup_latest,dropoff_earliest,dropoff_latest,seats
007,Zoë,35.1,-85.2,35.05,-85.3,07:05:00,07:35:00,07:20:00,08:10:30,1
7,Zoë,35.05,-85.3,35.1,-85.2,12:00:00,12:30:00,12:15:00,13:05:00,2
t3,,35.02,-85.25,35.08,-85.21,23:30:00,24:00:00,23:45:00,24:40:00,1
"""
HOME, CLINIC = Place(35.1, -85.2), Place(35.05, -85.3)
TRIPS = (
    Trip("007", HOME, CLINIC, Window(25500, 27300), Window(26400, 29430), "Zoë"),
    Trip("7", CLINIC, HOME, Window(43200, 45000), Window(44100, 47100), "Zoë", seats=2),
    Trip("t3", Place(35.02, -85.25), Place(35.08, -85.21), Window(84600, 86400), Window(85500, 88800)),
)
SERVICE = """\
[depot]
lat = 35.0
lon = -85.25

[fleet]
vehicles = 2
seats = 9

[shifts]
earliest_start = "03:00"
latest_end = "26:00"
max_hours = 8

[trips]
dwell_minutes = 5
"""


def records(**changes):
    """The clean day as dicts. Each keyword gives a column's three cells."""
    rows = list(csv.DictReader(io.StringIO(CLEAN)))
    return [row | {column: cells[number] for column, cells in changes.items()} for number, row in enumerate(rows)]


def as_csv(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows([list(rows[0]), *(row.values() for row in rows)])
    return text.getvalue()


def saved(folder, content, name="day.csv"):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / name


def service_with(folder, extra=""):
    return read_service(saved(folder, SERVICE + extra, "service.toml"))


def refusal(read, *arguments, **options):
    with pytest.raises(InputError) as caught:
        read(*arguments, **options)
    return str(caught.value)
