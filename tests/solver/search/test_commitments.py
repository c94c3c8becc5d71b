"""What the search keeps of a schedule that is in use: locks, a limit on moves, and which run is which."""

from dataclasses import replace

import numpy as np
import pytest

from jrtjax.solver.budget import Budget
from jrtjax.solver.model.timetable import keeps_rules, served, shifts_of
from jrtjax.solver.search.annealing import Commitments, Search, annealed, insert_leftovers
from jrtjax.solver.search.data import SearchData
from jrtjax.solver.search.settings import Stage
from tests.support.random_days import random_case, some_of


def homes(day, tours):
    home = np.full(day.size, -1, dtype=np.int32)
    for number, tour in enumerate(tours):
        home[[node for node in tour.nodes if node < day.size]] = number
    return home


def searched(day, tours, commitments, seed):
    data = SearchData(day)
    search = Search(data, tours, seed, commitments)
    search.fill()
    list(search.anneal(Budget(0.02, counted=True), data.settings.serving()))
    assert keeps_rules(day, search.runs())
    assert served(search.runs()) == served(search.tours()) >= served(tours)
    return search.runs()


def moves(day, before, after):
    was, now = homes(day, before), homes(day, after)
    return (was >= 0) & (now >= 0) & (was != now)


@pytest.fixture(params=range(6))
def planned(request):
    seed = request.param
    day = random_case(seed, size=40, rules=("riders", "grid", "fleet"), also=some_of(("taxis", "links"), seed)).day
    tours = insert_leftovers(day, [], seed)
    return day, tours, replace(Commitments.none(day), home=homes(day, tours)), seed


def test_a_locked_trip_stays_on_its_run_while_others_move(planned):
    day, tours, free, seed = planned
    stays = np.arange(day.size) % 2 == 0
    assert moves(day, tours, searched(day, tours, free, seed))[stays].any()
    moved = moves(day, tours, searched(day, tours, replace(free, stays=stays), seed))
    assert not moved[stays].any()


@pytest.mark.parametrize("limit", [0, 3])
def test_no_more_trips_move_than_are_allowed(planned, limit):
    day, tours, free, seed = planned
    assert moves(day, tours, searched(day, tours, replace(free, max_moves=limit), seed)).sum() <= limit


def test_a_trip_is_taken_to_the_empty_run_that_it_is_locked_to():
    day = random_case(1, size=12, rules=()).day
    first = insert_leftovers(day, [])[0]
    trip, tours = first.nodes[0], [first, first._replace(nodes=())]
    locked = np.arange(day.size) == trip
    search = Search(SearchData(day), tours, 0, Commitments(1 + 99 * locked, home=np.where(locked, 1, -1), stays=locked))
    search.fill()
    assert homes(day, search.runs())[trip] == 1


def test_published_shifts_keep_their_starts(planned):
    day, tours, free, seed = planned
    starts = iter(start for start, _ in shifts_of(day, tours))
    tours = [tour if tour.vehicle == day.taxi else tour._replace(start=next(starts)) for tour in tours]
    runs = searched(day, tours, replace(free, keep_starts=True), seed)
    assert moves(day, tours, runs).any()
    assert [run.start for run in runs[: len(tours)]] == [tour.start for tour in tours]


@pytest.mark.parametrize("seed", range(12))
def test_a_valid_schedule_is_loaded_whole_where_legs_link_paid_shifts(seed):
    day = random_case(seed, size=30, rules=("riders", "legs", "grid"), also=("costs", "periods")).day
    data = SearchData(day)
    tours = annealed(data, [], Budget(0.01, counted=True), data.settings.serving(), seed)
    for commitments in None, Commitments.none(day):
        assert served(Search(data, tours, commitments=commitments, stage=Stage.COST).tours()) == served(tours)
