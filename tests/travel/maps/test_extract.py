"""Maps as editors and query services write them."""

import pytest

from jrtjax.travel.maps.extract import read_extract
from tests.files.input_files import refusal
from tests.travel.maps.town import Town, at

NODES = "".join(f"<node id='{n}' lat='35.{abs(n)}' lon='-85'/>" for n in (2, 1, -3))
ROAD = "<tag k='highway' v='residential'/>"


def way(number, *nodes, attributes=""):
    return f"<way id='{number}' {attributes}>{''.join(f'<nd ref={str(node)!r}/>' for node in nodes)}{ROAD}</way>"


def read(body, said=None):
    return read_extract(
        f"<osm version='0.6'>{body}</osm>".encode(), "town.osm", [].append if said is None else said.append
    )


@pytest.mark.parametrize(
    "body",
    [
        NODES + way(-1, 1, 2, -3),
        NODES + way(1, 1, 2, -3) + way(2, 1, -3, attributes="action='delete' visible='true'"),
        NODES + way(1, 1, 2, -3) + way(2, 1, -3, attributes="visible='false'"),
        way(1, 1, 2, -3) + NODES,
        "<way id='1'>" + "".join(f"<nd ref='{n}' lat='35.{n}' lon='-85'/>" for n in (1, 2, 3)) + f"{ROAD}</way>",
    ],
    ids=["new in JOSM", "deleted in JOSM", "deleted", "ways first", "coordinates in the way"],
)
def test_the_road_is_whole(body):
    said = []
    assert (list(read(body, said).degrees[1::2]), said) == ([35.1, 35.2, 35.3], [])


def test_missing_parts_are_reported():
    said = []
    assert (read(NODES + way(1, 1, 2, 9), said).sizes, len(said)) == ([2], 1)
    assert "cut short" in refusal(read, f"{NODES}{way(1, 1, 2)}<remark> runtime error: Query timed out </remark>")


def test_a_campus_is_at_its_main_part_under_each_of_its_names(tmp_path):
    town = Town("a1 b1").node("x", at("f6", 0.1)).node("y", at("f6", 0, 0.1))
    parts = "f6 x y f6", "a2 c2 c4", "c4 a4 a2"
    for part in parts:
        town.way(part)
    town.relation([(part, "outer") for part in parts], amenity="hospital", name="Mercy", alt_name="MMC; The General")
    listings = read_extract(town.write(tmp_path / "town.osm.pbf").read_bytes(), "town", [].append).listings
    assert [listing.name for listing in listings] == ["Mercy", "MMC", "The General"]
    assert listings[0][:2] == pytest.approx((at("b3").lat, at("b3").lon), abs=1e-6)
