"""What writing must leave alone: other layers, other sheets, other writers, and old outputs."""

import datetime
import sqlite3
import subprocess
import sys
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import geopandas as gpd
import openpyxl
import pandas as pd
import pyogrio
import pytest
from python_calamine import CalamineWorkbook

import care_districts
from care_districts import OutputError
from care_districts.core.common import files
from care_districts.core.common.sources import Source
from care_districts.core.frontends.command.cli import execute
from support.disks import contents, on_a_small_disk, query, room_left
from support.examples import examples
from support.maps import grid

FORMATS = ["gpkg", "sqlite", "shp", "geojson", "fgb", "csv", "xlsx", "ods"]
DRIVERS = {"gpkg": "GPKG", "sqlite": "SQLite", "xlsx": "XLSX", "ods": "ODS"}
PLAN = {"care_field": "load", "district_field": "zone", "travel": 0}
TEXTS = ["of:=1+1", "=1+1", 'of:="<&>"', "plain"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def zones(count=4, **columns):
    return grid(count, zone=[1, 1] + [2] * (count - 2), **columns)


def evaluate(units=None, **outputs):
    units = zones() if units is None else units
    return care_districts.evaluate(units, **PLAN, **outputs).paths


def sizes(path):
    names = set(pyogrio.list_layers(path)[:, 0]) - {"layer_styles"}
    return {name: len(pyogrio.read_dataframe(path, layer=name)) for name in names}


def cells(path, sheet):
    with CalamineWorkbook.from_path(path) as book:
        return book.get_sheet_by_name(sheet).to_python()


@pytest.mark.parametrize("suffix", ["gpkg", "sqlite", "xlsx", "ods"])
def test_other_layers_stay_and_a_second_run_replaces_the_first(suffix):
    path = f"all.{suffix}"
    mine = grid(3) if suffix in ("gpkg", "sqlite") else pd.DataFrame({"n": [1, 2, 3]})
    pyogrio.write_dataframe(mine, path, "mine", DRIVERS[suffix])
    for count in (6, 4):
        assert evaluate(zones(count), output_units=path) == {
            "OUTPUT_UNITS": f"{path}|layername=all"
        }
        evaluate(zones(count), output=f"{path}|layername=d", output_units=f"{path}|layername=ü")
    assert sizes(path) == {"mine": 3, "all": 4, "d": 2, "ü": 4}


@pytest.mark.parametrize(
    ("path", "layer"), [("plan.v2.gpkg", "plan"), ("My-plan.sqlite", "my_plan")]
)
def test_the_layer_that_qgis_named_after_the_file_is_replaced(path, layer):
    grid(9).to_file(path, layer=layer, driver=DRIVERS[path.rpartition(".")[2]])
    assert evaluate(output_units=path) == {"OUTPUT_UNITS": path}
    assert sizes(path) == {layer: 4}


def test_a_replaced_layer_keeps_its_position_its_index_and_the_users_styles(tmp_path):
    evaluate(zones(9), output_units="all.gpkg")
    grid(1).to_file("all.gpkg", layer="later")
    with closing(sqlite3.connect("all.gpkg")) as database, database:
        database.execute(
            "INSERT INTO layer_styles (f_table_name, styleName, description, useAsDefault) "
            "VALUES ('all', 'Mine', 'Mine', 1)"
        )
    units = zones(name=["secret", "b", "c", "d"])
    evaluate(units, output_units="all.gpkg")
    assert pyogrio.list_layers("all.gpkg")[0, 0] == "all"
    near = units.geometry[0].centroid.buffer(1).bounds
    assert list(gpd.read_file("all.gpkg", layer=0, bbox=near)["name"]) == ["secret"]
    assert query("all.gpkg", "SELECT count(*) FROM rtree_all_geom") == [(4,)]
    styles = query("all.gpkg", "SELECT styleName = 'Mine', useAsDefault FROM layer_styles")
    assert styles == [(1, 0), (0, 1)]
    assert pyogrio.read_info("all.gpkg", layer="layer_styles")["features"] == 2
    evaluate(output_units="all.gpkg")
    assert b"secret" not in (tmp_path / "all.gpkg").read_bytes()


@pytest.mark.parametrize(
    ("path", "options"),
    [("a.gpkg", {}), ("a.sqlite", {}), ("a.sqlite", {"SPATIALITE": "YES", "INIT_WITH_EPSG": "NO"})],
)
def test_two_crs_without_a_code_are_kept_apart(path, options):
    mine, new = (f"+proj=tmerc +lon_0={degrees} +ellps=GRS80 +units=m" for degrees in (4, 5))
    grid(1).to_crs(mine).to_file(
        path, layer="mine", driver=DRIVERS[path[2:]], dataset_options=options
    )
    for _ in range(2):
        evaluate(zones().to_crs(new), output_units=f"{path}|layername=new")
    for layer, degrees in (("mine", 4), ("new", 5)):
        assert gpd.read_file(path, layer=layer).crs.coordinate_operation.params[1].value == degrees
    if path == "a.gpkg":
        ((srid,),) = query(path, "SELECT srs_id FROM gpkg_contents WHERE table_name = 'new'")
        stamps = query(path, "SELECT DISTINCT substr(geom, 5, 4) FROM new")
        assert stamps == [(srid.to_bytes(4, "little"),)]


def test_a_layer_joins_the_geopackage_of_the_input(tmp_path):
    zones().to_file("in.gpkg", layer="units")
    for _ in range(2):
        evaluate("in.gpkg|layername=units", output="in.gpkg|layername=d")
    with pytest.raises(OutputError, match="OUTPUT and INPUT"):
        evaluate("in.gpkg|layername=units", output="in.gpkg|layername=Units")
    (tmp_path / "link.gpkg").hardlink_to("in.gpkg")
    with pytest.raises(OutputError, match="OUTPUT and INPUT"):
        evaluate("in.gpkg|layername=units", output="link.gpkg|layername=units")
    assert sizes("in.gpkg") == {"units": 4, "d": 2}


@pytest.mark.parametrize("mode", ["WAL", "DELETE"])
def test_a_program_that_has_the_file_open_loses_nothing(mode):
    grid(1).to_file("all.gpkg", layer="mine")
    with closing(sqlite3.connect("all.gpkg", isolation_level=None)) as theirs:
        theirs.execute(f"PRAGMA journal_mode = {mode}")
        theirs.execute("CREATE TABLE notes AS SELECT 'before' AS note")
        evaluate(output="all.gpkg|layername=d")
        theirs.execute("INSERT INTO notes VALUES ('after')")
        assert theirs.execute("SELECT count(*) FROM d").fetchall() == [(2,)]
    assert query("all.gpkg", "SELECT * FROM notes") == [("before",), ("after",)]


def test_a_writer_that_does_not_finish_stops_every_output(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "LOCK_TIMEOUT_SECONDS", 0.1)
    outputs = {"report": "a.html", "output": "b.gpkg", "output_units": "c.gpkg"}
    evaluate(**outputs)
    before = contents(tmp_path)
    with closing(sqlite3.connect("c.gpkg", isolation_level=None)) as theirs:
        theirs.execute("BEGIN IMMEDIATE")
        with pytest.raises(OutputError, match=r"Another program is using c\.gpkg"):
            evaluate(zones(6), **outputs)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("path", ["old.gpkg", "new.gpkg", "new.xlsx"])
def test_runs_at_once_each_add_their_layer(monkeypatch, path):
    grid(1).to_file("old.gpkg", layer="a")
    together, write = threading.Barrier(3, timeout=120), pyogrio.write_dataframe

    def in_step(*arguments, **options):
        write(*arguments, **options)
        together.wait()

    monkeypatch.setattr(pyogrio, "write_dataframe", in_step)
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(lambda name: evaluate(output=f"{path}|layername={name}"), "abc"))
    assert sizes(path) == dict.fromkeys("abc", 2)


