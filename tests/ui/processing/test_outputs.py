"""What Processing writes, in every format and to every kind of destination."""

import gc
import json
import os
import weakref
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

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
    QgsProcessingOutputLayerDefinition,
    QgsProperty,
    QgsRemappingSinkDefinition,
    QgsVectorFileWriter,
    QgsVectorLayer,
    QgsVectorLayerJoinInfo,
)

from care_districts.core.common.about import RECORD_PROPERTY
from care_districts.ui.processing.algorithm import EngineAlgorithm
from support.disks import contents, on_a_small_disk, query, room_left
from support.layers import column, grid, qgis_process, run, saved
from support.postgis import postgis

TEAMS = ["=1+1", "<script>'é", "<script>'é"]


def evaluate(units=None, **values):
    units = units or grid(3, plan=TEAMS)
    return run("evaluate", INPUT=units, CARE_FIELD="load", DISTRICT_FIELD="plan", **values)


def check_dressed(layer):
    assert layer.attributeAlias(layer.fields().lookupField("total_min")) == "Workload (min)"
    assert json.loads(layer.customProperty(RECORD_PROPERTY))["algorithm"] == "evaluate"
    assert not layer.isSpatial() or len(layer.renderer().categories()) == 2


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson", "json", "csv", "xlsx", "sqlite"])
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
    # Windows could not move a draft that is still open.
    assert not [fd for fd in Path("/proc/self/fd").glob("*") if ".writing" in os.path.realpath(fd)]
    if suffix in ("gpkg", "sqlite"):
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
    assert labels == [
        "<script>'é\n0.0042 people\n0.033 h a day",
        "=1+1\n0.0021 people\n0.017 h a day",
    ]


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
    units = saved(grid(2, load=[7, 1], pop=[11, 2], year=[2024, 2024]), tmp_path / "map.gpkg")
    tracts = grid(2)
    for k, x in enumerate((700_000, 700_500), 1):
        ring = f"{x} 650000, {x + 500} 650000, {x + 500} 651000, {x} 651000, {x} 650000"
        tracts.dataProvider().changeGeometryValues({k: QgsGeometry.fromWkt(f"Polygon(({ring}))")})
    values = {"CARE_FIELD": "load", "TOLERANCE": 20}
    path = str(tmp_path / "u.gpkg")
    splitting = {"TRACTS": tracts, "TRACT_ID_FIELD": "name", "DISTRICTS": 2}
    made = run("design", INPUT=units, OUTPUT_UNITS=path, **splitting, **values)
    assert [repr(cell) for cell in column(path, "pop")] == ["6", "5", "2"]
    assert [cell or None for cell in column(path, "year")] == [2024, None, 2024]
    assert column(path, "load") == pytest.approx([3.5, 3.5, 1], rel=1e-4)
    assert column(path, "split") == [1, 1, 0]
    values.update(REPORT=str(tmp_path / "report.html"), WORKBOOK="TEMPORARY_OUTPUT")
    again = run("evaluate", INPUT=path, DISTRICT_FIELD="district", ID_FIELD="unit_id", **values)
    report = (tmp_path / "report.html").read_text("utf-8")
    assert sorted(column(path, "tract_id")[:2]) == ["u0", "u1"]
    assert "u.gpkg" in report
    assert sorted(column(again["WORKBOOK"] + "|layername=Units", "Name")) == ["1", "1", "2"]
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


@pytest.mark.parametrize("suffix", ["gpkg", "sqlite", "xlsx", "ods"])
def test_other_layers_stay_and_a_second_run_replaces_the_first(tmp_path, suffix):
    path = tmp_path / f"all.{suffix}"
    tmp_path.joinpath(saved(grid(5), tmp_path / f"mine.{suffix}")).rename(path)
    for count in (2, 3):
        result = evaluate(grid(count, plan=TEAMS[:count]), OUTPUT_UNITS=str(path))
    evaluate(OUTPUT=f"{path}|layername=plan")
    assert result["OUTPUT_UNITS"] == f"{path}|layername=all"
    layers = {name: QgsVectorLayer(f"{path}|layername={name}") for name in ("mine", "all", "plan")}
    assert [layer.featureCount() for layer in layers.values()] == [5, 3, 2]
    assert not list(tmp_path.glob("*.qml"))


