"""The explained days as tables and pictures."""

from collections.abc import Mapping

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from jrtjax.files.pictures import COLOURS, png
from jrtjax.jobs.day_store import Record
from jrtjax.learn.features.sets import FEATURES
from jrtjax.problem.trips import Trips
from jrtjax.studies.tables import Table

_KINDS = ("pickup", "dropoff")
_ARCS_DRAWN = 400


def feature_table(feature_set: str, records: Mapping[str, Record]) -> Table:
    """The paper's importance: a feature's mask, averaged within each day and summed over the days."""
    names = {"node": FEATURES[feature_set].node_names, "arc": FEATURES[feature_set].arc_names}
    rows: Table = [
        {"feature": name, "of": owner, "importance": float(total), "mean_mask": float(total) / len(records)}
        for owner in names
        for name, total in zip(
            names[owner], np.sum([record[f"{owner}_features"] for record in records.values()], axis=0), strict=True
        )
    ]
    return sorted(rows, key=lambda row: -row["importance"])


def arc_table(trips: Mapping[str, Trips], records: Mapping[str, Record]) -> Table:
    """Each day's arcs, those whose messages matter most first."""
    rows: Table = []
    for name, record in records.items():
        stops = [(trip.trip_id, kind) for kind in _KINDS for trip in trips[name]]
        for arc in np.argsort(-record["mask"], kind="stable"):
            ends = (*stops[record["tail"][arc]], *stops[record["head"][arc]])
            named = dict(zip(("from_trip", "from_stop", "to_trip", "to_stop"), ends, strict=True))
            rows.append({"day": name, **named, "mask": float(record["mask"][arc])})
    return rows


def feature_plot(features: Table) -> bytes:
    figure = Figure(figsize=(7, 1.2 + 0.2 * len(features)), layout="constrained")
    axes = figure.subplots()
    for colour, hatch, owner in zip(COLOURS, ("", "//"), ("node", "arc"), strict=False):
        places = [place for place, row in enumerate(features) if row["of"] == owner]
        widths = [features[place]["importance"] for place in places]
        axes.barh(places, widths, color=colour, hatch=hatch, edgecolor="white", label=f"{owner} feature")
    axes.set_yticks(range(len(features)), [row["feature"] for row in features], fontsize=8)
    axes.set(xlabel="Mean mask, summed over the days", title="Feature importance", ylim=(len(features), -1))
    axes.legend(loc="lower right")
    return png(figure)


def arc_plot(name: str, trips: Trips, record: Record) -> bytes:
    figure = Figure(figsize=(11, 4.8), layout="constrained")
    on_map, by_kind = figure.subplots(1, 2, width_ratios=(3, 2))
    places = np.array([(place.lon, place.lat) for kind in _KINDS for place in (getattr(trip, kind) for trip in trips)])
    tail, head, mask = record["tail"], record["head"], record["mask"]
    top = np.argsort(mask, kind="stable")[-_ARCS_DRAWN:]
    lines = LineCollection(
        list(np.stack([places[tail[top]], places[head[top]]], axis=1)), array=mask[top], linewidths=1
    )
    figure.colorbar(on_map.add_collection(lines), label="Mask")
    on_map.scatter(*places.T, s=4, color="black")
    on_map.set(xlabel="Longitude", ylabel="Latitude")
    on_map.set_title(f"The {len(top)} arcs that matter most on {name}", parse_math=False)
    kind = np.where(head == tail + len(trips), 4, 2 * (tail // len(trips)) + head // len(trips))
    labels = [*(f"{first} to {second}" for first in _KINDS for second in _KINDS), "a trip's own arc"]
    by_kind.barh(labels, np.bincount(kind, mask, 5) / np.maximum(1, np.bincount(kind, minlength=5)), color=COLOURS[0])
    by_kind.set(xlabel="Mean mask", title="By kind of arc")
    return png(figure)
