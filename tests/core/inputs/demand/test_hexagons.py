"""Patients without a map: their hexagons, their offices, and what their columns hold."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

import care_districts
from care_districts.core.common.errors import InputError
from care_districts.core.interface.validation import PATIENTS_HEADINGS
from support.maps import Run, design, grid, layer, square
from support.tables import written

HOME = {"Lat": [50.0, 50.001], "Lon": [5.0, 5.001]}


def town(count, km, latitude=50.0, longitude=5.0, seed=0):
    north, east = np.random.default_rng(seed).normal(0, km / 111, (2, count))
    east = (longitude + east / np.cos(np.radians(latitude)) + 180) % 360 - 180
    return pd.DataFrame({"Lat": latitude + north, "Lon": east})


def together(*tables):
    return pd.concat(tables, ignore_index=True)


def cells_of(patients, **values):
    return care_districts.demand(patients=patients, **values).layers["OUTPUT"]


@pytest.mark.parametrize("seed", range(6))
def test_cells_tile_one_piece_of_ground_and_count_each_patient_where_they_live(seed):
    random = np.random.default_rng(seed)
    latitude, longitude = random.uniform(-60, 70), (180, 0, -73, 5, 140, 20)[seed]
    sizes, shifts = random.integers(1, 200, 3), random.normal(0, 0.1, (3, 2))
    patients = together(
        *(
            town(size, random.uniform(0.2, 4), latitude + north, longitude + east, seed)
            for size, (north, east) in zip(sizes, shifts, strict=True)
        )
    )
    cells = cells_of(patients)
    ground = shapely.coverage_union_all(cells.geometry)
    assert (ground.geom_type, len(ground.interiors)) == ("Polygon", 0)
    assert cells.is_valid.all()
    assert ground.area == pytest.approx(cells.area.sum())
    assert cells.cell_id.is_unique
    assert cells.cell.is_unique
    assert "UTM" in cells.crs.name
    homes = gpd.GeoSeries.from_xy(patients.Lon, patients.Lat, crs=4326).to_crs(cells.crs)
    held = cells.sindex.query(homes, "within")[1]
    assert np.bincount(held, minlength=len(cells)).tolist() == cells.visits.tolist()
    assert cells.visits.sum() == len(patients)
    assert cells.area.min() > 0.85 * 200**2
    assert cells.equals(cells_of(patients[::-1]))


def test_no_cell_is_placed_by_a_home():
    one, other = (cells_of(town(30, 2, seed=seed), cell_size=1000) for seed in (1, 2))
    both = one.merge(other, on="cell_id")
    assert len(both) > 20
    assert (both.geometry_x == both.geometry_y).all()
    assert one.area.tolist() == pytest.approx([np.sqrt(3) / 2 * 1000**2] * len(one))


def test_a_dense_town_is_divided_but_a_lone_farm_keeps_a_large_cell():
    patients = together(town(600, 0.4), town(1, 0, latitude=50.1))
    made = care_districts.demand(patients=patients)
    cells = made.layers["OUTPUT"]
    assert cells.visits.max() < 600 / 15
    assert cells[cells.visits > 0].area.iloc[0] > 0.85 * 1000**2
    assert "only one patient" in made.values["NOTES"]
    plan = design(cells, CARE_FIELD="care_min", DISTRICTS=6)
    assert plan["MAX_DEVIATION"] <= 5
    assert not any(plan.column("OUTPUT", "oversize"))


def test_a_stray_is_named_and_leaves_the_map_as_it_was():
    patients = together(town(50, 2), town(1, 0, latitude=23), town(1, 0, latitude=51.5))
    patients["Client ID"] = [f"C{row}" for row in patients.index]
    made = care_districts.demand(patients=patients)
    assert (made.values["OUTSIDE"], made.values["VISITS"]) == (2, 50)
    assert "left off the map: C50 and C51." in made.warnings[0]
    assert made.layers["OUTPUT"].equals(cells_of(patients[:50]))
    served = Run("demand", PATIENTS=patients, TEAMS=patients[51:], CELL_SIZE=20_000)
    assert "kept on the map: C51." in served.warnings
    patients.loc[51, "Lat"] = 50.6
    assert "kept on the map: C51." in Run("demand", PATIENTS=patients, CELL_SIZE=20_000).warnings


def test_thinly_spread_patients_are_no_strays():
    latitudes, longitudes = np.random.default_rng(0).uniform([-30, 125], [-20, 140], (60, 2)).T
    assert (
        Run("demand", PATIENTS=pd.DataFrame({"Lat": latitudes, "Lon": longitudes}))["OUTSIDE"] == 0
    )


def test_offices_are_covered_and_two_may_share_an_address():
    offices = pd.DataFrame(
        {"Agence": ["A", "B", "C"], "Lat": [50, 50, 50.08], "Lon": 5.0, "Nurses (FTE)": [2, 1, 1]}
    )
    cells = cells_of(town(200, 1.5), teams=offices, cell_size=1000)
    plan = design(cells, CARE_FIELD="care_min", TEAMS=offices)
    assert plan.column("OUTPUT", "team") == ["A", "B", "C"]
    assert plan.column("OUTPUT", "target_min") == pytest.approx([2000, 1000, 1000])
    assert "The office of B shares" in plan.guesses
    assert "outside the map" not in plan.guesses
    with pytest.raises(InputError, match="office of C is over 100 km from every patient"):
        cells_of(town(200, 1.5), teams=offices.assign(Lat=[50, 50, 20]))


def test_a_base_just_outside_the_map_goes_to_the_nearest_unit():
    def plan(x):
        offices = pd.DataFrame({"Site": ["East", "West"], "X": [x, 500], "Y": [500, 500]})
        return design(grid(4), TEAMS=offices)

    near = plan(4400)
    assert near.plan == [2, 2, 1, 1]
    assert "East lies outside the map. Its base is u3, 0.4 km away" in near.guesses
    by_unit = pd.DataFrame({"base": [3, 0], "X": 7e6, "Y": 7e6})
    assert design(grid(4), TEAMS=by_unit).plan == near.plan
    assert "office of East lies outside the map, so that team has no base" in plan(9000).warnings
    with pytest.raises(InputError, match="base of u0 lies outside every unit"):
        design(grid(4), TEAMS=layer(shapely.points([(9000, 500), (500, 500)])))


@pytest.mark.parametrize(
    ("columns", "warning"),
    [
        ({"x": [7e6, 7e6], "y": [8e6, 8e6]}, "XY_CRS"),
        ({"lat": [10, 10], "lon": [60, 60]}, "no base"),
        ({"east": [1, 0], "north": [0, 1]}, "no base"),
        ({"base": [0, 3], "x": [1, 2], "y": [3, 4]}, ""),
    ],
)
def test_teams_whose_coordinates_are_of_no_use_still_give_their_plan(columns, warning):
    teams = pd.DataFrame({"size": [3, 1], **columns})
    units = layer([square(column, 150) for column in range(200, 204)])
    run, plain = (design(units, TEAMS=each) for each in (teams, teams.filter(["size", "base"])))
    assert run.plan == plain.plan
    assert warning in run.warnings


def test_only_people_are_the_size_of_a_team():
    def targets(**columns):
        places = layer(shapely.points([(500, 500), (3500, 500)])).geometry.to_crs(4326)
        offices = pd.DataFrame({"lat": places.y, "lon": places.x, **columns})
        return design(grid(4), TEAMS=offices).column("OUTPUT", "target_min")

    assert targets(office_size_m2=[90, 30], label_size=[12, 8]) == [2, 2]
    assert targets(team_size=[9, 3]) == [3, 1]


def test_ids_of_bases_are_no_names_of_teams():
    teams = pd.DataFrame({"base": ["u0", "u3"], "X": [500, 3500], "Y": 500})
    districts = design(grid(4), ID_FIELD="name", TEAMS=teams).result.layers["OUTPUT"]
    assert "team" not in [column.name for column in districts.columns]


@pytest.mark.parametrize(
    ("columns", "visits", "care_min", "days"),
    [
        ({"Visits per week": [3, 2]}, 5, 100, 5),
        ({"Dernière visite": [45000, 45001], "Visites/semaine": ["1,5", "2"]}, 3.5, 70, 5),
        ({"Visitas al mes": [4, 6], "Minutos por visita": [30, 10]}, 10, 180, 21),
        ({"Hours per month": [1, 2]}, 9, 180, 21),
        ({"Uren per week": [1, 2], "Duur": [60, 30]}, 5, 180, 5),
        ({"Visits per week": [1, 2], "Hours per month": [21, 0]}, 3, 300, 5),
        ({"Besuche pro Jahr": [10, 20], "Hours per visit": [1, 0.5]}, 30, 1200, 250),
        ({"visits": [1, 2], "care_min": [500, 500], "Travel minutes": [7, 7]}, 3, 60, None),
        ({"Visit day": [3, 2], "Visit time": [9, 14], "HR": [80, 90]}, 2, 40, None),
        ({"Visit hour": [8, 9], "Heure": [9, 10], "Hora de la visita": [8, 8]}, 2, 40, None),
        ({"visits": [1, 2], "Shape_Length": [90, 70], "length": [170, 165]}, 3, 60, None),
        ({"visits": [1, 2], "duration": [900, 1200], "min_to_office": [8, 9]}, 3, 60, None),
        ({"Visit length (hour)": [1, 0.5]}, 2, 90, None),
    ],
)
def test_the_columns_of_care_and_their_period_are_guessed(columns, visits, care_min, days):
    run = Run("demand", PATIENTS=pd.DataFrame(HOME | columns), CELL_SIZE=5000)
    assert [run["VISITS"], run["CARE_MIN"], run["DAYS"]] == pytest.approx([visits, care_min, days])
    assert ("By the heading" in run.guesses) == bool(days)


@pytest.mark.parametrize("cells", [[30, 45], [0.5, 0.75]])
def test_the_cells_say_whether_a_visit_is_in_hours_and_that_is_stated(cells):
    patients = pd.DataFrame(HOME | {"dur_std": cells})
    run = Run("demand", PATIENTS=patients, PATIENT_MINUTES_FIELD="dur_std", CELL_SIZE=5000)
    assert run["CARE_MIN"] == 75
    assert ("dur_std is read as hours" in run.guesses) == (cells[0] < 1)


def test_a_patient_is_named_by_a_code_and_never_by_a_name():
    patients = pd.DataFrame({"Lat": [50, None], "Lon": 5.0, "Patient": ["Smith", "Jones"]})
    assert "Jones" not in Run("demand", PATIENTS=patients).log
    run = Run("demand", PATIENTS=patients.assign(**{"N° dossier": ["D7", "D7"]}))
    assert "N° dossier repeats D7" in run.warnings
    assert "not counted: D7" in run.warnings


@pytest.mark.parametrize(("days", "warned"), [(1, True), (5, False), (7, False), (21, True)])
def test_a_period_that_a_field_contradicts_is_warned_of(days, warned):
    run = design(grid(2, care_week=[1, 1]), CARE_FIELD="care_week", DISTRICTS=2, DAYS=days)
    assert ("By its name, care_week" in run.warnings) == warned


def test_the_dialog_is_told_what_a_list_of_patients_holds(tmp_path):
    path = written(tmp_path, "Client ID,Lat,Lon,Visits per week\nC1,50,5,5\nC2,50.01,5,10\n")
    headings = Run("validate", PAGE=PATIENTS_HEADINGS, PATIENTS=pd.read_csv(path))
    assert headings["VISITS"] == "Visits per week"
    assert headings["COLUMNS"] == ["Client ID", "Lat", "Lon", "Visits per week"]
    given = {"PATIENTS": pd.read_csv(path), "CELL_SIZE": 50_000, "DAYS": 5}
    first, second, third = (
        Run("validate", PAGE=page, TEAMS=pd.DataFrame(HOME), **given)["FINDING"]
        for page in range(3)
    )
    assert first == "2 patients and 2 offices, on 7 hexagons that are 50 km wide."
    assert second.startswith("A working day has 3 visits and 1 hour of care.")
    assert "district" in third


def test_points_on_a_map_get_no_column_that_a_script_did_not_choose():
    units = grid(2)
    columns = {"visits_per_week": [5, 5], "duration": [45, 45], "staff": [1, 3]}
    points = gpd.GeoDataFrame(columns, geometry=units.centroid)
    run = Run("demand", INPUT=units, PATIENTS=points)
    assert (run["VISITS"], run["CARE_MIN"]) == (2, 40)
    assert "visits_per_week and duration" in run.warnings
    run = Run("demand", INPUT=units, PATIENTS=points, PATIENT_VISITS_FIELD="visits_per_week")
    assert (run["VISITS"], run["CARE_MIN"]) == (10, 200)
    assert design(units, TEAMS=points).column("OUTPUT", "target_min") == [1, 1]