def test_a_layer_is_named_as_qgis_names_it(tmp_path):
    for _ in range(2):
        path = evaluate(OUTPUT=str(tmp_path / "plan.v2.gpkg"))["OUTPUT"]
    assert QgsVectorLayer(f"{path}|layername=plan").isValid()


def test_a_file_whose_other_layers_cannot_be_kept_is_refused(tmp_path):
    mark = "<Placemark><Point><coordinates>4,50</coordinates></Point></Placemark>"
    folders = "".join(f"<Folder><name>{name}</name>{mark}</Folder>" for name in "ab")
    (path := tmp_path / "map.kml").write_text(f"<kml><Document>{folders}</Document></kml>")
    with pytest.raises(QgsProcessingException, match="would be lost"):
        evaluate(OUTPUT=str(path))


def test_a_geopackage_that_is_loaded_is_written_in_place(tmp_path, project):
    path = saved(grid(5), tmp_path / "all.gpkg")
    source = evaluate(OUTPUT_UNITS=f"{path}|layername=units")["OUTPUT_UNITS"]
    mine, units = (
        project.addMapLayer(QgsVectorLayer(s)) for s in (f"{path}|layername=all", source)
    )
    assert len(column(units, "plan")) == 3
    mine.startEditing()
    mine.changeAttributeValue(1, mine.fields().lookupField("name"), "edited")
    evaluate(grid(4, more=list("wxyz"), plan=list("aabb")), OUTPUT_UNITS=source)
    assert mine.commitChanges()
    assert query(path, 'SELECT name FROM "all" WHERE fid = 1') == [("edited",)]
    assert (column(units, "plan"), column(units, "more")) == (list("aabb"), list("wxyz"))
    units.startEditing()
    with pytest.raises(QgsProcessingException, match="is being edited"):
        evaluate(OUTPUT_UNITS=source)
    units.rollBack()


@pytest.mark.parametrize("suffix", ["geojson", "xlsx"])
def test_a_layer_with_no_rows_is_written(tmp_path, suffix):
    result = run("neighbours", INPUT=grid(1), OUTPUT=str(tmp_path / f"links.{suffix}"))
    assert Path(result["OUTPUT"]).exists()


@pytest.mark.parametrize("suffix", ["gpkg", "sqlite", "shp"])
def test_a_table_goes_to_a_format_for_maps(tmp_path, suffix):
    roads, road = QgsVectorLayer("LineString?crs=EPSG:3812", "roads", "memory"), QgsFeature()
    road.setGeometry(QgsGeometry.fromWkt("LineString(700000 650500, 703000 650500)"))
    roads.dataProvider().addFeature(road)
    found = []
    for count in (3, 2):
        path = str(tmp_path / f"times.{suffix}")
        result = run("traveltimes", INPUT=grid(count), ID_FIELD="name", ROADS=roads, OUTPUT=path)
        found.append(set(column(result["OUTPUT"], "from_id")))
    assert found == [{"u0", "u1", "u2"}, {"u0", "u1"}]


def test_rows_are_appended_on_request(tmp_path):
    source = evaluate(OUTPUT=f"{tmp_path}/all.gpkg|layername=d")["OUTPUT"]
    output, remapping = QgsProcessingOutputLayerDefinition(source), QgsRemappingSinkDefinition()
    remapping.addMappedField("units", QgsProperty.fromValue(7))
    output.setRemappingDefinition(remapping)
    evaluate(OUTPUT=output)
    assert column(source, "units") == [2, 1, 7, 7]


def test_the_layer_to_load_is_the_one_that_was_written(tmp_path, project):
    import processing

    path = tmp_path / "all.gpkg"
    tmp_path.joinpath(saved(grid(5), tmp_path / "mine.gpkg")).rename(path)
    values = {"INPUT": grid(3, plan=TEAMS), "CARE_FIELD": "load", "DISTRICT_FIELD": "plan"}
    values["OUTPUT"] = QgsProcessingOutputLayerDefinition(str(path), project)
    processing.run("caredistricts:evaluate", values, context=(context := QgsProcessingContext()))
    (source,) = context.layersToLoadOnCompletion()
    check_dressed(QgsVectorLayer(source))


