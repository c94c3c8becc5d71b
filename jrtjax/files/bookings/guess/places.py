"""The columns that give a stop in words."""

from jrtjax.files.bookings.guess.survey import Survey
from jrtjax.files.tables.cells import header_key


def map_places(survey: Survey, feeds: dict[str, tuple[int, ...]]) -> None:
    """An address is private, so it is proposed only where a stop lacks coordinates."""
    for stop in "pickup", "dropoff":
        if f"{stop}_address" in feeds:
            feeds[f"{stop}_address"] = feeds.get(f"{stop}_number", ()) + feeds[f"{stop}_address"]
    latitudes = [feeds[column][0] for column in ("pickup_lat", "dropoff_lat") if column in feeds]
    if len(latitudes) == 2 and all(row[at] for row in survey.rows for at in latitudes):
        for column in [column for column in feeds if column.endswith(("_address", "_city", "_postcode", "_place"))]:
            # A place under our own name is read without being asked for.
            if not column.endswith("_place") or header_key(survey.header[feeds[column][0]]) != header_key(column):
                del feeds[column]
