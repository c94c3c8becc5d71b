"""Learn a service's driving and boarding times from completed trips."""

import codecs
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from jrtjax.api.inputs import Progress, read_service, times_between
from jrtjax.files.atomic import require_writable, write_together
from jrtjax.files.calibration.errors import Errors
from jrtjax.files.calibration.proposal import proposed_text, travel_keys
from jrtjax.files.calibration.records import Records, read_records
from jrtjax.files.keys import Keys, given
from jrtjax.files.outputs.spreadsheet import csv_bytes
from jrtjax.files.service.travel import read_travel
from jrtjax.learn.calibration.boarding import LEAST_STOPS, BoardingModel, fit_boarding
from jrtjax.learn.calibration.driving import LEAST_DRIVES, WILD, DrivingModel, fit_driving
from jrtjax.learn.calibration.observations import TimedDrive, timed_drives, timed_dwells
from jrtjax.problem.clock import HOUR, MINUTE, format_clock
from jrtjax.problem.delays import MAX_SPREAD
from jrtjax.problem.errors import require
from jrtjax.problem.geography.periods import arrival
from jrtjax.problem.geography.travel import PlaceError, TravelSettings, great_circle_km
from jrtjax.problem.service import Service
from jrtjax.problem.words import counted

_FILES = ("service.toml", "dropped.csv", "errors.png", "predictions.csv")
# Drives whose times are asked for together: one table of an OSRM server.
_BATCH = 50
_HOLD_OUT_EVERY = 4


def calibrate(
    source: Path, service_file: Path, folder: Path, test: Path | None, headers: Mapping[str, str], progress: Progress
) -> str:
    """Write the proposed service file and the evidence for it into the folder, and return a summary in words."""
    require_writable(folder, _FILES)
    same_file = (folder / _FILES[0]).resolve() == service_file.resolve()
    require(not same_file, f"the proposal would replace {service_file}; choose another --out")
    service = read_service(service_file)
    records = read_records(source, service, headers)
    tests = read_records(test, service, headers, to_predict=True) if test else None
    learner = _Learner(service, progress)
    drives = learner.routable(timed_drives(records), records)
    require(drives, "\n".join([f"{source} has no drive to learn from", *_dropped(records)]))
    driving, boarding = learner.fit(drives), fit_boarding(timed_dwells(records))
    for row in driving.wild_rows if driving else ():
        records.drop(row, f"the drive took over {WILD} times, or under 1/{WILD} of, the time of others like it")
    proposed, files = driving.travel if driving else service.travel, dict[str, bytes | str]()
    if tests:
        files["predictions.csv"] = learner.predictions(tests, proposed)
        held_out = learner.routable(timed_drives(tests), tests)
        errors, where = learner.errors(held_out, proposed), tests.name
    else:
        errors, where = learner.hold_out_errors(drives)
    files |= {"errors.png": errors.plot()} if errors else {}
    dropped = [
        (own.name, row, cause) for own in (records, tests) if own for cause in own.dropped for row in own.dropped[cause]
    ]
    files["dropped.csv"] = csv_bytes(["file", "row", "cause"], sorted(dropped))
    files["service.toml"] = proposed_text(service_file, service.travel, folder, _changes(driving, boarding))
    stale = [folder / name for name in _FILES if name not in files]
    write_together({folder / name: content for name, content in files.items()}, removing=stale)
    lines = [f"Learned from {counted(len(drives), 'drive')} of {records.name}.", *_dropped(records)]
    if not any(record.vehicle for record in records.usable):
        lines.append("No column names the vehicle, so each ride was taken for a direct one.")
    lines += [*_driving_words(driving), *_boarding_words(boarding)]
    lines += errors.table(where) if errors else ["No drives could be held out to measure the error."]
    lines += _dropped(tests) if tests else []
    return "\n".join([*lines, f"Written to {folder / 'service.toml'}"])


