"""What only an open QGIS has: memory layers, selections, filters, styles, the log and Cancel."""

import csv
import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

core = pytest.importorskip("qgis.core", reason="QGIS is not installed for this Python")

# Two parcels in the Dutch grid, whose datum is not WGS 84.
WEST, EAST = (180000, 331000, 180300, 331200), (180400, 331000, 180700, 331200)
START = "180020,331020 [EPSG:28992]"


class Log(core.QgsProcessingFeedback):
    def __init__(self, cancel_at=None):
        super().__init__()
        self.warnings, self.percents, self.texts, self.cancel_at = [], [], [], cancel_at
        self.progressChanged.connect(self.percents.append)

    def pushWarning(self, text):
        self.warnings.append(text)

    def setProgressText(self, text):
        self.texts.append(text)
        if self.cancel_at and self.cancel_at in text.lower():
            self.cancel()


@pytest.fixture(autouse=True)
def project(application):
    yield core.QgsProject.instance()
    core.QgsProject.instance().clear()


@pytest.fixture
def run(project):
    """Runs an algorithm and loads its layers, as the dialog does."""
    from processing.gui.Postprocessing import handleAlgorithmResults

    def run(name, log=None, **parameters):
        context, log = core.QgsProcessingContext(), log or Log()
        context.setProject(project)
        algorithm = core.QgsApplication.processingRegistry().createAlgorithmById(name)
        results, _ = algorithm.run(parameters, context, log, {}, False)
        handleAlgorithmResults(algorithm, context, log)
        return results
    return run


@pytest.fixture
def plan(run, tmp_path):
    def plan(**parameters):
        usual = {"BOUNDARY": boxes(WEST), "START": START, "MAX_SAMPLES": 6, "SPACING": 40, "WORK": 20,
                 "MISSION": str(tmp_path / "survey.yaml"), "STOPS": loaded()}
        return run("lipp:plan", **{**usual, **parameters})
    return plan


def loaded(path="TEMPORARY_OUTPUT"):
    return core.QgsProcessingOutputLayerDefinition(str(path), core.QgsProject.instance())


def memory_layer(address, rows):
    layer = core.QgsVectorLayer(address, "drawn", "memory")
    for wkt, *values in rows:
        feature = core.QgsFeature(layer.fields())
        feature.setGeometry(core.QgsGeometry.fromWkt(wkt))
        feature.setAttributes(values)
        assert layer.dataProvider().addFeature(feature)
    return core.QgsProject.instance().addMapLayer(layer)


def boxes(*corners, crs="EPSG:28992"):
    layer = memory_layer("Polygon?field=fid:string", [(core.QgsRectangle(*box).asWktPolygon(), "twice") for box in corners])
    layer.setCrs(core.QgsCoordinateReferenceSystem(crs))
    return layer


def cores(farm):
    with open(farm / "cores.csv") as table:
        rows = [(f"Point({row['longitude']} {row['latitude']})", int(row["depth_cm"]), row["phosphorus_ppm"])
                for row in csv.DictReader(table)]
    return memory_layer("Point?crs=EPSG:4326&field=depth:integer&field=P (ppm):string", rows)


def selection(layer):
    return core.QgsProcessingFeatureSourceDefinition(layer.id(), True)


def shapes(results, name, crs="EPSG:28992"):
    project = core.QgsProject.instance()
    request = core.QgsFeatureRequest().setDestinationCrs(core.QgsCoordinateReferenceSystem(crs), project.transformContext())
    return [feature.geometry() for feature in project.mapLayer(results[name]).getFeatures(request)]


def test_a_selection_in_a_memory_layer_is_planned_and_outlives_qgis(plan, project, lipp):
    parcels, pond = boxes(EAST, WEST), (180080, 331050, 180220, 331150)
    parcels.selectByIds([2])
    results = plan(BOUNDARY=selection(parcels), KEEP_OUT=boxes(pond), ROUTE=loaded())
    assert results["SAMPLE_COUNT"] == 6
    assert shapes(results, "STOPS")[0].asPoint().distance(180020, 331020) < 0.01
    (route,) = shapes(results, "ROUTE")
    assert core.QgsRectangle(*WEST).buffered(0.01).contains(route.boundingBox())
    assert not route.intersects(core.QgsRectangle(*pond).buffered(-0.01))
    project.clear()
    assert "breaches" not in lipp("check", results["MISSION"], results["PLAN"])


