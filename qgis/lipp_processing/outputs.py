"""Turns lipp's GeoJSON and GeoTIFF into a job's output layers."""

from __future__ import annotations

import math
import os
from array import array
from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsGeometry,
    QgsPointXY,
    QgsProcessingException,
    QgsVectorLayer,
)

from .algorithm import Job

_COUNTS = ("trip", "stop", "samples")


def refuse_overwriting(job: Job) -> None:
    """Fails if an output would replace the file of an input layer, which lipp cannot tell from its copies."""
    layers, outputs = [], []
    for parameter in job.algorithm.parameterDefinitions():
        name = parameter.name()
        if not job.given(name):
            continue
        if parameter.isDestination():
            value = job.parameters[name]
            outputs.append((name, value if isinstance(value, str) else value.sink.staticValue()))
        elif parameter.type() == "source":
            layers.append(job.read("VectorLayer", name))
        elif parameter.type() in ("raster", "multilayer"):
            layers.extend(job.read("LayerList", name))
    files = [layer.source().partition("|")[0] for layer in layers if layer is not None]
    for name, path in outputs:
        if isinstance(path, str) and os.path.exists(path) and any(os.path.exists(f) and os.path.samefile(f, path) for f in files):
            raise QgsProcessingException(f"{job.label(name)} would replace an input, {path}. Choose another file.")


def crs_of(collection: dict[str, Any], plan: dict[str, Any]) -> QgsCoordinateReferenceSystem:
    """Returns the system of an exported plan, which is invalid for a mission in plain x and y."""
    crs = QgsCoordinateReferenceSystem()
    if "crs" in collection:
        crs.createFromUserInput(collection["crs"]["properties"]["name"])
    elif any("lon" in stop for route in plan["routes"] for stop in route["stops"]):
        crs.createFromUserInput("EPSG:4326")
    return crs


def write_features(job: Job, name: str, shape: str, features: list[dict[str, Any]], crs: QgsCoordinateReferenceSystem) -> str:
    """Fills a sink with GeoJSON features of the shape Point or MultiLineString, and returns its id."""
    columns = {key: "string" if isinstance(value, str) else "integer" if key in _COUNTS else "double"
               for feature in features for key, value in feature["properties"].items() if key != "kind"}
    # A layer's address spells types in the same way under Qt 5 and Qt 6, which QgsField does not.
    address = "&".join(f"field={key}:{kind}" + ("(0)" if kind == "string" else "") for key, kind in columns.items())
    pattern = QgsVectorLayer(f"{shape}?crs=EPSG:4326&{address}", name, "memory")
    sink, sink_id = job.algorithm.parameterAsSink(job.parameters, name, job.context, pattern.fields(), pattern.wkbType(), crs)
    if sink is None:
        return ""
    for given in features:
        feature = QgsFeature(pattern.fields())
        feature.setAttributes([given["properties"].get(key) for key in columns])
        feature.setGeometry(_geometry(given["geometry"]))
        if not sink.addFeature(feature):
            raise QgsProcessingException(f"{job.label(name)} could not be written: {sink.lastError()}")
    return str(sink_id)


def _geometry(given: dict[str, Any]) -> QgsGeometry:
    coordinates = given["coordinates"]
    if given["type"] == "Point":
        return QgsGeometry.fromPointXY(QgsPointXY(*coordinates[:2]))
    lines = [coordinates] if given["type"] == "LineString" else coordinates
    return QgsGeometry.fromMultiPolylineXY([[QgsPointXY(*position[:2]) for position in line] for line in lines])


def write_raster(job: Job, name: str, dataset: gdal.Dataset) -> str:
    """Saves a raster in the format that the output's extension names, and returns its path."""
    path = str(job.read("OutputLayer", name))
    if not path:
        return ""
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    save_raster(dataset, path)
    return path


def save_raster(dataset: gdal.Dataset, path: str, **options: object) -> gdal.Dataset:
    """Returns the new file, which is closed once nothing refers to it."""
    # GDAL raises or returns None, as other plugins have set it.
    try:
        saved = gdal.Translate(path, dataset, **options)
    except RuntimeError:
        saved = None
    if saved is None:
        raise QgsProcessingException(f"{path} could not be written: {gdal.GetLastErrorMsg()}")
    return saved


def standard_errors(predictions: gdal.Dataset) -> gdal.Dataset:
    """Returns the root of each field's variance: after the plan's samples, if the predictions were made with a plan."""
    bands = [predictions.GetRasterBand(i + 1) for i in range(predictions.RasterCount)]
    ending = "variance_after" if any(band.GetDescription().endswith("variance_after") for band in bands) else "variance"
    variances = [band for band in bands if band.GetDescription().endswith(ending)]
    size = predictions.RasterXSize, predictions.RasterYSize
    errors = gdal.GetDriverByName("MEM").Create("", *size, len(variances), gdal.GDT_Float32)
    errors.SetGeoTransform(predictions.GetGeoTransform())
    errors.SetProjection(predictions.GetProjection())
    for i, variance in enumerate(variances):
        values = array("f", bytes(variance.ReadRaster(buf_type=gdal.GDT_Float32)))
        band = errors.GetRasterBand(i + 1)
        band.WriteRaster(0, 0, *size, array("f", (0 if value < 0 else math.sqrt(value) for value in values)).tobytes())
        band.SetNoDataValue(math.nan)
        band.SetDescription(variance.GetDescription()[:-len(ending)] + "standard_error")
    return errors
