"""Put the lipp program into the wheel.

Go builds it, unless LIPP_RELEASE names a folder that holds it with its licences. GOOS and GOARCH then say what it is for.
"""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from hatchling.metadata.plugin.interface import MetadataHookInterface

# The program is linked statically, so one build serves both C libraries. Go 1.26 needs macOS 12.
PLATFORM_TAGS = {
    "linux/amd64": "manylinux2014_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux2014_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
}


def go_module(root: str) -> Path:
    """Return the Go module's folder: the checkout, or its copy in a source distribution."""
    return Path(root, "go") if Path(root, "go", "go.mod").exists() else Path(root).parent


def git(root: str, *arguments: str) -> str:
    """Return what git prints, or nothing if it fails."""
    if not shutil.which("git"):
        return ""
    return subprocess.run(["git", *arguments], cwd=go_module(root), capture_output=True, text=True).stdout.strip()


class Version(MetadataHookInterface):
    """Takes the version from git, as Go does for the program."""

    def update(self, metadata: dict[str, Any]) -> None:
        packed = Path(self.root, "PKG-INFO")
        if packed.exists():
            metadata["version"] = re.findall(r"^Version: (.+)", packed.read_text(encoding="utf-8"), re.MULTILINE)[0]
        elif tagged := re.fullmatch(r"v(\d+\.\d+\.\d+)-(\d+)-(g\w+)", git(self.root, "describe", "--tags", "--long")):
            metadata["version"] = tagged[1] if tagged[2] == "0" else f"{tagged[1]}.post{tagged[2]}+{tagged[3]}"
        else:
            metadata["version"] = "0.0.0+g" + git(self.root, "rev-parse", "--short", "HEAD")


class Program(BuildHookInterface):  # type: ignore[type-arg]
    """Adds the program to a wheel, or its source to a source distribution."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        module, included = go_module(self.root), build_data["force_include"]
        if self.target_name == "sdist":
            for name in git(self.root, "ls-files", ":!python", ":!qgis", ":!docs").splitlines():
                included[str(module / name)] = f"go/{name}"
            return
        release = os.environ.get("LIPP_RELEASE")
        if release:
            folder, target = Path(release), os.environ["GOOS"] + "/" + os.environ["GOARCH"]
        else:
            self.scratch = tempfile.TemporaryDirectory()
            folder, target = Path(self.scratch.name), build_program(module, Path(self.scratch.name))
        for file in [*folder.glob("lipp*"), *folder.glob("LICENSE*")]:
            included[str(file)] = f"lipp/bin/{file.name}"
        native = re.sub(r"\W", "_", sysconfig.get_platform())
        build_data["tag"], build_data["pure_python"] = "py3-none-" + PLATFORM_TAGS.get(target, native), False


def build_program(module: Path, folder: Path) -> str:
    """Build the program into folder, and return the platform that it is for."""
    if not shutil.which("go"):
        raise RuntimeError("building lipp from source needs Go on the PATH; without Go, install a wheel")
    command = ["go", "build", "-trimpath", "-ldflags=-s", "-o", f"{folder}{os.sep}", "./cmd/lipp"]
    subprocess.run(command, cwd=module, env={**os.environ, "CGO_ENABLED": "0"}, check=True)
    shutil.copy(module / "LICENSE", folder)
    return "/".join(subprocess.run(["go", "env", "GOOS", "GOARCH"], capture_output=True, text=True, check=True).stdout.split())
