"""lipp:plan, which writes a mission for layers and plans it, and lipp:planmission, which plans a saved one."""

from __future__ import annotations

import itertools
import json
import shutil
from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import (
    QgsProcessing,
    QgsProcessingException,
    QgsProcessingOutputFile,
    QgsProcessingOutputHtml,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterPoint,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterRasterLayer,
    QgsProcessingUtils,
)

from . import outputs, styles, survey
from .algorithm import MISSION_FILES, PLAN_FILES, Algorithm, Job, input_file, number, plan_beside, whole_number
from .inputs import Copies
from .program import Cancelled

POINTS, LINES = QgsProcessing.SourceType.TypeVectorPoint, QgsProcessing.SourceType.TypeVectorLine
VEHICLES = ["none (a walk, with no limit on energy)", "rover", "boat", "copter", "person", "lunar_rover"]

# The figures that replace a vehicle's preset: parameter, label and unit. In lower case, a parameter is a flag of lipp init.
_FIGURES = [
    ("MASS", "Vehicle's mass when empty", "kg"),
    ("SAMPLE_MASS", "Mass of one sample", "kg"),
    ("MAX_PAYLOAD", "Most mass of samples aboard", "kg"),
    ("SPEED", "Speed", "m/s"),
    ("MAX_SLOPE", "Steepest ground", "deg"),
    ("CLEARANCE", "Clearance from the boundary and keep-out zones", "m"),
]


class _Planner(Algorithm):
    """The search and its outputs, wherever the mission comes from."""

    keywords = "sampling,design,soil,water,survey,route,robot,drone"

    def declare_search(self) -> None:
        self.add(number("TIME_LIMIT", "Time to search (s)", default=10),
                 "0 searches until the plan is proven best, or until Cancel.")
        self.add(number("PRECISION", "Typical error to reach with the fewest samples", decimals=6),
                 "On the transformed scale.", advanced=True)
        self.add(whole_number("WORK", "Steps of search, in place of the time"),
                 "The same steps and seed give the same plan on every run.", advanced=True)
        self.add(whole_number("SEED", "Seed", least=0), advanced=True)
        self.add(number("CELL", "Cell size of the remaining error (m)"), advanced=True)

    def declare_results(self) -> None:
        self.add(QgsProcessingParameterFeatureSink("STOPS", "Stops", POINTS, optional=True))
        self.add(QgsProcessingParameterFeatureSink("ROUTE", "Route", LINES, optional=True))
        self.add(QgsProcessingParameterRasterDestination("ERROR", "Remaining error", optional=True),
                 "The map's standard error once the samples are taken, on the transformed scale.")
        self.addOutput(QgsProcessingOutputHtml("REPORT", "Report of the plan"))
        self.addOutput(QgsProcessingOutputString("STATUS", "Optimal or feasible"))
        self.addOutput(QgsProcessingOutputNumber("SAMPLE_COUNT", "Samples planned"))
        self.addOutput(QgsProcessingOutputNumber("POSTERIOR_VARIANCE", "Variance that remains"))
        self.addOutput(QgsProcessingOutputNumber("TYPICAL_ERROR", "Typical error that remains"))
        self.addOutput(QgsProcessingOutputNumber("GAP", "Share by which the variance may exceed the least possible"))

    def search(
        self, job: Job, mission: Path, saved: Path, fine_cell: float | None = None, start: Path | None = None,
    ) -> dict[str, Any]:
        report, work = saved.with_suffix(".html"), job.whole_number("WORK")
        seconds = job.number("TIME_LIMIT") if work is None else None
        plan = job.call("plan", mission, seconds=seconds, output=saved, report=report, time_limit=seconds, work=work,
                        seed=job.whole_number("SEED"), precision=job.number("PRECISION"), from_=start)
        results = {"PLAN": str(saved), "REPORT": str(report), **_summarise(job, plan)}
        job.feedback.pushInfo(f"The plan is saved as {saved}, and its report as {report}.")
        try:
            cell = job.number("CELL")
            results.update(_write_layers(job, mission, saved, plan, fine_cell if cell is None else cell))
        except Cancelled:
            job.feedback.pushWarning("QGIS adds no layers after Cancel, but the best plan so far is saved. "
                                     f"“{PlanMission.title}” can carry on from it.")
        return results


