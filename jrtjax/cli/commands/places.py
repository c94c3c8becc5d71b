"""`jrtjax places`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from jrtjax.api.inputs import read_service
from jrtjax.api.places import GEOCODER, IN_BOOK, BookUpdate, update_book
from jrtjax.cli import options
from jrtjax.cli.reading import note
from jrtjax.problem.geography.addresses import Certainty

_PLACED = {
    IN_BOOK: "already in the book",
    Certainty.CERTAIN: "found for certain",
    GEOCODER: "filled from the geocoder",
}
_OPEN = {
    Certainty.LIKELY: "likely: check the column found, and write yes under accept",
    Certainty.AMBIGUOUS: "ambiguous: copy the right one's coordinates from near_misses into lat and lon",
    Certainty.NOT_FOUND: "not found: fill in lat and lon",
}
_GAPS = (
    "OpenStreetMap lacks many house numbers. To fill many rows at once, give the book to a geocoder that may see "
    "your riders' addresses, and run this again with --fill and its CSV file."
)


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("trips", type=Path, metavar="TRIPS", help="bookings with addresses, of one day or of many")
    options.add_service(parser, required=True)
    text = "a geocoder's CSV file, to fill the rows that have no coordinates"
    parser.add_argument("--fill", type=Path, metavar="FILE", help=text)


def run(arguments: Namespace) -> int:
    print(_report(update_book(arguments.trips, read_service(arguments.service), fill=arguments.fill, progress=note)))
    return 0


def _report(update: BookUpdate) -> str:
    counts = update.counts
    if not counts:
        return "Every stop has coordinates, so there is nothing to look up."
    lines = [f"Addresses and names: {counts.total():,}"]
    lines += [f"{counts[kind]:>7,} {words}" for kind, words in (_PLACED | _OPEN).items() if counts[kind]]
    lines.append(f"Written to {update.path}." if update.written else f"{update.path} needs no change.")
    if any(counts[kind] for kind in _OPEN):
        lines += ["A row is used only once it has lat and lon, or is accepted.", _GAPS]
    return "\n".join(lines)
