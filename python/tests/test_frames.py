import re
import shutil
from pathlib import Path

import pytest

import lipp

np, pd, gpd = (pytest.importorskip(name) for name in ("numpy", "pandas", "geopandas"))
geometry = pytest.importorskip("shapely.geometry")
pytestmark = pytest.mark.filterwarnings("ignore::lipp.LippWarning")


def made_up_meuse():
    random = np.random.default_rng(1)
    x, y = random.uniform(179000, 181000, 80), random.uniform(330000, 333000, 80)
    zinc = np.exp(6 + np.sin(x / 400) * np.cos(y / 500) + random.normal(0, 0.1, 80))
    pd.DataFrame({"x": x, "y": y, "zinc": zinc}).round(1).to_csv("meuse.csv", index=False)
    pd.DataFrame({"x": [179000, 181000, 181000, 179000], "y": [330000, 330000, 333000, 333000]}).to_csv("meuse_area.csv", index=False)


@pytest.mark.parametrize("real", [True, False])
def test_the_manuals_example_equals_the_command(repo, command, real):
    if not real:
        made_up_meuse()
    elif not (repo.parent / "shared").exists():
        pytest.skip("../shared is absent")
    for name in ("meuse.csv", "meuse_area.csv") if real else ():
        shutil.copy(repo.parent / "shared/data/meuse" / name, name)
    made = {}
    exec(re.search(r"```python\n(.*?)```", (repo / "docs/python.md").read_text(), re.DOTALL)[1], made)
    plan, stops, zinc = made["plan"], made["stops"], made["zinc"]
    assert stops.samples.sum() == 25 and stops.crs == zinc.crs == made["area"].crs
    assert stops.within(made["area"][0].buffer(0.01)).all() and (zinc.variance_after < zinc.variance).all()
    assert Path("plan.png").read_bytes().startswith(b"\x89PNG")

    field = command("fit", "meuse.csv", "--value", "zinc", "--transform", "log", "--crs", "EPSG:28992")["field"]
    assert field == made["mission"]["field"]
    start = made["cores"].iloc[[0]].to_crs(4326).geometry.iloc[0]
    by_files = lipp.Mission({
        **made["mission"], "area": "meuse_area.csv", "crs": "EPSG:28992",
        "observations": {"file": "meuse.csv", "value": "zinc", "transform": "log"},
        "robots": [{**made["mission"]["robots"][0], "start": {"lon": start.x, "lat": start.y}}],
    })
    shutil.copy(by_files, "mission.json")
    assert plan.document["routes"] == command("plan", "mission.json", "--work", 2000, "--seed", 1)["routes"]


@pytest.mark.parametrize("crs", [4326, 32615, 3857, 3418, "+proj=laea +lat_0=42 +lon_0=-93.6 +datum=WGS84"])
def test_results_come_back_where_the_sites_were_in_their_system(mission, crs):
    points = gpd.points_from_xy([448000, 448100, 448100], [4649000, 4649000, 4649080])
    utm = gpd.GeoDataFrame({"x": points.x, "y": points.y}, geometry=points, crs=32615, index=pd.Index(list("abc"), name="id"))
    sites, area = utm.to_crs(crs), gpd.GeoSeries([geometry.box(447950, 4648950, 448150, 4649150)], crs=32615).to_crs(4326)
    mission.update(area=area, sites=sites, observations={"data": utm.assign(ph=[6, 7, 6.5]), "value": "ph"})
    mission["robots"][0]["start"] = "a"
    plan = lipp.plan(mission)
    stops, predictions = plan.stops_frame(), lipp.predict(mission).frame()
    assert stops.crs == predictions.crs == plan.routes_frame().crs == sites.crs
    assert stops.set_index("site").sort_index().to_crs(32615).distance(utm, align=False).max() < 0.01
    assert predictions.to_crs(32615).distance(utm, align=False).max() < 0.01
    assert plan.routes_frame().to_crs(32615).length[0] == pytest.approx(180 + np.hypot(100, 80), rel=1e-6)
    assert plan.routes[0].length == pytest.approx(180 + np.hypot(100, 80), rel=2e-3)


def test_arrays_frames_and_geometries_give_the_same_plan(mission):
    corners = np.array([[-10, -10], [110, -10], [110, 90], [-10, 90]])
    sites, old = np.array(mission["sites"], dtype=float), np.array([[20, 20, 1.5], [70, 50, 2.5]])
    arrays = lipp.plan({**mission, "sites": sites, "targets": sites[:2], "area": corners, "observations": old})
    table = pd.DataFrame(sites, columns=["x", "y"])
    frames = lipp.plan({
        **mission, "sites": table, "targets": gpd.GeoSeries(gpd.points_from_xy(*sites[:2].T)), "area": geometry.Polygon(corners),
        "observations": pd.DataFrame(old, columns=["x", "y", "value"]),
    })
    assert arrays.posterior_variance == pytest.approx(frames.posterior_variance) and arrays.prior_variance < 2.5
    assert np.array_equal(arrays.stops_array(), frames.stops_frame()[["x", "y", "samples"]].to_numpy())


def test_an_array_is_fitted_and_each_field_predicted():
    places = np.random.default_rng(2).uniform(0, 1000, (40, 2))
    samples = np.column_stack([places, np.sin(places[:, 0] / 200)])
    fitted = lipp.fit(samples)
    assert fitted.samples == 40 and fitted.loo_rmse < 0.3
    fields = [{"name": name, **fitted.field, "observations": {"data": samples * [1, 1, sign], "value": "value"}}
              for name, sign in (("up", 1), ("down", -1))]
    table = lipp.predict({"fields": fields, "targets": [(314, 500)]}, threshold={"up": 0}).frame().set_index("field")
    assert table["mean"].to_dict() == pytest.approx({"up": 1, "down": -1}, abs=0.2) and table.probability["up"] > 0.9


def test_a_bad_cell_is_named_by_its_key(mission):
    with pytest.raises(lipp.InputError) as raised:
        lipp.plan({**mission, "sites": pd.DataFrame({"x": [0, 1, "near the gate", 3], "y": [0, 5, 9, 2]})})
    assert (raised.value.file, raised.value.line) == ("sites.csv", 4)