def _summarise(job: Job, plan: dict[str, Any]) -> dict[str, Any]:
    count = sum(stop["samples"] for route in plan["routes"] for stop in route["stops"])
    job.feedback.pushInfo(f"Samples planned: {count}. Limited by: {plan.get('limited_by', 'nothing')}.")
    for field in plan.get("fields") or [plan]:
        subject = f"The typical error of {field['name']}" if "name" in field else "The map's typical error"
        job.feedback.pushInfo(f"{subject} falls from {field['prior_typical_error']:.3g} to {field['typical_error']:.3g}.")
    figures = {key.upper(): plan.get(key) for key in ("status", "posterior_variance", "typical_error", "gap")}
    return {"SAMPLE_COUNT": count, **figures}


def _write_layers(job: Job, mission: Path, saved: Path, plan: dict[str, Any], cell: float | None) -> dict[str, Any]:
    job.feedback.setProgressText("Making the layers")
    exported, predicted = job.scratch / "plan.geojson", job.scratch / "prediction.tif"
    job.call("export", mission, saved, output=exported)
    collection = json.loads(exported.read_bytes())
    crs, layers = outputs.crs_of(collection, plan), {"ERROR": ""}
    if job.given("ERROR"):
        job.call("predict", mission, notes=False, plan=saved, cell=cell, output=predicted)
        layers["ERROR"] = outputs.write_raster(job, "ERROR", outputs.standard_errors(gdal.Open(str(predicted))))
    for name, kind, shape in (("STOPS", "stop", "Point"), ("ROUTE", "route", "MultiLineString")):
        features = [feature for feature in collection["features"] if feature["properties"]["kind"] == kind]
        layers[name] = outputs.write_features(job, name, shape, features, crs)
    top_first = [(layers["STOPS"], styles.stops), (layers["ROUTE"], styles.route), (layers["ERROR"], styles.error)]
    styles.on_loading(job.context, top_first)
    return {name: layer for name, layer in layers.items() if layer}


class PlanLayers(_Planner):
    """Chooses where to sample, how many samples to take there, and the route, so that the map made from them has the least
    error.

    Give a boundary, click a start on the map, and give a number of samples or a vehicle with its battery. Old samples tell
    lipp how the quantity varies and what is known already. Without them it guesses.

    A vehicle's other figures are only starting values. Set yours under Advanced Parameters, or in the saved mission.

    Save the mission to a file to keep it. The plan, the report and copies of the layers are saved beside it.
    """

    command = "plan"
    title = "Plan a survey"

    def declare(self) -> None:
        self.add(QgsProcessingParameterFeatureSource("BOUNDARY", "Boundary", survey.POLYGONS))
        self.add(QgsProcessingParameterPoint("START", "Start"), "Press the button beside this box, and click on the map.")
        self.add(whole_number("MAX_SAMPLES", "Number of samples"), "The most that the laboratory will analyse.")
        self.add(QgsProcessingParameterEnum("VEHICLE", "Vehicle", VEHICLES, defaultValue=0))
        self.add(number("BATTERY", "Battery (Wh)"), "Its whole capacity. The plan leaves a reserve.")
        self.add(QgsProcessingParameterFeatureSource("KEEP_OUT", "Keep-out zones", survey.POLYGONS, optional=True))
        self.add(QgsProcessingParameterRasterLayer("ELEVATION", "Elevation", optional=True),
                 "Climbing costs energy, and steep ground is avoided.")
        survey.declare(self, "Old samples", optional=True)
        self.declare_search()
        for parameter in (
            QgsProcessingParameterPoint("END", "End, if not at the start", optional=True),
            QgsProcessingParameterFeatureSource("SITES", "Sites to choose from, in place of a grid", [POINTS], optional=True),
            QgsProcessingParameterFeatureSource("ROADS", "Roads between parcels", [LINES], optional=True),
            number("SPACING", "Spacing of the grid of sites (m)"),
            number("MIN_SPACING", "Least distance between sampled sites (m)"),
            whole_number("TRIPS", "Trips, each with a full battery"),
            *(number(name, f"{label} ({unit})", decimals=3) for name, label, unit in _FIGURES),
        ):
            self.add(parameter, advanced=True)
        self.add(QgsProcessingParameterFileDestination("MISSION", "Mission", "Missions (*.yaml)"),
                 "The plan, the report and copies of the layers are saved beside it.")
        self.addOutput(QgsProcessingOutputFile("PLAN", "Plan"))
        self.declare_results()

    def perform(self, job: Job) -> dict[str, Any]:
        outputs.refuse_overwriting(job)
        limits, mission = _limits(job), job.destination("MISSION")
        folder = _new_folder(mission)
        try:
            copies = Copies(job, folder, "BOUNDARY")
            layers = _copy_layers(job, copies)
            drafted = job.call("init", notes=False, output=mission, force=True, **layers, **limits)
        except BaseException:
            shutil.rmtree(folder, ignore_errors=True)
            raise
        # If the search fails, the plan of the mission that was replaced must not pass for this one's.
        plan_beside(mission).unlink(missing_ok=True)
        plan_beside(mission).with_suffix(".html").unlink(missing_ok=True)
        for note in drafted.get("notes") or []:
            job.runner.note(note)
        if limits["vehicle"]:
            job.feedback.pushWarning("The vehicle's figures that you did not give are starting values, marked * in the mission. "
                                     "Replace them with your own before you rely on the plan.")
        if Path(QgsProcessingUtils.tempFolder()) in mission.parents:
            job.feedback.pushInfo("The mission and its plan are temporary files, which QGIS removes when it closes.")
        return {"MISSION": str(mission), **self.search(job, mission, plan_beside(mission), copies.fine_cell("BOUNDARY"))}


