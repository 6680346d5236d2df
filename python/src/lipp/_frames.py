"""Give results back as DataFrames and GeoDataFrames. Neither library is imported until it is needed."""

from __future__ import annotations

import importlib
from typing import Any, Sequence

from .errors import LippError

Line = Sequence[Sequence[float]]


def need(name: str) -> Any:
    """Import an optional library."""
    try:
        return importlib.import_module(name)
    except ImportError:
        raise LippError(f"this needs {name}, which is not installed") from None


def frame(rows: list[dict[str, Any]], shapes: list[Line], crs: str | None, wanted: Any, in_metres: bool = False) -> Any:
    """Return rows as a GeoDataFrame in the wanted system, or as a DataFrame without a system or without GeoPandas.

    A shape of one point is a point. With in_metres, shapes are in metres whatever the unit of crs.
    """
    table = need("pandas").DataFrame(rows)
    if not crs:
        return table
    try:
        geopandas, geometry = need("geopandas"), need("shapely.geometry")
    except LippError:
        return table
    system = need("pyproj").CRS(crs)
    unit = system.axis_info[0].unit_conversion_factor if in_metres else 1
    lines = [[(point[0] / unit, point[1] / unit) for point in shape] for shape in shapes]
    geometries = [geometry.Point(line[0]) if len(line) == 1 else geometry.LineString(line) for line in lines]
    located = geopandas.GeoDataFrame(table, geometry=geometries, crs=system)
    if wanted is not None and wanted != system:
        located = located.to_crs(wanted)
    if "x" in located:
        located["x"], located["y"] = located.geometry.x, located.geometry.y
    return located
