"""Which units are neighbours, on perfect and imperfect maps, and with the user's own links."""

import sys
from types import SimpleNamespace

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from libpysal.graph import Graph
from shapely import LineString, Point, box

from care_districts.core.common.errors import InputError
from care_districts.core.inputs.tables.frames import open_frame
from care_districts.core.inputs.territory.corners import vertex_contiguity
from support import real_data
from support.maps import CRS, Run, design, evaluate, grid, layer, real_layer, square


def neighbours(units, **values):
    return Run("neighbours", INPUT=units, **{"ID_FIELD": "name", **values})


def links(run, column="kind"):
    cells = (run.column("OUTPUT", name) for name in ("from_id", "to_id", column))
    return {"".join(sorted([a, b])).replace("u", ""): c for a, b, c in zip(*cells, strict=True)}


def table(*pairs):
    return pd.DataFrame(pairs, columns=["from_id", "to_id"])


def drawn(*shapes):
    return gpd.GeoDataFrame(geometry=list(shapes), crs=CRS)


def test_a_border_needs_no_common_vertex():
    units = layer([square(0), square(1, 0.5)])
    assert links(neighbours(units), "border_m") == {"01": pytest.approx(500)}
    assert links(neighbours(units, MIN_BORDER=600)) == {"01": "detached"}


def test_gaps_and_overlaps_are_closed():
    run = neighbours(layer([square(0), square(1.00001), square(2)]))
    assert links(run) == {"01": "gap", "12": "gap"}
    assert "were closed" in run.log


def test_points_of_contact_count_only_if_asked():
    assert set(links(neighbours(grid(2, 2)))) == {"01", "02", "13", "23"}
    assert links(neighbours(grid(2, 2), CORNERS=True))["03"] == "corner"
    notched = shapely.Polygon([(1000, 0), (2000, 0), (2000, 1000), (1000, 1000), (1500, 500)])
    twice = layer([square(0), notched, box(0, -1000, 2000, 0)])
    assert set(links(neighbours(twice))) == {"02", "12"}
    assert links(neighbours(twice, CORNERS=True))["01"] == "corner"


@pytest.mark.parametrize("swell", [-0.3, 0.01, 0.3, 20])
def test_a_badly_drawn_grid_has_the_links_of_a_perfect_one(swell):
    units = grid(3, 3)
    moves = np.random.default_rng(0).uniform(-0.2, 0.2, (9, 4)) * abs(swell)
    bounds = units.bounds.to_numpy() + moves + swell * np.array([-1, -1, 1, 1])
    found = links(neighbours(layer(box(*bounds.T))))
    assert set(found) == set(links(neighbours(units)))
    assert "detached" not in found.values()


def test_duplicate_and_contained_polygons_are_linked_and_named():
    run = neighbours(layer([square(0), square(1), square(1), box(100, 100, 200, 200)]))
    assert set(links(run)) == {"01", "02", "12", "03"}
    assert links(run)["12"] == links(run)["03"] == "overlap"
    assert "u1 – u2" in run.log


@pytest.mark.parametrize("districts", [1, 2])
def test_a_detached_pair_is_linked_by_name(districts):
    units = layer([*grid(3, 3).geometry, box(5000, 1200, 6000, 1800), square(6, 1)])
    run = design(units, DISTRICTS=districts)
    assert "u9 is in a detached part, and was linked to its nearest unit, u5, 2.00 km" in run.log
    assert run.column("OUTPUT", "pieces") == [1] * districts
    with pytest.raises(InputError, match="2 parts"):
        design(units, DISTRICTS=districts, LINK_DETACHED=False)


def test_a_link_from_an_island_holds_both_ways():
    units = layer([square(0), square(1), square(4)])
    run = neighbours(units, ADD_LINKS=table(("u2", "u0")), OUTPUT_GAL=True, LINK_DETACHED=False)
    assert links(run) == {"01": "border", "02": "user"}
    assert run.result.files["OUTPUT_GAL"].endswith("u0 2\nu1 u2\nu1 1\nu0\nu2 1\nu0\n")


def test_cuts_are_not_undone_but_a_bridge_crosses_them():
    river = drawn(LineString([(1000, -500), (1000, 2500)])).to_crs(4326)
    assert set(links(neighbours(grid(2, 2), BARRIERS=river))) == {"02", "13"}
    bridged = neighbours(grid(2, 2), BARRIERS=river, ADD_LINKS=table(("u1", "u0")))
    assert set(links(bridged)) == {"01", "02", "13"}
    assert neighbours(grid(3), REMOVE_LINKS=table(("u1", "u0")))["PARTS"] == 2
    assert design(grid(4), DISTRICTS=2, BARRIERS=river).plan == [1, 2, 2, 2]


def test_edited_lines_are_fed_back():
    run = neighbours(grid(4))
    lines = drawn(*shapely.from_wkb(run.result.layers["OUTPUT"].shapes))
    lines["from_id"], lines["to_id"] = (run.column("OUTPUT", c) for c in ("from_id", "to_id"))
    assert links(neighbours(grid(4), LINKS=lines)) == links(run)
    new = drawn(LineString([(10, 10), (0, 5000), (3900, 10)]), LineString([(10, 10), (-900, 0)]))
    edited = neighbours(grid(4), LINKS=pd.concat([lines[:1], new], ignore_index=True))
    assert links(edited) == {"01": "border", "03": "user"}
    assert "cannot be used: feature 2" in edited.log


