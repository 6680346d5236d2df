#!/usr/bin/env python3
"""Builds the zip that QGIS installs, with the program inside."""

from __future__ import annotations

import argparse
import os
import re
import stat
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PLUGIN = ROOT / "qgis" / "lipp_processing"


def contents(binary: Path, version: str, licences: list[Path]) -> dict[str, bytes]:
    """Returns the plugin's files by their paths within its folder."""
    files = {path.name: path for pattern in ("*.py", "*.svg") for path in PLUGIN.glob(pattern)}
    # The checkout has a symbolic link here, which git on Windows turns into a line of text.
    files["_process.py"] = ROOT / "python" / "src" / "lipp" / "_process.py"
    files.update({path.name: path for path in [ROOT / "LICENSE", *licences]})
    read = {name: path.read_bytes() for name, path in files.items()}
    program = binary.read_bytes()
    read["bin/lipp.exe" if program.startswith(b"MZ") else "bin/lipp"] = program
    metadata = (PLUGIN / "metadata.txt").read_text(encoding="utf-8")
    read["metadata.txt"] = re.sub(r"(?m)^version=.*$", f"version={version}", metadata).encode()
    return read


def write(files: dict[str, bytes], out: Path) -> None:
    """Writes the zip whole or not at all. The same files give the same bytes."""
    with tempfile.TemporaryDirectory(dir=out.parent) as folder:
        draft = Path(folder, out.name)
        with zipfile.ZipFile(draft, "w") as archive:
            for name, data in sorted(files.items()):
                entry = zipfile.ZipInfo(f"{PLUGIN.name}/{name}")
                entry.external_attr = (stat.S_IFREG | (0o755 if name.startswith("bin/") else 0o644)) << 16
                archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
        os.replace(draft, out)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="lipp, built for the platform that the zip is for")
    parser.add_argument("out", type=Path, help="the zip to write")
    parser.add_argument("--version", default="0.0.0", help="the release that QGIS shows, such as v1.2.0")
    parser.add_argument("--licences", type=Path, nargs="+", default=[], metavar="FILE", help="licences besides the project's own")
    given = parser.parse_args()
    if given.out.suffix != ".zip":
        parser.error(f"{given.out} should end in .zip")
    if not re.fullmatch(r"[\w.+()-]+", given.version):
        parser.error(f"{given.version!r} is not a version")
    try:
        write(contents(given.binary, re.sub(r"^v", "", given.version), given.licences), given.out)
    except OSError as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
