"""Drives worked out by hand."""

import pytest

from jrtjax.api.maps import open_map
from tests.travel.maps.town import Town, at, drive, grid

WEST, EAST = at("a1", east=0.25), at("b1", east=0.5)


def test_a_drive_starts_and_ends_part_way_along_a_road(tmp_path):
    service = Town("a1 b1 c1").service(tmp_path)
    assert drive(service, WEST, EAST) == drive(service, EAST, WEST) == (125, 1.25, "b1")
    assert drive(service, at("a1", 0.25, north=0.1), at("a1", 0.75, north=-0.1))[:2] == (50, 0.5)
    assert drive(service, WEST, WEST)[:2] == (0, 0)


@pytest.mark.parametrize(
    ("tags", "seconds"),
    [
        ({"highway": "residential"}, 144),
        ({"highway": "trunk"}, 43),
        ({"highway": "primary", "maxspeed": "25 mph"}, 112),
        ({"highway": "primary", "maxspeed": "DE:urban"}, 90),
        ({"highway": "primary", "maxspeed": "signals"}, 56),
        ({"highway": "primary", "maxspeed:forward": "90", "maxspeed": "30"}, 50),
        ({"highway": "primary", "surface": "gravel"}, 90),
        ({"highway": "track", "motor_vehicle": "yes"}, 360),
    ],
)
def test_speeds(tmp_path, tags, seconds):
    assert drive(Town().way("a1 b1", **tags).service(tmp_path), at("a1"), at("b1"))[0] == seconds


@pytest.mark.parametrize("duration", ["0:20", "20", "PT20M", "PT0H19M60S"])
def test_a_ferry_takes_its_own_time(tmp_path, duration):
    town = Town("a1 b1", "c1 d1").way("b1 c1", route="ferry", motorcar="yes", duration=duration)
    assert drive(town.service(tmp_path), at("a1"), at("d1")) == (1400, 3, "a1 b1 c1 d1")


def test_signals_and_turns_take_time(tmp_path):
    service = Town("a1 b1 c1", "b1 b2").node("b1", highway="traffic_signals").service(tmp_path)
    straight, left, right = (drive(service, at(a), at(b))[0] for a, b in (("a1", "c1"), ("a1", "b2"), ("c1", "b2")))
    assert (straight, left, right) == (202, 210, 205)


@pytest.mark.parametrize("tags", [{"oneway": "yes"}, {"junction": "roundabout"}, {"vehicle__backward": "no"}])
def test_a_one_way_street(tmp_path, tags):
    service, further = grid(2, 2).road("a1 b1", **tags).service(tmp_path), at("a1", east=0.75)
    assert drive(service, WEST, further) == (50, 0.5, "")
    assert drive(service, further, WEST) == (350, 3.5, "b1 b2 a2 a1")
    assert drive(service, at("a1", east=0.252), WEST)[0] == 0, "two metres back is the same door"


def test_a_stop_at_a_junction_may_leave_by_any_road(tmp_path):
    service = grid(2, 2).road("a1 b1", oneway="yes").road("a1 a2", oneway="yes").service(tmp_path)
    with pytest.raises(ValueError, match="unreachable"):
        drive(service, at("b1"), at("a2"))
    service = grid(2, 2).road("a1 b1", oneway="yes").service(tmp_path)
    assert [drive(service, at("a1"), at(corner))[0] for corner in ("a2", "b1")] == [100, 100]


@pytest.mark.parametrize(
    "tags",
    [
        {"oneway": "-1"},
        {"access": "no"},
        {"motor_vehicle": "no", "access": "yes"},
        {"highway": "footway"},
        {"highway": "construction"},
        {"construction": "secondary"},
        {"maxheight": "1.8"},
        {"maxheight": "6'0\""},
        {"maxheight": "6 ft 2 in"},
        {"maxheight:physical": "1,9 m"},
        {"maxweight": "2"},
        {"maxweight": "4,000 lbs"},
        {"highway": "footway", "access": "yes"},
        {"access": "no; private"},
        {"access": "private"},
        {"motor_vehicle": "destination"},
    ],
)
def test_a_road_that_is_not_for_through_traffic(tmp_path, tags):
    service = grid(4, 2).road("b1 c1", **tags).service(tmp_path)
    assert drive(service, WEST, at("c1", east=0.5))[1:] == (4.25, "b1 b2 c2 c1")


@pytest.mark.parametrize(
    "tags",
    [{"maxheight": "6'8\""}, {"maxheight": "default"}, {"maxweight": "3 st"}, {"highway": "track", "access": "yes"}],
)
def test_a_road_that_a_van_may_use(tmp_path, tags):
    service = grid(4, 2).road("b1 c1", **tags).service(tmp_path)
    assert drive(service, WEST, at("c1", east=0.5))[2] == "b1 c1"


