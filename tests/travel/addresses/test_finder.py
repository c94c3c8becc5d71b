"""What is certain, and above all what is not."""

import random

import pytest

from jrtjax.problem.geography.addresses import BookEntry, Certainty, Listing
from jrtjax.problem.trips import Address, Place
from jrtjax.travel.addresses.directory import Directory
from jrtjax.travel.addresses.finder import Finder

LISTED = {
    "north": ("100", "North Charles Street", "", "Alder", "21201"),
    "north 120": ("120", "North Charles Street", "", "Alder", "21201"),
    "south": ("100", "South Charles Street", "", "Alder", "21201"),
    "saint": ("5", "Saint Paul Street", "", "Alder", ""),
    "33rd": ("12", "East 33rd Street", "", "", ""),
    "third": ("8", "3rd Avenue", "", "", ""),
    "lettered": ("215 B", "Oak Lane", "", "", ""),
    "half": ("226 1/2", "Oak Lane", "", "", ""),
    "range": ("10-14", "Old Court Road", "", "", ""),
    "broadway": ("10", "Broadway", "", "Alder", ""),
    "main alder": ("1", "Main Street", "", "Alder", "21201"),
    "main birch": ("1", "Main Street", "", "Saint Birch", "21300"),
    "quadrant": ("7", "K Street Northwest", "", "", ""),
    "highway": ("900", "Highway 58", "", "", ""),
    "finnish": ("5", "Yrjönkatu", "", "Helsinki", "00100"),
    "german": ("3a", "Hauptstraße", "", "", ""),
    "hospital": ("9", "Mill Road", "St. Mary's Hospital", "", ""),
    "pier": ("", "", "Pier 5", "", ""),
    "chain": ("", "", "Corner Drugs", "", ""),
    "chain too": ("", "", "Corner Drugs", "", ""),
    "shop": ("", "", "Home", "", ""),
    "five digits": ("10751", "Falls Road", "", "", ""),
    "ridge": ("4", "Oak Ridge", "", "", ""),
    "landing": ("6", "Mill Creek Landing", "", "Alder", ""),
    "manor": ("6", "Old Court Manor", "", "", ""),
    "street": ("", "Fir Lane", "", "", ""),
}
# Each is about half a kilometre north of the one before.
LISTINGS = {key: Listing(35 + number / 200, -85, *own) for number, (key, own) in enumerate(LISTED.items())}
ON_MAP = Directory(list(LISTINGS.values()))


def find(*address, book=(), **parts):
    return Finder(book, lambda: ON_MAP).find(Address(*address, **parts))


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("100 N Charles St", "north"),
        ("100 n. CHARLES STREET, Apt 4B", "north"),
        ("100 North Charles St #12", "north"),
        ("100 N Charles St 4B", "north"),
        ("100 N Charles St Apt. C", "north"),
        ("100 N Charles St, 2nd Floor, Alder, MD 21201-1234, USA", "north"),
        ("Flat 2, 100 Charles St N", "north"),
        ("100 S Charles St Alder MD 21201", "south"),
        ("100 S Charles St (side door)\nAlder", "south"),
        ("Eye Clinic, 100 S Charles St", "south"),
        ("Eye Clinic 100 S Charles St", "south"),
        ("Eye Clinic, 10751 Falls Rd", "five digits"),
        ("Eye Clinic 10751 Falls Rd", "five digits"),
        ("Suite 2, 10751 Falls Rd, MD 21093", "five digits"),
        ("4 Oak Rdg", "ridge"),
        ("6 Mill Crk Lndg Alder MD", "landing"),
        ("6 Old Court Mnr", "manor"),
        ("5 St Paul St", "saint"),
        ("12 E 33 St", "33rd"),
        ("8 Third Ave.", "third"),
        ("215B Oak Ln", "lettered"),
        ("215 B Oak Ln", "lettered"),
        ("226\N{VULGAR FRACTION ONE HALF} Oak Ln", "half"),
        ("12 Old Court Rd", "range"),
        ("10 Broadway Alder MD", "broadway"),
        ("1 Main St, Alder", "main alder"),
        ("1 Main St Alder CT", "main alder"),
        ("1 Main St St Birch", "main birch"),
        ("1 Main St 21300", "main birch"),
        ("7 K St N.W.", "quadrant"),
        ("900 Hwy 58", "highway"),
        ("Yrjonkatu 5 A 12, 00100 Helsinki", "finnish"),
        ("Hauptstr. 3 a", "german"),
        ("SAINT MARYS HOSP", "hospital"),
        ("St Marys Hospital, Suite 5", "hospital"),
        ("Pier 5", "pier"),
    ],
)
def test_spelling_does_not_matter(text, key):
    match = find(text)
    assert (match.certainty, match.best) == (Certainty.CERTAIN, LISTINGS[key])


