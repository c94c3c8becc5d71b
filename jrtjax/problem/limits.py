"""The largest inputs that are read. Each is far above what an agency brings, and is tested before the cost is paid."""

from jrtjax.problem.clock import HOUR

MEGABYTE = 1_000_000

MAX_TRIPS = 100_000
MAX_ROWS = 500_000
# A matrix file and OSRM give every pair of places. Other times are kept so up to MATRIX_PLACES, and have no limit.
MAX_PLACES = 25_000
MATRIX_PLACES = 4_000
MAX_VEHICLE_TYPES = 100
MAX_RUNS = 500
HORIZON = 168 * HOUR

MAX_SETTINGS_BYTES = 1 * MEGABYTE
MAX_INSTANCE_BYTES = 10 * MEGABYTE
MAX_SCHEDULE_BYTES = 64 * MEGABYTE
MAX_BOOKINGS_BYTES = 100 * MEGABYTE
MAX_MATRIX_BYTES = 500 * MEGABYTE
MAX_MAP_BYTES = 2000 * MEGABYTE
MAX_UNPACKED_BYTES = 100 * MEGABYTE
MAX_WORKBOOK_CELLS = 10_000_000
MAX_SHEETS = 400
