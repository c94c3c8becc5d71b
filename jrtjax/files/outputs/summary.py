"""The few lines that sum up a schedule, alone or beside an earlier one."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from jrtjax.files.outputs.roster import Roster
from jrtjax.files.outputs.totals import Totals, per_hour, totals_of
from jrtjax.files.outputs.wording import Units, money, percent
from jrtjax.problem.checker.schedule import check
from jrtjax.problem.schedule import Route, Schedule, Unserved
from jrtjax.problem.words import counted


def summary(roster: Roster, earlier: Schedule | None = None) -> str:
    totals, units = totals_of(roster), roster.units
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
    if roster.trips.left_out:
        lines.append(f"{counted(len(roster.trips.left_out), 'row')} left out by status.")
    if roster.awaiting_call:
        lines.append(f"{counted(len(roster.awaiting_call), 'will-call trip')} awaiting a call: see will_call.csv.")
    if exceptions := roster.schedule.exceptions:
        lines.append(f"{counted(len(exceptions), 'exception')} to the rules recorded: `jrtjax check` lists them.")
    if (on_time := roster.schedule.expected_on_time) is not None:
        lines.append(f"{on_time:.1%} of the stops are expected to be on time.")
    if totals.by_taxi:
        lines.append(f"{counted(totals.by_taxi, 'trip')} by taxi, for {money(totals.fares)}: see taxis.csv.")
    if totals.cost is not None and totals.served:
        each = f"Operating cost {money(totals.cost)}, or {money(totals.cost / totals.served)} a trip."
        lines.append(f"{each} {totals.cost_gap_in_words}".rstrip())
    if roster.schedule.cost is not None:
        lines.append(f"Cost {roster.schedule.cost:.2f}, with {totals.vehicles_used} of {totals.vehicles} vehicles.")
    elif totals.carried and earlier is None:
        lines += _fleet_figures(totals, units)
    if earlier is not None:
        lines += ["", *_side_by_side(_on_this_day(earlier, roster), totals, len(roster.schedule.exceptions), units), ""]
    return "\n".join(lines)


def _fleet_figures(totals: Totals, units: Units) -> Iterator[str]:
    vans = f" on {counted(totals.vans, 'van')}" if totals.vans else ""
    yield (
        f"{totals.vehicles_used:,} of {counted(totals.vehicles, 'run')}{vans}, {units.long(totals.on_duty)} on duty, "
        f"{units.long(totals.driving)} driving. Mean ride {units.short(totals.mean_ride)}, "
        f"longest {units.short(totals.longest_ride)}. The mean direct ride is {units.short(totals.mean_direct)}."
    )
    revenue, deadhead = units.long(totals.revenue), units.long(totals.deadhead)
    if totals.distance:
        revenue += f" and {units.far(totals.distance.revenue)}"
        deadhead += f" and {units.far(totals.distance.deadhead)}"
    yield f"Revenue service {revenue}; deadhead {deadhead}."
    if trips := per_hour(totals.carried, totals.revenue):
        people = f" ({per_hour(totals.passengers, totals.revenue):.2f} passengers)"
        yield f"{trips:.2f} trips per revenue hour{people if totals.passengers != totals.carried else ''}."


def _side_by_side(earlier: Roster, new: Totals, exceptions: int, units: Units) -> list[str]:
    figures: dict[str, Callable[[Totals], object]] = {
        "Trips served": lambda totals: f"{totals.served:,}",
        "Runs": lambda totals: totals.vehicles_used,
        "On duty": lambda totals: units.long(totals.on_duty),
        "Driving": lambda totals: units.long(totals.driving),
        "Revenue": lambda totals: units.long(totals.revenue),
        "Deadhead": lambda totals: units.long(totals.deadhead),
        "Trips/rev. h": lambda totals: f"{per_hour(totals.carried, totals.revenue) or 0:.2f}",
        "Direct ride": lambda totals: units.short(totals.mean_direct),
        "Mean ride": lambda totals: units.short(totals.mean_ride),
        "Longest ride": lambda totals: units.short(totals.longest_ride),
    }
    if earlier.service.overflow:
        figures["By taxi"] = lambda totals: f"{totals.by_taxi:,}"
    if new.distance:
        figures["Distance"] = lambda totals: units.far(sum(totals.distance or ()))
    if new.cost is not None:
        figures["Cost"] = lambda totals: money(totals.cost or 0)
    old = totals_of(earlier)
    old = replace(old, cost=old.fares + sum(shift.cost for shift in earlier.shifts))
    faults = check(earlier.trips, earlier.service, earlier.travel, earlier.schedule)
    rows = [("", "Earlier", "New"), *((name, of(old), of(new)) for name, of in figures.items())]
    rows.append(("Broken rules", len(faults), exceptions))
    return [f"{name:<13}{before:>16}{after:>16}" for name, before, after in rows]


def _on_this_day(earlier: Schedule, roster: Roster) -> Roster:
    """The earlier routes' whole trips among these bookings, with counts that are true of them."""
    known = {trip.trip_id for trip in roster.trips}
    routes = tuple(kept for route in earlier.routes if (kept := _with_whole_trips(route, known)).stops)
    carried = {stop.trip_id for route in routes for stop in route.stops}
    overflow = tuple(known.intersection(earlier.overflow) - carried)
    carried.update(overflow)
    booked = [trip.trip_id for trip in roster.trips] + [trip.trip_id for trip in roster.trips.skipped]
    unserved = tuple(Unserved(trip_id) for trip_id in booked if trip_id not in carried)
    waiting = roster.schedule.awaiting_call
    schedule = Schedule(routes, unserved, len(carried), len(roster.trips), overflow=overflow, awaiting_call=waiting)
    return replace(roster, schedule=schedule)


def _with_whole_trips(route: Route, known: set[str]) -> Route:
    kinds: dict[str, list[str]] = {}
    for stop in route.stops:
        kinds.setdefault(stop.trip_id, []).append(stop.kind)
    whole = {trip_id for trip_id, seen in kinds.items() if seen == ["pickup", "dropoff"]} & known
    return replace(route, stops=tuple(stop for stop in route.stops if stop.trip_id in whole))
