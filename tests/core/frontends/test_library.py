"""`import care_districts`, as a script uses it."""

import sqlite3
from contextlib import closing

import geopandas as gpd
import pandas as pd
import pyogrio
import pytest

import care_districts
from care_districts import InputError, OutputError
from care_districts.core.inputs.tables.frames import open_frame
from support.maps import grid

PLAN = {"care_field": "load", "district_field": "zone", "travel": 0}


def zones(**columns):
    return grid(4, zone=[1, 1, 2, 2], **columns)


@pytest.mark.parametrize("index", [[7, 3, 5, 1], list("dcba"), [0, 0, 1, 1]])
def test_a_frame_comes_back_with_its_own_index_and_is_not_changed(index):
    units = grid(4, load=[3, 1, 1, 1], district="old").set_axis(index).rename_geometry("shape")
    before = units.copy()
    plan = care_districts.design(units, care_field="load", districts=2, travel=0)
    assert list(plan.units.index) == index
    first, *others = plan.units["district_2"]
    assert set(others) == {3 - first}
    assert list(plan.units["district"]) == ["old"] * 4
    assert list(plan.districts["care_min"]) == [3, 3]
    assert (plan.status, plan.districts.crs, plan.units.crs) == ("optimal", units.crs, units.crs)
    pd.testing.assert_frame_equal(units, before)
    assert units.attrs == {}


def test_the_types_of_pandas_and_a_named_index_are_read():
    units = zones().convert_dtypes().astype({"zone": "category"}).set_index("name")
    plan = care_districts.evaluate(units, id_field="NAME", **PLAN)
    assert list(plan.districts["units"]) == [2, 2]
    units.loc["u2", "load"] = pd.NA
    with pytest.raises(InputError, match="u2"):
        care_districts.evaluate(units, id_field="name", **PLAN)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"input": [1, 2]}, "must be a GeoDataFrame"),
        ({"input": pd.DataFrame({"zone": [1], "load": [1]})}, "no geometry"),
        ({"input": "nowhere.gpkg"}, "no file nowhere.gpkg"),
        ({"input": None}, "INPUT .* is needed"),
        ({"tolerence": 3}, "no parameter TOLERENCE"),
        ({"care_field": "weight"}, "no field called weight"),
    ],
)
def test_bad_values_are_named(values, words):
    with pytest.raises(InputError, match=words):
        care_districts.run("evaluate", **{"input": zones(), **PLAN, **values})


def test_outputs_are_made_on_request_and_messages_are_heard():
    heard = []
    plan = care_districts.evaluate(
        zones(), **PLAN, output_units=False, report=True, listener=heard.append
    )
    assert (list(plan.layers), plan.paths) == (["OUTPUT"], {})
    assert plan.files["REPORT"].startswith("<!DOCTYPE html>")
    assert "table" in {message["kind"] for message in heard}


def test_a_plan_plots_itself():
    from matplotlib.figure import Figure

    teams = grid(4, zone=["$\\a$", "$\\a$", "b", "b"])
    figure = Figure()
    ax = care_districts.evaluate(teams, **PLAN).plot(ax=figure.subplots())
    figure.draw_without_rendering()
    assert [text.get_text() for text in ax.texts] == [
        f"{name}\n0.0042 people\n0.033 h a day" for name in ("$\\a$", "b")
    ]
    assert len({tuple(colour) for colour in ax.collections[0].get_facecolor()}) == 2


@pytest.mark.parametrize("suffix", [".gpkg", ".shp", ".geojson", ".fgb", ".csv", ".xlsx", ".ods"])
def test_each_format_is_written(tmp_path, suffix):
    path = tmp_path / "new" / f"Liège{suffix}"
    units = zones(name=["Visé", "=1+1", "Łódź", "d"]).to_crs(3812)
    care_districts.evaluate(units, **PLAN, output_units=path)
    written = (
        pyogrio.read_dataframe(path, layer=0, encoding="UTF-8")
        .set_index("name")["district"]
        .astype(int)
        .to_dict()
    )
    assert written == {"Visé": 1, "'=1+1" if suffix == ".csv" else "=1+1": 1, "Łódź": 2, "d": 2}


