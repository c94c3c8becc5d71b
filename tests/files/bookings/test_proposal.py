"""`init` on layouts in the manner of several booking systems. The bookings are made up."""

import pytest

from jrtjax.api.inputs import read_service, read_trips
from jrtjax.cli.main import main
from jrtjax.files.bookings.proposal import propose
from jrtjax.files.bookings.rows import Upload
from jrtjax.files.service.draft import service_draft
from jrtjax.problem.clock import HOUR, MINUTE
from tests.files.input_files import refusal, saved

PLACES = "PU Lat,PU Lon,DO Lat,DO Lon"
THERE = "35.1,-85.2,35.05,-85.3"


def export(header, *rows):
    lines = [
        f"Trip No,{PLACES},{header}",
        *(f"{name},{THERE},{row}" for name, row in zip("abcdef", rows, strict=False)),
    ]
    return "\n".join(lines)


def as_proposed(tmp_path, text, **options):
    path = saved(tmp_path, text)
    service = read_service(saved(tmp_path, service_draft(propose(path, **options)), "service.toml"))
    return read_trips(path, service), service


@pytest.mark.parametrize(
    ("header", "rows", "loads"),
    [
        ("Space Type", ["AM1", '"AM2,WH1"', "SC1"], [(1, 0), (2, 1), (0, 1)]),
        ("LOS", ["A", "W"], [(1, 0), (0, 1)]),
        ("Special Needs", ["Uses a walker", "Wheelchair - can transfer", "2 wheelchairs"], [(1, 0), (0, 1), (0, 2)]),
        ("# of Guests", ["1"], [(2, 0)]),
        ("Req", ["Walker", "Power chair", ""], [(1, 0), (0, 1), (1, 0)]),
        ("Mobility Aid,Seat Type", ["cane,AM", ",WC"], [(1, 0), (0, 1)]),
        ("Total Pax,Escorts,PCA,WC", ["3,1,Y,N", "2,0,Y,Manual"], [(3, 0), (1, 1)]),
        ("Passengers,Escorts,PCA", ["1,1,Y", "1,0,N"], [(3, 0), (1, 0)]),
        ("Passengers", ["0", "1"], [(1, 0), (2, 0)]),
        ("Passengers,Wheelchairs", ["0,1", "2,0", "1,1"], [(0, 1), (2, 0), (1, 1)]),
        ("Attendant Flag,Additional Riders", ["Y,1", "N,2"], [(2, 0), (3, 0)]),
    ],
)
def test_the_party(tmp_path, header, rows, loads):
    trips, _ = as_proposed(tmp_path, export(f"Time,{header}", *(f"8:00,{row}" for row in rows)))
    assert [(trip.seats_taken, trip.wheelchairs) for trip in trips] == loads


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("Booking Status", ["Not cancelled", "CANCELED - late", "", "No-Show"]),
        ("Result", ["Completed", "Cancelled", "Scheduled", "Denied"]),
        ("Cancelled?", ["N", "Y", "", "Y"]),
        ("Cancel Date", ["", "3/1/2026", "", "3/2/2026"]),
    ],
)
def test_the_rows_to_leave_out(tmp_path, header, rows):
    trips, _ = as_proposed(tmp_path, export(f"Time,{header}", *(f"8:00,{row}" for row in rows)))
    assert (len(trips), trips.left_out) == (2, ("b", "d"))


@pytest.mark.parametrize(
    "text",
    [
        f"Conf #,Leg,{PLACES},Pickup,Appt\n1,A,{THERE},,9:00\n1,B,{THERE},14:00,",
        export("Time,Anchor", "0900,A", "1400,P"),
        export("Pickup Time,Appt Time", "-1,32400", "50400,-1"),
        export("Pickup Time,Appt Time", ",9:00", "14:00,00:00"),
        export("Appt Time,Return Time,Trip Type", "9:00,14:00,Round trip"),
        "Job No,Event Type,Lat,Lng,Time\n"
        "0,9,35,-85,6:00\na,1,35.1,-85.2,\na,2,35.05,-85.3,9:00\nb,1,35.05,-85.3,14:00\nb,2,35.1,-85.2,",
    ],
)
def test_an_appointment_at_nine_and_a_pickup_at_two(tmp_path, text):
    (out, back), _ = as_proposed(tmp_path, text)
    assert (out.dropoff_window.latest, back.pickup_window.latest) == (9 * HOUR, 14 * HOUR + 15 * MINUTE)


def test_the_proposed_limits_leave_room_for_every_booking(tmp_path):
    _, service = as_proposed(tmp_path, export("Pickup Time,Appt Time", "8:00,9:00"))
    assert (service.rules.max_ride, service.rules.max_idle, len(service.travel.periods)) == (
        90 * MINUTE,
        15 * MINUTE,
        2,
    )
    # From 8:15 to 10:00, of which the drive takes 21 minutes.
    _, service = as_proposed(tmp_path, export("Pickup Time,Appt Time", "8:00,10:30"))
    assert (service.rules.max_ride, service.rules.max_idle) == (105 * MINUTE, 85 * MINUTE)


def test_a_person_corrects_the_guesses(tmp_path):
    text = export("When,Flag,WC", "8:00,live,Y", "9:00,void,Y").replace("void", "Gone")
    assert propose(Upload("day", text.encode())).missing == ["pickup_time"]
    columns = {"pickup_time": "When", "status": "Flag", "wheelchairs": ""}
    proposal = propose(Upload("day", text.encode()), columns=columns)
    assert (proposal.statuses, proposal.unknown_statuses) == ({"Gone": 1, "live": 1}, ["Gone"])
    assert [trip.wheelchairs for trip in as_proposed(tmp_path, text, columns=columns)[0]] == [0, 0]
    assert "no column is headed 'Then'" in refusal(propose, tmp_path / "day.csv", columns={"pickup_time": "Then"})


def test_init_says_what_it_understood_and_what_it_left(tmp_path, capsys):
    rows = [
        "8:00,r1,ok,WC,N,SECRET,7:58",
        "9:00,r1,ok,WC,Y,SECRET,",
        "9:00,r2,void,AM,N,SECRET,",
        "9:00,r3,Q,SECRET,N,,",
    ]
    path = saved(tmp_path, export("Time,Client ID,Status,Mobility,Will Call,Lift Notes,Actual Time", *rows))
    assert main(["init", str(path), "--out", str(tmp_path)]) == 0
    said = capsys.readouterr().out
    assert "3 trips of 2 riders; 2 with a wheelchair, 0 with companions, 1 will-call; 1 row left out." in said
    assert "looks like mobility: 'Lift Notes'.\n" in said
    assert "looks like a time: 'Actual Time'.\n" in said
    assert "[codes.status]: 'Q'." in said
    assert "1 trip cannot be read yet, under 'Mobility'" in said
    assert "SECRET" not in said + (tmp_path / "service.toml").read_text()


def test_addresses_are_proposed_with_the_map_beside_them(tmp_path):
    saved(tmp_path, b"", "town.osm.pbf")
    path = saved(tmp_path, "Trip,From Street,From House No,From Zip,To Address,Time\na,Elm St,1,37402,9 Mill Rd,8:00")
    main(["init", str(path), "--out", str(tmp_path)])
    draft = (tmp_path / "service.toml").read_text().replace("# lat =\n# lon =", "lat = 35\nlon = -85")
    service = read_service(saved(tmp_path, draft, "service.toml"))
    assert service.travel.map == str(tmp_path / "town.osm.pbf")
    assert service.bookings.columns["pickup_address"] == ("From House No", "From Street")
