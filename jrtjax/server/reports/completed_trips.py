"""The trips that have actual times, as the table that `jrtjax calibrate` reads. It names no rider."""

from collections.abc import Iterator

from jrtjax.files.outputs.spreadsheet import Clock
from jrtjax.operations.state import Report
from jrtjax.operations.workday import Workday
from jrtjax.problem.bookings import COORDINATE_COLUMNS
from jrtjax.problem.clock import format_clock
from jrtjax.problem.will_call import is_continuation

_TIMES = "pickup_arrived", "pickup_actual", "dropoff_actual", "dropoff_departed", "pickup_earliest", "dropoff_earliest"
HEADER = "date", "trip_id", *COORDINATE_COLUMNS, "vehicle", "wheelchairs", *_TIMES


def completed_trips(date: str, workday: Workday) -> Iterator[tuple[object, ...]]:
    """A time that was not reported is left empty. A ride that a breakdown split is left out."""
    for name, run in workday.state.runs.items():
        for booking in map(workday.state.bookings.__getitem__, run.trip_ids):
            trip, pickup, dropoff = booking.trip, booking.pickup, booking.dropoff
            split = booking.transfer or is_continuation(trip.trip_id, workday.state.bookings)
            if split or not (pickup and dropoff) or not (trip.pickup.located and trip.dropoff.located):
                continue
            times = _arrival(pickup), pickup.departed, _arrival(dropoff), dropoff.departed
            times_and_windows = *times, trip.pickup_window.earliest, trip.dropoff_window.earliest
            clocks = (None if time is None else Clock(format_clock(time)) for time in times_and_windows)
            places = trip.pickup.lat, trip.pickup.lon, trip.dropoff.lat, trip.dropoff.lon
            yield Clock(date), trip.trip_id, *places, name, trip.wheelchairs, *clocks


def _arrival(report: Report) -> int | None:
    """Beside a departure, the start of service is only the model's estimate."""
    return report.started if report.arrived is None and report.departed is None else report.arrived
