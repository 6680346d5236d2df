"""Turn a Python call into a lipp command, and its outcome into a result, warnings or an exception."""

from __future__ import annotations

import inspect
import json
import os
import shutil
import tempfile
import warnings
import weakref
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

from . import _process
from ._binary import binary
from ._inputs import Inputs
from .errors import InfeasibleError, InputError, LippError, LippWarning

BAD_INPUT, NO_PLAN_EXISTS = 2, 3


@dataclass(frozen=True)
class Progress:
    """The state of a command. The figures are None until a search has a plan."""

    text: str
    seconds: float | None = None
    variance: float | None = None
    lower_bound: float | None = None
    gap: float | None = None


class Mission:
    """A mission as the program reads it: a file, or a dict that is kept in a temporary folder while it is in use."""

    def __init__(self, source: str | os.PathLike[str] | Mapping[str, Any] | None = None):
        self.folder = Path(tempfile.mkdtemp(prefix="lipp-"))
        weakref.finalize(self, shutil.rmtree, self.folder, ignore_errors=True)
        self.inputs = Inputs(self.folder)
        self.path = self.folder / "python.json"
        self.base: str | None = None
        if isinstance(source, Mapping):
            self.base = os.getcwd()
            self.path.write_text(_json(self.inputs.plain(source)), encoding="utf-8")
        elif source is not None:
            self.path = Path(os.path.abspath(source))

    def __fspath__(self) -> str:
        return str(self.path)

    def run(
        self, command: str, paths: list[Any], flags: Mapping[str, Any], progress: Callable[[Progress], None] | None = None
    ) -> dict[str, Any]:
        """Run a command on files, and return its document. A plan that fails a check is a result, not an error."""
        noticed: list[str] = []

        def on_event(event: dict[str, Any]) -> None:
            kind = event.pop("event")
            if kind == "warning":
                noticed.append(self.shorten(event["text"]))
            elif kind == "progress" and progress:
                progress(Progress(**event))

        arguments = [command, *_flags({**flags, "base": self.base}), "--", *map(os.fspath, paths)]
        outcome = _process.run(binary(), arguments, on_event)
        for text in noticed:
            warnings.warn(text, LippWarning, stacklevel=_outside_the_package())
        if outcome.code != 0 and "routes" not in outcome.document:
            raise self.error(outcome.code, outcome.document)
        return outcome.document

    def error(self, code: int, document: Mapping[str, Any]) -> LippError:
        """Return the exception for a failure."""
        reason = self.shorten(document.get("reason") or "no plan reaches what was asked for")
        if code != BAD_INPUT:
            return InfeasibleError(reason) if code == NO_PLAN_EXISTS else LippError(reason)
        file, line = document.get("file"), document.get("line")
        if self.base and file in ("mission", str(self.path)):  # a dict has no lines
            file = line = None
        return InputError(reason, file and self.shorten(file), line, document.get("place"), document.get("hint"))

    def shorten(self, text: str) -> str:
        """Return a message without the temporary folder's name."""
        return text.replace(f"{self.folder}{os.sep}", "")


def _json(mission: Any) -> str:
    try:
        return json.dumps(mission, allow_nan=False)
    except (TypeError, ValueError) as error:
        raise InputError(f"the mission cannot be written as JSON: {error}", hint="leave out NaN, and keys with no limit") from None


def _flags(flags: Mapping[str, Any]) -> list[str]:
    """Write keywords as flags: True alone, a list once for each entry, and a dict once for each NAME=VALUE."""
    words = []
    for name, value in flags.items():
        flag = "--" + name.rstrip("_").replace("_", "-")
        if value is None or value is False:
            continue
        if isinstance(value, Mapping):
            value = [f"{key}={item}" for key, item in value.items()]
        for item in value if isinstance(value, (list, tuple)) else [value]:
            words.append(flag if item is True else f"{flag}={os.fspath(item) if isinstance(item, os.PathLike) else item}")
    return words


def _outside_the_package() -> int:
    """Return the stacklevel of the caller's own code, for a warning."""
    frame, level = inspect.currentframe(), 0
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    return level
