"""`jrtjax calibrate` on generated records, whose true parameters are known."""

import csv
import math
import random
from pathlib import Path

import pytest

import jrtjax
from jrtjax.api.inputs import travel_times
from jrtjax.cli.main import main
from jrtjax.problem import limits
from jrtjax.problem.clock import HOUR, format_clock
from jrtjax.problem.geography.periods import Period, arrival
from jrtjax.problem.geography.travel import great_circle_km
from jrtjax.problem.trips import Place

SERVICE = """# Our rules.
depot = { lat = 35, lon = -85 }
fleet = { vehicles = 3, seats = 4, wheelchairs = 2 }
shifts = { earliest_start = "05:00", latest_end = "23:00", max_hours = 8 }

[travel]
speed_kmh = 40
road_factor = 1.3
address_book = "book.csv"
periods = [{ start = "11:00", end = "12:00", factor = 2 }]
"""
RUSH = Period(7 * HOUR, 9 * HOUR, 1.4), Period(16 * HOUR, 18 * HOUR, 1.25)
ESSENTIAL = "date trip_id pickup_lat pickup_lon dropoff_lat dropoff_lon pickup_actual dropoff_actual".split()  # noqa: SIM905


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("service.toml").write_text(SERVICE)


def steady(origin, destination):
    """30 km/h."""
    return great_circle_km(origin, destination) * 1.3 * 120


def uneven(origin, destination):
    """Three minutes to get going, and half as long again for each end in the north."""
    return (180 + steady(origin, destination)) * math.prod(1.5 if p.lat > 35 else 1 for p in (origin, destination))


def generated(days, drive=steady, *, pairs=0.0, seed=0):
    """Three vans' trips, with a spread of 0.2 on drives and 0.4 on stops. `pairs` is the share of shared rides."""
    draw, rows = random.Random(seed), []

    def factor(spread):
        return draw.lognormvariate(-math.log1p(spread**2) / 2, math.sqrt(math.log1p(spread**2)))

    for date, van in ((f"2026-03-{day + 1:02}", van) for day in range(days) for van in range(3)):
        clock, here = 5 * HOUR + draw.randrange(1800), Place(35, -85)
        while clock < 21 * HOUR:
            party = [{"date": date, "vehicle": van} for _ in range(1 + (draw.random() < pairs))]
            for kind, row in [*(("pickup", row) for row in party), *(("dropoff", row) for row in party)]:
                there = Place(round(35 + draw.uniform(-0.04, 0.04), 5), round(-85 + draw.uniform(-0.04, 0.04), 5))
                arrived = clock + round((arrival(RUSH, clock, drive(here, there)) - clock) * factor(0.2))
                chairs = row.setdefault("wheelchairs", int(draw.random() < 0.3))
                here, clock = there, arrived + round((360 if chairs else 120) * factor(0.4))
                names = ("arrived", "actual") if kind == "pickup" else ("actual", "departed")
                row |= {f"{kind}_{name}": format_clock(t) for name, t in zip(names, (arrived, clock), strict=True)}
                row |= {f"{kind}_lat": there.lat, f"{kind}_lon": there.lon}
            rows += party
    return [{"trip_id": f"t{number}", **row} for number, row in enumerate(rows)]


def write(name, rows, columns=None):
    with open(name, "w", newline="") as file:
        writer = csv.DictWriter(file, columns or list(rows[0]), extrasaction="ignore")
        writer.writeheader()
        writer.writerows(rows)
    return name


def calibrated(rows, *flags, columns=None):
    assert main(["calibrate", write("records.csv", rows, columns), "--service", "service.toml", *flags]) == 0
    return jrtjax.read_service("calibration/service.toml")


def table(name):
    return list(csv.DictReader(Path("calibration", name).read_text(encoding="utf-8-sig").splitlines()))


