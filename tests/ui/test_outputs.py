"""Most tests here lend the algorithms one engine, to save starting one for each run."""

import json
import zipfile
from contextlib import nullcontext

import pytest
from qgis.core import (
    QgsApplication,
    QgsExpression,
    QgsExpressionContext,
    QgsFeature,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelOutput,
    QgsVectorLayer,
)

from care_districts.ui.algorithms.algorithm import EngineAlgorithm
from care_districts.ui.layers.style import RECORD_PROPERTY
from care_districts.ui.qgis_host import start_engine
from support.layers import column, grid, run, saved

TEAMS = ["=1+1", "<script>'é", "<script>'é"]


@pytest.fixture(scope="module", autouse=True)
def one_engine():
    with start_engine() as engine, pytest.MonkeyPatch.context() as patch:
        patch.setattr(EngineAlgorithm, "engine", lambda self: nullcontext(engine))
        yield


def evaluate(units=None, **values):
    units = units or grid(3, plan=TEAMS)
    return run("evaluate", INPUT=units, CARE_FIELD="load", DISTRICT_FIELD="plan", **values)


def check_dressed(layer):
    assert layer.attributeAlias(layer.fields().lookupField("total_min")) == "Workload (min)"
    assert json.loads(layer.customProperty(RECORD_PROPERTY))["algorithm"] == "evaluate"
    assert not layer.isSpatial() or len(layer.renderer().categories()) == 2


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson", "csv", "xlsx"])
def test_every_format_opens_dressed(tmp_path, suffix):
    folder = tmp_path / "équipes de Liège"
    paths = {"OUTPUT": folder / f"d é.{suffix}", "OUTPUT_UNITS": folder / f"u.{suffix}"}
    for _ in range(2):  # the second run replaces the first
        result = evaluate(**{name: str(path) for name, path in paths.items()})
    layer = QgsVectorLayer(result["OUTPUT"])
    check_dressed(layer)
    assert column(layer, "team") == [TEAMS[1], "'=1+1" if suffix == "csv" else "=1+1"]
    assert list(map(int, column(result["OUTPUT_UNITS"], "district"))) == [2, 1, 1]
    assert not list(folder.glob(".*"))
    if suffix == "gpkg":
        assert sorted(layer.listStylesInDatabase()[2]) == ["Deviation", "Districts"]
    elif layer.isSpatial():
        assert (folder / "d é (Deviation).qml").exists()
    elif suffix == "xlsx":
        assert b"<f>" not in zipfile.ZipFile(paths["OUTPUT"]).read("xl/worksheets/sheet1.xml")


def test_a_temporary_layer_has_both_styles_and_plain_labels():
    result = evaluate(TRAVEL=0)
    layer = result["OUTPUT"]
    check_dressed(layer)
    assert sorted(layer.styleManager().styles()) == ["Deviation", "Districts"]
    assert not result.get("OUTPUT_UNITS")
    context, labels = QgsExpressionContext(), []
    for feature in layer.getFeatures():
        context.setFeature(feature)
        labels.append(QgsExpression(layer.labeling().settings().fieldName).evaluate(context))
    assert labels == ["<script>'é\n2 min", "=1+1\n1 min"]


@pytest.mark.parametrize("form", ["ogr:dbname='{}' table=\"{}\" (geom)", "{}|layername={}"])
def test_a_layer_joins_the_geopackage_of_the_input(tmp_path, form):
    path = saved(grid(3, plan=TEAMS), tmp_path / "map.gpkg")
    for _ in range(2):
        evaluate(f"{path}|layername=map", OUTPUT=form.format(path, "districts"))
    layer = QgsVectorLayer(f"{path}|layername=districts")
    check_dressed(layer)
    assert sorted(layer.listStylesInDatabase()[2]) == ["Deviation", "Districts"]
    with pytest.raises(QgsProcessingException, match="OUTPUT and INPUT"):
        evaluate(path, OUTPUT=form.format(path, "MAP"))
    with pytest.raises(QgsProcessingException, match="is an input"):
        evaluate(path, OUTPUT=path)
    assert column(f"{path}|layername=map", "plan") == TEAMS


@pytest.mark.parametrize(
    ("fids", "kept_as"), [([5, 6, 9], "fid"), ([1, 1, 2], "old_fid"), (list("abc"), "old_fid")]
)
def test_fields_that_clash_are_all_kept(tmp_path, fids, kept_as):
    units = grid(3, plan=[1, 2, 2], district=list("xyz"), fid=fids)
    layer = QgsVectorLayer(evaluate(units, OUTPUT_UNITS=str(tmp_path / "u.gpkg"))["OUTPUT_UNITS"])
    assert column(layer, kept_as) == fids
    assert (column(layer, "district"), column(layer, "district_2")) == (list("xyz"), [1, 2, 2])
    assert layer.renderer().classAttribute() == "district_2"