def test_a_filtered_csv_is_read_alike_on_every_system(tmp_path, monkeypatch):
    monkeypatch.setattr("locale.getpreferredencoding", lambda *_: "cp1252")
    path = tmp_path / "zones.csv"
    path.write_text("gmina Ł,n\nŁódź,1\nVisé,2\n", encoding="utf-8")
    assert list(open_frame(f"{path}|subset=n = '1'")["gmina Ł"]) == ["Łódź"]


def test_the_fields_of_a_file_keep_their_types_and_its_ids(tmp_path):
    days = pd.to_datetime(["2024-01-31", None, "2024-03-01", "2024-04-01"])
    units = zones(fid=[9, 4, 7, 8], beds=pd.array([1, None, 3, 4], "Int64"), since=days)
    grid(1).to_file(tmp_path / "in.gpkg", layer="other")
    units.to_file(tmp_path / "in.gpkg", layer="units")
    source, output = f"{tmp_path}/in.gpkg|layerid=1", tmp_path / "out.gpkg"
    care_districts.evaluate(source, id_field="fid", **PLAN, output_units=output)
    about = pyogrio.read_info(output, layer="out")
    kinds = dict(zip(about["fields"], about["dtypes"], strict=True))
    assert (kinds["beds"], kinds["since"]) == ("int64", "datetime64[ms]")
    written = gpd.read_file(output, layer="out", fid_as_index=True)
    assert written["name"].to_dict() == {9: "u0", 4: "u1", 7: "u2", 8: "u3"}


def test_layers_join_a_geopackage_and_replace_only_their_namesakes(tmp_path):
    path = tmp_path / "all.gpkg"
    grid(1).to_file(path, layer="mine")
    outputs = {"output": f"{path}|layername=d", "output_units": f"{path}|layername=u"}
    for _ in range(2):
        care_districts.evaluate(zones(), **PLAN, **outputs)
    sizes = {name: len(gpd.read_file(path, layer=name)) for name in ("mine", "d", "u")}
    assert sizes == {"mine": 1, "d": 2, "u": 4}
    with closing(sqlite3.connect(path)) as database:
        styled = database.execute("SELECT f_table_name FROM layer_styles").fetchall()
    assert sorted(styled) == [("d",), ("u",)]


@pytest.mark.parametrize(
    ("output", "units", "words"),
    [
        ("in.gpkg", "u.gpkg", "is an input"),
        ("in.gpkg|layername=IN", "u.gpkg", "which INPUT may read"),
        ("link.gpkg", "u.gpkg", "is an input"),
        ("old.gpkg", "old.gpkg", "both be written"),
        ("old.gpkg|layername=a", "old.gpkg|layername=A", "both be written"),
        ("old.gpkg|layername=a", "old.gpkg", "both be written"),
        ("old.gpkg", "u.docx", "formats that can be written"),
        ("old.gpkg", "text.gpkg|layername=a", "text.gpkg cannot be written"),
    ],
)
def test_a_refused_output_leaves_every_file_as_it_was(tmp_path, monkeypatch, output, units, words):
    monkeypatch.chdir(tmp_path)
    zones().to_file("in.gpkg")
    zones().to_file("old.gpkg")
    (tmp_path / "link.gpkg").symlink_to("in.gpkg")
    if output == "link.gpkg" and not (tmp_path / output).exists():
        pytest.skip("Wine makes no symbolic links")
    (tmp_path / "text.gpkg").write_text("This is not a database. " * 10)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(OutputError, match=words):
        care_districts.evaluate("in.gpkg", **PLAN, output=output, output_units=units)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
