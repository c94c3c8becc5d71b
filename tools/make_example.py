"""Write the made-up town and the export that docs/guide.md works on: python tools/make_example.py docs/example"""

import csv
import sys
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from random import Random

import osmium
from osmium.osm.mutable import Node, Way

# Avenues run north and streets east, about 800 m apart. A river east of Maple Avenue has two bridges.
AVENUES = ("Alder", "Birch", "Cedar", "Elm", "Hazel", "Laurel", "Maple", "Oak", "Pine", "Rowan", "Spruce", "Willow")
STREETS = ("Bank", "Canal", "Depot", "Forge", "Grove", "Harbor", "Market", "Mill", "Orchard", "Park", "Quarry", "Union")
RIVER, BRIDGES = AVENUES.index("Maple"), ("Depot", "Park")
SITES = {"Riverside Dialysis": (8, 2), "County Hospital": (3, 7), "Senior Center": (5, 4), "Eastgate Mall": (10, 9)}
# The map lacks this address, as real maps lack many.
UNMAPPED = "950 Quarry Street"
HEADER = "Booking ID,Client ID,Requested Pickup,Pickup Address,Dropoff Address,Mobility,Status,Driver Notes,Funding"

Home = tuple[int, int]


def location(east: float, north: float) -> tuple[float, float]:
    return round(-89 + 0.0094 * east, 6), round(40 + 0.0072 * north, 6)


def write_map(path: Path, homes: list[Home]) -> None:
    corners = {corner: number for number, corner in enumerate(product(range(len(AVENUES)), range(len(STREETS))), 1)}
    doors: dict[tuple[float, float], dict[str, str]] = {}
    doors |= {(x + 0.1, y): {"amenity": "social_facility", "name": name} for name, (x, y) in SITES.items()}
    doors |= {(x, y + 0.5): {"addr:housenumber": f"{y}50", "addr:street": f"{AVENUES[x]} Avenue"} for x, y in homes}
    with osmium.SimpleWriter(str(path), overwrite=True) as writer:
        for corner, number in corners.items():
            writer.add_node(Node(id=number, location=location(*corner)))
        for number, (door, tags) in enumerate(doors.items(), len(corners) + 1):
            writer.add_node(Node(id=number, location=location(*door), tags=tags))
        for number, (name, line) in enumerate(roads(), 1):
            tags = {"name": name, "highway": "secondary" if name.startswith(BRIDGES) else "residential"}
            writer.add_way(Way(id=number, nodes=[corners[corner] for corner in line], tags=tags))


def roads() -> Iterator[tuple[str, list[tuple[int, int]]]]:
    for x, name in enumerate(AVENUES):
        yield f"{name} Avenue", [(x, y) for y in range(len(STREETS))]
    for y, name in enumerate(STREETS):
        line = [(x, y) for x in range(len(AVENUES))]
        for part in [line] if name in BRIDGES else [line[: RIVER + 1], line[RIVER + 1 :]]:
            yield f"{name} Street", part


def bookings(homes: list[Home], rng: Random) -> Iterator[list[str]]:
    """Each rider goes out and comes home."""
    addresses = [f"{y}50 {AVENUES[x]} {rng.choice(['Ave', 'Avenue'])}" for x, y in homes]
    for number, home in enumerate([*addresses, UNMAPPED], 1):
        site, out = rng.choice(list(SITES)), 15 * rng.randint(26, 52)
        back = "Will call" if number == 3 else clock(out + 15 * rng.randint(8, 18))
        mobility = rng.choice(["Ambulatory"] * 5 + ["Walker", "Wheelchair", "Wheelchair", "Wheelchair, PCA"])
        status, note = "Cancelled" if number in (7, 19) else "Scheduled", rng.choice(["", "", "", "Side door"])
        for time, origin, destination in (clock(out), home, site), (back, site, home):
            yield [f"C{number:03}", time, origin, destination, mobility, status, note, "Medicaid"]


def clock(minutes: int) -> str:
    return f"{(minutes // 60 - 1) % 12 + 1}:{minutes % 60:02} {'AM' if minutes < 720 else 'PM'}"


if __name__ == "__main__":
    folder, rng = Path(sys.argv[1]), Random(0)
    homes = rng.sample(list(product(range(len(AVENUES)), range(1, len(STREETS) - 1))), 31)
    write_map(folder / "town.osm.pbf", homes)
    with (folder / "export.csv").open("w", newline="") as file:
        rows = ([str(number), *row] for number, row in enumerate(bookings(homes, rng), 4101))
        csv.writer(file, lineterminator="\n").writerows([HEADER.split(","), *rows])
