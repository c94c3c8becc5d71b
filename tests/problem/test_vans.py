import random
from dataclasses import replace

import pytest

from jrtjax.problem.schedule import Route
from jrtjax.problem.vans import with_vans
from tests.support.builders import route, service


def vans(limit, *routes):
    return [run.van for run in with_vans(routes, service(max_at_once=limit))]


@pytest.mark.parametrize("seed", range(30))
def test_no_van_is_in_two_places_and_none_is_added_without_need(seed):
    rng = random.Random(seed)
    starts, limit = [rng.randrange(20) for _ in range(12)], rng.randrange(2, 7)
    routes = [Route(start, start + rng.randint(1, 6), (), van=rng.choice(["", "1", "2", "9", "x"])) for start in starts]
    assigned = with_vans(routes, service(max_at_once=limit))
    out = [[run.van for run in assigned if run.shift_start <= time < run.shift_end] for time in range(26)]
    assert all(len(set(own)) == len(own) for own in out)
    assert max(int(run.van) for run in assigned) <= max(limit, *map(len, out))
    assert [replace(run, van="") for run in assigned] == [replace(run, van="") for run in routes]


def test_a_new_run_leaves_the_others_their_vans():
    assert vans(2, route("09:00-12:00", van="1"), route("07:00-10:00"), route("10:00-14:00", van="2")) == [
        "1",
        "2",
        "2",
    ]


def test_a_van_stays_with_one_type_where_it_can():
    runs = [
        route(hours, vehicle_type=kind)
        for hours, kind in (("6:00-8:00", "car"), ("6:00-9:00", "bus"), ("9:00-11:00", "bus"))
    ]
    assert vans(2, *runs) == ["1", "2", "2"]


def test_without_a_limit_runs_have_no_vans():
    assert vans(None, route("09:00-12:00")) == [""]
