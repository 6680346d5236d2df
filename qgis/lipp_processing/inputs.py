"""Copies layers into files for lipp, as QGIS shows them: with their selections, filters and unsaved edits."""

from __future__ import annotations

import functools
import math
import re
from pathlib import Path

from osgeo import gdal, osr
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsFeature,
    QgsFeatureRequest,
    QgsFields,
    QgsProcessingException,
    QgsProcessingFeatureSource,
    QgsRasterLayer,
    QgsRectangle,
    QgsVectorFileWriter,
    QgsWkbTypes,
)

from .algorithm import Job
from .outputs import save_raster
from .program import Cancelled

_CELLS_ACROSS_A_MAP = 250


class Copies:
    """Writes a job's layers into a folder.

    Features on Earth are copied in WGS 84. QGIS thus makes each change of datum, with the project's own
    transformations, and the stops come back to where the map shows their surroundings.
    """

    def __init__(self, job: Job, folder: Path, first: str) -> None:
        """The parameter `first` names the layer whose system serves those that have none."""
        self.job, self.folder = job, folder
        source = job.source(first)
        if source is None:
            raise QgsProcessingException(f"Choose a layer for {job.label(first)}.")
        self.usual_crs = source.sourceCrs()
        wgs84 = QgsCoordinateReferenceSystem("EPSG:4326")
        self.on_earth = _is_table(source) or bool(self.usual_crs.isValid() and self._transform(self.usual_crs, wgs84).isValid())
        self.crs = wgs84 if self.on_earth else self.usual_crs
        # The bounds of what has been copied, in self.crs, by parameter. None stands for a table.
        self.extents: dict[str, QgsRectangle | None] = {}

    def _transform(self, source: QgsCoordinateReferenceSystem, target: QgsCoordinateReferenceSystem) -> QgsCoordinateTransform:
        return QgsCoordinateTransform(source, target, self.job.context.transformContext())

    def _or_usual(self, label: str, crs: QgsCoordinateReferenceSystem) -> QgsCoordinateReferenceSystem:
        if crs.isValid() or not self.usual_crs.isValid():
            return crs
        usual = self.usual_crs.userFriendlyIdentifier()
        self.job.feedback.pushWarning(f"{label} has no coordinate system, so it is taken to be in {usual}.")
        return self.usual_crs

    def _transform_from(self, name: str, crs: QgsCoordinateReferenceSystem) -> QgsCoordinateTransform:
        crs = self._or_usual(self.job.label(name), crs)
        transform = self._transform(crs, self.crs)
        if (crs.isValid() or self.crs.isValid()) and not transform.isValid():
            raise QgsProcessingException(f"{self.job.label(name)} cannot be brought into the coordinate system of the other "
                                         "layers. Check that each layer has the right one.")
        return transform

    def _outside_crs(self, name: str) -> QgsProcessingException:
        return QgsProcessingException(f"{self.job.label(name)} has coordinates that do not fit its coordinate system.")

    def _new_file(self, name: str, suffix: str) -> Path:
        stem = re.sub(r"\W+", "_", name).strip("_")[:40] or "layer"
        while any(path.stem.lower() == stem.lower() for path in self.folder.iterdir()):
            stem += "_2"
        return self.folder / (stem + suffix)

    def place(self, name: str) -> str:
        """Returns a clicked point as lipp's flags take it."""
        transform = self._transform_from(name, self.job.read("PointCrs", name))
        try:
            point = transform.transform(self.job.read("Point", name))
        except QgsCsException:
            raise self._outside_crs(name) from None
        self.extents[name] = QgsRectangle(point, point)
        x, y = ("lon", "lat") if self.crs.isGeographic() else ("x", "y")
        return f"{x}={point.x():.9f},{y}={point.y():.9f}"

    def features(self, name: str, columns: list[str] | None = None, may_be_empty: bool = False) -> Path | None:
        """Copies a layer with the named columns. A table keeps them all, since lipp finds its coordinates among them."""
        source = self.job.source(name)
        if source is None:
            return None
        is_table = _is_table(source)
        fields = source.fields() if is_table else self._fields(name, source, columns or [])
        transform = None if is_table else self._transform_from(name, source.sourceCrs())
        path = self._new_file(name.lower(), ".gpkg")
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.driverName, options.fileEncoding = "GPKG", "UTF-8"
        # A column of the user's that is called fid need not be a key.
        options.layerOptions = ["FID=lipp_fid", "SPATIAL_INDEX=NO"]
        # A shapefile of polygons may hold multipolygons, and the reverse. Heights are left to the elevation map.
        kind = source.wkbType() if is_table else QgsWkbTypes.multiType(QgsWkbTypes.flatType(source.wkbType()))
        crs = QgsCoordinateReferenceSystem() if is_table else self.crs
        writer = QgsVectorFileWriter.create(str(path), fields, kind, crs, self.job.context.transformContext(), options)
        try:
            count = self._copy(name, source, fields, transform, writer)
        finally:
            del writer  # closes the file
        if count > 0:
            return path
        nothing = f"{self.job.label(name)} has no features. Check the layer's filter and its selection."
        if not may_be_empty:
            raise QgsProcessingException(nothing)
        self.job.feedback.pushWarning(nothing)
        path.unlink()
        return None

    def _fields(self, name: str, source: QgsProcessingFeatureSource, columns: list[str]) -> QgsFields:
        fields = QgsFields()
        for column in columns:
            index = source.fields().lookupField(column)
            if index < 0:
                known = ", ".join(source.fields().names())
                raise QgsProcessingException(f"{self.job.label(name)} has no column “{column}”. It has: {known}.")
            fields.append(source.fields().at(index))
        return fields

    def _copy(self, name: str, source: QgsProcessingFeatureSource, fields: QgsFields,
              transform: QgsCoordinateTransform | None, writer: QgsVectorFileWriter) -> int:
        count, unplaced, extent = 0, 0, None
        # Skipping an invalid polygon, as Processing may, would let a route through a keep-out zone. lipp judges them itself.
        for feature in source.getFeatures(QgsFeatureRequest(), QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks):
            if self.job.feedback.isCanceled():
                raise Cancelled
            copy = QgsFeature(fields)
            copy.setAttributes([feature[column] for column in fields.names()])
            if transform is not None:
                geometry = feature.geometry()
                if geometry.isEmpty():
                    unplaced += 1
                    continue
                geometry.convertToStraightSegment()
                geometry.convertToMultiType()
                geometry.get().dropZValue()
                geometry.get().dropMValue()
                try:
                    geometry.transform(transform)
                except QgsCsException:
                    raise self._outside_crs(name) from None
                copy.setGeometry(geometry)
                extent = _union(extent, geometry.boundingBox())
            if not writer.addFeature(copy):
                raise QgsProcessingException(f"{self.job.label(name)} could not be copied: {writer.errorMessage()}")
            count += 1
        if unplaced:
            self.job.feedback.pushWarning(f"{self.job.label(name)}: features without a geometry are left out ({unplaced}).")
        self.extents[name] = extent
        return count

    def raster(self, layer: QgsRasterLayer) -> Path:
        """Copies the part of a raster that lies round all that has been copied so far, cell for cell."""
        dataset = _open(layer)
        path = self._new_file(layer.name(), ".tif")
        provider, crs = layer.dataProvider(), self._or_usual(f"“{layer.name()}”", layer.crs())
        options = {"format": "GTiff", "creationOptions": ["COMPRESS=DEFLATE"], "srcWin": self._window(layer.name(), crs, dataset)}
        if crs.isValid() and crs != provider.crs():
            options["outputSRS"] = crs.toWkt()
        for void in provider.userNoDataValues(1):
            if "noData" in options or provider.sourceHasNoDataValue(1) or void.min() != void.max():
                raise QgsProcessingException(f"“{layer.name()}” has several no-data values. Export it as a GeoTIFF with one.")
            options["noData"] = void.min()
        copy = save_raster(dataset, str(path), **options)
        # GDAL drops the unit when it cuts a window, and heights in feet would then pass for metres.
        for band in range(1, dataset.RasterCount + 1):
            copy.GetRasterBand(band).SetUnitType(dataset.GetRasterBand(band).GetUnitType())
        return path

    def _window(self, name: str, crs: QgsCoordinateReferenceSystem, dataset: gdal.Dataset) -> list[int] | None:
        """Returns the first column and row with the counts of both, or None for the whole raster."""
        if any(extent is None for extent in self.extents.values()) or not crs.isValid():
            return None
        extent = functools.reduce(_union, self.extents.values())
        try:
            box = self._transform(self.crs, crs).transformBoundingBox(extent)
        except QgsCsException:
            return None
        to_cell = gdal.InvGeoTransform(dataset.GetGeoTransform())
        corners = [gdal.ApplyGeoTransform(to_cell, x, y)
                   for x in (box.xMinimum(), box.xMaximum()) for y in (box.yMinimum(), box.yMaximum())]
        spans = []
        for cells, size in zip(zip(*corners), (dataset.RasterXSize, dataset.RasterYSize)):
            # The margin serves slopes at the edge, and a route from a start outside the boundary.
            margin = 8 + (max(cells) - min(cells)) / 4
            first, end = max(0, math.floor(min(cells) - margin)), min(size, math.ceil(max(cells) + margin))
            if end <= first:
                raise QgsProcessingException(f"“{name}” lies away from the other layers. Check its coordinate system.")
            spans.append((first, end - first))
        return [spans[0][0], spans[1][0], spans[0][1], spans[1][1]]

    def fine_cell(self, name: str) -> float | None:
        """Returns a size of cell, in metres, at which a map of the named layer looks smooth."""
        extent = self.extents.get(name)
        if extent is None or self.crs.isGeographic() and extent.width() > 180:  # it may lie across the antimeridian
            return None
        width, height = extent.width(), extent.height()
        if self.crs.isGeographic():
            degree = math.radians(osr.SpatialReference(self.crs.toWkt()).GetSemiMajor())
            width, height = width * degree * math.cos(math.radians(extent.center().y())), height * degree
        return float(f"{math.hypot(width, height) / _CELLS_ACROSS_A_MAP:.1g}") or None


def _is_table(source: QgsProcessingFeatureSource) -> bool:
    return bool(QgsWkbTypes.displayString(source.wkbType()) == "NoGeometry")


def _union(a: QgsRectangle | None, b: QgsRectangle) -> QgsRectangle:
    # QgsRectangle's own union takes a point at the origin for no rectangle in some releases.
    if a is None:
        return b
    return QgsRectangle(min(a.xMinimum(), b.xMinimum()), min(a.yMinimum(), b.yMinimum()),
                        max(a.xMaximum(), b.xMaximum()), max(a.yMaximum(), b.yMaximum()))


def _open(layer: QgsRasterLayer) -> gdal.Dataset:
    try:
        dataset = gdal.Open(layer.source()) if layer.providerType() == "gdal" else None
    except RuntimeError:
        dataset = None
    if dataset is None:
        raise QgsProcessingException(f"“{layer.name()}” is not a raster file. Export it as a GeoTIFF, and choose that.")
    return dataset
