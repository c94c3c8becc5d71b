"""From an export with addresses, through the address book, to trips."""

import csv

import pytest

from jrtjax.api.inputs import read_service, read_trips, travel_times
from jrtjax.api.places import add_to_book, suggestions
from jrtjax.cli.main import main
from jrtjax.problem.trips import Address, Place
from tests.files.input_files import SERVICE, as_csv, refusal, saved, service_with
from tests.travel.helsinki import WINDOWS

BOOK = '[travel]\naddress_book = "places.csv"\n'


def export(folder, *stops):
    pairs = enumerate(zip(stops[::2], stops[1::2], strict=True))
    rows = [{"trip_id": f"t{n}", "pickup_address": a, "dropoff_address": b, **WINDOWS} for n, (a, b) in pairs]
    return saved(folder, as_csv(rows))


def places(folder, *options):
    assert main(["places", str(folder / "day.csv"), "--service", str(folder / "service.toml"), *map(str, options)]) == 0
    with (folder / "places.csv").open(encoding="utf-8-sig", newline="") as file:
        return {row["address"]: row for row in csv.DictReader(file)}


def points(trips):
    return [Place(place.lat, place.lon) for trip in trips for place in (trip.pickup, trip.dropoff)]


def test_a_person_completes_what_the_map_leaves_in_doubt(tmp_path, capsys):
    from tests.travel.maps.town import at, grid

    town = grid(3, 3).node("house", at("a1", 0.5), addr__housenumber="1", addr__street="Fir Lane")
    town.way("b1 c1 c2 b2 b1", building="yes", addr__housenumber="9", addr__street="Mill Road")
    town.way("a2 b2 b3 a3 a2").relation([("a2 b2 b3 a3 a2", "outer")], amenity="clinic", name="Eye Clinic")
    service = town.service(tmp_path, 'address_book = "places.csv"')
    day = export(tmp_path, "1 FIR LN #2", "The Eye Clinic", "9 Mil Rd", "=4 Quay St", "1 Fir Ln. #2", "Eye Clinic")
    with pytest.warns(UserWarning, match="does not exist yet"):
        message = refusal(read_trips, day, service)
    assert "row 3 (trip 't1') column 'pickup_address': '9 Mil Rd' may be '9 Mill Road', but" in message
    assert "'=4 Quay St' is not in the address book or on the map; run `jrtjax places`" in message

    book = places(tmp_path)
    assert "2 found for certain" in capsys.readouterr().out
    assert {text: (row["match"], bool(row["lat"])) for text, row in book.items()} == {
        "9 Mil Rd": ("likely", False),
        "'=4 Quay St": ("not found", False),
        "1 FIR LN #2": ("certain", True),
        "The Eye Clinic": ("certain", True),
    }
    assert places(tmp_path) == book
    assert [trip.trip_id for trip in read_trips(day, service, skip_bad_rows=True)] == ["t0", "t2"]

    book["9 Mil Rd"]["accept"], book["'=4 Quay St"]["lat"] = "Yes", "35.01, -85.24"
    saved(tmp_path, as_csv(list(book.values()), delimiter=";"), "places.csv")
    expected = at("a1", 0.5), at("a2", 0.5, 0.5), at("b1", 0.5, 0.5), Place(35.01, -85.24)
    for found, place in zip(points(read_trips(day, service)), expected, strict=False):
        assert (found.lat, found.lon) == pytest.approx((place.lat, place.lon), abs=1e-6)


def test_the_agencys_own_rows_and_columns_are_kept(tmp_path):
    service, day = service_with(tmp_path, BOOK), export(tmp_path, "kidney unit", "2 Yew Ct", "9 Mill Rd", "2 Yew Ct")
    own = "Site;Address;Zip;Latitude;Longitude;Note\nKidney Unit;9 Mill Road;01234;35,1;-85,2;+ring twice\n"
    saved(tmp_path, own, "places.csv")
    for _ in range(2):
        assert main(["places", str(day), "--service", str(tmp_path / "service.toml")]) == 0
        _, kept, added = (tmp_path / "places.csv").read_text("utf-8-sig").splitlines()
        assert kept.startswith("Kidney Unit,9 Mill Road,'01234,35.1,-85.2,'+ring twice,")
        assert added.startswith(",2 Yew Ct,,,,,")
    saved(tmp_path, f"{own};2 Yew Court;;35,2;-85,3;\n", "places.csv")
    assert points(read_trips(day, service)) == [Place(35.1, -85.2), Place(35.2, -85.3)] * 2


