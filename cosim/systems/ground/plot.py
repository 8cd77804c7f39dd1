"""Read a plot and its no-go zones from the study, a table or GeoJSON."""

import itertools
import json
import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.geometry import shape as from_geojson

from cosim.errors import InputError
from cosim.files.rows import read_rows
from cosim.files.tables import Column, TableFile, TableSource
from cosim.files.text import folded, read_bytes, read_text
from cosim.loading.study import Study
from cosim.study.analyses import Plot
from cosim.systems.ground.outline import Map, Outline

_BOUNDARY = re.compile(r"(plot|boundary|site|parcel|property)[\W\d_]*")
_HEADERS = {
    "x": r"x|east|easting",
    "y": r"y|north|northing",
    "longitude": r"lon|lng|long|longitude",
    "latitude": r"lat|latitude",
    "polygon": r"polygon|zone|name|id|shape|type",
}
_IN_FEET = re.compile(r"(?i)[\W_](ft|feet)\W*$")
_WIDEST_DEGREES = 0.2
_PSEUDO_MERCATOR = re.compile(r"3857|900913")


class _Shape(NamedTuple):
    label: str
    geometry: Any
    is_boundary: bool


def read_plot(study: Study, settings: Plot) -> Outline:
    """Return the plot in metres, or refuse one that is not a proper polygon or leaves no room."""
    place, notes, chart = f"{study.name}, sizing.plot", [], None
    if settings.file:
        path = study.files.find(settings.file, "sizing.plot.file")
        is_json = read_bytes(path).lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{")
        shapes, in_degrees = _from_geojson(path) if is_json else _from_table(path)
        shapes, chart = _in_metres(shapes) if in_degrees else (shapes, None)
        shapes = _with_boundary(shapes, path.name)
    else:
        shapes = [_Shape(f"{place}.boundary", shapely.Polygon(settings.boundary), True)]
    shapes += [
        _Shape(f"{place}.no_go.{number}", shapely.Polygon(corners), False)
        for number, corners in enumerate(settings.no_go, 1)
    ]
    for item in shapes:
        _check_shape(item, settings.clearance)
    boundary = shapely.union_all([item.geometry for item in shapes if item.is_boundary])
    zones = [item.geometry for item in shapes if not item.is_boundary]
    if settings.file:
        origin = f", east and north of {chart.longitude:.6f}, {chart.latitude:.6f}" if chart else ""
        notes.append(
            f"{Path(settings.file).name} was read as a plot of {boundary.area:,.0f} m2 with {len(zones)} no-go "
            f"zone{'' if len(zones) == 1 else 's'}, in m{origin}."
        )
    for item in shapes:
        if not item.is_boundary and item.geometry.distance(boundary) > settings.clearance:
            notes.append(f"{item.label} lies outside the plot, and so keeps no borehole away.")
    kept_free = shapely.union_all([zone.buffer(1.002 * settings.clearance) for zone in zones])
    region = boundary.buffer(-1.002 * settings.clearance).difference(kept_free)
    if region.area < 0.01:
        raise InputError(f"{place}: no room is left for a borehole. Check its unit (m), `clearance` and no-go zones.")
    return Outline(boundary, zones, region, chart, notes)


def _check_shape(item: _Shape, clearance: float) -> None:
    if not item.geometry.is_valid:
        where = re.search(r"\[(\S+) (\S+)\]", shapely.is_valid_reason(item.geometry))
        near = f" near [{float(where[1]):.1f}, {float(where[2]):.1f}]" if where else ""
        raise InputError(
            f"{item.label}: it crosses itself{near}, or has no area. List its corners in order round its edge."
        )
    if not item.geometry.area and not clearance:
        raise InputError(
            f"{item.label} is a line or a point. Set sizing.plot.clearance to the distance to keep from it."
        )


def _with_boundary(shapes: list[_Shape], file: str) -> list[_Shape]:
    """If no polygon is named as the plot, it is the largest."""
    areas = [shapely.make_valid(item.geometry).area for item in shapes]
    if not any(areas):
        raise InputError(f"{file} has no polygon. Give the plot's corners in order round its edge.")
    if any(item.is_boundary for item in shapes):
        return shapes
    return [item._replace(is_boundary=index == np.argmax(areas)) for index, item in enumerate(shapes)]


def _in_metres(shapes: list[_Shape]) -> tuple[list[_Shape], Map]:
    chart = Map(*np.round(shapely.total_bounds([item.geometry for item in shapes])[:2], 6).tolist())
    return [item._replace(geometry=shapely.transform(item.geometry, chart.metres)) for item in shapes], chart


def _kind_of(header: str) -> str | None:
    bare = re.sub(r"[_(\[]*(m|ft|feet|deg)?[)\]]?$", "", folded(header), count=1)
    return next((kind for kind, names in _HEADERS.items() if re.fullmatch(names, bare)), None)


def _from_table(path: Path) -> tuple[list[_Shape], bool]:
    def score(cells: list[str]) -> int:
        return len(set(map(_kind_of, cells)) - {None})

    header = max((cells for _, cells in read_rows(path, score)[0]), key=score, default=[])
    found = {_kind_of(cell): cell for cell in reversed(header)}
    kinds = ("x", "y") if {"x", "y"} <= found.keys() else ("longitude", "latitude")
    if not set(kinds) <= found.keys():
        raise InputError(f'{path.name} needs the columns "x" and "y" in m, and "polygon" if it has no-go zones.')
    file = TableFile(path, TableSource(file=path.name), [found[kind] for kind in kinds])
    columns = [Column(column=found[kind], unit="ft" if _IN_FEET.search(found[kind]) else None) for kind in kinds]
    corners = np.column_stack([file.read(column)[0] for column in columns])
    labels = [cell.strip() for cell in file.cells(found["polygon"])] if "polygon" in found else []
    if len(set(labels)) in (0, len(corners)):  # They number the corners, if there are any.
        labels = ["plot"] * len(corners)
    for row in range(1, len(labels)):
        labels[row] = labels[row] or labels[row - 1]
    shapes = []
    for label, group in itertools.groupby(range(len(labels)), labels.__getitem__):
        own = corners[list(group)]
        geometry = (shapely.Point, shapely.LineString, shapely.Polygon)[min(len(own), 3) - 1](own)
        shapes.append(_Shape(f'{path.name}, "{label}"', geometry, _names_boundary([label], geometry)))
    return shapes, kinds[0] == "longitude"


def _names_boundary(labels: list[Any], geometry: Any) -> bool:
    return "Polygon" in geometry.geom_type and any(_BOUNDARY.fullmatch(folded(str(label))) for label in labels)


def _from_geojson(path: Path) -> tuple[list[_Shape], bool]:
    try:
        content = json.loads(read_text(path))
        features = content.get("features", [content if "geometry" in content else {"geometry": content}])
        shapes = []
        for number, feature in enumerate(features, 1):
            if feature["geometry"]:
                geometry = shapely.force_2d(from_geojson(feature["geometry"]))
                labels = list((feature.get("properties") or {}).values())
                shapes.append(_Shape(f"{path.name}, feature {number}", geometry, _names_boundary(labels, geometry)))
    except (ValueError, KeyError, TypeError, AttributeError, IndexError, shapely.errors.ShapelyError) as error:
        raise InputError(f"{path.name} cannot be read as GeoJSON ({error}). Export it again.") from None
    if _PSEUDO_MERCATOR.search(str(content.get("crs"))):
        raise InputError(f"{path.name} is in Web Mercator, whose metres are not true. Export it in WGS 84 or UTM.")
    west, south, east, north = shapely.total_bounds([item.geometry for item in shapes] or [shapely.Point(0, 0)])
    on_globe = max(abs(west), abs(east)) <= 180 and max(abs(south), abs(north)) <= 90
    return shapes, bool(on_globe and max(east - west, north - south) < _WIDEST_DEGREES)
