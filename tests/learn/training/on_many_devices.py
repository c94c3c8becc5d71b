"""Run in a process of its own, since the number of devices is fixed when JAX starts."""

import json
from dataclasses import replace
from unittest.mock import patch

from jrtjax.learn.training import fit as training
from tests.learn.labelled_days import QUICK, TINY, examples

with patch.object(training, "train_step", wraps=training.train_step) as step:
    _, epochs = training.fit_gnn(examples()[2:], examples()[1:2], TINY, replace(QUICK, epochs=1))
tables = [graph.edges["features"] for graph in step.call_args.args[3]]
shares = [[len(shard.data) / len(table) for shard in table.addressable_shards] for table in tables]
print(json.dumps({"shares": shares, "losses": [epoch.validation_loss for epoch in epochs]}))
