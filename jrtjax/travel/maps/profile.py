"""What a van may do on a road, and how long it takes, from OpenStreetMap's tags.

The speeds and delays are those of OSRM's car profile, so that the two sources of road times agree.
Prepared maps hold the results: raise `files.map_cache.FORMAT_VERSION` with any change here.
"""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Tags = Mapping[str, str]

# Kilometres an hour, where no limit is mapped.
_SPEEDS = {
    **{"motorway": 90, "trunk": 85, "primary": 65, "secondary": 55, "tertiary": 40},
    **{"motorway_link": 45, "trunk_link": 40, "primary_link": 30, "secondary_link": 25, "tertiary_link": 20},
    **{"unclassified": 25, "residential": 25, "service": 15, "living_street": 10},
}
_RANKS = {"motorway": 0, "trunk": 0, "primary": 1, "secondary": 1, "tertiary": 1}
_OTHER_SPEED, _FERRY_SPEED, _SHARE_OF_LIMIT = 10, 5, 0.8
_ZONE_LIMITS = {"urban": 50, "rural": 90, "trunk": 110, "motorway": 130, "nsl_single": 96, "nsl_dual": 112, "none": 140}
_SPEED_CAPS = {
    "surface": {
        **dict.fromkeys(("compacted", "fine_gravel"), 80),
        **dict.fromkeys(("paving_stones", "bricks", "metal"), 60),
        **dict.fromkeys(("unpaved", "gravel", "dirt", "ground", "grass", "sett", "pebblestone", "wood"), 40),
        **{"cobblestone": 30, "clay": 30, "earth": 20, "sand": 20, "mud": 10},
    },
    "tracktype": {"grade1": 60, "grade2": 40, "grade3": 30, "grade4": 25, "grade5": 20},
    "smoothness": {"intermediate": 80, "bad": 40, "very_bad": 20, "horrible": 10, "very_horrible": 5, "impassable": 0},
}
# The most particular tag decides.
_VEHICLES = ("motorcar", "motor_vehicle", "vehicle")
_LOCAL = {"destination", "private", "customers", "delivery", "permit", "residents"}
_CLOSED = {"no", "agricultural", "forestry", "emergency", "military", "official", "restricted", "psv", "bus", "taxi"}
_NEVER = {"steps", "construction", "proposed"}
_PASSABLE = {"no", "entrance", "cattle_grid", "toll_booth", "border_control", "height_restrictor", "arch", "sally_port"}
_NODE_DELAYS = {"traffic_signals": 2.0, "stop": 2.0, "give_way": 1.0}
_GATE_DELAY, _LEAST_METERS = 60.0, 2.0
# Seconds for a turn of so many degrees to the right. One to the left also waits for oncoming traffic.
_TURN_DEGREES = (-180, -120, -90, -60, -30, 0, 60, 90, 120, 150, 180)
_TURN_SECONDS = (9.5, 9.2, 7.3, 3.0, 0.7, 0.0, 0.4, 2.1, 5.6, 7.2, 7.5)
U_TURN_SECONDS = 27.5
BLOCKED = np.inf


class Road(NamedTuple):
    """Speeds are km/h along the way's nodes and against them, and zero where that is forbidden.

    A `local` road is for reaching the places on it. A ferry's `seconds`, if above zero, replace its speed.
    """

    forward: float
    backward: float
    rank: int
    local: bool
    stopping: bool
    seconds: float = 0.0


def road_of(tags: Tags) -> Road | None:
    kind, ferry = tags.get("highway", ""), tags.get("route") == "ferry"
    unusable = tags.get("area") == "yes" or tags.get("service") == "emergency_access" or kind in _NEVER
    unusable |= tags.get("construction", "no") not in ("no", "minor", "widening")
    if not (kind or ferry) or unusable or tags.get("oneway") == "reversible" or _too_small(tags):
        return None
    forward, backward = _speed(tags, ":forward", ferry), _speed(tags, ":backward", ferry)
    one_way = next((tags[key] for key in (*(f"oneway:{v}" for v in _VEHICLES), "oneway") if key in tags), None)
    implied = kind == "motorway" or tags.get("junction") in ("roundabout", "circular")
    if one_way == "-1":
        forward = 0
    elif one_way in ("yes", "1", "true") or (implied and one_way != "no"):
        backward = 0
    if not forward and not backward:
        return None
    access, rank = _access(tags), _RANKS.get(kind.removesuffix("_link"), 2)
    private_drive = kind == "service" and access == "private"
    buried = rank == 0 and tags.get("tunnel", "no") != "no"
    local = access in _LOCAL or tags.get("hov") == "designated"
    seconds = _duration(tags.get("duration", "")) if ferry else 0.0
    return Road(forward, backward, rank, local, not (ferry or private_drive or buried), seconds)


