"""No wheelchair or stretcher is lost between an export and its trips. The bookings are made up."""

import pytest

from jrtjax.api.inputs import read_days, read_trips
from jrtjax.files.bookings.faults import UnmappedMobilityError
from jrtjax.files.bookings.proposal import propose
from jrtjax.files.service.draft import service_draft
from tests.files.bookings.test_proposal import as_proposed, export
from tests.files.input_files import TRIPS, records, refusal, saved, service_with

SEAT, CHAIR, STRETCHER = (1, 0, ()), (0, 1, ()), (0, 1, ("stretcher",))


def loads(trips):
    return [(trip.seats_taken, trip.wheelchairs, trip.needs) for trip in trips]


@pytest.mark.parametrize(
    ("header", "rows", "expected"),
    [
        (
            "Total Passengers,PCA,Wheelchair Count,XL Wheelchair Count,Stretcher Count",
            ["1,0,0,0,0", "2,1,1,0,0", "1,0,0,1,0", "1,0,0,0,1"],
            [SEAT, (1, 1, ()), CHAIR, STRETCHER],
        ),
        ("WC,Scooters,Gurney?", ["N,0,N", "N,1,N", "N,0,Y"], [SEAT, CHAIR, STRETCHER]),
        ("Rider Aid,Guest Aid", ["Wheelchair,Wheelchair", ",Ambulatory"], [(0, 2, ()), (2, 0, ())]),
        ("Code", ["AM", "WC", "ST"], None),
        ("Wheelchair", ["Manual", "Stretcher", "No"], None),
        ("Level of Service", ["Ambulatory", "Bariatric stretcher"], [SEAT, STRETCHER]),
        (
            "GuestCount,Attendantcount,AttendantMobilityType,GuestMobilityType,MobilityRequirementType",
            ["0,1,Ambulatory,,Wheelchair", "1,0,,Wheelchair,Ambulatory", "2,1,Ambulatory,Wheelchair,Wheelchair"],
            [(1, 1, ()), (1, 1, ()), (1, 3, ())],
        ),
        ("Total Pax,PCA,Guests,Guest Aid", ['4,1,2,"Scooter, Ambulatory"', "1,0,0,Ambulatory"], [(3, 1, ()), SEAT]),
        ("Guests,Guest 1 Space,Guest 2 Space", ["2,WC,AM", "2,WC,Scooter"], [(2, 1, ()), (1, 2, ())]),
        ("Escorts,Escort Wheelchair,Wheelchair", ["2,Y,Y", "0,Y,N", "1,N,N"], [(1, 2, ()), (1, 1, ()), (2, 0, ())]),
    ],
)
def test_init_gives_each_person_their_own_aid_or_the_import_stops(tmp_path, header, rows, expected):
    text = export(f"Time,{header}", *(f"8:00,{row}" for row in rows))
    if expected is None:
        assert f"'{header}'" in refusal(as_proposed, tmp_path, text)
    else:
        assert loads(as_proposed(tmp_path, text)[0]) == expected


@pytest.mark.parametrize(
    ("header", "cell", "wheelchairs"),
    [
        ("Stretcher Count", "1", "1"),
        ("XL Wheelchair Count", "1", "1"),
        ("Guest mobility", "Wheelchair", "1"),
        ("UsesWheelchair", "Y", "0"),
        ("Mobility", "SECRET", "0"),
        ("Lift required", "yes", "0"),
        ("Misc 3", "Power chair", "0"),
        ("Misc 3", "Gurney", "1"),
        ("Notes", "SECRET; now needs her wheelchair, 2 steps at the door", "0"),
    ],
)
def test_an_unmapped_aid_stops_the_import_until_it_is_ignored(tmp_path, header, cell, wheelchairs):
    rows = records(**{header: ["", cell, "0"]}, wheelchairs=["0", wheelchairs, "0"])
    for read in read_trips, read_days:
        with pytest.raises(UnmappedMobilityError, match=r"\(row 2\)") as caught:
            read(rows, skip_bad_rows=True)
        assert caught.value.headers == [header]
        assert "SECRET" not in str(caught.value)
    said = []
    service = service_with(tmp_path, f'[bookings]\nignored = ["{header}"]')
    assert (len(read_trips(rows, service, progress=said.append)), said) == (3, [])


@pytest.mark.parametrize(
    ("header", "cells", "warned"),
    [
        ("AM/WC", ["AM", "WC", "AM"], True),
        ("Mobility Aid", ["Cane", "", "Walker"], True),
        ("Notes", ["No wheelchair today", "Her wheelchair folds", ""], False),
        ("Stretcher Count", ["0", "", "0"], False),
        ("State", ["SC", "SC", "SC"], False),
    ],
)
def test_a_column_that_adds_no_place_is_at_most_warned_of(header, cells, warned):
    said = []
    assert len(read_trips(records(**{header: cells}, wheelchairs="010"), progress=said.append)) == 3
    assert [f"'{header}'" in line for line in said] == [True] * warned


def test_a_companions_wheelchair_does_not_pass_for_the_riders(tmp_path):
    rows, service = records(Guest=["", "WC", ""], Aid=["", "WC", ""]), '[columns]\ncompanion_mobility = "Guest"'
    assert "'Aid' is not mapped" in refusal(read_trips, rows, service_with(tmp_path, service))


def test_a_cancelled_rows_aid_stops_nothing(tmp_path):
    rows = records(Stretcher="nny", cancelled="nny")
    assert read_trips(rows, service_with(tmp_path, '[columns]\ncancelled = "cancelled"')).items == TRIPS[:2]


def test_a_companions_unknown_aid_is_a_fault(tmp_path):
    service = service_with(tmp_path, '[columns]\ncompanion_mobility = "Guest"')
    assert "column 'Guest': 'Segway' has a word" in refusal(read_trips, records(Guest=["", "Segway", ""]), service)


def test_a_proposal_names_what_will_stop_the_import(tmp_path):
    text = export("Time,Equipment", "8:00,Q7")
    proposal = propose(saved(tmp_path, text))
    assert proposal.unmapped_mobility == {"Equipment": "mobility"}
    assert '# NEEDED: "Equipment"' in service_draft(proposal)
    assert loads(as_proposed(tmp_path, text, ignored=["Equipment"])[0]) == [SEAT]