def test_known_parameters_are_found_among_shared_rides(capsys):
    service = calibrated(generated(24, pairs=0.5))
    assert service.travel.speed_kmh == pytest.approx(30, rel=0.02)
    assert service.travel.corrections is None
    assert [(own.start, own.end) for own in service.travel.periods] == [(own.start, own.end) for own in RUSH]
    assert [own.factor for own in service.travel.periods] == pytest.approx([1.4, 1.25], abs=0.04)
    assert (service.rules.dwell, service.rules.wheelchair_dwell) == pytest.approx((120, 360), rel=0.03)
    assert (service.delays.drive, service.delays.dwell) == pytest.approx((0.2, 0.4), abs=0.02)
    assert Path(service.travel.address_book).resolve() == Path("book.csv").resolve()
    assert Path("calibration/service.toml").read_text().startswith("# Our rules.")
    assert Path("calibration/errors.png").read_bytes().startswith(b"\x89PNG")
    assert "6 held-out days" in capsys.readouterr().out


def test_length_and_area_are_learned_and_solve_plans_the_predicted_times(monkeypatch):
    tests = generated(1, uneven, seed=1)
    service = calibrated(generated(30, uneven), "--test", write("test.csv", tests, ESSENTIAL[:-1]), columns=ESSENTIAL)
    assert service.rules.dwell == 0
    windows = {"dropoff_earliest": "00:00", "dropoff_latest": "23:00", "rider_id": ""}
    bookings = [
        {**row, **windows, **dict.fromkeys(["pickup_earliest", "pickup_latest"], row["pickup_actual"])} for row in tests
    ]
    trips, predicted = (
        jrtjax.read_trips(bookings, service),
        {r["trip_id"]: r["minutes"] for r in table("predictions.csv")},
    )
    assert len(predicted) == len(trips)
    matrix = travel_times(trips, service)
    errors = [abs(matrix.between(t.pickup, t.dropoff) / uneven(t.pickup, t.dropoff) - 1) for t in trips]
    assert sum(errors) / len(errors) < 0.08
    # A large day has no matrix, and must get the same times.
    monkeypatch.setattr(limits, "MATRIX_PLACES", 1)
    assert (travel_times(trips, service).seconds == matrix.seconds).all()
    for trip in trips[5:40:10]:
        result = jrtjax.solve([trip], service, work=0.02, scorer="nearest")
        pickup, dropoff = result.routes[0].stops
        assert (dropoff.time - pickup.time) / 60 == pytest.approx(float(predicted[trip.trip_id]), abs=0.001)


def test_bad_rows_are_named_and_change_nothing():
    rows = generated(3)
    clean = calibrated(rows, columns=ESSENTIAL)
    faults = {
        "an actual time is missing": {"dropoff_actual": ""},
        "the drop-off is before the pickup": {"dropoff_actual": "04:00"},
        "the ride lasts over 4 hours": {"dropoff_actual": "22:00"},
        "the drive is faster than 130 km/h": {"pickup_actual": "08:00", "dropoff_actual": "08:01", "pickup_lat": 35.3},
        "a stop is at zero, or off the globe": {"pickup_lat": 0, "pickup_lon": 0},
        "a stop is too far from the depot": {"pickup_lon": 85},
        "a coordinate is missing or is not a number": {"dropoff_lon": "west"},
        "pickup_actual is not a time; write it as 7:05, 07:05:00 or 7:05 AM": {"pickup_actual": "soon"},
        "repeats an earlier row": {},
    }
    assert calibrated([*rows, *(rows[0] | fault for fault in faults.values())], columns=ESSENTIAL) == clean
    dropped = {int(row["row"]): row["cause"] for row in table("dropped.csv")}
    assert [dropped[len(rows) + 2 + number] for number in range(len(faults))] == list(faults)


def test_too_few_trips_leave_the_settings_as_they_are(capsys):
    service, present = calibrated(generated(1)[:4]), jrtjax.read_service("service.toml")
    assert (service.travel.speed_kmh, service.travel.periods, service.delays) == (40, present.travel.periods, None)
    assert "takes at least 20 drives" in capsys.readouterr().out


def test_an_export_is_read_by_its_own_headers(capsys):
    rows = [{("Left" if key == "pickup_actual" else key): cell for key, cell in row.items()} for row in generated(1)]
    assert main(["calibrate", write("records.csv", rows), "--service", "service.toml"]) == 2
    assert "records.csv: the column pickup_actual is missing" in capsys.readouterr().err
    assert calibrated(rows, "--column", "pickup_actual=Left").travel.speed_kmh == pytest.approx(30, rel=0.15)
