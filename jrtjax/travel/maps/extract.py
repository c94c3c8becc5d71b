"""One pass through an OpenStreetMap file, for its roads, turn restrictions, addresses and named places."""

from array import array
from collections.abc import Callable
from dataclasses import dataclass, field
from statistics import fmean
from typing import Any, NamedTuple

import osmium

from jrtjax.problem.errors import InputError, require
from jrtjax.problem.geography.addresses import Listing
from jrtjax.travel.maps.profile import Road, Tags, node_delays, road_of, turn_rule

# A name with one of these is somewhere that a rider may go.
_PLACE_KEYS = (
    *("amenity", "healthcare", "social_facility", "shop", "office", "tourism", "leisure", "building", "landuse"),
    *("craft", "club", "historic", "aeroway"),
)
_KEYS = ("highway", "barrier", "route", "addr:housenumber", "name", "type", "access", "motor_vehicle", "motorcar")
_NAME_KEYS = ("name", "alt_name", "short_name", "official_name", "name:en")
_OBJECTS_A_REPORT = 200_000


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
    reader = _Reader(osmium.io.FileBuffer(content, "osm" if is_xml else "pbf"))
    try:
        reader.read(say)
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        raise InputError(f"{name} is damaged or cut short; download it again ({error})") from error
    require(reader.extract.roads, f"{name} has no roads that a van may use; if it was cut short, download it again")
    return reader.extract


class _Reader:
    def __init__(self, file: Any) -> None:
        self.extract, self._file = Extract(), file
        self._streets: set[str] = set()
        # The tags of each listed area that is a relation, by the way that outlines it.
        self._outlined: dict[int, list[Tags]] = {}

    def read(self, say: Callable[[str], None]) -> None:
        locations: Any = osmium.index.create_map("flex_mem")
        wanted = osmium.FileProcessor(self._file).with_locations(locations).with_filter(osmium.filter.KeyFilter(*_KEYS))
        handlers = {"n": self._node, "w": self._way, "r": self._relation}
        for count, item in enumerate(wanted, 1):
            handlers[item.type_str()](item, dict(item.tags))
            if count % _OBJECTS_A_REPORT == 0:
                say(f"read {len(self.extract.roads):,} roads and {len(self.extract.listings):,} addresses and places")
        if self._outlined:
            ways: Any = osmium.FileProcessor(self._file, osmium.osm.WAY)
            for way in ways.with_filter(osmium.filter.IdFilter(self._outlined)):
                outline = [spot for node in way.nodes if (spot := _looked_up(locations, node.ref))]
                for tags in self._outlined[way.id]:
                    self._list(tags, outline)

    def _node(self, node: Any, tags: Tags) -> None:
        if any(delays := node_delays(tags)):
            self.extract.delays[node.id] = delays
        if _is_listed(tags):
            self._list(tags, [node.location])

    def _way(self, way: Any, tags: Tags) -> None:
        if _is_listed(tags):
            self._list(tags, [node.location for node in way.nodes])
        if road := road_of(tags):
            run: list[tuple[int, float, float]] = []
            for node in way.nodes:
                if not (spot := node.location).valid():
                    # An extract lacks the nodes beyond its edge.
                    self._add_road(way.id, road, tags, run)
                    run = []
                elif not run or run[-1][0] != node.ref:
                    run.append((node.ref, spot.lon, spot.lat))
            self._add_road(way.id, road, tags, run)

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
        elif _is_listed(tags) and (outer := members("w", "outer")):
            self._outlined.setdefault(outer[0], []).append(tags)

    def _list(self, tags: Tags, outline: list[Any]) -> None:
        if not (spots := dict.fromkeys((spot.lat, spot.lon) for spot in outline if spot.valid())):
            return
        lat, lon = (round(fmean(axis), 7) for axis in zip(*spots, strict=True))
        street = tags.get("addr:street") or tags.get("addr:place", "")
        number = tags.get("addr:housenumber", "") if street else ""
        town = tags.get("addr:city", ""), tags.get("addr:postcode", "")
        for name in dict.fromkeys(tags[key] for key in _NAME_KEYS if key in tags) or [""]:
            self.extract.listings.append(Listing(lat, lon, number, street, name, *town))


def _is_listed(tags: Tags) -> bool:
    if "addr:housenumber" in tags and ("addr:street" in tags or "addr:place" in tags):
        return True
    station = "station" in (tags.get("railway"), tags.get("public_transport"))
    return "name" in tags and (station or any(key in tags for key in _PLACE_KEYS))


def _looked_up(locations: Any, node: int) -> Any:
    try:
        return locations.get(node)
    except KeyError:
        return None