@pytest.mark.parametrize(
    ("text", "certainty", "offered"),
    [
        ("100 Charles St", "ambiguous", ["north", "south"]),
        ("100 N Charels St", "likely", ["north"]),
        ("100 N Charles Ave", "likely", ["north"]),
        ("100A N Charles St", "likely", ["north"]),
        ("100 N Charles St, Cedar", "likely", ["north"]),
        ("100 N Charles St 21999", "likely", ["north"]),
        ("12 E 33rd St, Cedar", "likely", ["33rd"]),
        ("215 Oak Ln", "likely", ["lettered"]),
        ("7 K St NE", "likely", ["quadrant"]),
        ("1 Main St", "ambiguous", ["main alder", "main birch"]),
        ("Corner Drugs", "ambiguous", ["chain", "chain too"]),
        ("Marys Hospital", "likely", ["hospital"]),
        ("St Marys Hospital, 700 Yew Ct", "likely", ["hospital"]),
        ("St Marys Hospital, North Campus", "likely", ["hospital"]),
        ("St Marys Hospital (Outpatient Annex)", "likely", ["hospital"]),
        ("Home", "not found", []),
        ("4 Fir Ln", "not found", ["street"]),
        ("1 Nowhere Blvd", "not found", []),
        ("???", "not found", []),
    ],
)
def test_a_doubtful_match_is_only_offered(text, certainty, offered):
    match = find(text)
    assert match.certainty == certainty
    assert {LISTINGS[key] for key in offered} <= {match.best, *match.others}
    assert offered or not (match.best or match.others)


def test_an_unlisted_house_is_estimated_between_its_neighbours():
    match = find("110 N Charles St")
    assert (match.certainty, match.best.lat) == (Certainty.LIKELY, pytest.approx(35.0025))
    assert "between 100 and 120" in match.doubt


def test_the_columns_for_the_town_and_postcode_tell_like_addresses_apart():
    assert find("1 Main St", city="ST BIRCH").best == find("1 Main St", postcode="21300").best == LISTINGS["main birch"]


def test_the_book_comes_before_the_map():
    door, home, unit = Place(36, -85), Place(37, -85), Place(38, -85)
    book = [
        BookEntry(Address("100 North Charles Street"), door),
        BookEntry(Address("1 Fir Lane", "Home"), home),
        BookEntry(Address("Kidney Unit"), unit),
    ]
    assert find("100 N Charles St #2", city="Alder", book=book).best.place == door
    assert find("1 Fir Ln", book=book).best.place == home
    assert find("44 Yew Ct", "KIDNEY UNIT", book=book).best.place == unit
    assert find("9 Mill Rd", "Kidney Unit", book=book).best.place == unit
    for address in ("2 Yew Ct", "Home"), ("Home",):
        assert find(*address, book=book).certainty is Certainty.NOT_FOUND, "one rider's home is not another's"


def test_a_book_that_gives_two_places_is_not_overruled_by_the_map():
    book = [BookEntry(Address("9 Mill Road"), Place(lat, -85)) for lat in (36, 37)]
    assert find("9 Mill Rd", book=book).certainty is Certainty.AMBIGUOUS


def test_a_row_copied_from_the_map_does_not_answer_for_another_town():
    book = [BookEntry(Address("5 St Paul St"), LISTINGS["saint"].place, copied=True)]
    assert find("5 St Paul St", city="Cedar", book=book).certainty is Certainty.LIKELY


def test_any_text_is_found_once_it_is_in_the_book():
    pieces = ["1", "12", "N", "St", "Rd", "Apt", "21201", "MD", *"#,()-/&.éB東\n", "9" * 400]
    draw = random.Random(0)
    for _ in range(300):
        address = Address(" ".join(draw.choices(pieces, k=draw.randint(1, 7))))
        assert Finder([], lambda: ON_MAP).find(address).certainty is not Certainty.CERTAIN
        assert Finder([BookEntry(address, Place(1, 2))]).find(address).best.place == Place(1, 2)