def test_gal_goes_out_and_comes_back(tmp_path):
    units, path = grid(2, 2, name=["La Gleize", "Liège", "007", "x"]), tmp_path / "é.gal"
    run = neighbours(units, CORNERS=True, OUTPUT_GAL=True)
    path.write_text(run.result.files["OUTPUT_GAL"], encoding="utf-8")
    assert set(links(neighbours(units, GAL=path))) == set(links(run))
    path.write_text("3\n1 1\n3\n2 0\n\n3 0\n")
    assert links(neighbours(grid(3), GAL=path)) == {"02": "user"}
    for text, cause in [("2\nu0 2\nu1", "u0 must be"), ("", "first line"), ("1\nz 0", "names z")]:
        path.write_text(text)
        with pytest.raises(InputError, match=cause):
            neighbours(grid(3), GAL=path)


@pytest.mark.parametrize("crs", [4326, 3857, 4807, "+proj=utm +zone=31 +units=us-ft +ellps=GRS80"])
def test_measures_are_those_of_the_ground(crs):
    units = grid(2, plan=[1, 1]).to_crs(crs)
    assert links(neighbours(units), "border_m") == {"01": pytest.approx(1000, rel=1e-3)}
    assert evaluate(units).column("OUTPUT", "area_km2") == [pytest.approx(2, rel=1e-3)]


def test_units_meet_across_the_date_line():
    units = layer([box(179.99, 0, 180, 0.01), box(-180, 0, -179.99, 0.01)], 4326, plan=[1, 1])
    assert links(neighbours(units), "border_m") == {"01": pytest.approx(1105.7, abs=0.1)}
    assert evaluate(units, DETOUR=1).column("OUTPUT", "diam_km") == [pytest.approx(1.113, abs=1e-3)]


def test_given_points_replace_centroids():
    run = evaluate(grid(2, plan=[1, 1]), UNIT_POINTS=drawn(Point(900, 500)), DETOUR=1)
    assert run.column("OUTPUT", "diam_km") == [pytest.approx(0.6)]
    assert "no point in u1" in run.log


def test_a_bow_tie_is_repaired_and_no_geometry_is_refused():
    tie = shapely.Polygon([(1000, 0), (2000, 1000), (2000, 0), (1000, 1000)])
    run = evaluate(layer([square(0), tie], plan=[1, 1]))
    assert "repaired for this run: u1" in run.log
    assert run.column("OUTPUT", "area_km2") == [pytest.approx(1.5)]
    with pytest.raises(InputError, match="no polygon geometry for u1"):
        neighbours(layer([square(0), None]))


@pytest.mark.parametrize(("crs", "cause"), [(None, "no coordinate system"), (4326, "like metres")])
def test_a_missing_or_false_crs_is_refused(crs, cause):
    with pytest.raises(InputError, match=f"{cause}.*Assign projection"):
        neighbours(layer([square(0), square(1)], crs))


@pytest.mark.parametrize(
    ("name", "cause", "crs"),
    [("be-municip-lamberts.geo.json", "like metres", 31370), ("belgium.json", "no coord", 4326)],
)
def test_messy_maps_are_refused_with_a_fix_that_works(name, cause, crs):
    units = open_frame(str(real_data(f"messy/{name}")))
    with pytest.raises(InputError, match=f"{cause}.*Assign projection"):
        neighbours(units, ID_FIELD=None)
    run = evaluate(units.set_crs(crs, allow_override=True).assign(plan=1, load=1))
    assert run.column("OUTPUT", "area_km2") == [pytest.approx(30_600, rel=0.01)]


def test_the_latin_1_shapefile_is_read():
    units = open_frame(str(real_data("messy/mc_barrios/mc_barrios.shp")))
    run = neighbours(units, ID_FIELD=None)
    assert run["PARTS"] == 1
    assert 2 < run["LINK_COUNT"] / len(units) < 3


@pytest.mark.parametrize("corners", [False, True])
def test_on_a_clean_map_the_links_are_exactly_libpysals(corners):
    units = real_layer("us_counties.gpkg", "ia_2010")
    graph = Graph.build_contiguity(units.set_index("geoid"), rook=not corners)
    run = neighbours(units, ID_FIELD="geoid", CORNERS=corners, SNAP=0)
    assert set(links(run)) == {a + b for a, b in graph.adjacency.index if a < b}


@pytest.mark.parametrize("change", ["none", "moved", "arguments", "answer"])
def test_corners_are_libpysals_wherever_it_keeps_its_function(change, monkeypatch, request):
    request.addfinalizer(vertex_contiguity.cache_clear)
    vertex_contiguity.cache_clear()
    files = {
        "moved": None,
        "arguments": SimpleNamespace(_vertex_set_intersection=lambda lines, ids: None),
        "answer": SimpleNamespace(_vertex_set_intersection=lambda lines, rook: ([], [], [])),
    }
    if change != "none":
        monkeypatch.setitem(sys.modules, "_libpysal_graph._contiguity", files[change])
    kept = np.random.default_rng(0).random(64) < 0.85
    units = grid(8, 8, name=[f"{k:02}" for k in range(64)])[kept]
    units.geometry = [each.reverse() if k % 3 else each for k, each in enumerate(units.geometry)]
    graph = Graph.build_contiguity(units.set_index("name"), rook=False)
    run = neighbours(units, CORNERS=True)
    assert set(links(run)) == {a + b for a, b in graph.adjacency.index if a < b}
    assert (vertex_contiguity().__name__ == "_vertex_set_intersection") == (change == "none")
