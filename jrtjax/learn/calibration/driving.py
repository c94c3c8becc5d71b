"""A model of driving times: a product of factors for a drive's length, hour, heading and areas.

The logs of the factors are fitted by ridge regression under Huber's loss (Huber 1964), so that a few wild records do
little harm. A group of factors that explains no more than chance would is left out.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from jrtjax.learn.calibration.observations import TimedDrive
from jrtjax.learn.calibration.rush_hours import SLOT, Span, periods_apart, shares_in
from jrtjax.problem.clock import DAY, MINUTE
from jrtjax.problem.day import Flags, Floats
from jrtjax.problem.geography.learned import LEAST_FACTOR, MOST_FACTOR, Area, Corrections, nearest_centres
from jrtjax.problem.geography.periods import Period
from jrtjax.problem.geography.travel import TravelSettings

LEAST_DRIVES = 20
_MOST_DRIVES, _DRIVES_AN_AREA, _MOST_AREAS, _HEADINGS = 60_000, 120, 60, 16
# In drives' worth of evidence that a factor is 1.
_RIDGE = {"level": 1e-6, "length": 0.05, "hour": 0.05, "heading": 1.0, "area": 2.0}
# A group stays if it lowers the scaled loss by so much for each of its factors. Chance gives about 1.
_WORTH_A_FACTOR = 2.5
_HUBER, _ROUNDS, _LEAST_NOISE = 1.345, 6, 0.01
# A drive so many times longer or shorter than its like is taken for a wrong record.
WILD = 4


@dataclass(frozen=True)
class DrivingModel:
    """`spread` is the standard deviation of actual over planned time, and `shared` that of a whole day's mean."""

    travel: TravelSettings
    spread: float
    shared: float | None
    wild_rows: tuple[int, ...]


class _Fit(NamedTuple):
    """Logs: of each group's factors, and of each drive's actual over its fitted time."""

    effects: dict[str, Floats]
    residuals: Floats

    @property
    def noise(self) -> float:
        return max(_LEAST_NOISE, 1.4826 * float(np.median(np.abs(self.residuals))))

    def loss(self, noise: float) -> float:
        size = np.abs(self.residuals) / noise
        return float(np.where(size < _HUBER, size**2, _HUBER * (2 * size - _HUBER)).sum())


def fit_driving(drives: Sequence[TimedDrive], plain: Sequence[int], travel: TravelSettings, until: int) -> DrivingModel:
    """`plain` has the drives' seconds by `travel`, with no periods or corrections. Periods repeat up to `until`."""
    step = math.ceil(len(drives) / _MOST_DRIVES)
    drives, base = drives[::step], np.maximum(1.0, plain[::step])
    leaving, actual = np.array([(drive.leaving, drive.seconds) for drive in drives], dtype=float).T
    ends = np.array([(d.origin.lat, d.origin.lon, d.destination.lat, d.destination.lon) for d in drives])
    knots, centres, target = _knots(base), _centres(ends.reshape(-1, 2)), np.log(actual / base)
    groups = {
        "level": np.ones((len(drives), 1)),
        "length": _interpolating(np.log(base), np.log(knots)),
        "heading": _headings(ends),
        "area": np.eye(len(centres))[nearest_centres(ends.reshape(-1, 2), centres).reshape(-1, 2)].mean(axis=1),
    }
    # The hours are judged over the expected duration, since a drive that happens to be slow also reaches later ones.
    expected = actual / np.exp(_fit(groups, target).residuals)
    spans = _spans(groups, target, leaving, expected)
    groups["hour"] = shares_in(spans, leaving, expected)
    fit = _pruned_fit(groups, target)
    sound = np.abs(fit.residuals) <= math.log(WILD)
    # Delays are modelled with a mean of 1, so the planned times must add up to the actual ones.
    excess = math.log(actual[sound].sum() / (actual / np.exp(fit.residuals))[sound].sum())
    fit.effects["level"] += excess
    proposed = _settings(travel, fit.effects, knots, centres, spans, until, float(np.median(base)))
    spread = math.sqrt(math.expm1(fit.residuals[sound].var()))
    wild_rows = tuple(drive.row for drive, kept in zip(drives, sound, strict=True) if not kept)
    return DrivingModel(proposed, spread, _shared_spread(drives, fit.residuals, sound), wild_rows)


def _knots(base: Floats) -> Floats:
    """Whole half minutes, about a factor of two apart."""
    low, high = np.quantile(base, [0.01, 0.99])
    knots = np.geomspace(low, high, 2 + int(np.log2(high / low)))
    return np.unique(np.maximum(1, np.round(2 * knots / MINUTE))) * MINUTE / 2


