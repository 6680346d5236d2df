"""Builds the zip, installs it in a profile of its own, and starts QGIS with that profile."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]

SETTINGS = """[PythonPlugins]
grassprovider=false
sagaprovider=false
otbprovider=false

[qgis]
checkVersion=false

[app]
plugin_installer\\checkOnStart=false

[core]
NewsFeed\\httpsfeedqgisorg\\disabled=true
"""


@pytest.fixture(scope="session")
def binary():
    path = os.environ.get("LIPP_BINARY")
    if not path:
        pytest.skip("LIPP_BINARY does not name a built lipp")
    return Path(path).resolve()


@pytest.fixture(scope="session")
def farm():
    return ROOT / "examples" / "farm"


@pytest.fixture(scope="session")
def lipp(binary):
    """Runs the program itself, for the JSON that the plugin's results are checked against."""
    def run(*arguments):
        done = subprocess.run([binary, *map(str, arguments), "--json"], capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return json.loads(done.stdout)
    return run


@pytest.fixture(scope="session")
def plugin_zip(binary, tmp_path_factory):
    folder = tmp_path_factory.mktemp("zip")
    (folder / "OTHERS.txt").write_text("The licences of others")
    subprocess.run([sys.executable, ROOT / "qgis" / "build_zip.py", binary, folder / "lipp.zip",
                    "--version", "v1.2.3", "--licences", folder / "OTHERS.txt"], check=True)
    return folder / "lipp.zip"


@pytest.fixture(scope="session")
def profile(plugin_zip, tmp_path_factory):
    """A QGIS profile with the plugin installed. Like QGIS's installer, zipfile drops the executable bit."""
    pytest.importorskip("qgis.core", reason="QGIS is not installed for this Python")
    home = tmp_path_factory.mktemp("home")
    folder = home / "profiles" / "default"
    with zipfile.ZipFile(plugin_zip) as archive:
        archive.extractall(folder / "python" / "plugins")
    for settings in (folder / "QGIS" / "QGIS3.ini", folder / "QGIS" / "QGIS4.ini"):
        settings.parent.mkdir(exist_ok=True)
        settings.write_text(SETTINGS)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("QGIS_CUSTOM_CONFIG_PATH", str(home))
        patch.setenv("QT_QPA_PLATFORM", "offscreen")
        patch.setenv("GDAL_PAM_ENABLED", "NO")  # or GDAL leaves its statistics beside the examples
        yield folder


@pytest.fixture(scope="session")
def qgis_process(profile):
    """Runs an algorithm as a script would, and returns its results."""
    command = os.environ.get("QGIS_PROCESS", "qgis_process")
    if not shutil.which(command):
        pytest.skip(f"{command} is not installed")
    started = subprocess.run([command, "plugins"], capture_output=True, text=True)
    if started.returncode != 0:
        said = (started.stderr + started.stdout).strip().rpartition("\n")[2]
        pytest.skip(f"{command} does not start ({said}); the variable QGIS_PROCESS names the command")
    subprocess.run([command, "plugins", "enable", "lipp_processing"], check=True)

    def run(algorithm, **parameters):
        flags = [f"--{name}={value}" for name, value in parameters.items()]
        done = subprocess.run([command, "--json", "run", algorithm, *flags], capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return json.loads(done.stdout)["results"]
    return run


@pytest.fixture(scope="session")
def application(profile):
    """QGIS inside this process, with the installed plugin loaded."""
    from qgis.core import QgsApplication

    application = QgsApplication([], False)
    application.initQgis()
    sys.path += [str(Path(QgsApplication.pkgDataPath(), "python", "plugins")), str(profile / "python" / "plugins")]
    from processing.core.ProcessingConfig import ProcessingConfig
    import lipp_processing

    ProcessingConfig.initialize()
    plugin = lipp_processing.classFactory(None)
    plugin.initGui()
    yield application
    plugin.unload()


@pytest.fixture(scope="session")
def pyqgis(application):
    """Runs an algorithm in this process, with every value as text, as qgis_process gives it."""
    import processing

    return lambda algorithm, **parameters: processing.run(algorithm, {name: str(value) for name, value in parameters.items()})
