"""Small maps for the tests. A corner is named by its column and row, as "b2" is, and the blocks are 1 km long."""

import math
from itertools import product

import osmium

from jrtjax.api.inputs import read_service, travel_times
from jrtjax.problem.trips import Place, Trip, Window
from tests.files.input_files import SERVICE, saved

_KM = 180 / math.pi / 6371
# At 45 km/h a van is taken to drive 36, so a block takes 100 s.
STREET = {"highway": "residential", "maxspeed": "45"}


def at(corner, east=0.0, north=0.0):
    """The depot is at a1."""
    x, y = ord(corner[0]) - ord("a") + east, int(corner[1:]) - 1 + north
    return Place(round(35 + y * _KM, 7), round(-85.25 + x * _KM / math.cos(math.radians(35)), 7))


class Town:
    def __init__(self, *roads):
        self.nodes, self.ways, self.relations = {}, {}, []
        for road in roads:
            self.road(road)

    def node(self, name, place=None, **tags):
        number = self.nodes[name][0] if name in self.nodes else len(self.nodes) + 1
        self.nodes[name] = number, place or at(name), {key.replace("__", ":"): value for key, value in tags.items()}
        return self

    def road(self, corners, **tags):
        return self.way(corners, **(STREET | tags))

    def way(self, corners, **tags):
        for corner in corners.split():
            if corner not in self.nodes:
                self.node(corner)
        number = self.ways[corners][0] if corners in self.ways else len(self.ways) + 1
        self.ways[corners] = number, {key.replace("__", ":"): value for key, value in tags.items()}
        return self

    def restriction(self, rule, *members, **tags):
        roles = "from", *["via"] * (len(members) - 2), "to"
        return self.relation(zip(members, roles, strict=True), type="restriction", restriction=rule, **tags)

    def relation(self, members, **tags):
        kinds = {name: ("n", own[0]) for name, own in self.nodes.items()}
        kinds |= {name: ("w", own[0]) for name, own in self.ways.items()}
        self.relations.append(([(*kinds[name], role) for name, role in members], tags))
        return self

    def write(self, path, without=()):
        made = osmium.osm.mutable
        with osmium.SimpleWriter(str(path), overwrite=True) as writer:
            for name, (number, place, tags) in self.nodes.items():
                if name not in without:
                    writer.add_node(made.Node(id=number, location=(place.lon, place.lat), tags=tags))
            for corners, (number, tags) in self.ways.items():
                writer.add_way(made.Way(id=number, nodes=[self.nodes[name][0] for name in corners.split()], tags=tags))
            for number, (members, tags) in enumerate(self.relations, 1):
                writer.add_relation(made.Relation(id=number, members=members, tags=tags))
        return path

    def service(self, folder, extra=""):
        self.write(folder / "town.osm.pbf")
        return service_on(folder, "town.osm.pbf", extra)


def grid(columns, rows):
    """Each block is a road of its own, named from the west or the south: "a1 b1", "a1 a2"."""
    names = [[f"{chr(ord('a') + x)}{y + 1}" for y in range(rows)] for x in range(columns)]
    across = [f"{names[x][y]} {names[x + 1][y]}" for x, y in product(range(columns - 1), range(rows))]
    return Town(*across, *(f"{names[x][y]} {names[x][y + 1]}" for x, y in product(range(columns), range(rows - 1))))


def service_on(folder, name, extra=""):
    return read_service(saved(folder, f'{SERVICE}[travel]\nmap = "{name}"\n{extra}', "service.toml"))


def trips_between(*places):
    pairs = zip(places[::2], places[1::2], strict=True)
    return [Trip(f"t{n}", *pair, Window(28800, 36000), Window(28800, 43200)) for n, pair in enumerate(pairs)]


def drive(service, origin, target):
    """Its seconds, its kilometres, and the corners that it passes."""
    travel = travel_times(trips_between(origin, target), service)
    (meters,), (line,) = travel.meters([(origin, target)]), travel.drawing.paths([(origin, target)])
    corners = {(at(name).lon, at(name).lat): name for name in map("".join, product("abcdef", "123456"))}
    passed = [corners[point] for point in map(tuple, line.tolist()) if point in corners]
    once = [name for name, before in zip(passed, ["", *passed], strict=False) if name != before]
    return travel.between(origin, target), round(meters / 1000, 2), " ".join(once)
