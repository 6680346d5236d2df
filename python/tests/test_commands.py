import gc
import json
import os
import signal
import subprocess
import sys
import xml.etree.ElementTree
from pathlib import Path

import pytest

import lipp

pytestmark = pytest.mark.filterwarnings("ignore::lipp.LippWarning")


def test_a_plan_equals_the_commands(repo, command):
    path = repo / "examples/lake/mission.yaml"
    plan = lipp.plan(path, work=500, seed=3)
    assert plan.document == command("plan", path, "--work", 500, "--seed", 3)
    assert plan.posterior_variance == plan.document["posterior_variance"] < plan.prior_variance
    assert plan.routes[0].samples == sum(stop["samples"] for stop in plan.document["routes"][0]["stops"]) > 0
    assert xml.etree.ElementTree.fromstring(plan._repr_svg_()).tag.endswith("svg")


def test_paths_in_a_dict_are_relative_to_the_current_folder_and_reach_no_shell(mission):
    name = "-a b; $(touch x) é.csv"
    Path(name).write_text("x,y\n0,0\n50,0\n")
    plan = lipp.plan({**mission, "sites": Path(name)}, time_limit=1)
    assert plan.status == "optimal" and plan.routes[0].samples == 2
    assert lipp.export(plan.mission, plan, "-sheet.csv") == [Path("-sheet.csv")]
    assert sorted(os.listdir()) == [name, "-sheet.csv"]


def test_check_returns_breaches(mission):
    plan = lipp.plan(mission)
    plan.save("plan.json")
    assert lipp.check(mission, "plan.json").valid
    mission["robots"][0]["energy_budget"] = 100
    checked = lipp.check(mission, plan)
    assert not checked.valid and checked.breaches[0]["rule"] == "energy_budget"


def test_a_replan_brings_its_remaining_mission(mission):
    plan = lipp.plan(mission)
    second, third = (stop.site for stop in plan.routes[0].stops[1:3])
    rest = lipp.replan(mission, plan, after=second, skip=[third])
    assert rest.routes[0].stops[0].site == second
    assert not any(stop.samples for stop in rest.routes[0].stops if stop.site == third)
    assert lipp.check(rest.mission, rest).valid


def test_a_sweep_takes_a_list(mission):
    sweep = lipp.sweep(mission, samples=range(1, 4))
    assert [point.samples for point in sweep.points] == [1, 2, 3]
    assert sweep.points[2].typical_error < sweep.points[0].typical_error


def test_bad_input_has_its_place_and_hint(mission):
    mission["robots"][0]["mass"] = -1
    with pytest.raises(lipp.InputError, match="above 0") as raised:
        lipp.plan(mission)
    assert (raised.value.place, raised.value.file, raised.value.line) == ("robots[0].mass", None, None) and raised.value.hint
    with pytest.raises(lipp.InputError, match="no-such-flag"):
        lipp.plan(mission, no_such_flag=1)
    with pytest.raises(lipp.InputError, match="JSON"):
        lipp.plan({**mission, "min_spacing": float("nan")})


def test_no_plan_has_its_own_error(mission):
    with pytest.raises(lipp.InfeasibleError, match="max_samples"):
        lipp.plan({**mission, "max_samples": 1, "must_sample": ["2", "3"]})


def test_warnings_point_at_the_caller(mission):
    mission["robots"][0]["energy_budget"] = "5 Wh"
    with pytest.warns(lipp.LippWarning, match="efficiency") as caught:
        lipp.plan(mission)
    assert {warning.filename for warning in caught} == {__file__}


def test_a_dicts_folder_goes_with_its_last_result(mission):
    plan = lipp.plan(mission)
    folder = plan.mission.folder
    assert folder.exists()
    del plan
    gc.collect()
    assert not folder.exists()


ENDLESS = """
import json, lipp, os, signal, sys
def progress(now):
    if now.gap is not None:
        {stop}
try:
    lipp.plan(sys.argv[1], time_limit=0, progress=progress)
except (lipp.Interrupted, ZeroDivisionError) as error:
    try:
        os.waitpid(-1, os.WNOHANG)
    except ChildProcessError:
        print(json.dumps(error.plan.stopped if hasattr(error, "plan") else "failed"))
"""


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a signal")
@pytest.mark.parametrize("stop, outcome", [("os.kill(os.getpid(), signal.SIGINT)", "interrupt"), ("1 / 0", "failed")])
def test_ctrl_c_or_a_failing_callback_leaves_no_process(repo, stop, outcome):
    done = subprocess.run(
        [sys.executable, "-c", ENDLESS.format(stop=stop), repo / "examples/crater/mission.yaml"], capture_output=True, timeout=120,
        env={**os.environ, "PYTHONPATH": str(repo / "python/src")}, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    assert json.loads(done.stdout) == outcome, done.stderr