def test_the_other_sheets_of_a_workbook_keep_every_byte():
    book = openpyxl.Workbook()
    book.active["A1"] = "=SUM(plan!B:B)"
    book.active["A1"].font = openpyxl.styles.Font(bold=True)
    book.create_sheet("Plan").append(["old"])
    book.create_sheet("last").append(["kept"])
    book.save("book.xlsx")
    with zipfile.ZipFile("book.xlsx") as archive:
        before = archive.read("xl/worksheets/sheet1.xml")
    for _ in range(2):
        evaluate(
            zones(since=pd.Timestamp("2024-01-31 08:30")), output_units="book.xlsx|layername=plan"
        )
    book = openpyxl.load_workbook("book.xlsx")
    assert book.sheetnames == ["Sheet", "Plan", "last"]
    assert (book["Sheet"]["A1"].font.bold, book["last"]["A1"].value) == (True, "kept")
    row = {name.value: cell.value for name, cell in zip(*book["Plan"][1:2], strict=True)}
    assert (row["name"], row["since"]) == ("u0", datetime.datetime(2024, 1, 31, 8, 30))
    with zipfile.ZipFile("book.xlsx") as archive:
        assert archive.read("xl/worksheets/sheet1.xml") == before


def test_what_cannot_be_kept_is_refused(tmp_path):
    book = openpyxl.Workbook()
    book.create_sheet("plan").append(["a"])
    book["plan"].add_table(openpyxl.worksheet.table.Table(displayName="named", ref="A1:A2"))
    book.save("book.xlsx")
    (tmp_path / "locked.xlsx").write_bytes(bytes.fromhex("d0cf11e0a1b11ae1") + bytes(512))
    grid(1).to_file("all.gpkg", layer="mine")
    grid(1).to_file("all.gpkg", layer="all")
    grid(1).to_file("map.gpkg")
    before = contents(tmp_path)
    for outputs, words in [
        # The units are at fault too, so these are refused before any work.
        ({"output": "book.xlsx|layername=plan", "units": zones(load=-1)}, "named table.*another"),
        (
            {"output": "all.gpkg", "units": zones(load=-1)},
            "layer all of all.gpkg, which no earlier",
        ),
        ({"output": "all.gpkg|layername=rtree_mine_geom"}, "is no vector layer"),
        ({"output": "locked.xlsx"}, "could not be kept. Choose another file"),
        ({"output": "all.gpkg|layername=gpkg_contents"}, "cannot be written"),
        ({"report": "map.gpkg"}, "would be lost"),
    ]:
        with pytest.raises(OutputError, match=words):
            evaluate(**outputs)
    assert contents(tmp_path) == before


