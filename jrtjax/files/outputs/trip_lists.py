"""The spreadsheets of trips that are on no route: unserved.csv, taxis.csv and will_call.csv."""

from jrtjax.files.outputs.cells import Row, place_cells, window_cells
from jrtjax.files.outputs.roster import NotServed, Roster, TaxiTrip
from jrtjax.files.outputs.spreadsheet import csv_bytes
from jrtjax.files.outputs.wording import Units
from jrtjax.problem.trips import Trip

_UNSERVED_COLUMNS = (
    *("trip_id", "rider_id", "pickup_earliest", "pickup_latest", "must_serve"),
    *("cause", "reason", "offers"),
)
BOOKING_COLUMNS = (
    *("trip_id", "rider_id", "pickup_place", "pickup_lat", "pickup_lon", "dropoff_place", "dropoff_lat", "dropoff_lon"),
    *("seats", "wheelchairs", "needs"),
)


def unserved_csv(roster: Roster) -> bytes:
    return csv_bytes(_UNSERVED_COLUMNS, (_unserved_row(left, roster.units) for left in roster.not_served))


def taxis_csv(roster: Roster) -> bytes:
    """This sheet goes to the taxi firm, so it holds none of the printed columns with riders' details."""
    columns = (
        *(*BOOKING_COLUMNS, "date", "pickup_earliest", "pickup_latest", "dropoff_earliest", "dropoff_latest"),
        *("direct_minutes", f"direct_{roster.units.distance_unit}", "fare"),
    )
    return csv_bytes(columns, (_taxi_row(ride, roster) for ride in roster.taxis))


def will_call_csv(roster: Roster) -> bytes:
    return csv_bytes(BOOKING_COLUMNS, map(_booking_cells, roster.awaiting_call))


def _unserved_row(left: NotServed, units: Units) -> Row:
    entry, trip = left.entry, left.trip
    return (
        *(entry.trip_id, left.rider_id, *window_cells(left.window, units)),
        ("yes" if trip.must_serve else "no") if trip else None,
        *(entry.cause, entry.reason, "; or ".join(map(units.offer, entry.offers))),
    )


def _taxi_row(ride: TaxiTrip, roster: Roster) -> Row:
    trip, units = ride.trip, roster.units
    return (
        *(*_booking_cells(trip), roster.trips.date),
        *(*window_cells(trip.pickup_window, units), *window_cells(trip.dropoff_window, units)),
        units.minutes(ride.direct),
        units.length(roster.meters[trip.pickup, trip.dropoff]) if roster.meters else None,
        round(ride.fare, 2),
    )


def _booking_cells(trip: Trip) -> Row:
    return (
        *(trip.trip_id, trip.rider_id, *place_cells(trip.pickup), *place_cells(trip.dropoff)),
        *(trip.seats_taken, trip.wheelchairs, ", ".join(trip.needs)),
    )
