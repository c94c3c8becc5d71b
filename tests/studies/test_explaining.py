import jax
import jax.numpy as jnp
import numpy as np
import pytest

import jrtjax
from jrtjax.cli.main import main
from jrtjax.learn.features.examples import example_of
from jrtjax.learn.features.sets import FEATURES
from jrtjax.learn.network.gnn import Gnn
from jrtjax.learn.settings import NetworkSettings
from jrtjax.learn.store import save_model
from jrtjax.learn.training.steps import initial_arrays
from jrtjax.solver.model.arcs import feasible_arcs
from jrtjax.studies.explaining.masks import learn_masks, penalty
from jrtjax.studies.explaining.settings import ExplainSettings
from tests.support.random_days import random_case

NODES, FAN_IN = 30, 8


def gossip(inputs, masks):
    """Each node hears eight neighbours, and nothing at all over its last arc."""
    values, loudness = inputs
    return jnp.sum(values * loudness * masks["arcs"], axis=1)


def test_the_arc_that_causes_each_prediction_is_found():
    chance = np.random.default_rng(0)
    planted = chance.integers(FAN_IN - 1, size=NODES)
    loudness = np.full((NODES, FAN_IN), 0.2)
    loudness[np.arange(NODES), planted], loudness[:, -1] = 3, 0
    inputs = chance.choice([-1.0, 1.0], loudness.shape), loudness
    focus = np.arange(NODES) > 0
    mask = learn_masks(gossip, inputs, {"arcs": loudness.shape}, ["arcs"], focus, ExplainSettings())["arcs"]
    assert (mask.argmax(axis=1) == planted)[focus].all()
    assert mask[loudness == 0.2].max() < 0.2 < 0.4 < mask[np.arange(NODES), planted][focus].min()
    assert not mask[0].any() and not mask[:, -1].any()


def test_the_penalty_is_the_papers_over_the_active_entries():
    # Masks of 1/2 and 3/4, whose entropies are ln 2 and 2 ln 2 - 3/4 ln 3.
    found = jax.jit(penalty, static_argnums=2)(
        jnp.array([0, np.log(3), 9]), jnp.array([True, True, False]), ExplainSettings()
    )
    assert found == pytest.approx((0.5 + 0.75) / 2 + 0.1 * (3 * np.log(2) - 0.75 * np.log(3)) / 2)


def planted_network(day, node_feature, arc_feature):
    """A real network with random weights, which hears two of its features a hundred times as loudly as the rest."""
    settings, arcs = NetworkSettings(hidden=8, heads=1, layers=0), feasible_arcs(day)
    example = example_of(day, arcs, np.zeros(len(arcs), dtype=bool), "relative", settings.neighbours, 16)
    arrays, features = dict(initial_arrays(settings, [example], 0)), FEATURES["relative"]
    for layer, names, cause in (
        ("encoder/node_embedding", features.node_names, node_feature),
        ("encoder/link_embedding", features.arc_names, arc_feature),
        ("decoder/arc", features.arc_names, arc_feature),
    ):
        loudness = np.where(np.array(names) == cause, 10, 0.1).astype(np.float32)
        arrays[f"params/{layer}/kernel"] = arrays[f"params/{layer}/kernel"] * loudness[:, None]
    arrays["params/decoder/logit/kernel"] = arrays["params/decoder/logit/kernel"] * 4
    return Gnn(settings, arrays)


def test_the_features_planted_in_a_network_are_found(tmp_path):
    made = random_case(0, size=20, rules=["riders"])
    for number, causes in enumerate([("depot_travel", "slack"), ("time_of_day", "travel")]):
        save_model(tmp_path / str(number), planted_network(made.day, *causes), {})
        findings = jrtjax.explain(
            {"<b>$day$": made.trips}, made.service, model=tmp_path / str(number), out=tmp_path / "out", workers=0
        )
        features = findings.tables["features"]
        best = [next(row["feature"] for row in features if row["of"] == owner) for owner in ("node", "arc")]
        assert best == list(causes)

    arcs, ids = feasible_arcs(made.day), [trip.trip_id for trip in made.trips]
    stops = [(trip_id, kind) for kind in ("pickup", "dropoff") for trip_id in ids]
    feasible = {(*stops[tail], *stops[head]) for tail, head in zip(arcs.tail, arcs.head, strict=True)}
    rows = findings.tables["arcs"]
    assert {(row["from_trip"], row["from_stop"], row["to_trip"], row["to_stop"]) for row in rows} <= feasible
    assert rows[0]["mask"] > rows[-1]["mask"]
    assert {"features.csv", "features.png", "arcs.csv", "arcs.png"} <= {path.name for path in findings.folder.iterdir()}


def test_a_missing_model_is_named(tmp_path, capsys):
    assert main(["explain", "--model", str(tmp_path / "absent"), "--out", str(tmp_path / "out")]) == 2
    assert "absent" in capsys.readouterr().err
