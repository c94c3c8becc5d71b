"""Past a limit, the refusal comes before the work."""

import itertools
import tracemalloc
import zipfile
from dataclasses import replace

import openpyxl
import pytest

from jrtjax.api.inputs import read_instance, read_service, read_trips, travel_times
from jrtjax.files.bookings import rows as booking_rows
from jrtjax.files.matrix_file import read_matrix
from jrtjax.files.tables import sheets
from jrtjax.problem import limits
from jrtjax.problem.trips import Place, Trip
from tests.files.input_files import CLEAN, TRIPS, records, refusal, saved, service_with


def refusal_in_little_memory(read, *arguments):
    tracemalloc.start()
    try:
        message = refusal(read, *arguments)
        assert tracemalloc.get_traced_memory()[1] < 20 * limits.MEGABYTE
    finally:
        tracemalloc.stop()
    return message


@pytest.mark.parametrize(
    ("read", "megabytes"),
    [
        (read_trips, 100),
        (read_service, 1),
        (lambda path: read_instance(path, "cordeau"), 10),
        (lambda path: read_matrix(path, []), 500),
    ],
)
def test_a_large_file_is_not_read(tmp_path, read, megabytes):
    with open(tmp_path / "large", "wb") as file:
        file.truncate(megabytes * limits.MEGABYTE + 1)
    assert f"is {megabytes} MB" in refusal_in_little_memory(read, tmp_path / "large")


def test_a_small_workbook_that_unpacks_to_a_large_one(tmp_path):
    with zipfile.ZipFile(tmp_path / "day.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(limits.MAX_UNPACKED_BYTES + 1))
    assert "unpacks to more than the limit of 100 MB" in refusal_in_little_memory(read_trips, tmp_path / "day.xlsx")


def test_a_workbook_of_far_flung_cells(tmp_path, monkeypatch):
    monkeypatch.setattr(sheets, "MAX_WORKBOOK_CELLS", 50_000)
    book = openpyxl.Workbook()
    for row in range(1, 9):
        book.active.cell(row, 16_000, 1)
    book.save(tmp_path / "day.xlsx")
    assert "limit of 50,000 cells" in refusal(read_trips, tmp_path / "day.xlsx")


def test_reading_stops_at_the_trip_that_passes_the_limit(monkeypatch):
    monkeypatch.setattr(booking_rows, "MAX_TRIPS", 2_000)

    class Endless:
        columns = tuple(records()[0])

        def iter_rows(self):
            return itertools.repeat(tuple(records()[0].values()))

    assert "the limit is 2,000 a day" in refusal(read_trips, Endless())


def test_a_history_has_a_limit_on_rows(monkeypatch):
    monkeypatch.setattr(booking_rows, "MAX_ROWS", 2)
    assert "limit of 2 rows" in refusal(read_trips, records(date="abc"), date="a")


def test_one_endless_line(tmp_path):
    assert "row 5 passes the limit" in refusal(read_trips, saved(tmp_path, CLEAN + "," * 2_000_000))


def test_too_many_places_for_a_matrix(tmp_path):
    header = "seconds," + ",".join(map(str, range(limits.MAX_PLACES + 1)))
    assert "limit of 25,000 places" in refusal(read_matrix, saved(tmp_path, header), [])
    window = TRIPS[0].pickup_window
    trips = [Trip(str(n), Place(35, n / 1e6), Place(36, n / 1e6), window, window) for n in range(12_500)]
    straight = service_with(tmp_path)
    assert len(travel_times(trips, straight).table) == 25_001
    on_roads = replace(straight, travel=replace(straight.travel, matrix=str(tmp_path / "matrix.csv")))
    assert "25,001 distinct places" in refusal(travel_times, trips, on_roads)