def test_districts_land_on_the_right_rows_of_a_selection(tmp_path, project):
    units = grid(4, fid=[30, 7, 12, 100], code=["2A004", "01001", "10", "9"], load=[2, 1, 1, 4])
    layer = project.addMapLayer(QgsVectorLayer(saved(units, tmp_path / "u.gpkg")))
    layer.selectByIds([30, 7, 12])
    for source, expected in [
        (layer, {"2A004": 1, "01001": 1, "10": 1, "9": 2}),
        (QgsProcessingFeatureSourceDefinition(layer.id(), True), {"2A004": 1, "01001": 2, "10": 2}),
    ]:
        values = {"CARE_FIELD": "load", "ID_FIELD": "code", "DISTRICTS": 2, "TRAVEL": 0}
        out = run("design", INPUT=source, OUTPUT_UNITS="memory:", EFFORT=0.01, **values)
        found = (column(out["OUTPUT_UNITS"], name) for name in ("code", "district"))
        assert dict(zip(*found, strict=True)) == expected


def test_split_units_are_written_and_evaluate_the_same(tmp_path):
    units = saved(grid(2, load=[7, 1]), tmp_path / "map.gpkg")
    tracts = grid(2)
    for k, x in enumerate((700_000, 700_500), 1):
        ring = f"{x} 650000, {x + 500} 650000, {x + 500} 651000, {x} 651000, {x} 650000"
        tracts.dataProvider().changeGeometryValues({k: QgsGeometry.fromWkt(f"Polygon(({ring}))")})
    values = {"CARE_FIELD": "load", "TOLERANCE": 20}
    path = str(tmp_path / "u.gpkg")
    made = run("design", INPUT=units, TRACTS=tracts, DISTRICTS=2, OUTPUT_UNITS=path, **values)
    assert column(path, "load") == pytest.approx([3.5, 3.5, 1], rel=1e-4)
    assert column(path, "split") == [1, 1, 0]
    again = run("evaluate", INPUT=path, DISTRICT_FIELD="district", ID_FIELD="unit_id", **values)
    expected = column(made["OUTPUT"], "total_min")
    assert column(again["OUTPUT"], "total_min") == pytest.approx(expected)


def test_the_neighbours_layer_is_edited_and_fed_back(tmp_path):
    gal, units = tmp_path / "n.gal", grid(3)
    first = run("neighbours", INPUT=units, OUTPUT=str(tmp_path / "n.gpkg"), OUTPUT_GAL=str(gal))
    lines = QgsVectorLayer(first["OUTPUT"])
    assert lines.renderer().classAttribute() == "kind"
    line = QgsFeature(lines.fields())
    line.setGeometry(QgsGeometry.fromWkt("LineString(700100 650100, 702900 650100)"))
    lines.dataProvider().deleteFeatures([1])
    lines.dataProvider().addFeature(line)
    edited = run("neighbours", INPUT=units, LINKS=lines)["OUTPUT"]
    assert sorted(column(edited, "kind")) == ["border", "user"]
    assert column(run("neighbours", INPUT=units, GAL=str(gal))["OUTPUT"], "kind") == ["border"] * 2


def test_a_failed_run_leaves_the_old_outputs(tmp_path):
    old = tmp_path / "d.gpkg"
    old.write_text("old")
    with pytest.raises(QgsProcessingException, match="cannot be written"):
        evaluate(OUTPUT=str(old), OUTPUT_UNITS=str(old / "u.gpkg"))
    with pytest.raises(QgsProcessingException, match="load must hold"):
        evaluate(grid(2, plan=[1, 2], load=[1, -1]), OUTPUT=str(old))
    with pytest.raises(QgsProcessingException, match="both be written"):
        evaluate(OUTPUT=str(tmp_path / "d.shp"), OUTPUT_UNITS=str(tmp_path / "d.csv"))
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_batch_reuses_one_algorithm(tmp_path):
    from processing.gui.AlgorithmExecutor import execute

    algorithm = QgsApplication.processingRegistry().createAlgorithmById("caredistricts:evaluate")
    for count in (2, 3):
        row = {"INPUT": grid(count, plan=TEAMS[:count]), "OUTPUT": str(tmp_path / f"{count}.gpkg")}
        row |= {"CARE_FIELD": "load", "DISTRICT_FIELD": "plan"}
        assert execute(algorithm, row, QgsProcessingContext(), QgsProcessingFeedback())[0]
        check_dressed(QgsVectorLayer(row["OUTPUT"]))
        assert sum(column(row["OUTPUT"], "units")) == count


def test_a_model_chains_design_and_evaluate(tmp_path):
    import processing

    source, model = QgsProcessingModelChildParameterSource, QgsProcessingModelAlgorithm("m")
    steps = {
        "design": {"INPUT": saved(grid(4), tmp_path / "map.gpkg"), "DISTRICTS": 2, "EFFORT": 0.01},
        "evaluate": {"DISTRICT_FIELD": "district"},
    }
    for name, values in steps.items():
        child = QgsProcessingModelChildAlgorithm(f"caredistricts:{name}")
        child.setChildId(name)
        for key, value in {"CARE_FIELD": "load", **values}.items():
            child.addParameterSources(key, [source.fromStaticValue(value)])
        if name == "evaluate":
            child.addParameterSources("INPUT", [source.fromChildOutput("design", "OUTPUT_UNITS")])
            output = QgsProcessingModelOutput("plan")
            output.setChildId(name)
            output.setChildOutputName("OUTPUT")
            child.setModelOutputs({"plan": output})
        model.addChildAlgorithm(child)
    model.updateDestinationParameters()
    path = str(tmp_path / "plan.gpkg")
    processing.run(model, {model.destinationParameterDefinitions()[0].name(): path})
    assert column(path, "units") == [2, 2]
    check_dressed(QgsVectorLayer(path))