@pytest.mark.parametrize(
    "answers",
    [
        "address,lat,lon,Latitude,Longitude,Accuracy Type\n1 Fir Ln,,,35.1,-85.2,rooftop\n"
        "2 Yew Ct,,,35.2,-85.3,place\n3 Box Row,,,0,0,\n4 Quay St,,,48.1,2.3,rooftop\n",
        '"1","1 Fir Lane, Alder, TN, ","Match","Exact","1 FIR LN","-85.2,35.1","9","L"\n"3","3 Box Row","No_Match"\n'
        '"2","2 Yew Ct, , , ","Match","Non_Exact","2 YEW ST","-85.3,35.2","9","L"\n',
    ],
    ids=["with a header", "census"],
)
def test_a_geocoders_file_fills_the_book(tmp_path, answers):
    service_with(tmp_path, BOOK)
    export(tmp_path, "1 Fir Ln", "2 Yew Ct", "3 Box Row", "4 Quay St")
    for options in ("--fill", saved(tmp_path, answers, "geocoded.csv")), ():
        book = places(tmp_path, *options)
        assert {text: (row["match"], row["lat"], row["found_lat"]) for text, row in book.items()} == {
            "1 Fir Ln": ("geocoder", "35.1", "35.1"),
            "2 Yew Ct": ("likely", "", "35.2"),
            "3 Box Row": ("not found", "", ""),
            "4 Quay St": ("not found", "", ""),
        }


@pytest.mark.parametrize(
    ("book", "words"),
    [
        ("address,notes\n1 Fir Ln,x\n", 'needs a header with "address" or "name"'),
        ("address,lat,lon\n1 Fir Ln,35.1,\n", "row 2 column 'lon': the value is missing"),
        ("address,lat,lon\n\n1 Fir Ln,north,-85\n", "row 3 column 'lat': 'north' is not a latitude"),
        ("address,lat,lon\n1 Fir Ln, Alder,35.1,-85.2\n", "row 2 has more cells than the header"),
        ("address,lat,lon\n,35.1,-85.2\n", "row 2 has coordinates, but no address or name"),
        ("address,lat,lon,accept\n1 Fir Ln,,,yes\n", "row 2 is accepted, but has no suggestion"),
        ("address,lat,lon,accept\n1 Fir Ln,,,maybe\n", "'maybe' is neither yes nor no"),
        ("Our places\naddress,lat,lon\n1 Fir Ln,35.1,-85.2\n", "with its header on the first row"),
    ],
)
def test_a_faulty_book_is_named_and_left_as_it_is(tmp_path, capsys, book, words):
    service_with(tmp_path, BOOK)
    path, day = saved(tmp_path, book, "places.csv"), export(tmp_path, "1 Fir Ln", "2 Yew Ct")
    assert main(["places", str(day), "--service", str(tmp_path / "service.toml")]) == 2
    message = capsys.readouterr().err
    assert str(path) in message
    assert words in message
    assert path.read_text() == book


def test_with_a_matrix_names_are_enough(tmp_path):
    saved(tmp_path, "minutes,yard,1 Fir Lane,Eye Clinic\nyard,0,1,2\n1 Fir Lane,3,0,4\nEye Clinic,5,6,0\n", "times.csv")
    text = SERVICE.replace("[depot]", '[depot]\nplace = "yard"') + '[travel]\nmatrix = "times.csv"\n'
    service = read_service(saved(tmp_path, text, "service.toml"))
    row = {"trip_id": "t", "pickup_address": "1 FIR LN", "dropoff_address": "4 Quay St", "dropoff_place": "Eye Clinic"}
    (trip,) = trips = read_trips([row | WINDOWS], service)
    assert travel_times(trips, service).between(trip.pickup, trip.dropoff) == 240
    assert "has no coordinates" in refusal(travel_times, trips, service_with(tmp_path))


def test_with_no_source_the_three_are_named(tmp_path):
    message = refusal(read_trips, export(tmp_path, "1 Fir Ln", "2 Yew Ct"), service_with(tmp_path))
    assert "travel.map, travel.address_book or a travel.matrix" in message


def test_a_suggestion_that_is_chosen_is_found_from_then_on(tmp_path):
    service, day = service_with(tmp_path, BOOK), export(tmp_path, "9 Mil Rd", "9 Mill Road")
    saved(tmp_path, "address,lat,lon\n9 Mill Road,35.1,-85.2\n", "places.csv")
    (suggested,) = suggestions(Address("9 Mil Rd"), service)
    with pytest.raises(ValueError, match="from the depot"):
        add_to_book(Address("9 Mil Rd"), Place(48.1, 2.3), service)
    for place in Place(35.2, -85.2), suggested.place:
        add_to_book(Address("9 Mil Rd"), place, service)
    assert set(points(read_trips(day, service))) == {Place(35.1, -85.2)}