@pytest.mark.parametrize("form", ["spatialite://", "spatialite:", "ogr:"])
def test_a_spatialite_table_has_its_styles_and_is_never_the_input(tmp_path, form):
    path, options = str(tmp_path / "map.sqlite"), QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.datasourceOptions = "SpatiaLite", ["INIT_WITH_EPSG=NO"]
    units = grid(3, plan=TEAMS)
    QgsVectorFileWriter.writeAsVectorFormatV3(units, path, units.transformContext(), options)
    address = f"dbname='{path}' table=\"{{}}\" (geometry)".format
    units = QgsVectorLayer(address("map"), "map", "spatialite")
    for _ in range(2):
        result = evaluate(units, OUTPUT=form + address("plan"))
    check_dressed(QgsVectorLayer(result["OUTPUT"]))
    check_dressed(plan := QgsVectorLayer(address("plan"), "plan", "spatialite"))
    related, _, names, *_ = plan.listStylesInDatabase()
    assert sorted(names[:related]) == ["Deviation", "Districts"]
    assert len(list(plan.getFeatures(plan.extent()))) == 2
    with pytest.raises(QgsProcessingException, match="OUTPUT and INPUT"):
        evaluate(units, OUTPUT=form + address("Map"))
    assert column(units, "plan") == TEAMS
    assert not list(tmp_path.glob("*.qml"))


def test_a_joined_layer_is_an_input_too(tmp_path, project):
    path = saved(grid(3, plan=TEAMS), tmp_path / "teams.gpkg")
    units, teams = project.addMapLayers([grid(3), QgsVectorLayer(path)])
    join = QgsVectorLayerJoinInfo()
    join.setJoinLayer(teams)
    join.setJoinFieldName("name")
    join.setTargetFieldName("name")
    join.setPrefix("")
    units.addJoin(join)
    with pytest.raises(QgsProcessingException, match="is an input"):
        evaluate(units, OUTPUT=path)


@pytest.mark.parametrize(
    ("read", "is_same"),
    [
        ('dbname=\'care\' host=other table="public"."units" (geom)', True),
        ("service='agency' table=\"Units\" (geom)", True),
        ("dbname='care' key='id' table=\"(SELECT * FROM units WHERE id > 1)\" (geom)", True),
        ('dbname=\'care\' table="archive"."units" (geom)', False),
        ('dbname=\'test\' table="public"."units" (geom)', False),
        ('dbname=\'care\' table="public"."units_2" (geom)', False),
    ],
)
def test_a_table_on_a_server_is_known_under_any_of_its_addresses(read, is_same):
    """Only the addresses are compared: nothing connects."""
    from care_districts.ui.processing.places import ProviderTable, destination_of

    for form in ("postgres://", "postgis:", "mssql://"):
        written = destination_of(f'{form}dbname=\'care\' table="public"."units" (geom)', "gpkg")
        assert written.may_be_read_as(ProviderTable.parse(read)) == is_same


def test_a_postgis_output_is_never_the_input():
    with postgis() as (database, sql):
        address = f'{database} table="public"."{{}}" (geom)'.format
        evaluate(OUTPUT_UNITS=f"postgres://{address('units')}")
        units = QgsVectorLayer(address("units"), "units", "postgres")
        with pytest.raises(QgsProcessingException, match="OUTPUT and INPUT"):
            evaluate(units, OUTPUT=f"postgres://{address('units')}")
        for _ in range(2):
            evaluate(units, OUTPUT=f"postgres://{address('plan')}")
        assert sql("SELECT count(*) FROM units UNION ALL SELECT count(*) FROM plan") == ["3", "2"]
        del units


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "ods"])
def test_text_stays_text_in_cells_and_headers(tmp_path, suffix):
    units, path = grid(3, plan=TEAMS, note=["of:=1+1", "=1+1", "a"]), tmp_path / f"u.{suffix}"
    units.dataProvider().renameAttributes({0: "of:=3", 3: "=2+2"})
    units.updateFields()
    evaluate(units, OUTPUT_UNITS=str(path))
    if suffix == "csv":
        assert column(path, "'=2+2") == ["of:=1+1", "'=1+1", "a"]
    else:
        # Not read with GDAL, which works out such text whatever the type of its cell.
        with zipfile.ZipFile(path) as book:
            xml = "".join(book.read(name).decode() for name in book.namelist())
        assert all(f">{text}<" in xml for text in ("=2+2", "of:=3", "of:=1+1", "=1+1"))
        assert "<f>" not in xml
        assert "table:formula" not in xml


