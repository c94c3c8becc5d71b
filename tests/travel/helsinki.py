"""Made-up bookings on the small map that the tests' OSRM serves."""

import random

from jrtjax.api.inputs import read_service
from tests.files.input_files import SERVICE, saved

DEPOT = 60.1675, 24.9488
_DRAW = random.Random(1)
POINTS = [(round(_DRAW.uniform(60.166, 60.177), 5), round(_DRAW.uniform(24.937, 24.951), 5)) for _ in range(200)]
WINDOWS = {"pickup_earliest": "8:00", "pickup_latest": "9:00", "dropoff_earliest": "8:00", "dropoff_latest": "10:00"}


def bookings(count, points=POINTS):
    columns = "pickup_lat", "pickup_lon", "dropoff_lat", "dropoff_lon"
    ends = [dict(zip(columns, points[2 * n] + points[2 * n + 1], strict=True)) for n in range(count)]
    return [{"trip_id": f"t{n}", **own, **WINDOWS} for n, own in enumerate(ends)]


def service_at(folder, url, extra=""):
    text = SERVICE.replace("35.0", str(DEPOT[0])).replace("-85.25", str(DEPOT[1]))
    return read_service(saved(folder, f'{text}[travel]\nosrm_url = "{url}"\n{extra}', "service.toml"))
