"""lipp's commands as functions. Any further keyword is the command's flag of that name."""

from __future__ import annotations

import json
import os
import tempfile
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Callable, Iterator, Mapping, Optional, Sequence, Union

from . import _process
from ._command import Mission, Progress
from .errors import Interrupted
from .results import Fit, Plan, Prediction, Predictions, Sweep, SweepPoint, build

PathLike = Union[str, "os.PathLike[str]"]
MissionLike = Union[PathLike, Mapping[str, Any], Mission]
PlanLike = Union[PathLike, Mapping[str, Any], Plan]
OnProgress = Optional[Callable[[Progress], None]]


def plan(
    mission: MissionLike, *, time_limit: float | str | None = None, start: PlanLike | None = None,
    progress: OnProgress = None, **flags: Any,
) -> Plan:
    """Plan a mission, which is a path or a dict. The search begins from the plan start, if one is given."""
    source = _mission(mission)
    with _plan_file(start) as earlier:
        return _search(source, source, "plan", [source], {"time_limit": time_limit, "from": earlier, **flags}, progress)


def check(mission: MissionLike, plan: PlanLike) -> Plan:
    """Return a plan with every figure recomputed. Its breaches list all that is wrong with it."""
    source = _mission(mission)
    with _plan_file(plan) as given:
        return Plan.of(source.run("check", [source, given], {}), source)


def replan(mission: MissionLike, plan: PlanLike | None = None, *, progress: OnProgress = None, **flags: Any) -> Plan:
    """Plan the rest of a mission that is under way. The new plan's attribute mission is what remains of it."""
    source, rest = _mission(mission), Mission()
    rest.inputs.crs = source.inputs.crs
    rest.path = Path(os.path.abspath(flags.pop("rest", None) or rest.path))
    if flags.get("output") and rest.path.parent == rest.folder:  # a saved plan is of no use without its mission
        rest.path = Path(os.path.abspath(flags["output"])).with_suffix(".mission.json")
    with _plan_file(plan) as followed:
        return _search(source, rest, "replan", [source, followed] if followed else [source], {**flags, "rest": rest}, progress)


def sweep(mission: MissionLike, *, progress: OnProgress = None, **flags: Any) -> Sweep:
    """Plan a mission at several values of one limit, such as budget="100..400Wh" or samples=[10, 20, 40]."""
    source = _mission(mission)
    for name, values in flags.items():
        if isinstance(values, (list, tuple, range)) or getattr(values, "ndim", 0) == 1:
            flags[name] = ",".join(map(str, values))
    document = source.run("sweep", [source], flags, progress)
    return build(Sweep, document, points=[build(SweepPoint, point) for point in document["points"] or []])


def fit(samples: Any, value: str = "value", *, transform: str | None = None, trend: Sequence[str] | str = (), **flags: Any) -> Fit:
    """Fit the field to samples: a file, a DataFrame or GeoDataFrame with the column value, or an array of x, y and value."""
    source = Mission()
    entry = source.inputs.data(samples, "observations")
    path = entry.pop("file")
    return build(Fit, source.run("fit", [path], {**entry, "value": value, "transform": transform, "trend": trend, **flags}))


def predict(
    mission: MissionLike, plan: PlanLike | None = None, *, threshold: float | Mapping[str, float] | None = None, **flags: Any
) -> Predictions:
    """Map each field at the targets. With a plan, also give the variance that its samples will leave."""
    source = _mission(mission)
    with _plan_file(plan) as given:
        document = source.run("predict", [source], {"plan": given, "threshold": threshold, **flags})
    tables = document.get("fields", [document])
    rows = [build(Prediction, row, field=table.get("name")) for table in tables for row in table["predictions"]]
    return build(Predictions, document, predictions=rows, mission=source)


def export(mission: MissionLike, plan: PlanLike, path: PathLike, **flags: Any) -> list[Path]:
    """Write a plan for a GIS, a field crew or a vehicle, by the extension of path or by format. Return the files written."""
    source = _mission(mission)
    with _plan_file(plan) as given:
        return [Path(name) for name in source.run("export", [source, given], {"output": path, **flags})["files"]]


def _mission(mission: MissionLike) -> Mission:
    return mission if isinstance(mission, Mission) else Mission(mission)


@contextmanager
def _plan_file(plan: PlanLike | None) -> Iterator[PathLike | None]:
    if not isinstance(plan, (Plan, Mapping)):
        yield plan
        return
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "plan.json")
        path.write_text(json.dumps(plan.document if isinstance(plan, Plan) else plan), encoding="utf-8")
        yield path


def _search(source: Mission, planned: Mission, command: str, paths: list[Any], flags: dict[str, Any], progress: OnProgress) -> Plan:
    """Run a command that prints a plan for the mission planned."""
    try:
        return Plan.of(source.run(command, paths, flags, progress), planned)
    except _process.Interrupt as interrupt:
        interrupted = Interrupted()
        if "routes" in interrupt.outcome.document:
            interrupted.plan = Plan.of(interrupt.outcome.document, planned)
        raise interrupted from None
