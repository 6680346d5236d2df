"""What the commands return. Attributes have the names of the JSON keys, and document holds all of those."""

from __future__ import annotations

import dataclasses
import json
import os
import tempfile
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterator, Mapping, TypeVar, cast

from . import _frames
from ._command import Mission
from .errors import InputError, LippWarning

T = TypeVar("T")


def build(kind: type[T], document: Mapping[str, Any], **given: Any) -> T:
    """Return a result from its document. Keys that this package does not know stay in the document."""
    names = {field.name for field in dataclasses.fields(cast(Any, kind))}
    return kind(**{name: value for name, value in {**document, "document": document, **given}.items() if name in names})


def _hidden() -> Any:
    return dataclasses.field(default=None, repr=False, compare=False)


@dataclass(frozen=True)
class Stop:
    """A site that a route touches. Energy is the total so far, and x and y are metres on the plan's plane."""

    site: str
    samples: int
    x: float
    y: float
    z: float = 0
    lon: float | None = None
    lat: float | None = None
    load: float = 0
    energy: float = 0
    distance: float = 0
    length: float = 0
    arrive: float = 0
    depart: float = 0
    line: list[list[float]] | None = dataclasses.field(default=None, repr=False)


@dataclass(frozen=True)
class Route:
    """One robot's way on one trip."""

    robot: str
    energy: float
    distance: float
    length: float
    stops: list[Stop] = dataclasses.field(repr=False)
    trip: int = 1
    time: float = 0
    energy_wh: float | None = None

    @property
    def samples(self) -> int:
        """The samples taken on it."""
        return sum(stop.samples for stop in self.stops)

    @property
    def line(self) -> list[tuple[float, float]]:
        """The points that it follows on the plan's plane, bends included."""
        return [(p[0], p[1]) for stop in self.stops for p in (stop.line or [])[1:] or [[stop.x, stop.y]]]


