import csv
from dataclasses import replace

import numpy as np
import pytest
from sklearn.metrics import recall_score, roc_auc_score

import jrtjax
from jrtjax.cli.main import main
from jrtjax.learn.features.nearest import Nearest
from jrtjax.learn.store import load_model
from jrtjax.learn.training.labels import arc_counts
from jrtjax.problem.costs import Overflow
from jrtjax.problem.day import Tour
from jrtjax.solver.model.arcs import among, arcs_of, feasible_arcs
from jrtjax.solver.search.annealing import insert_leftovers
from jrtjax.solver.task import Outcome
from jrtjax.studies.evaluation import jobs
from jrtjax.studies.evaluation.plan import EvaluateSettings
from jrtjax.studies.evaluation.tables import DayFacts, classifier_tables, run_means
from tests.support.builders import case, trip
from tests.support.random_days import MONEY, ROSTER, STREET, random_case, some_of

pytestmark = pytest.mark.needs("jax")

CONFIG = """
[labels]
label_class = "U50"
runs = 1
search_work = 0.05
lp_work = 0.3
[network]
neighbours = 2
hidden = 4
heads = 1
layers = 0
[training]
epochs = 1
[forest]
trees = 3
[evaluate]
counted = true
short_limit = 0.02
long_limit = 0.05
tau = 30
sweep_classes = ["A", "U50"]
sweep_taus = [30, 60]
"""
SERVICE = random_case(0, size=14, rules=["riders", "grid"]).service
# The last two are the test days: a busy one and a light one.
SIZES = [14] * 7 + [4]
HISTORY = {f"day{seed}": random_case(seed, size, ["riders"]).trips for seed, size in enumerate(SIZES)}


@pytest.fixture(scope="module")
def evaluate(tmp_path_factory):
    folder = tmp_path_factory.mktemp("evaluation")
    (folder / "small.toml").write_text(CONFIG)
    options = {"config": folder / "small.toml", "out": folder / "out", "workers": 0}
    return lambda history=HISTORY, **changes: jrtjax.evaluate(history, SERVICE, **options | changes)


@pytest.fixture(scope="module")
def findings(evaluate):
    return evaluate()


def test_every_table_and_figure_is_written(findings):
    assert findings.failures == {}
    for name, table in findings.tables.items():
        with open(findings.folder / f"{name}.csv", encoding="utf-8-sig") as file:
            assert len(list(csv.DictReader(file))) == len(table) > 0
    for name in "days", "roc", "arcs", "methods", "sweep":
        assert (findings.folder / f"{name}.png").read_bytes().startswith(b"\x89PNG")
    assert [load_model(findings.folder / kind).kind for kind in ("gnn", "forest")] == ["gnn", "forest"]


def test_light_days_are_reported_apart_and_left_out_of_the_sweep(findings):
    tables = findings.tables
    tested = [(row["day"], row["kind"]) for row in tables["days"] if row["part"] == "test"]
    assert tested == [("day6", "busy"), ("day7", "light")]
    assert {(row["kind"], row["trips"]) for row in tables["methods"]} == {("busy", 14), ("light", 4)}
    assert len(tables["methods"]) == 2 * 2 * len(EvaluateSettings().systems)
    assert len(tables["classifiers"]) == 2 * 2
    swept = [(row["day"], row["label_class"], row["tau"]) for row in tables["sweep_by_day"]]
    assert swept == [("day6", "", 100), *(("day6", name, tau) for name in ("A", "U50") for tau in (30, 60))]


def test_a_row_is_what_solve_gives(findings):
    (row,) = (
        row
        for row in findings.tables["methods_by_day"]
        if (row["day"], row["system"], row["limit"]) == ("day6", "RF-CG", 0.05)
    )
    model = findings.folder / "forest"
    result = jrtjax.solve(HISTORY["day6"], SERVICE, method="paper", scorer="forest", model=model, tau=30, work=0.05)
    assert (row["served"], row["upper_bound"]) == (result.served, result.upper_bound)
    (arcs,) = (row for row in findings.tables["arcs"] if (row["day"], row["scorer"]) == ("day6", "forest"))
    assert (arcs["feasible"], arcs["kept"]) == (result.statistics["feasible_arcs"], result.statistics["kept_arcs"])
    assert arcs["complete"] == 770


def test_a_test_day_under_another_name_is_not_learned_from_and_no_job_is_repeated(findings, evaluate, monkeypatch):
    monkeypatch.setattr("jrtjax.studies.evaluation.plots.evaluation_plots", lambda tables: {})
    lines = []
    again = evaluate(test=[{"friday": HISTORY["day6"], "sunday": HISTORY["day7"]}], progress=lines.append)
    assert lines[0] == "days: 6 to learn from, 2 to test on"
    assert not [line for line in lines if line.startswith("[")]
    assert again.tables["methods"] == findings.tables["methods"]


