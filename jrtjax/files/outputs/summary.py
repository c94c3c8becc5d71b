"""The few lines that sum up a schedule, alone or beside an earlier one."""

from collections.abc import Callable
from dataclasses import replace

from jrtjax.files.outputs.roster import Roster
from jrtjax.files.outputs.totals import Totals, totals_of
from jrtjax.files.outputs.wording import Units, percent
from jrtjax.problem.checker.schedule import check
from jrtjax.problem.schedule import Route, Schedule, Unserved
from jrtjax.problem.words import counted


def summary(roster: Roster, earlier: Schedule | None = None) -> str:
    totals, units = totals_of(roster), Units(roster.service.travel.time_scale)
    share = f" ({percent(totals.served, totals.booked)})" if totals.booked else ""
    lines = [
        f"Served {totals.served:,} of {counted(totals.booked, 'trip')}{share}; "
        f"upper bound {totals.upper_bound:,}, gap {totals.gap:,}.",
        totals.gap_in_words,
    ]
    if names := totals.must_serve_left_out:
        lines.append(f"NOT SERVED, though marked must-serve: {', '.join(names)}.")
    if totals.skipped:
        lines.append(f"{counted(totals.skipped, 'trip')} skipped because of bad rows: see unserved.csv.")
    if roster.schedule.cost is not None:
        lines.append(f"Cost {roster.schedule.cost:.2f}, with {totals.vehicles_used} of {totals.vehicles} vehicles.")
    elif totals.served and earlier is None:
        lines.append(
            f"{totals.vehicles_used} of {counted(totals.vehicles, 'vehicle')}, {units.long(totals.on_duty)} on duty, "
            f"{units.long(totals.driving)} driving. Mean ride {units.short(totals.mean_ride)}, "
            f"longest {units.short(totals.longest_ride)}."
        )
    if earlier is not None:
        lines += ["", *_side_by_side(_on_this_day(earlier, roster), totals, units), ""]
    return "\n".join(lines)


def _side_by_side(earlier: Roster, new: Totals, units: Units) -> list[str]:
    figures: dict[str, Callable[[Totals], object]] = {
        "Trips served": lambda totals: f"{totals.served:,}",
        "Vehicles": lambda totals: totals.vehicles_used,
        "On duty": lambda totals: units.long(totals.on_duty),
        "Driving": lambda totals: units.long(totals.driving),
        "Mean ride": lambda totals: units.short(totals.mean_ride),
        "Longest ride": lambda totals: units.short(totals.longest_ride),
    }
    old = totals_of(earlier)
    faults = check(earlier.trips, earlier.service, earlier.travel, earlier.schedule)
    rows = [("", "Earlier", "New"), *((name, of(old), of(new)) for name, of in figures.items())]
    rows.append(("Broken rules", len(faults), 0))
    return [f"{name:<13}{before:>12}{after:>12}" for name, before, after in rows]


def _on_this_day(earlier: Schedule, roster: Roster) -> Roster:
    """The earlier routes' whole trips among these bookings, with counts that are true of them."""
    known = {trip.trip_id for trip in roster.trips}
    routes = tuple(kept for route in earlier.routes if (kept := _with_whole_trips(route, known)).stops)
    carried = {stop.trip_id for route in routes for stop in route.stops}
    booked = [trip.trip_id for trip in roster.trips] + [trip.trip_id for trip in roster.trips.skipped]
    unserved = tuple(Unserved(trip_id) for trip_id in booked if trip_id not in carried)
    return replace(roster, schedule=Schedule(routes, unserved, len(carried), len(roster.trips)))


def _with_whole_trips(route: Route, known: set[str]) -> Route:
    kinds: dict[str, list[str]] = {}
    for stop in route.stops:
        kinds.setdefault(stop.trip_id, []).append(stop.kind)
    whole = {trip_id for trip_id, seen in kinds.items() if seen == ["pickup", "dropoff"]} & known
    return replace(route, stops=tuple(stop for stop in route.stops if stop.trip_id in whole))
