"""Finds the lipp program and runs it, with its messages going to Processing's log."""

from __future__ import annotations

import contextlib
import os
import re
import shutil
import time
from pathlib import Path
from typing import Any, Mapping

from processing.core.ProcessingConfig import ProcessingConfig
from qgis.core import QgsProcessingException, QgsProcessingFeedback

from ._process import run

PATH_SETTING = "LIPP_PROGRAM"
_WHERE_TO_SET = "Settings > Options > Processing > Providers > lipp"


class Cancelled(Exception):
    """The user pressed Cancel before there was a result."""


def find() -> str:
    """Returns the program inside the plugin, or else the one in the settings, or else the one on the PATH."""
    bundled = Path(__file__).with_name("bin") / ("lipp.exe" if os.name == "nt" else "lipp")
    if bundled.is_file():
        # QGIS's installer drops the executable bit.
        if not os.access(bundled, os.X_OK):
            with contextlib.suppress(OSError):
                bundled.chmod(0o755)
        return str(bundled)
    found = ProcessingConfig.getSetting(PATH_SETTING) or shutil.which("lipp")
    if not found:
        raise QgsProcessingException(
            f"The lipp program was not found. Install the plugin's zip for this system, or give its path in {_WHERE_TO_SET}.")
    return str(found)


def flags(**values: object) -> list[str]:
    """Spells keywords as flags. None, False and "" are left out, and a list repeats its flag."""
    spelt = []
    for name, value in values.items():
        flag = "--" + name.strip("_").replace("_", "-")
        for item in value if isinstance(value, list) else [value]:
            if item is not None and item is not False and item != "":
                spelt.append(flag if item is True else f"{flag}={item}")
    return spelt


class Runner:
    """Runs the commands of one job. Labels gives the dialog's words for flags, such as “Battery (Wh)” for energy."""

    def __init__(self, feedback: QgsProcessingFeedback, labels: Mapping[str, str]) -> None:
        self.feedback, self.labels = feedback, labels
        self._warned: set[str] = set()

    def call(self, arguments: list[str], seconds: float | None = None, notes: bool = True) -> dict[str, Any]:
        """Returns a command's JSON. The progress bar fills over the given seconds."""
        if self.feedback.isCanceled():
            raise Cancelled
        binary, began = find(), time.monotonic()
        # Each line of progress stays in the log, so they come ever more seldom. The first plan is shown at once.
        due = {False: 0.0, True: 0.0}

        def show(event: Mapping[str, Any]) -> None:
            elapsed, has_plan = time.monotonic() - began, "variance" in event
            if event["event"] == "progress" and elapsed >= due[has_plan]:
                due[has_plan] = 1.3 * elapsed + 1
                self.feedback.setProgressText(self._reword(event["text"]))
            elif event["event"] == "note" and notes:
                self.note(event["text"])
            elif event["event"] == "warning" and event["text"] not in self._warned:  # each command reads the mission anew
                self._warned.add(event["text"])
                self.feedback.pushWarning(self._reword(event["text"]))

        def poll() -> bool:
            if seconds:
                self.feedback.setProgress(min(99, 100 * (time.monotonic() - began) / seconds))
            return bool(self.feedback.isCanceled())

        self.feedback.pushCommandInfo(" ".join(["lipp", *arguments]))
        try:
            outcome = run(binary, arguments, on_event=show, should_stop=poll)
        except OSError as error:
            raise QgsProcessingException(
                f"{binary} cannot be run: {error.strerror}. "
                f"Install the plugin's zip for this system and processor, or correct the path in {_WHERE_TO_SET}.") from None
        if outcome.code == 0:
            return outcome.document
        if outcome.stopped:
            raise Cancelled
        raise QgsProcessingException(self._reword(_failure(outcome.document)))

    def note(self, text: str) -> None:
        self.feedback.pushInfo(self._reword(text))

    def _reword(self, text: str) -> str:
        """Names flags as the dialog does, and starts with a capital unless the first word must keep its spelling."""
        text = re.sub(r"(?<!\S)--([a-z-]+)( [A-Z]{2,}\b)?", lambda flag: self.labels.get(flag[1], flag[0]), text)
        return re.sub(r"^(?!lipp )[a-z]+ ", lambda word: word[0].capitalize(), text)


def _failure(document: Mapping[str, Any]) -> str:
    reason = document.get("reason", "lipp failed")
    if document.get("status") == "infeasible":
        return f"No plan exists: {reason}"
    line = f"line {document['line']}" if document.get("line") else ""
    text = ": ".join(part for part in (document.get("file"), line, document.get("place"), reason) if part)
    return text + (f"\nHint: {document['hint']}" if document.get("hint") else "")
