"""A large day's times, against RoutingKit's own table."""

import pickle
import random

import numpy as np
import pytest

import jrtjax
from jrtjax.api.inputs import travel_times
from jrtjax.problem import limits
from jrtjax.problem.errors import InputError
from jrtjax.travel.maps.hub_times import HubLabeller, HubTimes
from jrtjax.travel.maps.router import Router
from tests.travel.maps.test_tables import restricted_town
from tests.travel.maps.town import Town, at, trips_between


def town_day(folder, seed):
    """With one-way streets, turn bans and private roads. Some stops are at junctions, and some are next door."""
    draw = random.Random(seed)
    town = restricted_town(draw)[0].road("e3 f3", access="private").road("a1 b2", access="destination")
    spots = [(draw.uniform(0, 5), draw.uniform(0, 4)) for _ in range(40)]
    places = [at("a1", east + step, north + step) for east, north in spots for step in (0, draw.uniform(0, 0.02))]
    return trips_between(*draw.sample([*places, *map(at, sorted(town.nodes))], 100)), town.service(folder)


def without_a_matrix(monkeypatch):
    monkeypatch.setattr(limits, "MATRIX_PLACES", 0)
    monkeypatch.setattr(Router, "table", None)


@pytest.mark.parametrize("seed", range(8))
def test_every_time_is_that_of_the_matrix(tmp_path, monkeypatch, seed):
    trips, service = town_day(tmp_path, seed)
    expected = travel_times(trips, service).seconds
    without_a_matrix(monkeypatch)
    travel = travel_times(trips, service)
    assert isinstance(travel.table, HubTimes)
    # The second reading finds the pairs remembered.
    for table in travel.table, travel.table, pickle.loads(pickle.dumps(travel)).table:
        np.testing.assert_array_equal(table.matrix(), expected)


def test_one_more_trip_costs_only_its_own_labels(tmp_path, monkeypatch):
    (trips, service), made, labels = town_day(tmp_path, 0), [], HubLabeller._labels
    expected = travel_times(trips, service).seconds
    without_a_matrix(monkeypatch)
    travel_times(trips[1:], service)
    monkeypatch.setattr(HubLabeller, "_labels", lambda *own: made.append(own) or labels(*own))
    np.testing.assert_array_equal(travel_times(trips, service).seconds, expected)
    assert len(made) == 2


def test_a_day_is_solved_and_replanned_by_the_true_times(tmp_path, monkeypatch):
    trips, service = town_day(tmp_path, 1)
    with monkeypatch.context() as patch:
        without_a_matrix(patch)
        patch.setattr(HubTimes, "matrix", None)
        result = jrtjax.solve(trips, service, work=0.05)
        again = jrtjax.replan(trips, service, result, now="08:30", work=0.01)
        result.write(tmp_path / "out")
    assert again.served >= result.served > 5
    assert not jrtjax.check(trips, service, result.schedule)


@pytest.mark.parametrize(
    ("stops", "cause"),
    [("b1 c1 b1 d1", r"trip 't1'.* is cut off from the depot"), ("d1 d2", r"the depot .* is cut off from most stops")],
)
def test_a_place_that_no_road_leads_to_is_named(tmp_path, monkeypatch, stops, cause):
    service = Town("a1 b1", "b1 c1", "d1 d2").service(tmp_path)
    without_a_matrix(monkeypatch)
    with pytest.raises(InputError, match=cause):
        travel_times(trips_between(*map(at, stops.split())), service)
