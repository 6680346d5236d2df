"""The zip itself, which needs no QGIS."""

import configparser
import subprocess
import sys
import zipfile

from conftest import ROOT


def test_the_zip_holds_one_plugin_with_the_program_and_licences(plugin_zip, binary):
    with zipfile.ZipFile(plugin_zip) as archive:
        assert {name.split("/")[0] for name in archive.namelist()} == {"lipp_processing"}
        assert archive.read("lipp_processing/bin/lipp") == binary.read_bytes()
        assert archive.read("lipp_processing/_process.py") == (ROOT / "python/src/lipp/_process.py").read_bytes()
        assert {"lipp_processing/LICENSE", "lipp_processing/OTHERS.txt"} <= set(archive.namelist())
        metadata = configparser.ConfigParser()
        metadata.read_string(archive.read("lipp_processing/metadata.txt").decode())
    assert metadata["general"]["version"] == "1.2.3"


def test_a_windows_program_keeps_its_extension(tmp_path):
    (tmp_path / "built").write_bytes(b"MZ")
    subprocess.run([sys.executable, ROOT / "qgis/build_zip.py", tmp_path / "built", tmp_path / "out.zip"], check=True)
    with zipfile.ZipFile(tmp_path / "out.zip") as archive:
        assert "lipp_processing/bin/lipp.exe" in archive.namelist()


def test_a_missing_program_leaves_no_zip(tmp_path):
    done = subprocess.run([sys.executable, ROOT / "qgis/build_zip.py", tmp_path / "absent", tmp_path / "out.zip"],
                          capture_output=True, text=True)
    assert done.returncode == 2 and "absent" in done.stderr
    assert not list(tmp_path.iterdir())