def test_the_background_step_needs_nothing_of_the_project(tmp_path, project):
    path = saved(grid(3, plan=TEAMS), tmp_path / "map.gpkg")
    units = project.addMapLayer(QgsVectorLayer(path, "units"))
    values = {"INPUT": units.id(), "CARE_FIELD": "load", "OUTPUT": f"{path}|layername=plan"}
    values["DISTRICT_FIELD"] = QgsProperty.fromExpression(
        "if(aggregate('units', 'count', 1), 'plan', '')"
    )
    context, feedback = QgsProcessingContext(), QgsProcessingFeedback()
    context.setProject(project)
    algorithm = QgsApplication.processingRegistry().createAlgorithmById("caredistricts:evaluate")
    assert algorithm.prepare(values, context, feedback)
    project.clear()
    with ThreadPoolExecutor() as pool:
        results = pool.submit(algorithm.runPrepared, values, context, feedback).result()
    algorithm.postProcess(context, feedback)
    assert column(results["OUTPUT"], "units") == [2, 1]


def test_an_algorithm_is_freed_at_once_and_not_by_whichever_thread_collects_garbage():
    algorithm = EngineAlgorithm(
        QgsApplication.processingRegistry().algorithmById("caredistricts:evaluate").declaration
    )
    algorithm.initAlgorithm()
    values = {"INPUT": grid(3, plan=TEAMS), "CARE_FIELD": "load", "DISTRICT_FIELD": "plan"}
    context, feedback = QgsProcessingContext(), QgsProcessingFeedback()
    algorithm.prepareAlgorithm(values, context, feedback)
    gc.disable()
    try:
        algorithm.processAlgorithm(values, context, feedback)
        algorithm = weakref.ref(algorithm)
        assert algorithm() is None
    finally:
        gc.enable()


@on_a_small_disk
def test_a_full_disk_leaves_every_old_output_whole(disk):
    small, large = (
        grid(3, plan=TEAMS),
        grid(40, plan=[1] * 40, note=[f"{k**90}" for k in range(40)]),
    )
    outputs = [f"u.{s}" for s in ("gpkg", "sqlite", "shp", "geojson", "fgb", "csv", "xlsx", "ods")]
    for number, output in enumerate([*outputs, "u.gpkg|layername=a"]):
        (folder := disk / str(number)).mkdir()
        evaluate(small, OUTPUT_UNITS=f"{folder}/{output}")
        before = contents(folder)
        for kilobytes in (4, 100, 200) if "gpkg" in output else (4,):
            with (
                room_left(disk, kilobytes),
                pytest.raises(QgsProcessingException, match=r"space|full"),
            ):
                evaluate(large, OUTPUT_UNITS=f"{folder}/{output}")
            assert contents(folder) == before, (output, kilobytes)
    source = saved(large, disk / "in.gpkg")
    values = {"CARE_FIELD": "load", "DISTRICT_FIELD": "plan", "OUTPUT": f"{folder}/{output}"}
    with room_left(disk, 40):
        done = qgis_process("evaluate", INPUT=source, **values)
    assert (done.returncode, contents(folder)) == (1, before)
    assert "No space left" in done.stderr


def test_a_district_without_a_name_is_labelled_by_its_number():
    units = grid(3, today=["West", "West", "East"])
    settings = {"CURRENT_FIELD": "today", "DISTRICTS": 3, "TRAVEL": 0, "EFFORT": 0.02}
    layer = run("design", INPUT=units, CARE_FIELD="load", **settings)["OUTPUT"]
    context, titles = QgsExpressionContext(), set()
    for feature in layer.getFeatures():
        context.setFeature(feature)
        label = QgsExpression(layer.labeling().settings().fieldName).evaluate(context)
        titles.add(label.splitlines()[0])
    assert titles == {"West", "East", "3"}
