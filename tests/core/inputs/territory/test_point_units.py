"""Points, such as postcodes, as units."""

import numpy as np
import pandas as pd
import pytest
import shapely

import care_districts
from care_districts.core.common.errors import InputError
from support.maps import Run, design, layer, square
from support.tables import written

QUICK = {"care_field": "load", "districts": 2, "effort": 0.02}


def places(xy, **columns):
    return layer(shapely.points(xy), **columns)


@pytest.mark.parametrize("seed", range(8))
def test_cells_tile_the_ground_and_hold_their_points(seed):
    random = np.random.default_rng(seed)
    count = random.integers(2, 60)
    # On a coarse grid, points share a place, a line or a circle.
    xy = random.integers(0, [6, 1 + 5 * (seed % 4)], (count, 2)) * 700.0
    points = places(xy + random.normal(0, 200 * (seed > 4), (count, 2)))
    points = points.to_crs(4326) if seed % 2 else points
    cells = care_districts.demand(points, profiles="load,1,20,").layers["OUTPUT"]
    assert cells.crs == points.crs
    assert cells.name.tolist() == points.name.tolist()
    cells, points = cells.to_crs(32631), points.to_crs(32631)
    assert cells.is_valid.all()
    assert cells.distance(points).max() < 2
    ground = shapely.union_all(cells.buffer(0.01))
    assert (ground.geom_type, len(ground.interiors)) == ("Polygon", 0)
    assert cells.area.sum() == pytest.approx(ground.area, rel=1e-3)
    assert ground.area < 20 * (np.ptp(xy, axis=0) + 1000).prod()


def test_distances_go_from_the_points_also_in_the_saved_plan(tmp_path):
    points = places([(0, 0), (1000, 0), (5000, 300), (8000, 300)])
    plan = care_districts.design(points, detour=1, output_units=tmp_path / "units.gpkg", **QUICK)
    again = care_districts.evaluate(
        tmp_path / "units.gpkg", district_field="district", care_field="load", detour=1
    )
    for each in (plan, again):
        assert sorted(each.layers["OUTPUT"].diam_km) == pytest.approx([1, 3], abs=1e-3)
    assert set(plan.layers["OUTPUT_UNITS"].geom_type) == {"Polygon"}


def test_a_table_file_keeps_its_columns_in_the_plan(tmp_path):
    text = "code;Lat;Lon;load;district\n01;50;5;1,5;x\n02;50;5,1;1,5;y\n03;50,1;5,1;3;z\n"
    plan = care_districts.design(written(tmp_path, text), id_field="code", **QUICK)
    units = plan.layers["OUTPUT_UNITS"]
    assert units.crs == plan.layers["OUTPUT"].crs == 4326
    assert (units.code.tolist(), units.load.tolist()) == (["01", "02", "03"], [1.5, 1.5, 3])
    assert units.district.tolist() == ["x", "y", "z"]
    assert units.district_2.nunique() == 2


def test_a_split_cell_shares_out_its_row(tmp_path):
    text = "X,Y,load,people\n5,50.005,6,600\n5.02,50.005,1,100\n5.04,50.005,1,100\n"
    tracts = layer([square(-1), square(0)], load=[1, 1])
    plan = care_districts.design(written(tmp_path, text), tracts=tracts, tolerance=30, **QUICK)
    units = plan.layers["OUTPUT_UNITS"]
    assert (len(units), units.load.sum(), units.people.sum()) == (4, 8, 800)
    assert units.cell_pt_x.dropna().tolist() == [5.02, 5.04]


def test_a_patient_beyond_the_cells_belongs_to_the_nearest_point():
    run = Run("demand", INPUT=places([(0, 0), (500, 0)]), PATIENTS=places([(3000, 0), (9e4, 0)]))
    assert (run.column("OUTPUT", "visits"), run["OUTSIDE"]) == ([0, 1], 1)


@pytest.mark.parametrize(
    ("latitude", "message"), [(None, "no point for d"), (20, "km from the other points: d")]
)
def test_a_unit_that_is_nowhere_or_far_away_is_refused(latitude, message):
    units = pd.DataFrame(
        {"name": [*"abcd"], "Lat": [50, 50.1, 50.2, latitude], "Lon": 5, "load": 1}
    )
    with pytest.raises(InputError, match=message):
        design(units, DISTRICTS=2)


def test_patients_as_units_are_warned_of():
    run = Run("validate", PAGE=0, INPUT=places([(0, 0), (900, 900)], client_id=["C1", "C2"]))
    assert run["FINDING"].startswith("2 units, all connected")
    assert "would show their homes" in run.warnings


def test_points_at_one_place_share_it_whatever_the_order_of_the_rows():
    units = places([(0, 0), (0, 0), (0, 0), (900, 0), (0, 900), (-900, -900)], plan=[1] * 6)

    def cells(rows):
        plan = care_districts.evaluate(
            rows, name_field="name", care_field="load", district_field="plan", output_units=True
        )
        return plan.layers["OUTPUT_UNITS"].sort_values("name").geometry.to_wkb().tolist()

    assert cells(units) == cells(units[::-1].reset_index(drop=True))


@pytest.mark.parametrize("declared", ["Polygon", "Unknown"])
def test_a_file_of_several_layers_still_gives_its_polygons(tmp_path, declared):
    places([(0, 0), (900, 900)]).to_file(tmp_path / "map.gpkg", layer="halls")
    layer([square(0), square(1), square(2)]).to_file(
        tmp_path / "map.gpkg", layer="communes", geometry_type=declared
    )
    assert len(care_districts.design(tmp_path / "map.gpkg", **QUICK).layers["OUTPUT_UNITS"]) == 3
