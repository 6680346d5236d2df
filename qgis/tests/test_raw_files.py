"""Every algorithm on raw files, through qgis_process and through PyQGIS, with its results checked against the program's own."""

import csv
import json
import math
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest

from conftest import ROOT

COOK = ROOT.parent / "shared" / "data" / "farm"


@pytest.fixture(scope="module", params=["qgis_process", "pyqgis"])
def run(request):
    return request.getfixturevalue(request.param)


@pytest.fixture(scope="module")
def cook():
    if not COOK.is_dir():
        pytest.skip(f"the Cook farm's files are not in {COOK}")
    return COOK


@pytest.fixture(scope="module", params=["example", "cook"])
def survey(request, farm):
    if request.param == "example":
        return SimpleNamespace(
            table=farm / "cores.csv", where={"depth_cm": 15}, column="phosphorus_ppm", boundary=farm / "boundary.geojson",
            start=(-93.62744, 41.99187), threshold=25,
            plan={"VEHICLE": 1, "BATTERY": 60, "KEEP_OUT": farm / "pond.kml", "ELEVATION": farm / "dem.tif"})
    cook = request.getfixturevalue("cook")
    return SimpleNamespace(
        table=cook / "cookeast_soil_cores.csv", where={"Year": 2015, "TopDepth": 0}, column="TocConc",
        boundary=cook / "cookeast_boundary.geojson", start=(-117.0850, 46.7800), threshold=2,
        plan={"MAX_SAMPLES": 12, "SITES": cook / "All_CookEast.shp"})


@pytest.fixture(scope="module")
def samples(survey):
    subset = " AND ".join(f"\"{column}\" = '{value}'" for column, value in survey.where.items())
    return {"SAMPLES": f"{survey.table}|subset={subset}", "VALUE": survey.column, "TRANSFORM": 1}


@pytest.fixture(scope="module")
def planned(run, survey, samples, tmp_path_factory):
    folder = tmp_path_factory.mktemp("plan") / "spring 2027 é"
    folder.mkdir()
    return run(
        "lipp:plan", BOUNDARY=survey.boundary, START="{},{} [EPSG:4326]".format(*survey.start), **samples, **survey.plan,
        SPACING=50, WORK=200, SEED=3, MISSION=folder / "farm.yaml", STOPS=folder / "stops.geojson",
        ROUTE=folder / "route.geojson", ERROR=folder / "error.tif")


def cells(path, band=1):
    from osgeo import gdal

    dataset = gdal.Open(str(path))
    names = [dataset.GetRasterBand(i + 1).GetDescription() for i in range(dataset.RasterCount)]
    values = dataset.GetRasterBand(band if isinstance(band, int) else names.index(band) + 1).ReadAsArray().ravel()
    return [float(value) for value in values if not math.isnan(value)]


def test_plan_equals_the_commands(planned, survey, lipp):
    plan = lipp("plan", planned["MISSION"], "--work", 200, "--seed", 3)
    assert planned["POSTERIOR_VARIANCE"] == pytest.approx(plan["posterior_variance"], rel=1e-12)
    assert 0 < planned["SAMPLE_COUNT"] <= survey.plan.get("MAX_SAMPLES", math.inf)
    stops = json.loads(Path(planned["STOPS"]).read_bytes())["features"]
    for feature, stop in zip(stops, plan["routes"][0]["stops"], strict=True):
        assert (feature["properties"]["site"], feature["properties"]["samples"]) == (stop["site"], stop["samples"])
        assert feature["geometry"]["coordinates"] == pytest.approx([stop["lon"], stop["lat"]], abs=1e-7)
    assert stops[0]["geometry"]["coordinates"] == pytest.approx(survey.start, abs=1e-7)
    (route,) = json.loads(Path(planned["ROUTE"]).read_bytes())["features"]
    assert route["properties"]["length"] == pytest.approx(plan["routes"][0]["length"])
    errors = cells(planned["ERROR"])
    assert math.sqrt(sum(error**2 for error in errors) / len(errors)) == pytest.approx(plan["typical_error"], rel=0.1)
    assert "<svg" in Path(planned["REPORT"]).read_text(encoding="utf-8")


