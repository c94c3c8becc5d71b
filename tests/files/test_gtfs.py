"""GTFS-Flex feeds, on a small invented one: a dial-a-ride in a square zone, and a bus line that deviates."""

import datetime
import io
import json
import zipfile

import pytest
import shapely

from jrtjax.files.gtfs.flex import FlexFeed, SpecialDate
from jrtjax.problem.clock import HOUR
from jrtjax.problem.errors import InputError

TODAY = datetime.date(2026, 3, 1)
STOP_TIMES = "trip_id,stop_id,location_id,arrival_time,start_pickup_drop_off_window,end_pickup_drop_off_window\n"
BUS = "bus,s1,,07:00:00,,\nbus,,corridor,,07:00:00,07:10:00\n"


def square(name, lon, lat, side):
    ring = [[lon, lat], [lon + side, lat], [lon + side, lat + side], [lon, lat + side], [lon, lat]]
    return {"type": "Feature", "id": name, "geometry": {"type": "Polygon", "coordinates": [ring]}}


FILES = {
    "agency.txt": "agency_name,agency_timezone\nTown,America/New_York\n",
    "routes.txt": "route_id,route_long_name\nD,Dial-a-ride\nB,Bus\n",
    "trips.txt": "route_id,service_id,trip_id\nD,week,am\nD,week,pm\nD,sat,late\nB,week,bus\n",
    "stop_times.txt": STOP_TIMES
    + "am,,town,,6:00:00,11:00:00\nam,,town,,06:00:00,12:00:00\npm,,town,,13:00:00,19:00:00\n"
    + f"late,,town,,09:00:00,25:00:00\n{BUS}",
    "calendar.txt": "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"
    "week,1,1,1,1,1,0,0,20260101,20271231\nsat,0,0,0,0,0,1,0,20260101,20271231\n",
    "calendar_dates.txt": "service_id,date,exception_type,holiday_name\n"
    "week,20260525,2,Memorial Day\nweek,20260703,2,\nsat,20260703,1,\nsat,20260809,1,\n",
    "locations.geojson": json.dumps({"features": [square("town", -85.1, 34.9, 0.2), square("corridor", -84, 35, 0.1)]}),
}


def feed_of(folder="", encoding="utf-8", **changed):
    """`stop_times=...` replaces stop_times.txt, and None leaves a file out."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in FILES.items():
            if (text := changed.get(name.partition(".")[0], text)) is not None:
                archive.writestr(folder + name, text.encode(encoding))
    return content.getvalue()


def service_of(content, routes=None):
    feed = FlexFeed(content)
    return feed.service(routes or feed.dial_a_ride(), TODAY)


def hours(*spans):
    return tuple((round(start * HOUR), round(end * HOUR)) for start, end in spans)


@pytest.mark.parametrize(
    "variant",
    [
        {},
        {"folder": "feed/", "encoding": "utf-8-sig"},
        {"trips": FILES["trips.txt"].replace("\n", "\r\n\r\n").replace(",", ", ")},
        # A draft of the standard.
        {"stop_times": FILES["stop_times.txt"].replace("drop_off", "dropoff").replace(",,town,", ",town,,")},
    ],
)
def test_the_dial_a_ride_is_chosen_with_its_zone_hours_and_holidays(variant):
    service, saturday = service_of(feed_of(**variant)), hours((9, 25))
    assert service.week == (*[hours((6, 12), (13, 19))] * 5, saturday, None)
    assert service.special_dates == (
        SpecialDate(datetime.date(2026, 5, 25), "Memorial Day", True, None),
        SpecialDate(datetime.date(2026, 7, 3), "", True, saturday),
        SpecialDate(datetime.date(2026, 8, 9), "", False, saturday),
    )
    assert shapely.geometry.shape(service.area).bounds == pytest.approx((-85.1, 34.9, -84.9, 35.1))
    assert service.notes == ()


def test_chosen_routes_are_joined_and_that_is_noted():
    service = service_of(feed_of(), ["B", "D"])
    assert shapely.geometry.shape(service.area).area == pytest.approx(0.2**2 + 0.1**2)
    assert "joined" in service.notes[0]


def test_a_route_without_stop_times_gets_the_largest_unused_zone_and_no_hours():
    # The route with two trips a day is a bus line whose stop times are missing too.
    trips = "route_id,service_id,trip_id\nD,week,all\nD,sat,late\nB,week,out\nB,week,back\n"
    feed = FlexFeed(feed_of(stop_times=STOP_TIMES, trips=trips))
    assert [route.route_id for route in feed.routes] == ["D"]
    service = feed.service(["D"], TODAY)
    assert service.week == (*[()] * 6, None)
    assert "no hours" in service.notes[0]
    assert shapely.geometry.shape(service.area).area == pytest.approx(0.2**2)


def test_a_feed_of_single_dates_that_has_ended_still_gives_its_week():
    listed = "".join(f"week,202501{day:02},1\n" for day in (6, 7, 13, 14, 20, 27, 28))
    service = service_of(feed_of(calendar=None, calendar_dates=f"service_id,date,exception_type\n{listed}"))
    assert [bool(day) for day in service.week] == [True, True, *[False] * 5]
    assert [(str(one.date), one.hours) for one in service.special_dates] == [("2025-01-21", None)]
    assert "ended on 2025-01-28" in service.notes[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"route_id\n", "zip archive"),
        (feed_of(trips=None), "has no trips.txt"),
        (feed_of(stop_times=STOP_TIMES + "am,,town,,6 am,11:00:00\n"), "stop_times.txt, line 2: start_pickup"),
        (feed_of(stop_times=STOP_TIMES + "am,,moon,,06:00:00,11:00:00\n"), "line 2: location_id is 'moon'"),
        (feed_of(stop_times=STOP_TIMES + "bus,s1,,07:00:00,,\n", locations=None), "no flexible route"),
        (feed_of(calendar=FILES["calendar.txt"].replace("20271231", "12/31/27")), "calendar.txt, line 2: end_date"),
        (feed_of(locations="{"), "line 1: this is not valid JSON"),
        (feed_of(locations=FILES["locations.geojson"].replace("34.9", "134.9")), "'town' has a point"),
        (
            feed_of(locations=FILES["locations.geojson"].replace("[[[", "[[[1], [")),
            "not a GeoJSON",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_faulty_feed_is_refused_with_its_file_and_line(content, message):
    with pytest.raises(InputError, match=message):
        service_of(content)
