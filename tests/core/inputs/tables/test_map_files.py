"""Maps and points as they are downloaded."""

import zipfile

import pytest
import shapely

from care_districts.core.common.errors import InputError
from care_districts.core.frontends import library
from support import real_data
from support.maps import Run, grid, layer, square


def demand(units, patients, **values):
    return Run("demand", INPUT=units, PATIENTS=patients, **values)


def linked(path):
    messages = []
    outcome = library.run("neighbours", INPUT=path, ID_FIELD="name", listener=messages.append)
    return outcome, "\n".join(m["text"] for m in messages if m.get("guess"))


def test_the_layer_that_was_taken_is_named_with_others_that_fit(tmp_path):
    path = tmp_path / "map.gpkg"
    layer([shapely.Point(0, 0)]).to_file(path, layer="offices")
    grid(2).to_file(path, layer="communes")
    outcome, guesses = linked(path)
    assert (outcome.warnings, guesses) == (
        [],
        "No layer of map.gpkg was named, so communes was read.",
    )
    grid(3).to_file(path, layer="tracts")
    (warning,) = linked(path)[0].warnings
    assert "communes was read. It also has tracts" in warning
    assert not linked(f"{path}|layername=tracts")[0].warnings


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        (["千代田区霞が関一丁目", "さいたま市大宮区桜木町"], "cp932"),
        (["Liège", "Visé"], "cp1252"),
        (["Łódź", "Visé"], "UTF-8"),
    ],
)
@pytest.mark.parametrize("folder", [None, "", "download/"])
def test_a_shapefile_with_no_cpg_zipped_or_not(tmp_path, names, encoding, folder):
    grid(2, name=names).to_file(path := tmp_path / "map.shp", encoding=encoding)
    path.with_suffix(".cpg").unlink()
    if folder is not None:
        parts = list(tmp_path.iterdir())
        with zipfile.ZipFile(path := tmp_path / "packed.zip", "w") as archive:
            for part in parts:
                archive.write(part, folder + part.name)
            archive.writestr("readme.txt", "Boundaries")
    outcome, guesses = linked(path)
    assert set(outcome.layers["OUTPUT"].iloc[0][["from_id", "to_id"]]) == set(names)
    assert f"no .cpg file, so its text was read as {encoding}" in guesses


def test_maps_of_one_name_in_a_zip(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "maps.zip", "w") as archive:
        for count, year in enumerate(("2020", "2024"), 2):
            grid(count).to_file(tmp_path / "map.gpkg")
            archive.write(tmp_path / "map.gpkg", f"{year}/map.gpkg")
    assert "2020/map.gpkg was read. It also has 2024/map.gpkg" in linked(path)[0].warnings[0]
    assert linked(f"{path}|layername=2024/map.gpkg")[0].values["LINK_COUNT"] == 2


def test_geoparquet_is_told_which_format_to_give():
    with pytest.raises(InputError, match=r"GeoParquet .* as a GeoPackage"):
        linked(real_data("messy/geoparquet_example.parquet"))


@pytest.mark.parametrize(
    ("units", "message"),
    [
        (layer([square(0).boundary, square(1).boundary]), "holds lines.*Polygonize"),
        (layer([square(0), square(1)], name=["a", "a"]), "repeats a.*pieces of one.*Aggregate"),
        (layer([square(0), square(0)], name=["a", "a"]), "repeats a.*same shape.*Filter"),
    ],
)
def test_what_cannot_be_units_is_told_the_way_on(units, message):
    with pytest.raises(InputError, match=message):
        Run("neighbours", INPUT=units, ID_FIELD="name")


@pytest.mark.parametrize("failed", [(0, 0), (999, 999), (93, -41.9), (float("inf"), 0)])
def test_a_failed_geocode_is_named_and_the_others_count(failed):
    units = layer([shapely.box(440e3, 4630e3, 460e3, 4650e3)], "EPSG:26916")
    points = shapely.points([(-87.6, 41.9), failed, (-87.61, 41.91)])
    run = demand(units, layer(points, 4326, patient=["a", "b", "c"]))
    assert (run["VISITS"], run["OUTSIDE"]) == (2, 1)
    assert "not counted: b." in run.warnings


def test_patients_in_metres_that_claim_degrees_are_still_refused():
    with pytest.raises(InputError, match="look like metres"):
        demand(grid(2), layer(shapely.points([(500, 500), (1500, 500), (0, 0)]), 4326))


def test_a_polygon_that_crosses_the_date_line_uncut():
    across = shapely.Polygon([(179, -17), (-179, -17), (-178.5, -16.5), (-179, -16), (179, -16)])
    units = layer([across, shapely.box(178, -17, 179, -16)], 4326)
    points = shapely.points([(179.5, -16.5), (-179.5, -16.5), (178.5, -16.5), (10, -16.5)])
    run = demand(units, layer(points, 4326), NAME_FIELD="name")
    assert (run.column("OUTPUT", "visits"), run["OUTSIDE"]) == ([2, 1], 1)
    assert "180th meridian: u0" in run.guesses
    assert Run("neighbours", INPUT=units).column("OUTPUT", "kind") == ["border"]


@pytest.mark.parametrize("corner", [(0, 0), (2000, 2000)])
def test_a_town_on_top_of_its_county_gets_its_patients(corner):
    town = shapely.box(*corner, corner[0] + 1000, corner[1] + 1000)
    patients = layer([town.centroid, town.centroid, shapely.Point(4500, 4500)], patient=list("abc"))
    run = demand(layer([town, shapely.box(0, 0, 5000, 5000)]), patients)
    assert run.column("OUTPUT", "visits") == [2, 1]
    assert "counted in the smallest: a and b" in run.warnings
