"""Zones as GeoJSON polygons (RFC 7946), whose points are [longitude, latitude]."""

import json
from collections.abc import Iterable
from typing import Any

import shapely
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from jrtjax.files.gtfs.archive import Archive
from jrtjax.problem.errors import InputError, require
from jrtjax.problem.messages import shown

Geometry = dict[str, Any]
_FILE = "locations.geojson"


def read_zones(archive: Archive) -> dict[str, Geometry]:
    """Each zone's geometry by its id. A geometry is checked only if it is used."""
    if _FILE not in archive:
        return {}
    text = archive.text(_FILE)
    try:
        return {str(feature["id"]): feature["geometry"] for feature in json.load(text)["features"]}
    except json.JSONDecodeError as error:
        raise InputError(f"{_FILE}, line {error.lineno}: this is not valid JSON") from error
    except (KeyError, TypeError, RecursionError) as error:
        raise InputError(
            f"{_FILE} must be a FeatureCollection whose features each have an id and a geometry"
        ) from error


def united(zones: dict[str, Geometry], ids: Iterable[str]) -> Geometry:
    return json.loads(shapely.to_geojson(shapely.union_all([_zone(zones, name) for name in sorted(ids)])))


def largest(zones: dict[str, Geometry], ids: Iterable[str]) -> str:
    return max(sorted(ids), key=lambda name: _zone(zones, name).area)


def _zone(zones: dict[str, Geometry], name: str) -> BaseGeometry:
    return polygon_of(zones[name], f"{_FILE}: the zone {shown(name)}")


def polygon_of(geometry: Geometry, name: str) -> BaseGeometry:
    """An outline that crosses itself, as hand-drawn ones do, is repaired."""
    not_a_polygon = f"{name} is not a GeoJSON Polygon or MultiPolygon"
    require(isinstance(geometry, dict) and geometry.get("type") in ("Polygon", "MultiPolygon"), not_a_polygon)
    try:
        polygon = shapely.make_valid(shapely.force_2d(shape(geometry)), method="structure", keep_collapsed=False)
    except (shapely.errors.ShapelyError, LookupError, TypeError, ValueError, OverflowError) as error:
        raise InputError(not_a_polygon) from error
    require(polygon.area > 0, f"{name} encloses nothing")
    west, south, east, north = polygon.bounds
    in_degrees = max(-west, east) <= 180 and max(-south, north) <= 90
    require(in_degrees, f"{name} has a point that is not [longitude, latitude] in degrees")
    return polygon
