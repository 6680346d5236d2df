"""The parameters that describe old samples and covariates, which planning, fitting and mapping share."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingException,
    QgsProcessingParameterCrs,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterMultipleLayers,
)

from .algorithm import Algorithm, Job, number
from .inputs import Copies

POLYGONS = [QgsProcessing.SourceType.TypeVectorPolygon]
TRANSFORMS = ["none", "log", "log10", "log1p", "sqrt"]


def declare(algorithm: Algorithm, label: str, optional: bool) -> None:
    add = algorithm.add
    add(QgsProcessingParameterFeatureSource("SAMPLES", label, [QgsProcessing.SourceType.TypeVector], optional=optional),
        "Points, or a table with columns of coordinates. Filter the layer to one depth and one year.")
    add(QgsProcessingParameterField("VALUE", "Measured column", parentLayerParameterName="SAMPLES", optional=optional))
    add(QgsProcessingParameterEnum("TRANSFORM", "Transform", TRANSFORMS, defaultValue=0),
        "A logarithm suits concentrations with a few very high values.")
    add(QgsProcessingParameterMultipleLayers("COVARIATES", "Covariates", QgsProcessing.SourceType.TypeRaster, optional=True),
        "Rasters that the measured quantity follows, such as elevation or a yield map.")
    add(QgsProcessingParameterFeatureSource("CLASSES", "Map of classes, as a covariate", POLYGONS, optional=True),
        "Polygons, such as soil types, that each have a mean of their own.", advanced=True)
    add(QgsProcessingParameterField("CLASS", "Column of classes", parentLayerParameterName="CLASSES", optional=True),
        advanced=True)
    add(QgsProcessingParameterCrs("TABLE_CRS", "Coordinate system of a table's x and y", optional=True),
        "Only for samples in a table with no geometry, and with no longitude and latitude.", advanced=True)
    add(number("SAMPLING_ERROR", "Standard deviation between samples at one spot", decimals=6),
        "On the transformed scale. Under a logarithm, 0.1 stands for about 10%.", advanced=True)


def options(job: Job, copies: Copies) -> dict[str, Any]:
    """Copies the samples and covariates, and returns the flags that name them. Copy the other features first."""
    value, class_column = job.text("VALUE"), job.text("CLASS")
    for layer, column in (("SAMPLES", "VALUE"), ("CLASSES", "CLASS")):
        if job.given(layer) != bool(job.text(column)):
            raise QgsProcessingException(f"Give both {job.label(layer)} and {job.label(column)}, or neither.")
    samples = copies.features("SAMPLES", [value])
    rasters = job.read("LayerList", "COVARIATES") if job.given("COVARIATES") else []
    listed = job.parameters.get("COVARIATES")
    if job.given("COVARIATES") and len(rasters) < (len(listed) if isinstance(listed, list) else 1):
        raise QgsProcessingException(f"A layer of {job.label('COVARIATES')} could not be opened.")
    trend = [str(copies.raster(layer)) for layer in rasters]
    classes = copies.features("CLASSES", [class_column])
    if classes:
        trend.append(f"class:{classes}:{class_column}")
    if job.given("TABLE_CRS") and (samples is None or copies.extents["SAMPLES"] is not None):
        raise QgsProcessingException(f"{job.label('TABLE_CRS')} is only for a table with no geometry. Leave it empty.")
    crs = None if copies.on_earth else copies.crs
    if job.given("TABLE_CRS"):
        crs = job.read("Crs", "TABLE_CRS")
    transform = job.choice("TRANSFORM")
    return {
        "observations": samples,
        "value": value,
        "transform": transform if samples and transform != "none" else None,
        "trend": trend,
        "sampling_error": job.number("SAMPLING_ERROR"),
        "crs": crs and (crs.authid() if crs.authid().startswith(("EPSG:", "IAU")) else crs.toWkt()),
    }