@dataclass(frozen=True)
class Plan:
    """The routes for a mission, and how good they are. In a notebook it shows its map."""

    status: str
    prior_variance: float
    posterior_variance: float
    lower_bound: float
    gap: float
    routes: list[Route]
    typical_error: float = 0
    prior_typical_error: float = 0
    limited_by: str | None = None
    stopped: str | None = None
    fields: list[dict[str, Any]] = dataclasses.field(default_factory=list)
    breaches: list[dict[str, str]] = dataclasses.field(default_factory=list)
    warnings: list[str] = dataclasses.field(default_factory=list, repr=False)
    plane: str | None = dataclasses.field(default=None, repr=False)
    mission: Mission = _hidden()
    document: dict[str, Any] = _hidden()

    @classmethod
    def of(cls, document: Mapping[str, Any], mission: Mission) -> Plan:
        """Return the plan that a command printed."""
        routes = [build(Route, r, stops=[build(Stop, stop) for stop in r["stops"] or []]) for r in document["routes"]]
        return build(cls, document, routes=routes, mission=mission)

    @property
    def valid(self) -> bool:
        """Whether it keeps every limit. Drive only a valid plan."""
        return not self.breaches

    def stops_frame(self, passed: bool = False) -> Any:
        """Return a table of the stops that take samples; with passed, of all stops."""
        rows: list[dict[str, Any]] = [
            {"robot": route.robot, "trip": route.trip, "stop": number, **{k: v for k, v in vars(stop).items() if k != "line"}}
            for route in self.routes for number, stop in enumerate(route.stops, 1) if passed or stop.samples
        ]
        return _frames.frame(rows, [[(row["x"], row["y"])] for row in rows], self.plane, self.mission.inputs.crs, True)

    def routes_frame(self) -> Any:
        """Return a table of the routes, with their lines."""
        rows = [{**{k: v for k, v in vars(route).items() if k != "stops"}, "samples": route.samples} for route in self.routes]
        return _frames.frame(rows, [route.line for route in self.routes], self.plane, self.mission.inputs.crs, True)

    def stops_array(self) -> Any:
        """Return x, y and samples of each stop that takes any, in order, as a NumPy array."""
        rows = [(stop.x, stop.y, stop.samples) for route in self.routes for stop in route.stops if stop.samples]
        return _frames.need("numpy").array(rows, dtype=float).reshape(-1, 3)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the plan as JSON, whole or not at all."""
        if os.path.exists(path) and os.path.samefile(path, self.mission.path):
            raise InputError("is the plan's mission", os.fspath(path), hint="save the plan under another name")
        if os.path.exists(path) and not os.access(path, os.W_OK):
            raise InputError("is write-protected", os.fspath(path), hint="save the plan under another name")
        with tempfile.TemporaryDirectory(dir=Path(path).parent) as folder:
            draft = Path(folder, "plan.json")
            draft.write_text(json.dumps(self.document, indent=2) + "\n", encoding="utf-8")
            os.replace(draft, path)

    def report(self, path: str | os.PathLike[str]) -> None:
        """Draw the plan as a page or a picture: path ends in .html, .svg or .png."""
        with tempfile.TemporaryDirectory() as folder:
            self.save(Path(folder, "plan.json"))
            self.mission.run("report", [self.mission, Path(folder, "plan.json")], {"output": path})

    def _repr_svg_(self) -> str:
        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
            warnings.simplefilter("ignore", LippWarning)  # planning has given them
            self.report(Path(folder, "map.svg"))
            return Path(folder, "map.svg").read_text(encoding="utf-8")


@dataclass(frozen=True)
class Fit:
    """A field fitted to samples. Its attribute field is ready for a mission."""

    field: dict[str, Any]
    loo_rmse: float | None = None
    samples: int = 0
    transform: str | None = None
    intervals: dict[str, list[float]] = dataclasses.field(default_factory=dict, repr=False)
    notes: list[str] = dataclasses.field(default_factory=list, repr=False)
    document: dict[str, Any] = _hidden()


@dataclass(frozen=True)
class Prediction:
    """A field at one target. Mean and variance are on the transformed scale, and the interval on the measured one."""

    x: float
    y: float
    mean: float
    variance: float
    lower: float
    upper: float
    field: str | None = None
    id: str | None = None
    median: float | None = None
    variance_after: float | None = None
    probability: float | None = None


@dataclass(frozen=True)
class Predictions:
    """Predictions in the targets' order, one field after another."""

    predictions: list[Prediction] = dataclasses.field(repr=False)
    crs: str | None = None
    mission: Mission = _hidden()
    document: dict[str, Any] = _hidden()

    def __len__(self) -> int:
        return len(self.predictions)

    def __iter__(self) -> Iterator[Prediction]:
        return iter(self.predictions)

    def __getitem__(self, index: int) -> Prediction:
        return self.predictions[index]

    def frame(self) -> Any:
        """Return them as a table."""
        rows = [{name: value for name, value in vars(p).items() if value is not None} for p in self]
        return _frames.frame(rows, [[(p.x, p.y)] for p in self], self.crs, self.mission.inputs.crs)

    def array(self) -> Any:
        """Return x, y, mean and variance as a NumPy array."""
        return _frames.need("numpy").array([(p.x, p.y, p.mean, p.variance) for p in self], dtype=float).reshape(-1, 4)


@dataclass(frozen=True)
class SweepPoint:
    """The best plan at one value of a limit. Where there is none, plan is None and reason says why."""

    value: float
    status: str
    typical_error: float
    posterior_variance: float
    gap: float
    samples: int
    limited_by: str | None = None
    reason: str | None = None
    plan: dict[str, Any] | None = dataclasses.field(default=None, repr=False)


@dataclass(frozen=True)
class Sweep:
    """Plans over a range of one limit. A point's plan is for its own value, so it stays a plain document."""

    quantity: str
    points: list[SweepPoint]
    unit: str | None = None
    least_budget: dict[str, Any] | None = dataclasses.field(default=None, repr=False)
    document: dict[str, Any] = _hidden()

    def frame(self) -> Any:
        """Return the points as a DataFrame."""
        return _frames.need("pandas").DataFrame([{k: v for k, v in vars(p).items() if k != "plan"} for p in self.points])