class _Learner:
    """Fits and judges models with the travel times that `solve` would use."""

    def __init__(self, service: Service, progress: Progress) -> None:
        self._service, self._progress = service, progress
        self._plain = replace(service.travel, periods=(), corrections=None)
        self._seconds: dict[TimedDrive, int] = {}

    def routable(self, drives: Sequence[TimedDrive], records: Records) -> list[TimedDrive]:
        for drive, seconds in zip(drives, self._ordinary(drives, self._plain), strict=True):
            if seconds is None:
                records.drop(drive.row, "there is no road time between the stops")
            else:
                self._seconds[drive] = seconds
        return [drive for drive in drives if drive in self._seconds]

    def fit(self, drives: Sequence[TimedDrive]) -> DrivingModel | None:
        if len(drives) < LEAST_DRIVES:
            return None
        door, until = self._service.rules.door, max(kind.latest_end for kind in self._service.vehicle_types)
        driven = [
            drive._replace(leaving=drive.leaving + door, seconds=max(1, drive.seconds - door)) for drive in drives
        ]
        model = fit_driving(driven, [self._seconds[drive] for drive in drives], self._plain, until)
        # The settings are judged as they will be read back, rounding included.
        written = read_travel(Keys(given(**travel_keys(model.travel))), Path())
        return replace(model, travel=replace(model.travel, corrections=written.corrections))

    def hold_out_errors(self, drives: Sequence[TimedDrive]) -> tuple[Errors | None, str]:
        dates = set(sorted({drive.date for drive in drives})[::-1][::_HOLD_OUT_EVERY])
        model = self.fit([drive for drive in drives if drive.date not in dates])
        errors = self.errors([drive for drive in drives if drive.date in dates], model.travel) if model else None
        return errors, counted(len(dates), "held-out day")

    def errors(self, drives: Sequence[TimedDrive], proposed: TravelSettings) -> Errors | None:
        facts = [(great_circle_km(d.origin, d.destination), d.leaving / HOUR % 24, d.seconds / MINUTE) for d in drives]
        planned = (np.array(self._minutes(drives, travel), dtype=float) for travel in (self._service.travel, proposed))
        return Errors(*np.array(facts).T, *planned) if drives else None  # type: ignore[call-arg]

    def predictions(self, tests: Records, proposed: TravelSettings) -> bytes:
        timed = [record for record in tests.usable if record.pickup.departed is not None]
        direct = [TimedDrive(r.row, r.date, r.pickup.place, r.dropoff.place, r.pickup.departed or 0, 0) for r in timed]
        rows = zip((record.trip_id for record in timed), self._minutes(direct, proposed), strict=True)
        table = csv_bytes(["trip_id", "minutes"], [(name, round(own, 3)) for name, own in rows if own is not None])
        # Programs read this file, and would take a byte-order mark for part of its first header.
        return table.removeprefix(codecs.BOM_UTF8)

    def _minutes(self, drives: Sequence[TimedDrive], travel: TravelSettings) -> list[float | None]:
        door = self._service.rules.door
        return [
            seconds and (arrival(travel.periods, drive.leaving + door, seconds) - drive.leaving) / MINUTE
            for drive, seconds in zip(drives, self._ordinary(drives, travel), strict=True)
        ]

    def _ordinary(self, drives: Sequence[TimedDrive], travel: TravelSettings) -> list[int | None]:
        """Each drive's seconds at the ordinary pace, or None where the roads give none."""
        if len(drives) > _BATCH:
            batches = (drives[first : first + _BATCH] for first in range(0, len(drives), _BATCH))
            return [seconds for batch in batches for seconds in self._ordinary(batch, travel)]
        names = {place: f"({place.lat}, {place.lon})" for d in drives for place in (d.origin, d.destination)}
        try:
            times = times_between(names, travel, self._progress) if drives else None
        except PlaceError:
            half = len(drives) // 2
            return [*self._ordinary(drives[:half], travel), *self._ordinary(drives[half:], travel)] if half else [None]
        return [times.between(drive.origin, drive.destination) for drive in drives if times]


def _changes(driving: DrivingModel | None, boarding: BoardingModel) -> dict[str, dict[str, Any]]:
    stops = given(dwell_minutes=boarding.walking, wheelchair_minutes=boarding.wheelchair)
    spreads = given(drive=driving and driving.spread, dwell=boarding.spread)
    return {
        "travel": travel_keys(driving.travel) if driving else {},
        "trips": {key: round(seconds / MINUTE, 2) for key, seconds in stops.items()},
        "delays": {key: round(min(spread, MAX_SPREAD), 2) for key, spread in spreads.items()},
    }


def _dropped(records: Records) -> list[str]:
    causes = sorted(records.dropped.items(), key=lambda item: -len(item[1]))
    lines = [f"  {len(rows):7,}  {cause} (first in row {min(rows)})" for cause, rows in causes]
    return [f"Left out of {records.name}:", *lines] if lines else []


def _driving_words(model: DrivingModel | None) -> list[str]:
    if model is None:
        return [f"Driving times stay as they are: learning them takes at least {LEAST_DRIVES} drives."]
    travel, lines = model.travel, []
    if not travel.on_roads:
        lines.append(f"Speed: {travel.speed_kmh:g} km/h on a typical drive, at the ordinary pace.")
    for period in travel.periods:
        lines.append(
            f"  {format_clock(period.start)[:-3]} to {format_clock(period.end)[:-3]}: times x {period.factor:.2f}"
        )
    if own := travel.corrections:
        parts = {"length": own.curve, "heading": own.directions, "area": own.areas}
        lines.append(f"Times are corrected by a drive's {', '.join(name for name, used in parts.items() if used)}.")
    lines.append(f"Drives vary by {model.spread:.0%} of their time, and [delays] now plans for that.")
    if model.shared:
        lines.append(f"Whole days vary by {model.shared:.0%}: try `jrtjax simulate --shared {model.shared:.2f}`.")
    return lines


def _boarding_words(model: BoardingModel) -> list[str]:
    if model.spread is None:
        return [f"Boarding times stay as they are: learning them takes {LEAST_STOPS} stops with arrival and departure."]
    means = given(without=model.walking, **{"with": model.wheelchair})
    listed = " and ".join(f"{seconds / MINUTE:.1f} min {word} a wheelchair" for word, seconds in means.items())
    return [f"A stop takes {listed}, and varies by {model.spread:.0%}."]
