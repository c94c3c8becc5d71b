"""Reading an OpenStreetMap file for its roads, turn restrictions, addresses and named places."""

import re
from array import array
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from math import prod
from statistics import fmean
from typing import Any, NamedTuple
from xml.parsers import expat

import osmium

from jrtjax.problem.errors import InputError, require
from jrtjax.problem.geography.addresses import Listing
from jrtjax.travel.maps.profile import NODE_KEYS, Road, Tags, node_delays, road_of, turn_rule, values_of

# A name with one of these is somewhere that a rider may go.
_PLACE_KEYS = (
    *("amenity", "healthcare", "social_facility", "shop", "office", "tourism", "leisure", "building", "landuse"),
    *("craft", "club", "historic", "aeroway"),
)
_KEYS = (*NODE_KEYS, "route", "addr:housenumber", "name", "type")
_NAME_KEYS = ("name", "alt_name", "short_name", "official_name", "name:en")
_OBJECTS_A_REPORT = 200_000
# Latitude and longitude.
Point = tuple[float, float]


class Restriction(NamedTuple):
    """From any of the ways `origins`, through a node or through ways, to any of `targets`. All are the map's ids."""

    only: bool
    origins: list[int]
    via_node: int | None
    via_ways: list[int]
    targets: list[int]


@dataclass
class Extract:
    """Road i is way `ways[i]`, and has the next `sizes[i]` of `nodes`. `degrees` holds their longitude and latitude."""

    roads: list[Road] = field(default_factory=list)
    ways: list[int] = field(default_factory=list)
    sizes: list[int] = field(default_factory=list)
    nodes: "array[int]" = field(default_factory=lambda: array("q"))
    degrees: "array[float]" = field(default_factory=lambda: array("d"))
    delays: dict[int, tuple[float, float]] = field(default_factory=dict)
    restrictions: list[Restriction] = field(default_factory=list)
    listings: list[Listing] = field(default_factory=list)


def read_extract(content: bytes, name: str, say: Callable[[str], None]) -> Extract:
    is_xml = b"<osm" in content[:1000]
    require(
        is_xml or b"OSMHeader" in content[:32], f"{name} is not an OpenStreetMap map; it should be an .osm.pbf file"
    )
    # Overpass reports a query that ran out of time or memory at the end of an answer that is otherwise well formed.
    require(not is_xml or b"<remark> runtime error" not in content[-2000:], f"{name} is cut short; download it again")
    try:
        file = osmium.io.FileBuffer(content, "osm" if is_xml else "pbf")
        reader = _Reader(file, _deleted_in_editor(content) if is_xml else set())
        reader.read(say)
    except (RuntimeError, ValueError, expat.ExpatError, osmium.InvalidLocationError) as error:
        raise InputError(f"{name} is damaged or cut short; download it again ({error})") from error
    require(reader.extract.roads, f"{name} has no roads that a van may use; if it was cut short, download it again")
    return reader.extract


def _deleted_in_editor(xml: bytes) -> set[tuple[str, int]]:
    """The kind and id of each object that JOSM keeps in its file with action="delete", which osmium does not read."""
    deleted = set()

    def start(element: str, attributes: dict[str, str]) -> None:
        if attributes.get("action") == "delete":
            deleted.add((element[0], int(attributes.get("id", 0))))

    if re.search(rb"action\s*=\s*.delete", xml):
        parser = expat.ParserCreate()
        parser.StartElementHandler = start
        parser.Parse(xml, True)
    return deleted


class _Locations:
    """The coordinates of all of a file's nodes, wherever they stand in it and whatever the sign of their ids."""

    def __init__(self, file: Any) -> None:
        self._file = file
        self._index: Any = osmium.index.create_map("flex_mem")
        handler = osmium.NodeLocationsForWays(self._index)
        handler.ignore_errors()
        # The handler sorts the index when it meets a way after the nodes.
        for kind in osmium.osm.NODE, osmium.osm.WAY:
            with osmium.io.Reader(file, kind) as reader:
                osmium.apply(reader, handler)

    def of(self, node: Any) -> Point | None:
        """The point of a way's node, or None if it lies beyond the edge of the extract."""
        try:
            spot = self._unsaved[node.ref] if node.ref < 0 else self._index.get(node.ref)
        except KeyError:
            # Overpass can write the coordinates into the way itself.
            spot = node.location
        return (spot.lat, spot.lon) if spot.valid() else None

    @cached_property
    def _unsaved(self) -> dict[int, Any]:
        """The nodes that were drawn in an editor. They have negative ids, which the index cannot hold."""
        nodes: Any = osmium.FileProcessor(self._file, osmium.osm.NODE)
        return {node.id: osmium.osm.Location(node.lon, node.lat) for node in nodes if node.id < 0 and node.visible}


