from dataclasses import replace
from pathlib import Path

import pytest

from jrtjax.api.inputs import read_service
from jrtjax.problem.costs import Costs, Overflow
from jrtjax.problem.service import BreakRule, TripRules, VehicleType
from jrtjax.problem.trips import Place
from tests.files.input_files import SERVICE, TRIPS, refusal, saved, service_with

FIXTURE = Path(__file__).parents[2] / "fixtures" / "service-v1-roster.toml"
RUN = '[[runs]]\nname = "A"\n'
BREAK = "[[breaks]]\nminutes = {}\nearliest_after_hours = {}\nlatest_after_hours = {}\n"


def test_every_key_of_the_roster():
    service = read_service(FIXTURE)
    garage, wash = Place(35.0, -85.25), Place(35.1, -85.2, "wash")
    rest, lunch = BreakRule(600, 5400, 9000), BreakRule(1800, 14400, 18000)
    plain = VehicleType("", 1, 9, garage, 18000, 90000, 28800, 0, 0, rest, None, wash, (lunch,), ("ramp",))
    plain = replace(plain, costs=Costs(50, 45, 4, 15))
    van = replace(plain, wheelchairs=2, features=("lift", "stretcher"), costs=Costs(50, 60, 4, 15))
    hours = {"earliest_start": 21600, "latest_start": 21600, "latest_end": 55800, "max_duration": 34200}
    one_break = {"driver_break": BreakRule(1200, 0, 14400), "later_breaks": ()}
    assert service.vehicle_types == (
        replace(van, name="van", count=4),
        replace(plain, name="car", count=2, seats=3, end_depot=garage, driver_break=None, later_breaks=()),
        replace(van, name="101", named_run=True, features=("lift", "stretcher", "van"), **hours),
        replace(plain, name="Evening", named_run=True, earliest_start=50400, **one_break),
    )
    assert service.rules == TripRules(max_idle=300, margin=180, door=90, ride_weight=0.5)
    assert (service.overflow, service.per_rider_hour) == (Overflow(12, 90, 20, False, ("child seat",)), 6)


def test_needs_are_met_by_features_names_and_types_in_any_case():
    fleet = read_service(FIXTURE).vehicle_types
    for needs, names in (("LIFT",), "van 101"), (("van",), "van 101"), (("evening", "ramp"), "Evening"):
        assert [kind.name for kind in fleet if kind.may_take(replace(TRIPS[0], needs=needs))] == names.split()


def test_an_empty_table_switches_money_on(tmp_path):
    assert [service_with(tmp_path, extra).priced for extra in ("", "[costs]", "[overflow]")] == [False, True, True]


def test_runs_alone_or_beside_a_plain_fleet(tmp_path):
    assert [(kind.name, kind.count) for kind in service_with(tmp_path, RUN).vehicle_types] == [("vehicle", 2), ("A", 1)]
    alone = f'[depot]\nlat = 1\nlon = 2\n{RUN}seats = 4\nstart = "06:00"\nend = "10:00"'
    [run] = read_service(saved(tmp_path, alone)).vehicle_types
    assert (run.name, run.latest_start, run.max_duration) == ("A", 21600, 14400)


def test_a_depot_needs_no_coordinates_with_a_matrix(tmp_path):
    named = SERVICE.replace("lat = 35.0\nlon = -85.25", 'place = "garage"')
    assert "depot.lat is missing" in refusal(read_service, saved(tmp_path, named))
    service = read_service(saved(tmp_path, named + '[travel]\nmatrix = "times.csv"'))
    assert service.vehicle_types[0].depot == Place.named("garage")


@pytest.mark.parametrize(
    ("extra", "words"),
    [
        ("door_minutes = 9\nmax_ride_minutes = 8", "trips.door_minutes is part of every ride"),
        ("door_minutes = 9\nmax_ride_extra_minutes = 8", "longer than trips.max_ride_extra_minutes"),
        (BREAK.format(30, 1, 5) + BREAK.format(10, 2, 3), "window of breaks[2] lies inside that of breaks[1]"),
        (
            BREAK.format(90, 2, 3) + BREAK.format(10, 2, 3.25),
            "breaks[2] must start by latest_after_hours, before breaks[1]",
        ),
        (BREAK.format(5, 1, 5) * 5, "at most 4 tables"),
        ("[end_depot]\nlat = 1", "end_depot.lon is missing"),
        ("[costs]\nper_hour = -1", "costs.per_hour is -1"),
        ("[costs]\nper_huor = 1", "did you mean 'costs.per_hour'?"),
        ("[overflow]\nfeatures = 'lift'", "a list of words"),
        (RUN + "costs = { per_hour = 1 }", "'A' has costs and 'vehicle' has none"),
        (RUN + RUN, "the same name, 'A'"),
        (RUN + "features = ['a']", "'a' is both a run's name and a feature of 'A'"),
        (RUN + "vehicle_type = 'bus'", "runs[1].vehicle_type is 'bus'"),
        (RUN + "count = 2", "unknown key 'runs[1].count'"),
        (RUN + "start = '22:00'\nend = '02:00'", "runs[1].end is not after its start"),
        (RUN + "start = '06:00'\nlatest_start = '07:00'", "give runs[1].start or runs[1].latest_start, not both"),
    ],
)
def test_contradictions_are_named(tmp_path, extra, words):
    message = refusal(service_with, tmp_path, extra)
    assert words in message
    assert "faults" not in message