def test_outputs_are_styled_labelled_and_stacked(plan, project, tmp_path):
    # By these names QGIS would put the raster on top.
    plan(STOPS=loaded(tmp_path / "a.gpkg"), ROUTE=loaded(tmp_path / "b.gpkg"), ERROR=loaded(tmp_path / "c.tif"))
    stops, route, error = [layer for layer in project.layerTreeRoot().layerOrder() if layer.name() != "drawn"]
    assert [Path(layer.source()).stem for layer in (stops, route, error)] == ["a", "b", "c"]
    assert stops.labelsEnabled() and route.labelsEnabled()
    assert [category.label() for category in stops.renderer().categories()] == ["Start", "Sample", "No sample"]
    assert 0 < error.renderer().classificationMin() < error.renderer().classificationMax()


def test_filters_selections_and_unsaved_edits_choose_the_samples(run, farm):
    layer = cores(farm)
    layer.setSubsetString("depth = 15")
    shallow = [feature.id() for feature in layer.getFeatures()]

    def count(source):
        return run("lipp:fit", SAMPLES=source, VALUE="P (ppm)", REPORT="TEMPORARY_OUTPUT")["SAMPLE_COUNT"]

    whole = count(layer)
    assert 20 < whole <= len(shallow)
    layer.selectByIds(shallow[:15])
    assert 10 < count(selection(layer)) <= 15
    layer.startEditing()
    layer.deleteFeature(shallow[0])
    assert count(layer) == whole - 1


def test_a_covariate_reaches_the_map_which_shows_measured_units(run, project, farm):
    layer = cores(farm)
    layer.setSubsetString("depth = 15")
    inputs = {"SAMPLES": layer, "VALUE": "P (ppm)", "TRANSFORM": 1, "COVARIATES": [str(farm / "dem.tif")]}
    assert "dem" in json.dumps(json.loads(run("lipp:fit", **inputs, REPORT="TEMPORARY_OUTPUT")["FIELD"])["trend"])
    run("lipp:predict", **inputs, BOUNDARY=str(farm / "boundary.geojson"), CELL=25, PREDICTION=loaded())
    (prediction,) = project.mapLayersByName("Prediction")
    assert prediction.bandName(prediction.renderer().usesBands()[0]).endswith("median")


def test_a_copied_elevation_map_keeps_its_heights(run, farm, tmp_path):
    from osgeo import gdal

    feet = gdal.Translate(str(tmp_path / "feet.tif"), str(farm / "dem.tif"), outputType=gdal.GDT_Float32,
                          scaleParams=[[0, 0.3048, 0, 1]])
    feet.GetRasterBand(1).SetUnitType("ft")
    del feet
    corner, heights = boxes((-93.6276, 41.9917, -93.6262, 41.9927), crs="EPSG:4326"), []
    for source in (farm / "dem.tif", tmp_path / "feet.tif"):
        results = run("lipp:plan", BOUNDARY=corner, START="-93.62744,41.99187", ELEVATION=str(source), VEHICLE=1, SPACING=40,
                      WORK=1, MISSION=str(tmp_path / "survey.yaml"))
        heights.append(json.loads(Path(results["PLAN"]).read_bytes())["routes"][0]["stops"][0]["z"])
    assert heights[0] > 100 and heights[1] == pytest.approx(heights[0], abs=0.01)
    assert gdal.Open(str(tmp_path / "survey_layers_2/feet.tif")).RasterXSize < gdal.Open(str(farm / "dem.tif")).RasterXSize


