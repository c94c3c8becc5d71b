import shutil
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

from jrtjax.jobs.executor import InlineExecutor
from jrtjax.learn.scorers import load_scorer
from jrtjax.learn.settings import LABEL_CLASSES, PAPER_CLASSES, LabelSettings
from jrtjax.learn.training.labels import arc_counts, arc_labels, label_days, used_arcs
from jrtjax.problem.costs import Overflow
from jrtjax.problem.day import Arcs, Tour
from jrtjax.solver.model.arcs import feasible_arcs
from tests.learn.labelled_days import first_day
from tests.support.builders import case, trip
from tests.support.random_days import MONEY, ROSTER, STREET, random_case, some_of

LITTLE = LabelSettings(search_work=0.1, lp_work=0.5)
FIXTURE = Path(__file__).parents[2] / "fixtures" / "labels-v1"


def two_in_turn(first="a", pickup="09:00"):
    return case([trip(first, 1, 10, "08:00", "08:09"), trip("b", 15, 25, pickup)]).day


def test_the_u_classes_are_the_arcs_most_often_in_the_lps_support():
    # Arc (k, k + 1) is driven 10 - k times.
    record = {"support": arc_counts(Tour(0, tuple(range(length))) for length in range(2, 12))}
    arcs = Arcs(np.arange(12, dtype=np.int32), np.arange(1, 13, dtype=np.int32), complete=False)
    for name, count in {"U": 10, "U80": 8, "U50": 5, "U30": 3}.items():
        assert np.flatnonzero(used_arcs(arcs, record, name)).tolist() == list(range(count))


def test_an_arc_that_many_plans_drive_counts_for_more():
    record = {"plans": arc_counts([Tour(0, (5, 6))] * 9 + [Tour(0, (0, 1))] + [Tour(0, (3, 9))] * 4)}
    arcs = Arcs(np.array([0, 1, 5], dtype=np.int32), np.array([1, 2, 6], dtype=np.int32), complete=False)
    # The roots of the counts are 3, 1 and 2, with a mean of 2.
    assert arc_labels(arcs, record, "plans").tolist() == [1 / 2, 0, 3 / 2]


def test_the_only_way_to_serve_both_trips_is_labelled_in_every_wide_class(tmp_path):
    day = two_in_turn()
    record = label_days({"x": day}, LITTLE, tmp_path, InlineExecutor(), classes=LABEL_CLASSES).records["x"]
    arcs = feasible_arcs(day)
    for name in "A", "U", "plans", "LP", "plans+LP":
        chosen = arcs.subset(used_arcs(arcs, record, name))
        assert list(zip(chosen.tail, chosen.head, strict=True)) == [(0, 2), (1, 3), (2, 1)]


def test_the_papers_classes_nest_and_a_second_call_only_reads(tmp_path):
    day, arcs, _ = first_day()
    first = label_days({"x": day}, LITTLE, tmp_path, InlineExecutor(), classes=LABEL_CLASSES)
    flags = [used_arcs(arcs, first.records["x"], name) for name in PAPER_CLASSES]
    assert all((wide >= narrow).all() and wide.sum() > narrow.sum() for wide, narrow in pairwise(flags))
    # A run that needs only the search's labels finds them, whatever the LP's settings.
    again = label_days({"x": day}, LabelSettings("plans", search_work=0.1), tmp_path, InlineExecutor())
    assert (first.reused, again.reused) == (0, 1)
    assert np.array_equal(again.records["x"]["plans"], first.records["x"]["plans"])


def test_labels_of_version_1_are_found_under_other_ids_and_paths_but_not_for_other_times(tmp_path):
    # If this fails after a field was added to Day or VehicleType, leave its default out of the fingerprint.
    folder, day = shutil.copytree(FIXTURE, tmp_path / "labels"), two_in_turn()
    moved = replace(day.service, travel=replace(day.service.travel, osrm_cache="elsewhere"))
    days = {"same": day, "renamed": two_in_turn("z"), "moved": replace(day, service=moved)}
    found = label_days(days, LITTLE, folder, InlineExecutor(), classes=LABEL_CLASSES)
    assert found.reused == 3
    assert sorted(found.records["same"]["plans"][:, :2].tolist()) == [[0, 2], [1, 3], [2, 1]]
    assert label_days({"later": two_in_turn(pickup="09:01")}, LITTLE, folder, InlineExecutor()).reused == 0


def test_a_trip_in_a_taxi_drives_no_arc(tmp_path):
    # The van cannot reach the second trip and be back within its shift.
    day = case([trip("near", 1, 10), trip("far", 400, 405, "12:00")], overflow=Overflow(per_trip=50)).day
    record = label_days({"x": day}, LITTLE, tmp_path, InlineExecutor(), classes=LABEL_CLASSES).records["x"]
    assert {name: rows[:, :2].tolist() for name, rows in record.items()} == {name: [[0, 2]] for name in record}


@pytest.mark.parametrize("seed", range(6))
def test_days_with_any_rule_are_labelled_and_scored(seed, tmp_path):
    day = random_case(seed, size=12, also=some_of(STREET + ROSTER + MONEY, seed, odds=0.5)).day
    found, arcs = label_days({"x": day}, LITTLE, tmp_path, InlineExecutor(), classes=LABEL_CLASSES), feasible_arcs(day)
    assert not found.failures
    driven = {(tail, head) for tail, head, _ in found.records["x"]["plans"].tolist()}
    assert driven and driven <= set(zip(arcs.tail.tolist(), arcs.head.tolist(), strict=True))
    assert np.isfinite(load_scorer("gnn")(day, arcs)).all()
