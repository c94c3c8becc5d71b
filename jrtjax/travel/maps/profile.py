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
# The most specific tag decides.
_VEHICLES = ("motorcar", "motor_vehicle", "vehicle")
_LOCAL = {"destination", "private", "customers", "delivery", "permit", "residents"}
_CLOSED = {"no", "agricultural", "forestry", "emergency", "military", "official", "restricted", "psv", "bus", "taxi"}
# On any other way that is not a road, such as a footway, `access=yes` speaks of its own users and not of vans.
_OPENED_BY_ACCESS = {"track", "road", ""}
_NEVER = {"steps", "construction", "proposed"}
_PASSABLE = {"no", "entrance", "cattle_grid", "toll_booth", "border_control", "height_restrictor", "arch", "sally_port"}
_NODE_DELAYS = {"traffic_signals": 2.0, "stop": 2.0, "give_way": 1.0}
_GATE_DELAY = 60.0
# The limits that shut out even a loaded minivan.
_LEAST_METERS, _LEAST_TONNES = 2.0, 2.6
_SIZE_KEYS = ("maxheight", "maxheight:physical", "maxwidth", "maxwidth:physical")
_WEIGHT_KEYS = ("maxweight", "maxweightrating")
# A node with none of these keys neither delays nor blocks a van.
NODE_KEYS = ("highway", "barrier", "access", *_VEHICLES, *_SIZE_KEYS, *_WEIGHT_KEYS)
_METERS = {"": 1.0, "m": 1.0, "cm": 0.01, "'": 0.3048, "ft": 0.3048, "feet": 0.3048, '"': 0.0254, "in": 0.0254}
_TONNES = {"": 1.0, "t": 1.0, "kg": 0.001, "st": 0.9072, "lt": 1.016, "lbs": 0.0004536, "lb": 0.0004536}
_QUANTITY = re.compile(r"""\s*(\d{1,9}(?:\.\d{1,9})?)\s*([a-z]+|['"]|)\s*""")
_ISO_DURATION = re.compile(r"P(?:(\d{1,2})D)?(?:T(?:(\d{1,3})H)?(?:(\d{1,4})M)?(?:(\d{1,5})(?:\.\d+)?S)?)?")
# Seconds for a turn of so many degrees to the right. One to the left also waits for oncoming traffic.
_TURN_DEGREES = (-180, -120, -90, -60, -30, 0, 60, 90, 120, 150, 180)
_TURN_SECONDS = (9.5, 9.2, 7.3, 3.0, 0.7, 0.0, 0.4, 2.1, 5.6, 7.2, 7.5)
U_TURN_SECONDS = 27.5
BLOCKED = np.inf


class Road(NamedTuple):
    """Speeds are km/h along the way's nodes and against them, and zero where that is forbidden.

    A `local` road is no through route. `stopping` says whether a stop may be snapped to it. A ferry's
    `seconds`, if above zero, replace its speed.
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
    if not (kind or ferry) or unusable or tags.get("oneway") == "reversible" or _too_small(tags, "width"):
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
    # The nearest road to a door may run under it, or past it behind a fence.
    buried = tags.get("tunnel", "no") not in ("no", "building_passage") or tags.get("location") == "underground"
    fenced = kind.startswith("motorway") or tags.get("motorroad") == "yes"
    local = access in _LOCAL or tags.get("hov") == "designated"
    seconds = _duration(tags.get("duration", "")) if ferry else 0.0
    return Road(forward, backward, rank, local, not (ferry or private_drive or buried or fenced), seconds)


def node_delays(tags: Tags) -> tuple[float, float]:
    """Seconds lost at a node, along its way and against it. BLOCKED where a van cannot pass."""
    access, barrier = _access(tags), tags.get("barrier", "no")
    lowered = tags.get("bollard") == "rising" or tags.get("kerb") in ("lowered", "flush")
    crossing = barrier == "kerb" and tags.get("highway") == "crossing"
    if access in _CLOSED or _too_small(tags):
        return BLOCKED, BLOCKED
    if not (access or barrier in _PASSABLE or lowered or crossing):
        return (_GATE_DELAY, _GATE_DELAY) if barrier in ("gate", "lift_gate") else (BLOCKED, BLOCKED)
    delay = _NODE_DELAYS.get(tags.get("highway", ""), 0.0)
    facing = tags.get("traffic_signals:direction") or tags.get("direction")
    return delay * (facing != "backward"), delay * (facing != "forward")


def turn_rule(tags: Tags) -> str:
    """What a relation says of a turn: "no", "only", or nothing that binds a van at all hours."""
    if tags.get("type", "").partition(":")[0] != "restriction" or {*values_of(tags.get("except", ""))} & {*_VEHICLES}:
        return ""
    rule = next((tags[key] for key in (*(f"restriction:{v}" for v in _VEHICLES), "restriction") if key in tags), "")
    word = rule.partition("_")[0]
    return word if word in ("no", "only") and not rule.endswith("_on_red") else ""


def turn_seconds(degrees: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.interp(degrees, _TURN_DEGREES, _TURN_SECONDS)


def values_of(text: str) -> list[str]:
    """The values of a tag, which semicolons divide."""
    return [value.strip() for value in text.split(";") if value.strip()]


def _access(tags: Tags, side: str = "", keys: tuple[str, ...] = (*_VEHICLES, "access")) -> str:
    for key in keys:
        if values := values_of(tags.get(key + side) or tags.get(key, "")):
            # Of several values, the most open counts.
            return min(values, key=lambda one: (one in _CLOSED, one in _LOCAL))
    return ""


def _speed(tags: Tags, side: str, ferry: bool) -> float:
    kind = tags.get("highway", "")
    usual = _SPEEDS.get(kind)
    access = _access(tags, side) if usual or kind in _OPENED_BY_ACCESS else _access(tags, side, _VEHICLES)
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


def _too_small(tags: Tags, *more_sizes: str) -> bool:
    """Whether a limit on height, width or weight shuts out every van."""
    return any(
        0 < _measure(tags[key], _METERS) < _LEAST_METERS for key in (*_SIZE_KEYS, *more_sizes) if key in tags
    ) or any(0 < _measure(tags[key], _TONNES) < _LEAST_TONNES for key in _WEIGHT_KEYS if key in tags)


def _measure(text: str, units: Mapping[str, float]) -> float:
    """A quantity such as 1.8, 1,8 m, 6'2" or 4,000 lbs in the first of `units`. Zero for other text, such as "none"."""
    text = re.sub(r",(?=\d{3})", "", text.lower()).replace(",", ".").replace("''", '"')
    terms = _QUANTITY.findall(text)
    if _QUANTITY.sub("", text) or any(unit not in units for _, unit in terms):
        return 0.0
    # In 6'2 the second number is inches.
    return sum(float(number) * units.get(unit or '"' * at, 0) for at, (number, unit) in enumerate(terms))


def _duration(text: str) -> float:
    """Seconds, from minutes, H:MM, H:MM:SS or ISO 8601's PT1H20M."""
    if iso := _ISO_DURATION.fullmatch(text):
        return float(np.dot([int(part or 0) for part in iso.groups()], (86_400, 3600, 60, 1)))
    if not re.fullmatch(r"\d{1,3}(:\d\d){0,2}", text):
        return 0.0
    fields = list(map(int, text.split(":")))
    return 60.0 * fields[0] if len(fields) == 1 else float(np.dot(fields, (3600, 60, 1)[: len(fields)]))