@pytest.mark.parametrize("tags", [{"tunnel": "yes"}, {"highway": "motorway"}, {"highway": "motorway_link"}])
def test_a_stop_is_not_put_in_a_tunnel_or_on_a_motorway(tmp_path, tags):
    town = Town("a1 b1").node("far", at("b1", north=0.1)).node("near", at("a1", north=0.1))
    service = town.road("a1 near far b1", **tags).service(tmp_path)
    assert drive(service, at("a1"), at("a1", 0.5, 0.1))[:2] == (50, 0.5)


def test_a_private_road_leads_to_the_places_on_it(tmp_path):
    service = Town("a1 b1").road("b1 c1", access="private").service(tmp_path)
    assert drive(service, WEST, EAST) == drive(service, EAST, WEST) == (125, 1.25, "b1")


@pytest.mark.parametrize(
    ("tags", "km", "least"),
    [
        ({"barrier": "height_restrictor", "maxheight": "1.9"}, 4, 400),
        ({"maxheight": "6'"}, 4, 400),
        ({"barrier": "height_restrictor", "maxheight": "3"}, 2, 200),
        ({"barrier": "bollard"}, 4, 400),
        ({"barrier": "gate"}, 2, 260),
        ({"barrier": "gate", "access": "yes"}, 2, 200),
    ],
)
def test_barriers(tmp_path, tags, km, least):
    service = Town("a1 b1 c1", "a1 a2 c2 c1").node("b1", **tags).service(tmp_path)
    assert drive(service, at("a1"), at("c1"))[:2] == (least, km)


@pytest.mark.parametrize(
    ("rule", "target", "tags", "corners"),
    [
        ("no_left_turn", "b1 b2", {}, "b1 c1 c2 b2"),
        ("only_straight_on", "b1 c1", {}, "b1 c1 c2 b2"),
        ("only_left_turn", "b1 b2", {}, "b1"),
        ("no_straight_on", "b1 c1", {}, "b1"),
        ("no_left_turn", "b1 b2", {"except": "bicycle;motorcar"}, "b1"),
    ],
)
def test_a_turn_restriction(tmp_path, rule, target, tags, corners):
    town = grid(3, 2).road("a1 b1", oneway="yes").restriction(rule, "a1 b1", "b1", target, **tags)
    assert drive(town.service(tmp_path), WEST, at("b1", north=0.5))[2] == corners


def test_a_restriction_through_a_way_binds_only_those_who_come_from_its_start(tmp_path):
    town = grid(4, 2).road("a1 b1", oneway="yes").road("b1 b2", oneway="-1")
    service = town.restriction("no_left_turn", "a1 b1", "b1 c1", "c1 c2").service(tmp_path)
    target = at("c1", north=0.25)
    assert drive(service, WEST, target)[1:] == (5.5, "b1 c1 d1 d2 c2")
    assert drive(service, at("b1", north=0.25), target)[1:] == (1.5, "b1 c1")
    assert drive(service, WEST, EAST)[1:] == (1.25, "b1"), "a stop on the way between is still reached"


def test_an_only_restriction_through_a_way_binds_at_every_junction(tmp_path):
    town = grid(4, 2).road("a1 b1", oneway="yes").restriction("only_left_turn", "a1 b1", "b1 c1", "c1 c2")
    service = town.service(tmp_path)
    assert drive(service, WEST, at("b1", north=0.5))[2] == "b1 c1 c2 b2"
    assert drive(service, WEST, at("c1", east=0.5))[2] == "b1 c1 c2 d2 d1"
    assert drive(service, at("b1", north=0.25), at("c1", east=0.5))[2] == "b1 c1"


def test_a_van_turns_round_only_at_a_dead_end(tmp_path):
    town = Town("b1 c1", "c1 d1", "b1 b2", "b2 a2 a1").road("a1 b1", oneway="yes")
    service = town.restriction("no_left_turn", "a1 b1", "b1", "b1 b2").service(tmp_path)
    assert drive(service, WEST, at("b1", north=0.5)) == (555, 5.25, "b1 c1 d1 c1 b1")


def test_streets_are_those_in_the_box_and_the_main_ones_first(tmp_path):
    town = Town("a1 a2 a3", "e5 f5").road("a2 b2 c2", highway="primary").road("b2 b3")
    roads, box = open_map(town.service(tmp_path).travel).roads, (at("a1", -0.1, -0.1), at("d4"))
    assert [(street.rank, len(street.line)) for street in roads.streets(*box, 100)] == [(1, 3), (2, 3), (2, 2)]
    (main,) = roads.streets(*box, 5)
    assert main.line.tolist() == [[at(name).lon, at(name).lat] for name in ("a2", "b2", "c2")]
    assert roads.streets(at("a5"), at("b6"), 100) == []