def test_a_table_never_takes_the_style_of_a_map(tmp_path):
    evaluate(output_units="map.shp")
    style = (tmp_path / "map.qml").read_text(encoding="utf-8")
    assert "renderer-v2" in style
    evaluate("map.shp", output="map.csv")
    evaluate(output="map.xlsx")
    assert (tmp_path / "map.qml").read_text(encoding="utf-8") == style
    with pytest.raises(OutputError, match=r"map\.qml, which is an input"):
        evaluate("map.shp", output="map.geojson")


def test_a_result_that_joins_other_layers_unasked_says_where_it_is():
    grid(1).to_file("all.gpkg", layer="january")
    plan = care_districts.evaluate(zones(), **PLAN, output="all.gpkg")
    assert plan.warnings[-1].endswith(
        "january, which was kept. The result is all.gpkg|layername=all"
    )


def test_the_texts_of_a_replaced_sheet_go_with_it():
    book = openpyxl.Workbook()
    book.active.append(["shared", "theirs"])
    book.create_sheet("plan").append(["secret", "shared"])
    book.save("book.xlsx")
    evaluate(output="book.xlsx|layername=plan")
    assert cells("book.xlsx", "Sheet") == [["shared", "theirs"]]
    with zipfile.ZipFile("book.xlsx") as archive:
        assert b"secret" not in b"".join(map(archive.read, archive.namelist()))


@pytest.mark.parametrize("suffix", ["gpkg", "sqlite", "shp", "geojson", "fgb"])
def test_a_table_goes_to_a_format_for_maps(suffix):
    given = examples()["traveltimes"] | {"OUTPUT": f"times.{suffix}"}
    outcome = care_districts.run("traveltimes", **given)
    source = Source.parse(outcome.paths["OUTPUT"])
    written = pyogrio.read_dataframe(source.path, layer=source.layer or 0)
    assert len(written["from_id"]) == len(outcome.layers["OUTPUT"]) > 0


