import json
import os
import subprocess
from pathlib import Path

import pytest

REPO = Path(__file__).resolve().parents[2]


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    if not os.environ.get("LIPP_BINARY"):
        pytest.skip("LIPP_BINARY does not name a build of lipp")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def repo():
    return REPO


@pytest.fixture
def command():
    def run(*arguments):
        done = subprocess.run([os.environ["LIPP_BINARY"], *map(str, arguments), "--json"], capture_output=True, check=True)
        return json.loads(done.stdout)
    return run


@pytest.fixture
def mission():
    return {
        "sites": [(0, 0), (100, 0), (100, 80), (0, 80)],
        "field": {"kernel": "matern32", "variance": 1, "length_scale": 60, "noise_variance": 0.1},
        "robots": [{"start": "1", "mass": 10, "sample_mass": 1, "energy_budget": 5000}],
    }
