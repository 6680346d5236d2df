"""lipp:fit"""

from __future__ import annotations

import base64
import html
import json
from typing import Any

from qgis.core import (
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterFileDestination,
)

from . import outputs, survey
from .algorithm import Algorithm, Job
from .inputs import Copies

# By their keys in lipp's JSON, which in capitals are the names of the outputs.
_FIGURES = {
    "samples": "Samples",
    "variance": "Variance (partial sill)",
    "length_scale": "Length scale (m)",
    "nugget": "Nugget",
    "noise_variance": "Variance between samples at one spot",
    "loo_rmse": "Error in predicting each sample from the others",
    "standard_deviation": "Error of the plain mean",
}


class Fit(Algorithm):
    """Estimates how a measured quantity varies with distance, and draws its variogram.

    Use it to see whether old samples say enough to plan with, and whether a transform or a covariate helps. The fit is
    worth having if the error in predicting each sample from the others is clearly below that of the plain mean.

    Planning and mapping make this fit themselves, so you need not run it first.
    """

    command = "fit"
    title = "Fit a variogram to samples"
    keywords = "variogram,kernel,geostatistics,covariance,cross-validation"

    def declare(self) -> None:
        survey.declare(self, "Samples", optional=False)
        self.add(QgsProcessingParameterBoolean("ISOTROPIC", "Fit no preferred direction", False), advanced=True)
        self.add(QgsProcessingParameterFileDestination("REPORT", "Variogram", "HTML files (*.html)"))
        self.addOutput(QgsProcessingOutputString("KERNEL", "Kernel"))
        self.addOutput(QgsProcessingOutputString("FIELD", "The field, as a mission takes it"))
        for key, label in _FIGURES.items():
            self.addOutput(QgsProcessingOutputNumber(_output_name(key), label))

    def perform(self, job: Job) -> dict[str, Any]:
        outputs.refuse_overwriting(job)
        options = survey.options(job, Copies(job, job.scratch, "SAMPLES"))
        plot, report = job.scratch / "variogram.png", job.destination("REPORT")
        fitted = job.call("fit", options.pop("observations"), plot=plot, isotropic=job.read("Boolean", "ISOTROPIC"), **options)
        figures = {key: {**fitted, **fitted["field"]}.get(key, 0) for key in _FIGURES}
        lines = [f"Kernel: {fitted['field']['kernel']}", *(f"{_FIGURES[key]}: {value:.5g}" for key, value in figures.items())]
        for line in lines:
            job.feedback.pushInfo(line)
        report.write_text(_page(job.text("VALUE"), lines, fitted, plot.read_bytes()), encoding="utf-8")
        return {"REPORT": str(report), "KERNEL": fitted["field"]["kernel"], "FIELD": json.dumps(fitted["field"]),
                **{_output_name(key): value for key, value in figures.items()}}


def _output_name(key: str) -> str:
    return "SAMPLE_COUNT" if key == "samples" else key.upper()  # SAMPLES is the input


def _page(column: str, lines: list[str], fitted: dict[str, Any], picture: bytes) -> str:
    title = html.escape(f"Variogram of {column}")
    items = "".join(f"<li>{html.escape(line)}</li>" for line in lines)
    remarks = [*(f"Warning: {warning}" for warning in fitted.get("warnings", [])), *fitted.get("notes", [])]
    return f"""<!DOCTYPE html>
<html lang="en"><meta charset="utf-8"><title>{title}</title>
<body style="font-family: sans-serif; max-width: 50em; margin: 2em auto">
<h1>{title}</h1>
<img alt="{title}" style="max-width: 100%" src="data:image/png;base64,{base64.b64encode(picture).decode()}">
<ul>{items}</ul>
{"".join(f"<p>{html.escape(remark)}</p>" for remark in remarks)}
<p>In a mission: <code>field: {html.escape(json.dumps(fitted["field"]))}</code></p>
</body></html>
"""
