import runpy
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import jrtjax
from jrtjax.api.inputs import check_inputs, travel_times
from jrtjax.learn.generated.generator import generate_day, generate_days
from jrtjax.learn.generated.shapes import Shape
from jrtjax.problem.clock import HOUR
from jrtjax.problem.trips import legs_by_rider
from jrtjax.solver.model.arcs import servable
from jrtjax.solver.model.prepare import prepare_day


def test_a_seed_gives_one_day_and_another_seed_another():
    assert generate_day(Shape(), 3) == generate_day(Shape(), 3) != generate_day(Shape(), 4)


def test_a_longer_list_starts_with_the_shorter_one():
    assert list(generate_days(5, 20, 40).items())[:3] == list(generate_days(3, 20, 40).items())


@pytest.mark.parametrize("name", generate_days(12, 30, 90))
def test_days_of_every_shape_are_valid_and_nearly_all_their_trips_can_be_served(name):
    trips, service = generate_days(12, 30, 90, further_rules=0.3)[name]
    check_inputs(trips, service)
    assert 30 <= len(trips) <= 90
    assert servable(prepare_day(trips, service, travel_times(trips, service))).mean() > 0.9


def test_further_rules_change_the_service_and_not_the_trips():
    (trips, plain), (same, ruled) = (generate_days(1, 90, 90, 0, odds)["generated000"] for odds in (0, 1))
    assert trips == same
    for service, stated in (plain, False), (ruled, True):
        rules = service.priced, service.travel.periods, service.rules.max_idle, service.rules.door
        assert [*map(bool, rules), len(service.vehicle_types) == 2] == [stated] * 5


def test_riders_return_home_after_their_outward_trip_is_over():
    trips, _ = generate_day(Shape(trips=300), 0)
    returns = [[trips[index] for index in legs] for legs in legs_by_rider(trips) if len(legs) == 2]
    assert len(returns) > 90
    assert all(out.dropoff == back.pickup for out, back in returns)
    assert all(out.dropoff_window.latest < back.pickup_window.earliest for out, back in returns)
    assert np.mean([out.pickup == back.dropoff for out, back in returns]) > 0.95


def test_riders_share_clinics_and_the_morning_has_a_peak():
    trips, _ = generate_day(Shape(trips=600, sites=20), 0)
    outward = [trips[legs[0]] for legs in legs_by_rider(trips) if len(legs) > 1]
    assert len({trip.dropoff for trip in outward}) <= 20
    by_hour = np.bincount([trip.pickup_window.earliest // HOUR for trip in outward], minlength=24)
    assert by_hour[7:10].sum() > 2 * by_hour[13:16].sum()


def test_the_packaged_sample_is_what_its_tool_and_the_generator_make(capsys):
    runpy.run_path(str(Path(__file__).parents[3] / "tools" / "make_sample.py"))
    assert capsys.readouterr().out == (Path(jrtjax.__file__).parent / "data" / "sample.csv").read_text()
    service, generated = jrtjax.read_sample()[1], generate_day(Shape(), 1)[1]
    assert replace(service.vehicle_types[0], name="van") == generated.vehicle_types[0]
    assert service.rules == generated.rules
