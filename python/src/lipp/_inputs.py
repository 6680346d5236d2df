"""Write Python's tables and geometries as the files and lists that a mission takes."""

from __future__ import annotations

import csv
import json
import numbers
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .errors import InputError

# The columns of a bare array, under the keys that take points.
ARRAY_COLUMNS = {"sites": ("x", "y", "z"), "targets": ("x", "y", "weight"), "observations": ("x", "y", "value")}
PLACE_KEYS = ("start", "end")


def is_frame(value: Any) -> bool:
    """Report whether value is a DataFrame, a GeoDataFrame or a GeoSeries, without importing pandas."""
    return hasattr(value, "to_csv") and (hasattr(value, "columns") or hasattr(value, "geom_type"))


class Inputs:
    """Turns a mission with Python's objects into plain JSON, and keeps its tables as files in a folder."""

    def __init__(self, folder: Path):
        self.folder = folder
        self.crs: Any = None  # that of the first GeoDataFrame, or of the sites

    def plain(self, value: Any, key: str = "") -> Any:
        """Return the JSON for a value that stands under key."""
        if isinstance(value, Mapping):
            entry = {str(name): self.plain(item, str(name)) for name, item in value.items() if name != "data"}
            return {**self.data(value["data"], key), **entry} if "data" in value else entry
        if is_frame(value):
            return self.frame(value, key)
        if hasattr(value, "__geo_interface__"):
            return _outline(value.__geo_interface__, key)
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        if hasattr(value, "tolist"):
            value = value.tolist()
        if key in PLACE_KEYS and _is_row(value):
            return dict(zip("xy", self.plain(value)))
        if isinstance(value, (list, tuple)):
            return [self.row(item, key) for item in value]
        return value.isoformat() if hasattr(value, "isoformat") else value

    def row(self, item: Any, key: str) -> Any:
        """Return the JSON for one entry of a list, which may be a point's bare numbers."""
        if key not in ARRAY_COLUMNS or not _is_row(item):
            return self.plain(item, key)
        columns = ARRAY_COLUMNS[key]
        if not 2 <= len(item) <= len(columns):
            raise InputError(f"a row has {len(item)} numbers", place=key, hint=f"give {', '.join(columns)}, or a DataFrame")
        return dict(zip(columns, map(float, item)))

    def data(self, value: Any, key: str) -> dict[str, Any]:
        """Return the keys that name a table as a file, to which a mission can add others such as value."""
        if isinstance(value, (str, os.PathLike)):
            return {"file": os.fspath(value)}
        if is_frame(value):
            entry = self.frame(value, key)
            return entry if isinstance(entry, dict) else {"file": entry}
        rows = [self.row(row, key) for row in value] if hasattr(value, "__iter__") else []
        if not rows or not all(isinstance(row, dict) for row in rows):
            raise InputError("data must be a path, a DataFrame or an array of points", place=key)
        path = self.new_file(key, ".csv")
        with path.open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, list(dict.fromkeys(name for row in rows for name in row)))
            writer.writeheader()
            writer.writerows(rows)
        return {"file": str(path)}

    def frame(self, frame: Any, key: str) -> Any:
        """Save a table, and return the entry that names it."""
        if not hasattr(frame, "geom_type"):
            path = self.new_file(key, ".csv")
            _with_named_index(frame).to_csv(path, index=False)
            return str(path)
        if not hasattr(frame, "columns"):
            frame = frame.to_frame("geometry")
        if frame.geometry.isna().any() or frame.geometry.is_empty.any():
            raise InputError("a row has no geometry", place=key, hint="drop such rows first")
        if frame.crs is not None and (self.crs is None or key == "sites"):
            self.crs = frame.crs
        if key in PLACE_KEYS:
            return _place(frame, key)
        entry = self.points(frame, key) if (frame.geom_type == "Point").all() else self.features(frame, key)
        return entry if frame.crs is None else {**entry, "crs": _definition(frame.crs)}

    def points(self, frame: Any, key: str) -> dict[str, Any]:
        """Save points as CSV, whose coordinates, unlike GeoJSON's, are never taken for degrees."""
        table, entry = _with_named_index(frame).drop(columns=frame.geometry.name), {}
        for axis in "xyz" if key == "sites" and frame.has_z.all() else "xy":
            # The frame's own columns x and y may be in another system by now.
            entry[axis] = f"geometry_{axis}"
            table[entry[axis]] = getattr(frame.geometry, axis).to_numpy()
        path = self.new_file(key, ".csv")
        table.to_csv(path, index=False)
        return {"file": str(path), **entry}

    def features(self, frame: Any, key: str) -> dict[str, Any]:
        """Save lines or polygons as GeoJSON."""
        collection = json.loads(frame.to_json(default=str))
        if frame.crs is not None:
            collection["crs"] = {"type": "name", "properties": {"name": _definition(frame.crs)}}
        path = self.new_file(key, ".geojson")
        path.write_text(json.dumps(collection), encoding="utf-8")
        return {"file": str(path)}

    def new_file(self, key: str, extension: str) -> Path:
        """Return an unused path that is named for the key, so that messages about it make sense."""
        stem = key if key.isidentifier() else "data"
        path, number = self.folder / f"{stem}{extension}", 1
        while path.exists():
            number += 1
            path = self.folder / f"{stem}{number}{extension}"
        return path


def _is_row(value: Any) -> bool:
    is_sequence = isinstance(value, (list, tuple)) or getattr(value, "ndim", 0) == 1
    return is_sequence and len(value) > 0 and all(isinstance(number, numbers.Real) for number in value)


def _with_named_index(frame: Any) -> Any:
    """Return the frame with its index as a column if that has a name, as ids often do."""
    named = frame.index.name is not None and frame.index.name not in frame.columns
    return frame.reset_index(drop=not named)


def _definition(crs: Any) -> str:
    authority = crs.to_authority(min_confidence=100)
    return ":".join(authority) if authority and authority[0] in ("EPSG", "ESRI") else str(crs.to_wkt())


def _place(frame: Any, key: str) -> dict[str, float]:
    if len(frame) != 1 or frame.geom_type.iloc[0] != "Point":
        raise InputError("must be one point", place=key)
    if frame.crs is None:
        return {"x": frame.geometry.iloc[0].x, "y": frame.geometry.iloc[0].y}
    on_earth = abs(frame.crs.ellipsoid.semi_major_metre - 6.378e6) < 1e4
    point = frame.to_crs(4326 if on_earth else frame.crs.geodetic_crs).geometry.iloc[0]
    return {"lon": point.x, "lat": point.y}


def _outline(geometry: Mapping[str, Any], key: str) -> Any:
    """Return a bare geometry, which is in the mission's own system, as a mission writes it out."""
    kind, coordinates = geometry["type"], geometry.get("coordinates", ())
    if kind == "Point":
        return {"x": coordinates[0], "y": coordinates[1]}
    if kind == "LineString":
        return [list(point[:2]) for point in coordinates]
    if kind == "Polygon":
        rings = [[list(point[:2]) for point in ring] for ring in coordinates]
        return {"corners": rings[0], "holes": rings[1:]}
    if kind.startswith("Multi"):
        return [_outline({"type": kind[len("Multi"):], "coordinates": part}, key) for part in coordinates]
    raise InputError(f"a {kind} cannot stand here", place=key, hint="give points, lines or polygons")
