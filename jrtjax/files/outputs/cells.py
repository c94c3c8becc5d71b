"""Groups of cells that several spreadsheets share."""

from jrtjax.files.outputs.wording import Units
from jrtjax.problem.trips import Place, Window

Row = tuple[object, ...]


def place_cells(place: Place) -> Row:
    return (place.key, place.lat, place.lon) if place.located else (place.key, None, None)


def window_cells(window: Window | None, units: Units) -> Row:
    return (units.exact(window.earliest), units.exact(window.latest)) if window else (None, None)
