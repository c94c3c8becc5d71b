import pytest

from jrtjax.api.inputs import read_service
from jrtjax.problem.geography.periods import Period
from tests.files.input_files import SERVICE, refusal, saved


def travel_of(folder, text):
    return read_service(saved(folder, f"{SERVICE}[travel]\n{text}", "service.toml")).travel


def period(start, end, factor=1.5):
    return f'[[travel.periods]]\nstart = "{start}"\nend = "{end}"\nfactor = {factor}\n'


@pytest.mark.parametrize("source", ["", 'matrix = "times.csv"\n', 'map = "town.osm.pbf"\n'])
def test_periods_are_put_in_order_and_may_touch(tmp_path, source):
    travel = travel_of(tmp_path, source + period("9:00", "25:00", 0.8) + period("7:00", "9:00", 2))
    assert travel.periods == (Period(7 * 3600, 9 * 3600, 2), Period(9 * 3600, 25 * 3600, 0.8))


def test_paths_start_from_the_service_file(tmp_path):
    travel = travel_of(tmp_path, 'map = "town.osm.pbf"\naddress_book = "places.csv"')
    names = "town.osm.pbf", "map-cache", "places.csv"
    assert [travel.map, travel.map_cache, travel.address_book] == [str(tmp_path / name) for name in names]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (period("8:00", "10:00") + period("7:00", "8:01"), "travel.periods[2] and travel.periods[1] overlap"),
        (period("23:00", "1:00"), "travel.periods[1].end is not after its start"),
        (period("7:00", "9:00", 0), "travel.periods[1].factor is 0"),
        ('[[travel.periods]]\nstart = "7:00"\nfactor = 2', "travel.periods[1].end is missing"),
        ('map = "a.osm.pbf"\nmatrix = "times.csv"', "give only one of"),
        ('distance_unit = "leagues"', '"km" or "miles"'),
    ],
)
def test_faults_are_named(tmp_path, text, words):
    assert words in refusal(travel_of, tmp_path, text)
