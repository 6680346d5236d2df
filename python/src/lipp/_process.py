"""Run the lipp program and follow its events. The QGIS plugin ships a copy, so only the standard library is used."""

from __future__ import annotations

import json
import queue
import subprocess
import tempfile
import threading
from typing import IO, Any, Callable, NamedTuple, Sequence

POLL_SECONDS = 0.1
# After a request to stop, lipp still tidies and saves its best plan.
GRACE_SECONDS = 10


class Outcome(NamedTuple):
    """A command's exit code and JSON document, and whether it was asked to stop."""

    code: int
    document: dict[str, Any]
    stopped: bool


class Interrupt(KeyboardInterrupt):
    """Ctrl-C, with what the command made of it."""

    def __init__(self, outcome: Outcome):
        super().__init__()
        self.outcome = outcome


def run(
    binary: str,
    arguments: Sequence[str],
    on_event: Callable[[dict[str, Any]], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Outcome:
    """Run a command such as ["plan", "mission.yaml"] to its end, and leave no process behind.

    Both callbacks run in the calling thread. Once should_stop is true, the search ends with its best plan so far.
    """
    command = [binary, arguments[0], "--json", "--events", "--watch-stdin", *arguments[1:]]
    no_window = getattr(subprocess, "CREATE_NO_WINDOW", 0)
    with tempfile.TemporaryFile() as output, subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=output, stderr=subprocess.PIPE, creationflags=no_window
    ) as process:
        assert process.stdin and process.stderr
        lines: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        reader = threading.Thread(target=_forward, args=(process.stderr, lines), daemon=True)
        reader.start()
        stray: list[str] = []
        interrupted = False
        try:
            _follow(process.stdin, lines, stray, on_event, should_stop)
        except KeyboardInterrupt:
            interrupted = True
        finally:
            stopped = interrupted or process.stdin.closed
            _end(process)
            reader.join()
        outcome = Outcome(process.returncode, _document(output, stray, process.returncode), stopped)
    if interrupted:
        raise Interrupt(outcome)
    return outcome


def _forward(stream: IO[bytes], lines: queue.SimpleQueue[bytes]) -> None:
    for line in stream:
        lines.put(line)
    lines.put(b"")


def _follow(
    stdin: IO[bytes],
    lines: queue.SimpleQueue[bytes],
    stray: list[str],
    on_event: Callable[[dict[str, Any]], None] | None,
    should_stop: Callable[[], bool] | None,
) -> None:
    while True:
        if should_stop and should_stop():
            stdin.close()
        try:
            line = lines.get(timeout=POLL_SECONDS)
        except queue.Empty:
            continue
        if not line:
            return
        if not line.startswith(b'{"event"'):
            stray.append(line.decode(errors="replace").rstrip())
        elif on_event:
            on_event(json.loads(line))


def _end(process: subprocess.Popen[bytes]) -> None:
    assert process.stdin
    try:
        process.stdin.close()
        process.wait(GRACE_SECONDS)
    except subprocess.TimeoutExpired:
        pass
    finally:  # also on a second Ctrl-C
        if process.poll() is None:
            process.kill()
            process.wait()


def _document(output: IO[bytes], stray: list[str], code: int) -> dict[str, Any]:
    output.seek(0)
    try:
        document: dict[str, Any] = json.load(output)
    except ValueError:
        return {"status": "error", "reason": "\n".join(stray[:20]) or f"lipp ended with code {code} and no result"}
    return document
