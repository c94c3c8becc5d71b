import pytest

from jrtjax.api.inputs import read_service, read_trips, travel_times
from jrtjax.problem.trips import Window
from tests.files.input_files import SERVICE, records, refusal, saved

SQUARE = "seconds,garage,007,clinic,unused\ngarage,0,100,200,\n007,110,,300.2,\nclinic,210,310,0,-1\n"
LISTED = """\
from,to,seconds
garage,007,100
garage,clinic,200
007,garage,110
007,clinic,300.2
clinic,garage,210
clinic,007,310
"""
LOCATED = LISTED.replace("from,to", "From Lat,From Lon,To Lat,To Lon")
for name, point in ("garage", "35,-85.25"), ("007", "35.10,-85.2"), ("clinic", "35.05,-85.3"):
    LOCATED = LOCATED.replace(name, point)
ROWS = records(pickup_place=["007", "clinic", "shop"], dropoff_place=["clinic", "007", "clinic"])


def service_for(folder, matrix, extra=""):
    saved(folder, matrix, "times.csv")
    text = SERVICE.replace("[depot]", '[depot]\nplace = "garage"') + '[travel]\nmatrix = "times.csv"\n' + extra
    return read_service(saved(folder, text, "service.toml"))


def times(folder, matrix, rows=ROWS[:2]):
    return travel_times(read_trips(rows), service_for(folder, matrix))


@pytest.mark.parametrize(
    "matrix",
    [SQUARE, LISTED, LOCATED, ("My times\n\n" + LISTED.replace(",", ";").replace(".", ",")).encode("utf-16")],
    ids=["square", "listed", "located", "as Excel saves it"],
)
def test_forms(tmp_path, matrix):
    travel = times(tmp_path, matrix)
    assert [place.key for place in travel.index] == ["garage", "007", "clinic"]
    assert travel.seconds.tolist() == [[0, 100, 200], [110, 0, 301], [210, 310, 0]]
    assert not travel.metric


def test_minutes(tmp_path):
    assert times(tmp_path, SQUARE.replace("seconds", "Minutes").replace("100", "1.1")).seconds[0, 1] == 66


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("", "is missing"),
        ("clinic,007,\n", "is missing"),
        ("clinic,007,-5\n", "has a negative time"),
        ("clinic,007,inf\n", "is unreachable"),
        ("clinic,007,2147483647\n", "is unreachable"),
        ("clinic,007,soon\n", "not a plain number"),
        ("clinic,007,310\nclinic,007,311\n", "given twice"),
    ],
)
def test_a_bad_pair_is_named(tmp_path, row, words):
    message = refusal(times, tmp_path, LISTED.replace("clinic,007,310\n", row))
    assert "times.csv: the pair from 'clinic' (the drop-off of trip '007') to '007'" in message
    assert words in message


@pytest.mark.parametrize(
    ("matrix", "words"),
    [
        (SQUARE.replace("seconds", ""), "needs a header"),
        (SQUARE.replace("unused", "007"), "repeated"),
        (SQUARE + "clinic,1,2,3\n", "row 5"),
        (LISTED.replace("300.2", "300,2"), "row 5 has more cells"),
        (LISTED.replace("300.2", "1.300"), "ambiguous"),
    ],
)
def test_refusals(tmp_path, matrix, words):
    assert words in refusal(times, tmp_path, matrix)


def test_a_place_that_the_file_lacks_is_one_fault_and_can_be_skipped(tmp_path):
    assert "times.csv: 'shop' (the pickup of trip 't3') lacks most" in refusal(times, tmp_path, SQUARE, ROWS)
    trips = read_trips(ROWS, service_for(tmp_path, SQUARE), skip_bad_rows=True)
    assert (len(trips), [trip.trip_id for trip in trips.skipped]) == (2, ["t3"])


def test_windows_by_policy_use_the_road_time(tmp_path):
    row = ROWS[0] | {"dropoff_earliest": "", "dropoff_latest": ""}
    (trip,) = read_trips([row], service_for(tmp_path, SQUARE, "[windows]\ndetour_minutes = 1"))
    assert trip.dropoff_window == Window(25500 + 300 + 301, 27300 + 300 + 301 + 60)