def test_the_saved_folder_can_be_moved(planned, lipp, tmp_path):
    folder = Path(planned["MISSION"]).parent
    shutil.copytree(folder, tmp_path / "moved")
    assert str(folder.parent) not in (tmp_path / "moved/farm.yaml").read_text(encoding="utf-8")
    checked = lipp("check", tmp_path / "moved/farm.yaml", tmp_path / "moved/farm.plan.json")
    assert checked["posterior_variance"] == pytest.approx(planned["POSTERIOR_VARIANCE"])


def test_planmission_carries_on(run, planned, tmp_path):
    again = run("lipp:planmission", MISSION=planned["MISSION"], FROM=planned["PLAN"], WORK=1, PLAN=tmp_path / "again.json")
    assert again["POSTERIOR_VARIANCE"] <= planned["POSTERIOR_VARIANCE"] * (1 + 1e-9)
    assert (tmp_path / "again.html").is_file()


def test_export_writes_a_row_for_each_sample(run, planned, tmp_path):
    written = run("lipp:export", MISSION=planned["MISSION"], OUTPUT=tmp_path / "sheet.csv")
    with open(written["OUTPUT"], encoding="utf-8-sig") as sheet:
        assert len({row["label"] for row in csv.DictReader(sheet) if row["label"]}) == planned["SAMPLE_COUNT"]


def test_fit_equals_the_commands(run, survey, samples, lipp, tmp_path):
    fitted = run("lipp:fit", **samples, REPORT=tmp_path / "fit.html")
    where = [f"--where={column}={value}" for column, value in survey.where.items()]
    direct = lipp("fit", survey.table, "--value", survey.column, "--transform", "log", *where)
    assert (fitted["KERNEL"], fitted["SAMPLE_COUNT"]) == (direct["field"]["kernel"], direct["samples"])
    assert fitted["LOO_RMSE"] == pytest.approx(direct["loo_rmse"], rel=1e-6)
    assert "data:image/png" in (tmp_path / "fit.html").read_text(encoding="utf-8")


def test_predict_maps_the_value_and_its_error(run, survey, samples, tmp_path):
    run("lipp:predict", **samples, BOUNDARY=survey.boundary, THRESHOLD=survey.threshold, CELL=20,
        PREDICTION=tmp_path / "map.tif", ERROR=tmp_path / "error.tif")
    medians, chances = cells(tmp_path / "map.tif", "median"), cells(tmp_path / "map.tif", "probability")
    assert min(medians) < survey.threshold < max(medians)
    assert [median > survey.threshold for median in medians] == [chance > 0.5 for chance in chances]
    squares = [error**2 for error in cells(tmp_path / "error.tif")]
    assert squares == pytest.approx(cells(tmp_path / "map.tif", "variance"), rel=1e-5)


def test_predict_with_a_saved_plan_gives_the_error_that_remains(run, planned, tmp_path):
    run("lipp:predict", MISSION=planned["MISSION"], PLAN=planned["PLAN"], PREDICTION=tmp_path / "map.tif",
        ERROR=tmp_path / "error.tif")
    squares = [error**2 for error in cells(tmp_path / "error.tif")]
    assert squares == pytest.approx(cells(tmp_path / "map.tif", "variance_after"), rel=1e-5)
    assert sum(squares) < sum(cells(tmp_path / "map.tif", "variance"))


def test_a_workbook_in_utm_needs_only_its_system(run, cook, lipp, tmp_path):
    workbook = cook / "cookeast_1998_surface_30cm.xlsx"
    fitted = run("lipp:fit", SAMPLES=f'{workbook}|subset="Depth" = 2 AND "GPS Location" < 100', VALUE="C%",
                 TABLE_CRS="EPSG:26911", REPORT=tmp_path / "fit.html")
    direct = lipp("fit", workbook, "--value=C%", "--where=Depth=2", "--where=GPS Location<100", "--crs=EPSG:26911")
    assert fitted["LOO_RMSE"] == pytest.approx(direct["loo_rmse"], rel=1e-6)