def _centres(points: Floats) -> Floats:
    from sklearn.cluster import KMeans

    count = min(_MOST_AREAS, max(1, len(points) // (2 * _DRIVES_AN_AREA)), len(np.unique(points, axis=0)))
    stretch = np.array([1, math.cos(math.radians(points[:, 0].mean()))])
    return (KMeans(count, n_init=1, random_state=0).fit(points * stretch).cluster_centers_ / stretch).round(4)


def _interpolating(values: Floats, knots: Floats, period: float | None = None) -> Floats:
    """By value and knot: the knot's weight in a linear interpolation."""
    return np.column_stack([np.interp(values, knots, one, period=period) for one in np.eye(len(knots))])


def _headings(ends: Floats) -> Floats:
    north, east = ends[:, 2] - ends[:, 0], (ends[:, 3] - ends[:, 1]) * np.cos(np.radians(ends[:, 0]))
    return _interpolating(np.arctan2(east, north) / math.tau, np.arange(_HEADINGS) / _HEADINGS, period=1)


def _spans(groups: Mapping[str, Floats], target: Floats, leaving: Floats, expected: Floats) -> list[Span]:
    slots = shares_in([(start, start + SLOT) for start in range(0, DAY, SLOT)], leaving, expected)
    fit = _fit({**groups, "hour": slots}, target)
    slowness = slots @ fit.effects["hour"] + fit.residuals.clip(-2.5 * fit.noise, 2.5 * fit.noise)
    # On few drives so many factors fit the noise too, and it seems smaller than it is.
    factors = sum(np.count_nonzero(columns.any(axis=0)) for columns in (*groups.values(), slots))
    return periods_apart(leaving + expected / 2, slowness, fit.noise / math.sqrt(max(0.1, 1 - factors / len(target))))


def _pruned_fit(groups: Mapping[str, Floats], target: Floats) -> _Fit:
    fit = _fit(groups, target)
    for name in "area", "heading", "length":
        fewer = {other: columns for other, columns in groups.items() if other != name}
        simpler = _fit(fewer, target)
        if simpler.loss(simpler.noise) - fit.loss(simpler.noise) < _WORTH_A_FACTOR * groups[name].shape[1]:
            groups, fit = fewer, simpler
    return fit


def _fit(groups: Mapping[str, Floats], target: Floats) -> _Fit:
    """By iteratively reweighted least squares."""
    design, widths = np.hstack(list(groups.values())), [columns.shape[1] for columns in groups.values()]
    ridge, weights = np.diag(np.repeat([_RIDGE[name] for name in groups], widths)), np.ones(len(target))
    for _ in range(_ROUNDS):
        weighted = design.T * weights
        logs = np.linalg.solve(weighted @ design + ridge, weighted @ target)
        fit = _Fit(dict(zip(groups, np.split(logs, np.cumsum(widths)[:-1]), strict=True)), target - design @ logs)
        weights = 1 / np.maximum(1, np.abs(fit.residuals) / (_HUBER * fit.noise))
    return fit


def _settings(
    travel: TravelSettings,
    effects: Mapping[str, Floats],
    knots: Floats,
    centres: Floats,
    spans: Sequence[Span],
    until: int,
    typical: float,
) -> TravelSettings:
    """On straight lines the speed becomes that of a drive of `typical` seconds. On roads the curve does all."""

    def factors(name: str) -> list[float]:
        return np.exp(effects.get(name, np.empty(0))).clip(LEAST_FACTOR, MOST_FACTOR).round(3).tolist()

    slowness = np.exp(effects["level"] + effects.get("length", np.zeros_like(knots)))
    speed = travel.speed_kmh if travel.on_roads else round(travel.speed_kmh / np.interp(typical, knots, slowness), 2)
    pairs = zip(knots * travel.speed_kmh / speed, np.maximum.accumulate(knots * slowness), strict=True)
    curve = tuple((float(before), float(after)) for before, after in pairs)
    curve = curve if "length" in effects else curve[-1:] if travel.on_roads else ()
    areas = tuple(Area(lat, lon, factor) for (lat, lon), factor in zip(centres.tolist(), factors("area"), strict=False))
    corrections = Corrections(curve, tuple(factors("heading")), areas)
    periods = tuple(
        Period(start + midnight, end + midnight, factor)
        for midnight in range(0, min(until, 2 * DAY), DAY)
        for (start, end), factor in zip(spans, factors("hour"), strict=True)
        if not midnight or start + midnight < until
    )
    corrected = corrections if corrections != Corrections() else None
    return replace(travel, speed_kmh=float(speed), periods=periods, corrections=corrected)


def _shared_spread(drives: Sequence[TimedDrive], residuals: Floats, sound: Flags) -> float | None:
    """The variance between days' means, less what their own noise explains. None with fewer than five days."""
    day = np.unique([drive.date for drive in drives], return_inverse=True)[1][sound]
    counts, sums = np.bincount(day), np.bincount(day, residuals[sound])
    counts, sums = counts[counts > 0], sums[counts > 0]
    if len(counts) < 5:
        return None
    return math.sqrt(max(0.0, (sums / counts).var(ddof=1) - residuals[sound].var() * (1 / counts).mean()))