@pytest.mark.parametrize("crs, box, start", [
    ("", (0, 0, 300, 200), (20, 20)),
    ("ESRI:104903", (10, 20, 10.01, 20.01), (10.001, 20.001)),  # degrees on the Moon
    ("EPSG:2285", (2500000, 400000, 2501000, 400700), (2500050, 400050)),  # feet
])
def test_stops_come_back_to_the_boundary_in_any_system(plan, project, crs, box, start):
    results = plan(BOUNDARY=boxes(box, crs=crs), START="{},{}".format(*start), ERROR=loaded())
    stops = [shape.asPoint() for shape in shapes(results, "STOPS", crs)]
    assert stops[0].distance(*start) < (box[2] - box[0]) * 1e-4
    assert len(stops) > 6 and all(core.QgsRectangle(*box).contains(stop) for stop in stops)
    (error,) = project.mapLayersByName("Remaining error")
    back = core.QgsCoordinateTransform(error.crs(), core.QgsCoordinateReferenceSystem(crs), project)
    assert core.QgsRectangle(*box).contains(back.transform(error.extent().center()))


def test_what_qgis_adds_to_a_raster_is_copied(plan, project, tmp_path):
    from osgeo import gdal

    rows = "\n".join(" ".join("-5" if (row, column) == (1, 8) else "30" for column in range(10)) for row in range(8))
    (tmp_path / "bare.asc").write_text(f"ncols 10\nnrows 8\nxllcorner 179900\nyllcorner 330900\ncellsize 50\n{rows}\n")
    layer = project.addMapLayer(core.QgsRasterLayer(str(tmp_path / "bare.asc"), "bare"))
    layer.setCrs(core.QgsCoordinateReferenceSystem("EPSG:28992"))
    layer.dataProvider().setUserNoDataValue(1, [core.QgsRasterRange(-5, -5)])
    results = plan(ELEVATION=layer)
    assert {round(stop["z"], 6) for stop in json.loads(Path(results["PLAN"]).read_bytes())["routes"][0]["stops"]} == {30}
    copy = gdal.Open(str(tmp_path / "survey_layers/bare.tif"))
    assert copy.GetRasterBand(1).GetNoDataValue() == -5


def test_curved_and_invalid_zones_are_kept_out_of(plan):
    circle = "CurvePolygonZ(CircularStringZ(180060 331100 5, 180140 331100 5, 180060 331100 5))"
    bow_tie = "PolygonZ((180160 331030 0, 180280 331170 0, 180280 331030 0, 180160 331170 0, 180160 331030 0))"
    zones = memory_layer("CurvePolygonZ?crs=EPSG:28992", [(circle,), (bow_tie,)])
    (route,) = shapes(plan(KEEP_OUT=zones, MAX_SAMPLES=25, ROUTE=loaded()), "ROUTE")
    for zone in zones.getFeatures():
        shape = zone.geometry()
        shape.convertToStraightSegment()
        assert not route.intersects(shape.makeValid().buffer(-0.1, 4))


@pytest.mark.parametrize("example", ["first.yaml", "carrier.yaml", "lake/mission.yaml"])
def test_a_saved_mission_gives_layers(run, project, farm, example):
    results = run("lipp:planmission", MISSION=str(farm.parent / example), WORK=1, PLAN="TEMPORARY_OUTPUT",
                  STOPS=loaded(), ROUTE=loaded(), ERROR=loaded())
    stops = project.mapLayer(results["STOPS"])
    assert sum(stop["samples"] for stop in stops.getFeatures()) == results["SAMPLE_COUNT"] > 0
    (error,) = project.mapLayersByName("Remaining error")
    covered = core.QgsCoordinateTransform(error.crs(), stops.crs(), project).transformBoundingBox(error.extent())
    assert covered.intersects(stops.extent())


def test_a_table_goes_with_covariates_in_any_system(run, farm):
    halves = memory_layer("Polygon?crs=EPSG:32615&field=side:string", [
        (core.QgsRectangle(west, 4648000, west + 1000, 4650000).asWktPolygon(), str(west)) for west in (447200, 448200)])
    fitted = run("lipp:fit", SAMPLES=f"{farm / 'cores.csv'}|subset=depth_cm = '15'", VALUE="phosphorus_ppm", CLASSES=halves,
                 CLASS="side", COVARIATES=[str(farm / "dem.tif")], REPORT="TEMPORARY_OUTPUT")
    assert len(json.loads(fitted["FIELD"])["trend"]) == 2


