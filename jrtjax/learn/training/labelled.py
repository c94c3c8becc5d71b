"""Days joined with their labels."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from jrtjax.jobs.day_store import Record
from jrtjax.learn.features.examples import Example, example_of
from jrtjax.learn.settings import Settings
from jrtjax.learn.training.labels import arc_labels, used_arcs
from jrtjax.problem.day import Arcs, Day, Flags
from jrtjax.solver.reduce import candidate_arcs


@dataclass(frozen=True)
class Labelled:
    days: Mapping[str, Day]
    records: Mapping[str, Record]
    label_class: str

    def each(self, names: Sequence[str], graph: str = "feasible") -> Iterator[tuple[Day, Arcs, Flags]]:
        """Each day, its arcs in that graph, and which of them were used."""
        for name in names:
            day = self.days[name]
            arcs = candidate_arcs(day, graph)
            yield day, arcs, used_arcs(arcs, self.records[name], self.label_class)

    def sizes(self) -> dict[str, int]:
        """Trips by day. A day on which nothing was served has no used arcs, and is left out."""
        return {
            name: self.days[name].size
            for name, record in self.records.items()
            if all(len(rows) for rows in record.values())
        }

    def examples(self, names: Sequence[str], settings: Settings, scorer: str = "gnn") -> list[Example]:
        network, per_stop = settings.network, settings.training.arcs_per_stop
        graph = (network.features, network.neighbours) if scorer == "gnn" else (settings.forest.features, 0)
        return [
            example_of(day, arcs, arc_labels(arcs, self.records[name], self.label_class), *graph, per_stop)
            for name, (day, arcs, _) in zip(names, self.each(names, settings.labels.graph), strict=True)
        ]