class _Reader:
    def __init__(self, file: Any, deleted: set[tuple[str, int]]) -> None:
        self.extract, self._file, self._deleted = Extract(), file, deleted
        self._locations = _Locations(file)
        self._streets: set[str] = set()
        self._cut_roads = 0
        # The tags and the outer ways of each listed area that is a relation.
        self._areas: list[tuple[Tags, list[int]]] = []

    def read(self, say: Callable[[str], None]) -> None:
        wanted: Any = osmium.FileProcessor(self._file).with_filter(osmium.filter.KeyFilter(*_KEYS))
        handlers = {"n": self._node, "w": self._way, "r": self._relation}
        for count, item in enumerate(wanted, 1):
            if item.visible and (item.type_str(), item.id) not in self._deleted:
                handlers[item.type_str()](item, dict(item.tags))
            if count % _OBJECTS_A_REPORT == 0:
                say(f"read {len(self.extract.roads):,} roads and {len(self.extract.listings):,} addresses and places")
        if self._cut_roads:
            say(f"{self._cut_roads:,} roads are cut where the file lacks their nodes, as it does beyond its edge")
        if self._areas:
            self._list_areas()

    def _node(self, node: Any, tags: Tags) -> None:
        if any(delays := node_delays(tags)):
            self.extract.delays[node.id] = delays
        if _is_listed(tags) and node.location.valid():
            self._list(tags, [(node.lat, node.lon)])

    def _way(self, way: Any, tags: Tags) -> None:
        if _is_listed(tags):
            self._list(tags, self._outline(way))
        if road := road_of(tags):
            runs: list[list[tuple[int, float, float]]] = [[]]
            for node in way.nodes:
                if (point := self._locations.of(node)) is None:
                    runs.append([])
                elif not runs[-1] or runs[-1][-1][0] != node.ref:
                    runs[-1].append((node.ref, point[1], point[0]))
            self._cut_roads += len(runs) > 1
            for run in runs:
                self._add_road(way.id, road, tags, run)

    def _outline(self, way: Any) -> list[Point]:
        return [point for node in way.nodes if (point := self._locations.of(node))]

    def _list_areas(self) -> None:
        wanted = {way for _, outer in self._areas for way in outer}
        ways: Any = osmium.FileProcessor(self._file, osmium.osm.WAY)
        if min(wanted) > 0:
            ways = ways.with_filter(osmium.filter.IdFilter(wanted))
        outlines = {way.id: self._outline(way) for way in ways if way.id in wanted}
        for tags, outer in self._areas:
            self._list(tags, _largest_ring([outlines[way] for way in outer if outlines.get(way)]))

    def _add_road(self, way: int, road: Road, tags: Tags, run: list[tuple[int, float, float]]) -> None:
        if len(run) < 2:
            return
        extract = self.extract
        extract.roads.append(road)
        extract.ways.append(way)
        extract.sizes.append(len(run))
        for node, lon, lat in run:
            extract.nodes.append(node)
            extract.degrees.extend((lon, lat))
        if (street := tags.get("name")) and street not in self._streets:
            self._streets.add(street)
            _, lon, lat = run[len(run) // 2]
            extract.listings.append(Listing(lat, lon, street=street))

    def _relation(self, relation: Any, tags: Tags) -> None:
        def members(kind: str, role: str) -> list[int]:
            return [member.ref for member in relation.members if member.type == kind and member.role == role]

        if rule := turn_rule(tags):
            via = next(iter(members("n", "via")), None), members("w", "via")
            self.extract.restrictions.append(
                Restriction(rule == "only", members("w", "from"), *via, members("w", "to"))
            )
        elif _is_listed(tags) and (outer := members("w", "outer") or members("w", "")):
            self._areas.append((tags, outer))

    def _list(self, tags: Tags, outline: list[Point]) -> None:
        if not (spots := dict.fromkeys(outline)):
            return
        lat, lon = (round(fmean(axis), 7) for axis in zip(*spots, strict=True))
        street = tags.get("addr:street") or tags.get("addr:place", "")
        number = tags.get("addr:housenumber", "") if street else ""
        town = tags.get("addr:city", ""), tags.get("addr:postcode", "")
        for name in dict.fromkeys(name for key in _NAME_KEYS for name in values_of(tags.get(key, ""))) or [""]:
            self.extract.listings.append(Listing(lat, lon, number, street, name, *town))


def _is_listed(tags: Tags) -> bool:
    if "addr:housenumber" in tags and ("addr:street" in tags or "addr:place" in tags):
        return True
    station = "station" in (tags.get("railway"), tags.get("public_transport"))
    return "name" in tags and (station or any(key in tags for key in _PLACE_KEYS))


def _largest_ring(outlines: list[list[Point]]) -> list[Point]:
    """The points of a multipolygon's main part, judged by bounding box. One ring may be made of several ways."""
    rings: list[set[Point]] = []
    for outline in outlines:
        joined = [ring for ring in rings if outline[0] in ring or outline[-1] in ring]
        rings = [*(ring for ring in rings if ring not in joined), set(outline).union(*joined)]
    return sorted(
        max(rings, key=lambda ring: prod(max(axis) - min(axis) for axis in zip(*ring, strict=True)), default=())
    )
