"""lipp:export"""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessingOutputString,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterString,
)

from .algorithm import MISSION_FILES, PLAN_FILES, Algorithm, Job, input_file, number, plan_beside, whole_number

_FORMATS = ";;".join([
    "Handheld GPS (*.gpx)", "Field sheet (*.csv)", "Google Earth (*.kml)", "GeoJSON (*.geojson)",
    "QGroundControl (*.plan)", "Mission Planner (*.waypoints)",
])


class Export(Algorithm):
    """Writes a saved plan as a file for a handheld GPS, a field sheet with a label for each sample, or a mission for an
    autopilot. The extension of the output chooses the format.

    Each robot and trip gets a vehicle file of its own. None is written if the vehicle would hit the ground, a keep-out zone
    or its fence. Check a vehicle file in your ground station before you run it.
    """

    command = "export"
    title = "Export a plan for the field"
    keywords = "gpx,kml,gps,waypoints,field sheet,autopilot,qgroundcontrol"

    def declare(self) -> None:
        self.add(input_file("MISSION", "Mission", MISSION_FILES))
        self.add(input_file("PLAN", "Plan", PLAN_FILES, optional=True), "If empty, the plan that was saved beside the mission.")
        self.add(QgsProcessingParameterEnum("AUTOPILOT", "Autopilot, for a vehicle file", ["ardupilot", "px4"], defaultValue=0))
        for parameter, tip in (
            (QgsProcessingParameterString("ROBOT", "Only the robot of this name", optional=True), ""),
            (whole_number("TRIP", "Only this trip"), ""),
            (number("HOLD", "Hold for each sample (s)"), "If empty, as the mission says."),
            (number("ALTITUDE", "A copter's height above the ground (m)"), "If empty, as the mission says."),
            (number("SAMPLE_HEIGHT", "A copter's height while it samples (m)"), "If empty, as the mission says."),
            (QgsProcessingParameterString("SAMPLER", "Sampler", optional=True),
             "servo:CHANNEL:ON:OFF, such as servo:9:1900:1100"),
            (whole_number("FENCE_CORNERS", "Most corners of a fence that the autopilot stores"), ""),
            (QgsProcessingParameterBoolean("IN_TURN", "A team's vehicles go out one after another", False), ""),
        ):
            self.add(parameter, tip, advanced=True)
        self.add(QgsProcessingParameterFileDestination("OUTPUT", "Exported file", _FORMATS))
        self.addOutput(QgsProcessingOutputString("FILES", "All files written, one a line"))

    def perform(self, job: Job) -> dict[str, Any]:
        mission, autopilot = job.needed_file("MISSION"), job.choice("AUTOPILOT")
        files = job.call(
            "export", mission, job.file("PLAN") or plan_beside(mission), output=job.destination("OUTPUT"),
            autopilot=autopilot, robot=job.text("ROBOT"), trip=job.whole_number("TRIP"), hold=job.number("HOLD"),
            altitude=job.number("ALTITUDE"), sample_height=job.number("SAMPLE_HEIGHT"), sampler=job.text("SAMPLER"),
            fence_corners=job.whole_number("FENCE_CORNERS"), in_turn=job.read("Boolean", "IN_TURN"),
        )["files"]
        for file in files:
            job.feedback.pushInfo(f"Wrote {file}")
        return {"OUTPUT": files[0], "FILES": "\n".join(files)}
