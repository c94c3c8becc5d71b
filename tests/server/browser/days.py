"""Small days for the browser tests. Places lie on one north-south road, and a kilometre takes a minute."""

import re

from tests.server.desks import row
from tests.support.builders import at

# What a person should never be shown: a file's key, a row number, or a run called by another name.
JARGON = re.compile(r"[a-z]+_[a-z]+|\b(?:row|route|vehicle) \d|jrtjax |\(taxi\)|undefined|null|NaN")


def point(kilometre):
    return f"{at(kilometre).lat:.6f}, -85"


def ride(trip_id, name, origin, destination, pickup="08:00-08:10", dropoff="06:00-22:00", **more):
    """A row with its rider's name, whose places are named after their kilometre."""
    names = {"pickup_place": f"{origin} Main St", "dropoff_place": f"{destination} Main St"}
    rider = {"rider_id": f"id{len(name)}{name[0]}", "rider_name": name}
    return row(trip_id, origin, destination, pickup, dropoff, **names | rider | more)


def assert_plain_words(locator):
    assert JARGON.findall(locator.inner_text()) == []
