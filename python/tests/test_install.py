import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytest.importorskip("hatchling")
pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="it knows only the layout of a Unix environment")

PLANS = "import lipp, sys; print(lipp.plan(sys.argv[1], time_limit=10).status)"


def plans_without_go(repo):
    shutil.copy(repo / "examples/first.yaml", ".")
    alone = {"PATH": str(Path("env/bin").resolve())}
    assert subprocess.check_output(["python", "-c", PLANS, "first.yaml"], env=alone, text=True) == "optimal\n"
    assert "optimal" in subprocess.check_output(["lipp", "plan", "first.yaml"], env=alone, text=True)
    assert subprocess.run(["lipp", "plan", "absent.yaml"], env=alone, capture_output=True).returncode == 2


def test_the_wheel_plans_in_a_new_environment(repo):
    wheel = os.environ.get("LIPP_WHEEL") or pytest.skip("LIPP_WHEEL does not name a wheel from .ci/release")
    subprocess.run([sys.executable, "-m", "venv", "env"], check=True)
    subprocess.run(["env/bin/pip", "install", "--quiet", "--no-index", wheel], check=True)
    plans_without_go(repo)


def test_a_git_url_installs_with_go(repo):
    if not (shutil.which("go") and (repo / ".git").exists()):
        pytest.skip("it needs Go and a clone")
    # The system's hatchling serves, so that the test needs no network.
    subprocess.run([sys.executable, "-m", "venv", "--system-site-packages", "env"], check=True)
    commit = subprocess.check_output(["git", "rev-parse", "HEAD"], cwd=repo, text=True).strip()
    url = f"git+{repo.as_uri()}@{commit}#subdirectory=python"
    subprocess.run(["env/bin/pip", "install", "--quiet", "--no-index", "--no-build-isolation", url], check=True)
    plans_without_go(repo)