def test_a_failed_run_is_reported_and_its_day_left_out_of_the_means(findings, evaluate, monkeypatch, tmp_path):
    real = jobs.run_method

    def failing(method, task, settings):
        if method == "hybrid" and task.day.size == 4:
            raise MemoryError
        return real(method, task, settings)

    monkeypatch.setattr(jobs, "run_method", failing)
    monkeypatch.setattr("jrtjax.studies.evaluation.plots.evaluation_plots", lambda tables: {})
    config = tmp_path / "few.toml"
    config.write_text(CONFIG.replace("[30, 60]", "[]") + 'systems = ["Baseline-CG", "hybrid"]')
    models = [findings.folder / "gnn", findings.folder / "forest"]
    partial = evaluate(config=config, out=tmp_path, models=models, labels=findings.folder / "labels")
    assert len(partial.failures) == 2
    assert "hybrid on day7" in str(partial) and "MemoryError" in (tmp_path / "failures.csv").read_text("utf-8-sig")
    assert len(partial.tables["methods_by_day"]) == 6
    assert {row["kind"] for row in partial.tables["methods"]} == {"busy"}


def test_pooled_accuracy_agrees_with_scikit_learn():
    scores, days, pooled = {}, {}, []
    for seed in range(3):
        day = random_case(seed, size=25, rules=()).day
        arcs, tours = feasible_arcs(day), insert_leftovers(day, [])
        used = among(arcs, arcs_of(tours))
        probabilities = np.random.default_rng(seed).beta(1 + 2 * used, 2)
        job = jobs.ClassifyJob(day, {"plans": arc_counts(tours)}, "plans", lambda *_, p=probabilities: p, 10)
        scores[str(seed), "gnn"], days[str(seed)] = jobs.classify(job), DayFacts("busy", 25)
        pooled.append((used, probabilities))
    used, probabilities = map(np.concatenate, zip(*pooled, strict=True))
    (row,), _ = classifier_tables(scores, days)
    assert row["recall"] == pytest.approx(recall_score(used, probabilities >= 0.5))
    assert row["specificity"] == pytest.approx(recall_score(~used, probabilities < 0.5))
    assert row["auc"] == pytest.approx(roc_auc_score(used, probabilities), abs=1e-3)
    assert row["balanced_accuracy_complete"] > row["balanced_accuracy"]


def test_means_are_taken_by_kind_of_day():
    row = {"day": "a", "kind": "busy", "system": "cg", "trips": 10, "served": 5, "share_served": 0.5, "seconds": 1}
    runs = [row, row | {"day": "b", "served": 8}, row | {"day": "c", "kind": "light", "served": 1}]
    assert [(mean["kind"], mean["days"], mean["served"]) for mean in run_means(runs, "system")] == [
        ("busy", 2, 6.5),
        ("light", 1, 1),
    ]


def test_a_schedule_that_breaks_a_rule_gives_no_figure(monkeypatch):
    day = case([trip("out", 5, 10, rider="r"), trip("back", 10, 5, "12:00", rider="r")]).day
    job = jobs.SolveJob(day, "paper", {}, Nearest(), 100, 1, True, 0)
    assert jobs.solve(job)["served"] == 2
    monkeypatch.setattr(jobs, "run_method", lambda *_: Outcome([Tour(0, (0, 2))], 2))
    with pytest.raises(jrtjax.JrtjaxError, match="breaks a rule"):
        jobs.solve(job)


def test_label_stores_every_class_for_the_other_commands(findings, tmp_path):
    config, lines = findings.folder.with_name("small.toml"), []
    labelled = jrtjax.label(HISTORY, SERVICE, out=tmp_path, config=config, workers=0)
    for row in labelled.tables["labels"]:
        assert row["feasible"] >= row["A"] >= row["U"] >= row["U80"] >= row["U50"] >= row["U30"] > 0
    jrtjax.tune(
        HISTORY, SERVICE, scorer="forest", trials=1, config=config, labels=tmp_path, out=tmp_path / "tuning",
        workers=0, progress=lines.append,
    )  # fmt: skip
    (job,) = (line for line in lines if line.startswith("["))
    assert "trial 1" in job


@pytest.mark.parametrize(
    ("setting", "cause"), [('systems = ["GNN"]', "choose from Baseline-CG"), ("short_limit = 99", "up to long_limit")]
)
def test_a_bad_plan_is_refused_before_any_work(tmp_path, capsys, setting, cause):
    (tmp_path / "bad.toml").write_text(f"[evaluate]\n{setting}")
    assert main(["evaluate", "--config", str(tmp_path / "bad.toml"), "--out", str(tmp_path / "out")]) == 2
    assert cause in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("seed", range(4))
def test_a_run_on_a_day_with_any_rule_gives_a_figure(seed):
    day = random_case(seed, size=8, also=some_of(STREET + ROSTER + MONEY, seed, odds=0.6)).day
    assert jobs.solve(jobs.SolveJob(day, "cg", {}, Nearest(), 100, 0.05, True, 0))["served"] > 0


def test_rules_that_the_paper_lacks_are_refused_before_any_work(tmp_path):
    with pytest.raises(jrtjax.InputError, match=r"do not know taxis.*sweep_taus = \[\]"):
        jrtjax.evaluate(HISTORY, replace(SERVICE, overflow=Overflow()), out=tmp_path / "out", workers=0)
    assert not (tmp_path / "out").exists()