def _limits(job: Job) -> dict[str, Any]:
    limits = {"max_samples": job.whole_number("MAX_SAMPLES"), "precision": job.number("PRECISION")}
    vehicle = job.choice("VEHICLE") if job.read("Enum", "VEHICLE") else None
    if vehicle is None and job.number("BATTERY") is not None:
        raise QgsProcessingException("Choose the vehicle that the battery is for.")
    if vehicle is None and all(limit is None for limit in limits.values()):
        raise QgsProcessingException("Give a number of samples, or a vehicle with its battery.")
    return {
        **limits, "vehicle": vehicle, "energy": job.quantity("BATTERY", "Wh"), "trips": job.whole_number("TRIPS"),
        "spacing": job.quantity("SPACING", "m"), "min_spacing": job.quantity("MIN_SPACING", "m"),
        **{name.lower(): job.quantity(name, unit) for name, _, unit in _FIGURES},
    }


def _new_folder(mission: Path) -> Path:
    """Makes a folder for the copies. An earlier run's folder is left alone: its files may be open, or be this run's inputs."""
    names = (f"{mission.stem}_layers" + (f"_{n}" if n > 1 else "") for n in itertools.count(1))
    folder = next(mission.with_name(name) for name in names if not mission.with_name(name).exists())
    folder.mkdir()
    return folder


def _copy_layers(job: Job, copies: Copies) -> dict[str, Any]:
    options = {
        "area": copies.features("BOUNDARY"), "sites": copies.features("SITES"), "roads": copies.features("ROADS"),
        "start": copies.place("START"), "end": copies.place("END") if job.given("END") else None,
    }
    if job.given("ELEVATION"):
        elevation = job.read("RasterLayer", "ELEVATION")
        if elevation is None:
            raise QgsProcessingException(job.algorithm.invalidRasterError(job.parameters, "ELEVATION"))
        options["elevation"] = copies.raster(elevation)
    return {**options, **survey.options(job, copies), "keep_out": copies.features("KEEP_OUT", may_be_empty=True)}


class PlanMission(_Planner):
    """Plans a mission that is saved as a file, and adds the stops, the route and the remaining error to the map.

    Use it after editing the mission that “Plan a survey” saved: to give a vehicle's true figures, or for what the dialog
    does not offer, such as a team, wind, or several measured quantities.

    The report is saved beside the plan.
    """

    command = "planmission"
    title = "Plan a saved mission"

    def declare(self) -> None:
        self.add(input_file("MISSION", "Mission", MISSION_FILES))
        self.add(input_file("FROM", "Carry on from this plan", PLAN_FILES, optional=True),
                 "If it still fits the mission, the result is never worse.")
        self.declare_search()
        self.add(QgsProcessingParameterFileDestination("PLAN", "Plan", PLAN_FILES))
        self.declare_results()

    def perform(self, job: Job) -> dict[str, Any]:
        return self.search(job, job.needed_file("MISSION"), job.destination("PLAN"), start=job.file("FROM"))