def test_the_side_files_of_an_old_output_go_with_it(tmp_path):
    for name in ("d.qix", "u.csvt"):
        (tmp_path / name).write_text("old")
    evaluate(output="d.shp", output_units="u.csv")
    assert not {"d.qix", "u.csvt"} & contents(tmp_path).keys()


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "ods"])
def test_text_stays_text_and_a_table_has_its_style(tmp_path, suffix):
    evaluate(zones(**{"=2+2": TEXTS, "of:=3": 1}), output_units=f"u.{suffix}")
    assert "<alias field=" in (tmp_path / "u.qml").read_text(encoding="utf-8")
    if suffix == "csv":
        assert list(pd.read_csv("u.csv")["'=2+2"]) == [TEXTS[0], "'=1+1", *TEXTS[2:]]
    else:
        columns = {name: values for name, *values in zip(*cells(f"u.{suffix}", "u"), strict=True)}
        assert (columns["=2+2"], columns["of:=3"]) == (TEXTS, [1] * 4)


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_draft_that_was_cut_short_replaces_nothing(tmp_path, monkeypatch, suffix):
    """As when the disk is full for a moment, so that only reading it back can tell."""
    evaluate(output_units=f"u.{suffix}")
    before, write = contents(tmp_path), pyogrio.write_dataframe
    for part in ("shp", "shx", "dbf", "prj") if suffix == "shp" else (suffix,):

        def cut_short(frame, path, *arguments, part=part, **options):
            write(frame, path, *arguments, **options)
            whole = path.with_suffix(f".{part}").read_bytes()
            path.with_suffix(f".{part}").write_bytes(whole[: len(whole) * 9 // 10])

        monkeypatch.setattr(pyogrio, "write_dataframe", cut_short)
        with pytest.raises(OutputError, match="cannot be written"):
            evaluate(zones(6), output_units=f"u.{suffix}")
        assert contents(tmp_path) == before


@on_a_small_disk
def test_a_full_disk_leaves_every_old_output_whole(disk):
    outputs = [f"u.{suffix}" for suffix in FORMATS] + ["u.gpkg|layername=a", "u.xlsx|layername=a"]
    for number, output in enumerate(outputs):
        (folder := disk / str(number)).mkdir()
        paths = {
            "output_units": f"{folder}/{output}",
            "output": f"{folder}/d.gpkg" if number == 0 else False,
        }
        evaluate(**paths)
        before = contents(folder)
        for kilobytes in (8, 40, 160, 300, 1200):
            with room_left(disk, kilobytes):
                try:
                    evaluate(zones(40, note=[f"{k**90}" for k in range(40)]), **paths)
                    break
                except OutputError as error:
                    said = str(error)
            assert "No space left" in said or "disk is full" in said
            assert contents(folder) == before, (output, kilobytes)
        assert kilobytes > 8
        assert list(sizes(folder / output.partition("|")[0]).values()) == [40], output


@on_a_small_disk
def test_the_command_fails_on_a_full_disk(disk):
    zones().to_file(source := disk / "in.gpkg")
    words = ["evaluate", f"INPUT={source}", "CARE_FIELD=load", "DISTRICT_FIELD=zone"]
    words += [f"OUTPUT={disk}/d.csv"]
    assert execute([*words, f"REPORT={disk}/r.html"]) == 0
    before = contents(disk)
    with room_left(disk, 28):  # for the table, but not for the report
        assert execute([*words, f"REPORT={disk}/r.html"]) == 1
    with room_left(disk, 0):
        command = [
            sys.executable,
            "-c",
            "from care_districts.core.frontends.command import main; main()",
        ]
        done = subprocess.run([*command, *words], capture_output=True, text=True, check=False)
    assert (done.returncode, contents(disk)) == (1, before)
    assert "d.csv cannot be written: No space left" in done.stderr
