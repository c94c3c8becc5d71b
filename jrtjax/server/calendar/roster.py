"""The service of a day that has a roster of its own."""

from collections.abc import Iterator
from dataclasses import replace

from jrtjax.problem.clock import format_clock, parse_clock
from jrtjax.problem.errors import InputError, require
from jrtjax.problem.messages import shown
from jrtjax.problem.service import Service, VehicleType
from jrtjax.server.calendar.record import DayRules, RosterLine


def service_under(rules: DayRules, base: Service) -> tuple[Service, list[str]]:
    """The service, and the fault of each line that had to be left out because `base` has changed under it."""
    kinds, faults = [], []
    for line in rules.roster:
        try:
            kinds.append(_vehicle_type(line, base))
        except InputError as error:
            faults.append(str(error))
    return replace(base, vehicle_types=tuple(kinds), trips_per_vehicle=None) if kinds else base, faults


def uncovered_hours(rules: DayRules, service: Service) -> Iterator[str]:
    """Service hours in which no shift can be out."""
    start = min(kind.earliest_start for kind in service.vehicle_types)
    end = max(kind.latest_end for kind in service.vehicle_types)
    if not rules.closed and any(parse_clock(span.start) < start for span in rules.hours):
        yield f"service begins before the first shift can start, at {format_clock(start)[:-3]}"
    if not rules.closed and any(parse_clock(span.end) > end for span in rules.hours):
        yield f"service ends after the last shift must be back, at {format_clock(end)[:-3]}"


def _vehicle_type(line: RosterLine, base: Service) -> VehicleType:
    known = {kind.name: kind for kind in base.vehicle_types}
    missing = f"the service has no vehicle type or run {shown(line.vehicle_type)}; it has {', '.join(list(known)[:10])}"
    require(line.vehicle_type in known, missing)
    like = known[line.vehicle_type]
    start = parse_clock(line.start) if line.start else like.earliest_start
    end = parse_clock(line.end) if line.end else like.latest_end
    named = bool(line.run) or like.named_run
    # A run that is made from a vehicle type meets a trip's need for that type.
    features = (*like.features, like.name) if line.run and not like.named_run else like.features
    return replace(
        like,
        name=line.run or like.name,
        count=line.count,
        named_run=named,
        features=features,
        earliest_start=start,
        latest_start=(start if named else None) if line.start else like.latest_start,
        latest_end=end,
        max_duration=end - start if named and (line.start or like.named_run) and line.end else like.max_duration,
    )