def test_cancel_ends_an_endless_search_and_keeps_its_plan(plan, lipp):
    log = Log(cancel_at="gap")
    results = plan(log=log, MAX_SAMPLES=30, SPACING=15, WORK=None, TIME_LIMIT=0)
    assert json.loads(Path(results["PLAN"]).read_bytes())["stopped"] == "interrupt"
    assert "breaches" not in lipp("check", results["MISSION"], results["PLAN"])
    assert "best plan so far is saved" in log.warnings[-1]


def test_progress_and_warnings_reach_the_log(plan):
    log = Log()
    plan(log=log, MAX_SAMPLES=30, SPACING=15, WORK=None, TIME_LIMIT=1, KEEP_OUT=selection(boxes(WEST)))
    assert any(0 < percent < 99 for percent in log.percents)
    assert any("gap" in text for text in log.texts)
    assert any("“Keep-out zones” has no features" in text for text in log.warnings)


def test_lipps_own_warnings_and_errors_are_shown(run):
    log, rows = Log(), [(f"Point({i % 5 * 50} {i // 5 * 50})", str(i % 7 + i // 5)) for i in range(1, 30)]
    layer = memory_layer("Point?crs=EPSG:28992&field=zinc:string", [*rows, ("Point(0 0)", "<0.5")])
    run("lipp:fit", log, SAMPLES=layer, VALUE="zinc", REPORT="TEMPORARY_OUTPUT")
    assert any("limit" in text for text in log.warnings)
    layer = memory_layer("Point?crs=EPSG:28992&field=zinc:string", [*rows, ("Point(0 0)", "-1")])
    with pytest.raises(core.QgsProcessingException, match=r"(?s)log.*Hint: "):
        run("lipp:fit", SAMPLES=layer, VALUE="zinc", TRANSFORM=1, REPORT="TEMPORARY_OUTPUT")


@pytest.mark.parametrize("change, message", [
    (lambda: {"MAX_SAMPLES": None}, "Give a number of samples, or a vehicle"),
    (lambda: {"BATTERY": 100}, "Choose the vehicle"),
    (lambda: {"BOUNDARY": selection(boxes(WEST))}, "“Boundary” has no features"),
    (lambda: {"SAMPLES": boxes(WEST)}, "Give both “Old samples” and “Measured column”"),
    (lambda: {"SAMPLES": boxes(WEST), "VALUE": "zinc"}, "has no column “zinc”. It has: fid"),
    (lambda: {"KEEP_OUT": "absent.shp"}, "absent.shp"),
    (lambda: {"COVARIATES": ["absent.tif"]}, "“Covariates” could not be opened"),
    (lambda: {"TABLE_CRS": "EPSG:28992"}, "only for a table"),
    (lambda: {"SPACING": 0}, "“Spacing of the grid.*no length above 0"),
])
def test_bad_input_is_explained_and_leaves_nothing_behind(plan, tmp_path, change, message):
    with pytest.raises(core.QgsProcessingException, match=message):
        plan(**change())
    assert not list(tmp_path.iterdir())


def test_a_mission_with_no_plan_says_so_and_keeps_no_older_plan(plan):
    older = Path(plan()["PLAN"])
    with pytest.raises(core.QgsProcessingException, match="No plan exists"):
        plan(VEHICLE=1, BATTERY=0.01, END="180280,331180 [EPSG:28992]")
    assert not older.exists()


def test_lipps_flags_are_named_as_in_the_dialog(plan):
    with pytest.raises(core.QgsProcessingException, match=r"“Cell size of the remaining error \(m\)”"):
        plan(ERROR=loaded(), CELL=0.001)


def test_the_advanced_parameters_reach_the_mission_and_the_vehicle_files(plan, run, tmp_path):
    road = memory_layer("LineString?crs=EPSG:28992", [("LineString(180290 331100, 180410 331100)",)])
    results = plan(BOUNDARY=boxes(WEST, EAST), ROADS=road, VEHICLE=1, BATTERY=200, TRIPS=2, MIN_SPACING=100, MASS=25,
                   SAMPLE_MASS=0.5, MAX_PAYLOAD=1.5, SPEED=2, CLEARANCE=3, ROUTE=loaded())
    routes = json.loads(Path(results["PLAN"]).read_bytes())["routes"]
    assert [route["limits"]["payload"] for route in routes] == [1.5, 1.5]
    assert len(shapes(results, "ROUTE")) == 2
    assert any(stop.asPoint().x() > EAST[0] for stop in shapes(results, "STOPS"))
    files = run("lipp:export", MISSION=results["MISSION"], HOLD=20, SAMPLER="servo:9:1900:1100",
                OUTPUT=str(tmp_path / "rover.plan"))["FILES"].splitlines()
    assert [json.loads(Path(file).read_bytes())["mission"]["cruiseSpeed"] for file in files] == [2, 2]


def test_a_map_of_classes_is_a_covariate(run):
    soils = memory_layer("Polygon?crs=EPSG:28992&field=soil:integer",
                         [(core.QgsRectangle(*box).asWktPolygon(), soil) for soil, box in enumerate((WEST, EAST))])
    rows = [(f"Point({box[0] + 10 + i % 5 * 60} {box[1] + 10 + i // 5 * 50})", level + i * 7 % 5 / 10)
            for level, box in ((1, WEST), (9, EAST)) for i in range(20)]
    samples = memory_layer("Point?crs=EPSG:28992&field=ph:double", rows)
    fitted = run("lipp:fit", SAMPLES=samples, VALUE="ph", CLASSES=soils, CLASS="soil", REPORT="TEMPORARY_OUTPUT")
    assert "soil" in fitted["FIELD"] and fitted["LOO_RMSE"] < 0.3
    made = run("lipp:predict", SAMPLES=samples, VALUE="ph", CLASSES=soils, CLASS="soil", CELL=20, PREDICTION="TEMPORARY_OUTPUT")
    assert core.QgsRasterLayer(made["PREDICTION"]).dataProvider().bandStatistics(1).maximumValue == pytest.approx(9.2, abs=0.3)


def test_an_output_never_replaces_an_input(plan, farm, tmp_path):
    elevation = shutil.copy(farm / "dem.tif", tmp_path)
    with pytest.raises(core.QgsProcessingException, match="would replace an input"):
        plan(ELEVATION=elevation, ERROR=loaded(elevation))


def test_the_vehicles_are_lipps(binary):
    from lipp_processing.plan import VEHICLES

    schema = json.loads(subprocess.check_output([binary, "schema"]))
    assert set(VEHICLES[1:]) == set(schema["$defs"]["robot"]["properties"]["vehicle"]["enum"])


def test_the_program_is_found_in_the_plugin_then_by_the_setting_then_on_the_path(monkeypatch, tmp_path, binary):
    from lipp_processing import program
    from processing.core.ProcessingConfig import ProcessingConfig

    setting, other = ProcessingConfig.settings[program.PATH_SETTING], tmp_path / "other"
    other.write_text("not a program")
    monkeypatch.setattr(setting, "value", str(other))
    monkeypatch.setenv("PATH", str(tmp_path))
    bundled = Path(program.__file__).with_name("bin") / "lipp"
    bundled.chmod(0o644)
    assert program.find() == str(bundled) and os.access(bundled, os.X_OK)

    monkeypatch.setattr(program, "__file__", str(tmp_path / "program.py"))
    with pytest.raises(core.QgsProcessingException, match="other cannot be run"):
        program.Runner(Log(), {}).call(["version"])
    setting.value = ""
    with pytest.raises(core.QgsProcessingException, match="was not found"):
        program.find()
    (tmp_path / "lipp").symlink_to(binary)
    assert program.find() == str(tmp_path / "lipp")
