"""What the algorithms share: declaring parameters, and reading their values."""

from __future__ import annotations

import os
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSource,
    QgsProcessingFeedback,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterFile,
    QgsProcessingParameterNumber,
)

from . import program

MISSION_FILES = "Missions (*.yaml *.yml *.json)"
PLAN_FILES = "Plans (*.json)"

# The flags of lipp that are not just their parameter's name in lower case.
_FLAGS = {"BOUNDARY": "area", "SAMPLES": "observations", "COVARIATES": "trend", "BATTERY": "energy", "TABLE_CRS": "crs"}


class Algorithm(QgsProcessingAlgorithm):
    """A subclass gives the texts below, declare and perform. Its docstring is the help beside the dialog."""

    command = ""
    title = ""
    keywords = ""

    def declare(self) -> None:
        raise NotImplementedError

    def perform(self, job: Job) -> dict[str, Any]:
        raise NotImplementedError

    def name(self) -> str:
        return self.command

    def displayName(self) -> str:
        return self.title

    def tags(self) -> list[str]:
        return self.keywords.split(",")

    def shortHelpString(self) -> str:
        return "\n".join(" ".join(paragraph.split()) for paragraph in (self.__doc__ or "").split("\n\n"))

    def createInstance(self) -> Algorithm:
        return type(self)()

    def initAlgorithm(self, configuration: object = None) -> None:
        self.declare()

    def add(self, parameter: QgsProcessingParameterDefinition, tip: str = "", advanced: bool = False) -> None:
        parameter.setHelp(tip)
        if advanced:
            parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
        self.addParameter(parameter)

    def processAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback | None,
    ) -> dict[str, Any]:
        try:
            with tempfile.TemporaryDirectory(prefix="lipp-") as scratch:
                return self.perform(Job(self, parameters, context, feedback or QgsProcessingFeedback(), Path(scratch)))
        except program.Cancelled:
            return {}
        except OSError as error:
            raise QgsProcessingException(str(error)) from None


def whole_number(name: str, label: str, least: int = 1) -> QgsProcessingParameterNumber:
    return QgsProcessingParameterNumber(name, label, QgsProcessingParameterNumber.Type.Integer, optional=True, minValue=least)


def number(
    name: str, label: str, decimals: int = 1, signed: bool = False, default: float | None = None,
) -> QgsProcessingParameterNumber:
    parameter = QgsProcessingParameterNumber(name, label, QgsProcessingParameterNumber.Type.Double, default, default is None)
    parameter.setMetadata({"widget_wrapper": {"decimals": decimals}})
    if not signed:
        parameter.setMinimum(0)
    return parameter


def input_file(name: str, label: str, kinds: str, optional: bool = False) -> QgsProcessingParameterFile:
    return QgsProcessingParameterFile(name, label, optional=optional, fileFilter=kinds)


def plan_beside(mission: Path) -> Path:
    return mission.with_suffix(".plan.json")


@dataclass
class Job:
    """One run of an algorithm. Its readers return None, or "", for a parameter that was left empty."""

    algorithm: Algorithm
    parameters: dict[str, Any]
    context: QgsProcessingContext
    feedback: QgsProcessingFeedback
    scratch: Path

    def __post_init__(self) -> None:
        names = [parameter.name() for parameter in self.algorithm.parameterDefinitions()]
        labels = {_FLAGS.get(name, name.lower().replace("_", "-")): self.label(name) for name in names}
        self.runner = program.Runner(self.feedback, labels)

    def call(
        self, command: str, *files: Path, seconds: float | None = None, notes: bool = True, **options: object,
    ) -> dict[str, Any]:
        return self.runner.call([command, *map(str, files), *program.flags(**options)], seconds, notes)

    def read(self, kind: str, name: str) -> Any:
        """Returns QGIS's parameterAs<kind>."""
        return getattr(self.algorithm, "parameterAs" + kind)(self.parameters, name, self.context)

    def label(self, name: str) -> str:
        return f"“{self.algorithm.parameterDefinition(name).description()}”"

    def given(self, name: str) -> bool:
        return self.parameters.get(name) not in (None, "", [])

    def text(self, name: str) -> str:
        return str(self.read("String", name))

    def number(self, name: str) -> float | None:
        # As a number, an empty parameter would read as 0.
        return float(self.read("Double", name)) if self.text(name) else None

    def whole_number(self, name: str) -> int | None:
        return int(self.read("Int", name)) if self.text(name) else None

    def quantity(self, name: str, unit: str) -> str | None:
        value = self.number(name)
        return None if value is None else f"{value:.12g}{unit}"

    def choice(self, name: str) -> str:
        return str(self.algorithm.parameterDefinition(name).options()[self.read("Enum", name)])

    def file(self, name: str) -> Path | None:
        return self.needed_file(name) if self.read("File", name) else None

    def needed_file(self, name: str) -> Path:
        return Path(os.path.abspath(self.read("File", name)))

    def destination(self, name: str) -> Path:
        path = Path(os.path.abspath(self.read("FileOutput", name)))
        path.parent.mkdir(parents=True, exist_ok=True)
        return path

    def source(self, name: str) -> QgsProcessingFeatureSource | None:
        source = self.read("Source", name)
        if source is None and self.given(name):
            raise QgsProcessingException(self.algorithm.invalidSourceError(self.parameters, name))
        return source
