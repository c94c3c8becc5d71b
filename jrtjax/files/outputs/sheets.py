"""The spreadsheets of the runs: manifests.csv and shifts.csv."""

from collections.abc import Callable, Iterator

from jrtjax.files.outputs.cells import Row, place_cells, window_cells
from jrtjax.files.outputs.roster import Roster
from jrtjax.files.outputs.shift import Shift
from jrtjax.files.outputs.spreadsheet import csv_bytes
from jrtjax.files.outputs.totals import per_hour
from jrtjax.problem.trips import Trip

_Columns = dict[str, Callable[[Shift], object]]
_MANIFEST_COLUMNS = (
    *("vehicle", "stop", "kind", "time", "until", "trip_id", "rider_id", "place", "lat", "lon", "earliest", "latest"),
    *("seats", "wheelchairs", "seats_aboard", "wheelchairs_aboard", "ride_minutes"),
    *("direct_minutes", "arrive", "leave", "instructions"),
)


def manifests_csv(roster: Roster) -> bytes:
    extra = _optional_columns(roster)
    columns = [*_MANIFEST_COLUMNS, *extra]
    for header in roster.printed_headers:
        # A program that reads by name must still find our column.
        columns.append(f"{header} (booking)" if header.casefold() in (*_MANIFEST_COLUMNS, *extra) else header)
    return csv_bytes(columns, (row for shift in roster.shifts for row in _manifest_rows(shift, roster, extra)))


def shifts_csv(roster: Roster) -> bytes:
    unit = roster.units.distance_unit
    columns = (
        *("vehicle", "vehicle_type", "shift_start", "shift_end", "break_start", "break_end", "trips"),
        *("shift_minutes", "driving_minutes", "most_seats", "most_wheelchairs"),
        *("passengers", "revenue_minutes", "deadhead_minutes", "break_minutes", "trips_per_revenue_hour"),
        *(f"revenue_{unit}", f"deadhead_{unit}", "mean_ride_minutes", "mean_direct_minutes"),
        *("cost", "cost_per_trip", "breaks", "start_depot", "end_depot"),
    )
    extra = _optional_columns(roster)
    rows = (
        (*_shift_cells(shift, roster), *_figure_cells(shift, roster), *(cell(shift) for cell in extra.values()))
        for shift in roster.shifts
    )
    return csv_bytes((*columns, *extra), rows)


def _optional_columns(roster: Roster) -> _Columns:
    """The columns that only some schedules have, each with the function that gives a shift's cell."""
    columns: _Columns = {}
    if any(route.van for route in roster.schedule.routes):
        columns["van"] = lambda shift: shift.route.van
    if roster.schedule.revision is not None:
        columns["revision"] = lambda _: roster.schedule.revision
    return columns


def _manifest_rows(shift: Shift, roster: Roster, extra: _Columns) -> Iterator[Row]:
    units, headers = roster.units, roster.printed_headers
    extra_cells = [cell(shift) for cell in extra.values()]
    for number, (visit, there, onward) in enumerate(zip(shift.visits, shift.legs, shift.legs[1:], strict=False), 1):
        trip = visit.trip
        yield (
            *(shift.name, number, visit.kind, units.exact(visit.time), units.exact(visit.until)),
            *((trip.trip_id, trip.rider_id) if trip else (None, None)),
            *(*place_cells(visit.place), *window_cells(visit.window, units)),
            *((trip.seats_taken, trip.wheelchairs) if trip else (None, None)),
            *(visit.seats, visit.wheelchairs),
            *((None, None) if visit.ride is None else (units.minutes(visit.ride), units.minutes(visit.direct or 0))),
            *(there and units.exact(there.arrive), onward and units.exact(onward.leave), roster.instructions(visit)),
            *extra_cells,
            *(_printed_cell(trip, header) for header in headers),
        )


def _printed_cell(trip: Trip | None, header: str) -> str:
    """A trip booked as a row for each stop may have two texts under one header."""
    return " | ".join(text for own, text in trip.printed if own == header) if trip else ""


def _shift_cells(shift: Shift, roster: Roster) -> Row:
    units, route, taken = roster.units, shift.route, shift.route.driver_break
    return (
        *(shift.name, shift.vehicle.name, units.exact(route.shift_start), units.exact(route.shift_end)),
        *((units.exact(taken.start), units.exact(taken.end)) if taken else (None, None)),
        *(len(shift.trips), units.minutes(shift.duration), units.minutes(shift.driving)),
        max((visit.seats for visit in shift.visits), default=0),
        max((visit.wheelchairs for visit in shift.visits), default=0),
    )


def _figure_cells(shift: Shift, roster: Roster) -> Row:
    units, trips, distance = roster.units, len(shift.trips), roster.distance(shift)
    rate = None if units.scale else per_hour(trips, shift.revenue)
    aboard, direct = sum(stop.ride or 0 for stop in shift.stops), sum(stop.direct or 0 for stop in shift.stops)
    return (
        *(shift.passengers, *map(units.minutes, (shift.revenue, shift.deadhead, shift.break_time))),
        rate and round(rate, 2),
        *(map(units.length, distance) if distance else (None, None)),
        *((units.minutes(aboard / trips), units.minutes(direct / trips)) if trips else (None, None)),
        round(shift.cost, 2) if roster.service.priced else None,
        round(shift.cost / trips, 2) if roster.service.priced and trips else None,
        ", ".join(f"{units.time(taken.start)} to {units.time(taken.end)}" for taken in shift.route.breaks),
        *(units.place(shift.vehicle.depot), units.place(shift.vehicle.last_depot)),
    )
