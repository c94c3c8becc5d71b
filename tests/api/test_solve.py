"""The library's `solve`: repeatable, safe in threads, and steady when a part of it fails."""

import gc
import os
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import highspy
import pytest

import jrtjax
from tests.support.brute_force import best_schedule
from tests.support.builders import with_matrix_file
from tests.support.random_days import random_case


def crowded(size):
    """More trips than two vans can carry."""
    day = random_case(3, size, rules=("riders", "grid"))
    return day._replace(service=replace(day.service, vehicle_types=[replace(day.service.vehicle_types[0], count=2)]))


def solve(day, **options):
    return jrtjax.solve(day.trips, day.service, **({"scorer": "nearest", "work": 0.5} | options))


def test_a_seed_and_a_budget_of_work_repeat_a_run_exactly_even_beside_other_solves(tmp_path):
    day, config = crowded(45), tmp_path / "no-proof.toml"
    # With no proof to stop them early, the runs go through every stage.
    config.write_text("[hybrid]\nproof_share = 0\n")
    alone = [solve(day, seed=seed, config=config) for seed in (0, 1)]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda seed: solve(day, seed=seed, threads=2, config=config).schedule, (0, 1, 0, 1)))
    assert alone[0].statistics["dives"] > 0
    assert together == [result.schedule for result in alone] * 2


def test_threads_improve_on_the_first_schedule_and_progress_never_goes_back():
    heard = []
    result = solve(crowded(45), work=None, time_limit=1.5, threads=3, progress=heard.append)
    served, bounds = [p.served for p in heard], [p.upper_bound for p in heard]
    assert served == sorted(served)
    assert bounds == sorted(bounds, reverse=True)
    assert 0 < served[-1] <= result.served <= result.upper_bound <= bounds[-1]


def test_a_proven_day_stops_with_work_to_spare():
    heard = []
    result = solve(crowded(6), work=1e6, progress=heard.append)
    assert result.served == result.upper_bound
    assert heard[-1].seconds_left > 0.99e6


def test_a_stop_that_is_already_set_still_gives_a_schedule():
    stop = threading.Event()
    stop.set()
    assert solve(crowded(45), work=1e6, stop=stop).served > 0


def test_a_valid_start_is_never_made_worse():
    day = crowded(45)
    good = solve(day)
    assert solve(day, work=1e-6, start_from=good).served >= good.served > solve(day, work=1e-6).served


@pytest.mark.parametrize("method", ["hybrid", "cg"])
@pytest.mark.parametrize("seed", range(4))
def test_when_highs_fails_the_schedule_is_valid_and_the_bound_true(seed, method, monkeypatch, tmp_path):
    monkeypatch.setattr(highspy.Highs, "run", lambda self: highspy.HighsStatus.kError)
    day = random_case(seed, size=5)
    result = jrtjax.solve(day.trips, with_matrix_file(day, tmp_path), scorer="nearest", work=0.05, method=method)
    assert result.served <= best_schedule(day).most_served <= result.upper_bound


@pytest.mark.skipif(not Path("/proc/self/statm").exists(), reason="reads Linux's count of resident pages")
def test_a_hundred_solves_do_not_grow_memory():
    def resident_after(solves):
        for seed in range(solves):
            solve(day, work=0.012, seed=seed)
        gc.collect()
        return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")

    day = crowded(12)
    warm = resident_after(20)
    assert resident_after(100) - warm < 3e6


@pytest.mark.parametrize(
    ("option", "named"),
    [({"tau": 0}, "tau"), ({"method": "best"}, "hybrid"), ({"time_limit": -1}, "time_limit"), ({"seed": -1}, "seed")],
)
def test_a_bad_option_is_named(option, named):
    with pytest.raises(jrtjax.InputError, match=named):
        solve(random_case(0), **option)
