"""A map with one street of numbered houses, and an export that names them."""

from tests.travel.maps.town import Town, at

DEPOT = f"{at('a1').lat}, {at('a1').lon}"
# Larch Street is misspelt in the second row.
EXPORT = (
    "Trip ID,Date,Name,Phone,Pickup Address,Dropoff Address,Pickup Time\n"
    "a,2026-03-04,Ann Lee,555-0101,10 Larch Street,30 Larch Street,09:00\n"
    "b,2026-03-05,Bob Roy,555-0102,20 Larhc Street,30 Larch Street,13:00\n"
)


def town_map(folder):
    town = Town().road("a1 b1 c1 d1", name="Larch Street")
    for number, corner in (10, "b1"), (20, "c1"), (30, "d1"):
        town.node(f"house {number}", at(corner, north=0.02), addr__housenumber=str(number), addr__street="Larch Street")
    town.write(folder / "town.osm.pbf")
    return folder / "town.osm.pbf"
