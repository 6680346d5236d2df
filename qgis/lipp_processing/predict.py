"""lipp:predict"""

from __future__ import annotations

from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import QgsProcessingException, QgsProcessingParameterFeatureSource, QgsProcessingParameterRasterDestination

from . import outputs, styles, survey
from .algorithm import MISSION_FILES, PLAN_FILES, Algorithm, Job, input_file, number
from .inputs import Copies


class Predict(Algorithm):
    """Maps a measured quantity by kriging, with the standard error of each cell. Give samples with their column, or else a
    saved mission.

    The prediction has bands for the mean, the variance and an interval. With a threshold it also has the probability of
    exceeding it.

    Under a transform, the mean, the variance and the standard error are on the transformed scale. The layer then shows the
    median, which is in the measured units.
    """

    command = "predict"
    title = "Map samples by kriging"
    keywords = "kriging,interpolation,geostatistics,gaussian process,probability"

    def declare(self) -> None:
        survey.declare(self, "Samples", optional=True)
        self.add(QgsProcessingParameterFeatureSource("BOUNDARY", "Boundary", survey.POLYGONS, optional=True),
                 "If empty, the map covers the samples.")
        self.add(input_file("MISSION", "Saved mission, in place of the layers", MISSION_FILES, optional=True))
        self.add(number("THRESHOLD", "Threshold, in the measured units", decimals=6, signed=True))
        self.add(number("CELL", "Cell size (m)"))
        self.add(input_file("PLAN", "Plan of the saved mission", PLAN_FILES, optional=True),
                 "The standard error is then the one that will remain after the plan's samples.", advanced=True)
        self.add(QgsProcessingParameterRasterDestination("PREDICTION", "Prediction"))
        self.add(QgsProcessingParameterRasterDestination("ERROR", "Standard error", optional=True))

    def perform(self, job: Job) -> dict[str, Any]:
        outputs.refuse_overwriting(job)
        mission, cell = job.file("MISSION"), job.number("CELL")
        if mission is None:
            mission, fine_cell = self._write_mission(job)
            cell = fine_cell if cell is None else cell
        elif any(job.given(name) for name in ("SAMPLES", "BOUNDARY", "COVARIATES", "CLASSES")):
            raise QgsProcessingException("A saved mission names its own layers. Give either the mission or layers.")
        made = job.scratch / "prediction.tif"
        job.call("predict", mission, output=made, cell=cell, threshold=job.number("THRESHOLD"), plan=job.file("PLAN"))
        predictions = gdal.Open(str(made))
        try:
            results = {"PREDICTION": outputs.write_raster(job, "PREDICTION", predictions),
                       "ERROR": outputs.write_raster(job, "ERROR", outputs.standard_errors(predictions))}
        finally:
            del predictions  # Windows cannot remove an open file
        styles.on_loading(job.context, [(results["PREDICTION"], styles.prediction), (results["ERROR"], styles.error)])
        return {name: path for name, path in results.items() if path}

    def _write_mission(self, job: Job) -> tuple[Path, float | None]:
        """Returns a mission for the layers, and a size of cell that suits them."""
        if not job.given("SAMPLES"):
            raise QgsProcessingException("Give samples with their column, or a saved mission.")
        if job.file("PLAN"):
            raise QgsProcessingException("A plan goes with the mission that it was made for. Give that in place of the layers.")
        first = "BOUNDARY" if job.given("BOUNDARY") else "SAMPLES"
        copies, mission = Copies(job, job.scratch, first), job.scratch / "mission.yaml"
        area = copies.features("BOUNDARY")
        # With a number of samples init drafts no vehicle, so it has nothing to warn of about one.
        drafted = job.call("init", notes=False, output=mission, area=area, max_samples=1, **survey.options(job, copies))
        for note in drafted.get("notes") or []:
            if note.startswith("the field"):  # the rest are about planning
                job.runner.note(note)
        return mission, copies.fine_cell(first)