def node_delays(tags: Tags) -> tuple[float, float]:
    """Seconds lost at a node, along its way and against it. BLOCKED where a van cannot pass."""
    access, barrier = _access(tags), tags.get("barrier", "no")
    lowered = tags.get("bollard") == "rising" or tags.get("kerb") in ("lowered", "flush")
    crossing = barrier == "kerb" and tags.get("highway") == "crossing"
    if access in _CLOSED:
        return BLOCKED, BLOCKED
    if not (access or barrier in _PASSABLE or lowered or crossing):
        return (_GATE_DELAY, _GATE_DELAY) if barrier in ("gate", "lift_gate") else (BLOCKED, BLOCKED)
    delay = _NODE_DELAYS.get(tags.get("highway", ""), 0.0)
    facing = tags.get("traffic_signals:direction") or tags.get("direction")
    return delay * (facing != "backward"), delay * (facing != "forward")


def turn_rule(tags: Tags) -> str:
    """What a relation says of a turn: "no", "only", or nothing that binds a van at all hours."""
    if tags.get("type", "").partition(":")[0] != "restriction" or set(tags.get("except", "").split(";")) & {*_VEHICLES}:
        return ""
    rule = next((tags[key] for key in (*(f"restriction:{v}" for v in _VEHICLES), "restriction") if key in tags), "")
    word = rule.partition("_")[0]
    return word if word in ("no", "only") and not rule.endswith("_on_red") else ""


def turn_seconds(degrees: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.interp(degrees, _TURN_DEGREES, _TURN_SECONDS)


def _access(tags: Tags, side: str = "") -> str:
    for key in (*_VEHICLES, "access"):
        if value := tags.get(key + side) or tags.get(key):
            # Of several values, the most open counts.
            return min(value.split(";"), key=lambda one: (one in _CLOSED, one in _LOCAL))
    return ""


def _speed(tags: Tags, side: str, ferry: bool) -> float:
    access, usual = _access(tags, side), _SPEEDS.get(tags.get("highway", ""))
    # A track, a path or a ferry is for cars only if it says so.
    if access in _CLOSED or (usual is None and (not access or access in _LOCAL)):
        return 0.0
    keys = "maxspeed:advisory", "maxspeed", "source:maxspeed", "maxspeed:type"
    limit = _limit(next((text for key in keys if (text := tags.get(key + side) or tags.get(key))), ""))
    speed = limit * _SHARE_OF_LIMIT or usual or (_FERRY_SPEED if ferry else _OTHER_SPEED)
    return min(speed, *(caps.get(tags.get(key, ""), speed) for key, caps in _SPEED_CAPS.items()))


def _limit(text: str) -> float:
    if found := re.match(r"\d{1,3}", text):
        return int(found[0]) * (1.609 if "mph" in text else 1)
    return _ZONE_LIMITS.get(text.rpartition(":")[2], 0)


def _too_small(tags: Tags) -> bool:
    """Only plain metres are read: a limit in feet is almost never this low."""
    sizes = (tags.get(key, "").removesuffix(" m") for key in ("maxheight", "maxwidth", "width"))
    return any(re.fullmatch(r"\d(\.\d+)?", size) and 0 < float(size) < _LEAST_METERS for size in sizes)


def _duration(text: str) -> float:
    """Minutes, H:MM or H:MM:SS."""
    if not re.fullmatch(r"\d{1,3}(:\d\d){0,2}", text):
        return 0.0
    fields = list(map(int, text.split(":")))
    return 60.0 * fields[0] if len(fields) == 1 else float(np.dot(fields, (3600, 60, 1)[: len(fields)]))
