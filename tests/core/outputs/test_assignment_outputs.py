"""What a team leader gets from an assignment: the report, the workbook and the layers."""

import re

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

import care_districts
from care_districts.core.common.errors import InputError
from care_districts.core.inputs.tables.frames import open_frame
from support.maps import CRS, Run, grid, workbook

NURSES = {"nurse": ["a", "b"], "name": ["<Ay>", "=Bee"], "type": ["RN", "aide"], "hours": [2, 10]}
UNITS = {"INPUT": grid(4, 4), "ID_FIELD": "name"}
WEST, SOUTH, *_ = UNITS["INPUT"].total_bounds
QUICK = {"TRAVEL_LOAD": 1, "EFFORT": 0.02, "SOLVER": 1}


def homes(xy, **columns):
    """Patients at so many metres from the corner of the map."""
    cells = {"patient": [f"p{k}" for k in range(len(xy))], "Visits per week": 2} | columns
    return gpd.GeoDataFrame(cells, geometry=shapely.points(np.add(xy, [WEST, SOUTH])), crs=CRS)


def four(**columns):
    return homes([(200, 300), (700, 400), (3300, 3600), (3600, 3200)], **columns)


def assign(patients, nurses=None, **values):
    wanted = dict.fromkeys(["REPORT", "WORKBOOK", "OUTPUT_NURSES", "OUTPUT_TRIPS"], True)
    table = pd.DataFrame(NURSES | (nurses or {}))
    return Run("assign", NURSES=table, PATIENTS=patients, **QUICK | wanted | values)


def pages(run):
    return re.findall(r'<section id="list-\d+".*?</section>', run.result.files["REPORT"])


def listed(page):
    """Each patient's number on the map."""
    rows = re.findall(r'<tr><td class="number">(\d+)</td><td>(.*?)</td>', page)
    return {patient: spot for spot, patient in rows}


def test_hours_come_first_and_say_who_is_over():
    run = assign(four(nurse=list("aaab"), Diagnosis="Secret"), SPEED=100, STOP_MINUTES=10)
    assert run.column("OUTPUT_NURSES", "care_min") == [180, 60]
    travel = run.column("OUTPUT_NURSES", "travel_min")
    total = (180 + travel[0]) / 60
    assert travel[1] == pytest.approx(20)
    assert run.column("OUTPUT_NURSES", "load_pct") == pytest.approx([50 * total, 80 / 6])
    assert f"over her contract: <Ay> by {total - 2:.1f} h" in run.log
    assert f"kind of staff: RN by {total - 2:.1f} h" in run.log
    report = run.result.files["REPORT"]
    order = ["&lt;Ay&gt; by", 'href="#list-2"', "What has changed", 'id="list-2"', "Objective"]
    assert sorted(order, key=report.index) == order
    for absent in ("Secret", "<Ay>", "O31", "What matters most", "District borders"):
        assert absent not in report


def test_an_absence_with_a_surplus_team_is_in_every_output():
    values = {"ABSENT": "a", "SURPLUS_TEAM": "Bank"}
    run = assign(four(nurse=list("aabb"), minutes=[30, 90, 30, 30]), {"max_hours": 4}, **values)
    assert run.column("OUTPUT", "assigned") == ["b", "Bank", "b", "b"]
    assert run.column("OUTPUT", "usual") == list("aabb")
    assert run.column("OUTPUT", "care_wk") == [60, 180, 60, 60]
    assert run.column("OUTPUT_NURSES", "nurse") == ["b", "Bank"]
    assert run.column("OUTPUT_NURSES", "care_min") == [180, 180]
    assert [s.label for s in run.result.layers["OUTPUT"].styles[0].shades] == ["=Bee (b)", "Bank"]
    assert [set(listed(page)) for page in pages(run)] == [{"p0", "p2", "p3"}, {"p1"}]
    assert [list(row.values()) for row in workbook(run)["Patients"]] == [
        ["=Bee (b)", "p0", 2, 60, "Cover for <Ay>"],
        ["=Bee (b)", "p2", 2, 60, None],
        ["=Bee (b)", "p3", 2, 60, None],
        ["Bank", "p1", 2, 180, "Cover for <Ay>"],
    ]


def test_a_result_of_a_result_gives_the_absent_nurse_her_patients_back():
    patients = four(nurse=list("aabb"), Notes="x").rename(columns={"Visits per week": "Calls"})
    nurses, seen = pd.DataFrame(NURSES), []
    for absent in ("a", None, "b", None):
        done = care_districts.assign(
            nurses=nurses, patients=patients, absent=absent, travel_load=1, solver=1, effort=0.02
        )
        patients = done.layers["OUTPUT"]
        seen.append("".join(patients["assigned"]))
    assert seen == ["bbbb", "aabb", "aaaa", "aabb"]
    assert patients["care_wk"].tolist() == [60 * 12 / 52] * 4


@pytest.mark.parametrize("units", [{}, UNITS], ids=["no map", "map"])
@pytest.mark.parametrize("seed", range(2))
def test_every_patient_is_listed_once_with_a_number_that_is_on_the_map(units, seed):
    rng = np.random.default_rng(seed)
    patients = homes(rng.uniform(0, 4000, (rng.integers(3, 200), 2)))
    run = assign(patients, **units)
    assigned = dict(zip(patients["patient"], run.column("OUTPUT", "assigned"), strict=True))
    for nurse, page in zip("ab", pages(run), strict=True):
        assert set(listed(page)) == {key for key, hers in assigned.items() if hers == nurse}
        assert set(re.findall(r">(\d+)</text>", page)) == set(listed(page).values())
    assert run.result.files["REPORT"].count('id="land"') == 1


def test_the_maps_do_not_change_when_a_home_moves_within_its_square():
    def maps(shift):
        xy = np.array([(2100, 2100), (2200, 2300), (1700, 1800), (300, 300)]) + shift
        run = assign(homes(xy, nurse=list("aabb")), **UNITS)
        return re.findall("<figure>.*?</figure>", "".join(pages(run)))

    assert maps(0) == maps(150) != maps(1800 * np.array([[0], [0], [0], [1]]))


@pytest.mark.parametrize(("neighbours", "size"), [(3, "500 m"), (1, "2 km")])
def test_squares_are_small_only_where_patients_are_many(neighbours, size):
    xy = [(2100 + k, 2100) for k in range(neighbours)]
    assert f"square of {size}" in pages(assign(homes(xy, nurse="a"), **UNITS))[0]


def test_a_patient_with_no_point_is_shown_by_their_unit_and_one_with_no_id_by_their_row():
    patients = pd.DataFrame({"Name": ["Secret", "Hidden"], "unit": ["u0", "u5"], "visits": 4})
    run = assign(patients.assign(nurse="a"), **UNITS)
    assert "Patients in each unit" in pages(run)[0]
    assert "u5: 1 · u0: 2" in pages(run)[0]
    assert listed(pages(run)[0]) == {"0": "2", "1": "1"}
    assert "row numbers" in run.result.files["REPORT"]
    assert "Secret" not in run.result.files["REPORT"] + str(workbook(run))


@pytest.mark.parametrize("units", ["none", "polygons", "points"])
@pytest.mark.parametrize("kind", ["layer", "file", "table"])
def test_points_and_trips_lie_where_the_patients_live(kind, units, tmp_path):
    given = patients = four(nurse=list("abab")).to_crs(4326)
    if kind != "layer":
        patients = pd.DataFrame(given).drop(columns="geometry")
        patients["Latitude"], patients["Longitude"] = given.geometry.y, given.geometry.x
    if kind == "file":
        patients.to_csv(tmp_path / "patients.csv", index=False)
        patients = tmp_path / "patients.csv"
    squares = UNITS["INPUT"]
    layer = {"none": None, "polygons": squares, "points": squares.set_geometry(squares.centroid)}
    home = given.geometry[0]
    nurses = pd.DataFrame(NURSES | {"Latitude": [home.y, None], "Longitude": [home.x, None]})
    done = care_districts.assign(
        input=layer[units], nurses=nurses, patients=patients, travel_load=1, output_trips=True
    )
    points, trips = (done.layers[name].to_crs(CRS) for name in ("OUTPUT", "OUTPUT_TRIPS"))
    assert points.distance(four(), align=False).max() < 0.01
    assert points["steps"].isna().tolist() == [units == "none", True] * 2
    assert trips["patient"].tolist() == ["p2"]
    start, end = shapely.points(trips.geometry[0].coords)
    assert end.distance(four().geometry[2]) < 0.01 < start.distance(four().geometry[0])


def test_a_result_that_is_read_again_keeps_its_numbers_and_shows_units():
    patients = pd.DataFrame({"Town": ["u0", "u5"], "visits": 4}, [7, 3])
    values = {name.lower(): value for name, value in (UNITS | QUICK).items()}
    done = care_districts.assign(nurses=pd.DataFrame(NURSES), patients=patients, **values)
    text = "".join(pages(assign(done.layers["OUTPUT"].reset_index(drop=True), **UNITS)))
    assert set(listed(text)) == {"7", "3"}
    assert "square" not in text


def test_feature_ids_that_serve_as_ids_are_kept():
    run = assign(four(fid=[4, 5, 8, 9]).drop(columns="patient"), PATIENT_FIELD="fid")
    assert run.column("OUTPUT", "patient") == list("4589")


def test_a_nurse_keeps_her_colour_while_another_is_absent():
    def colours(**values):
        shades = (
            assign(four(nurse=["b", "b", "b", ""], minutes=400), **values)
            .result.layers["OUTPUT"]
            .styles[0]
            .shades
        )
        return {shade.value: shade.colour for shade in shades}

    usual, covering = colours(), colours(ABSENT="a", SURPLUS_TEAM="Bank")
    assert covering["b"] == usual["b"]
    assert covering["Bank"] not in usual.values()


@pytest.mark.parametrize("job", ["assign", "validate_caseload"])
def test_one_sheet_for_both_tables_is_refused_with_the_way_to_name_each(job, tmp_path):
    with pd.ExcelWriter(path := tmp_path / "agency.xlsx") as book:
        for name in ("Staff", "Clients"):
            pd.DataFrame({"Id": ["x1"], "Town": "u0"}).to_excel(book, sheet_name=name, index=False)
    with pytest.raises(InputError, match=r"Staff and Clients.*agency.xlsx\|layername=Clients"):
        Run(job, NURSES=open_frame(str(path)), PATIENTS=open_frame(str(path)), TRAVEL_LOAD=1)


def test_a_report_that_may_show_names_does_not_promise_ids():
    report = assign(four(Who=["Ann", "Bob", "Cy", "Di"]), PATIENT_FIELD="Who").result.files[
        "REPORT"
    ]
    assert "column Who, which may hold their names" in report
    assert "by id only" not in report


def test_a_long_table_of_changes_comes_after_the_nurses_pages():
    patients = homes([(100 * k, 500) for k in range(1, 31)], nurse=["a", *[""] * 29])
    report = assign(patients).result.files["REPORT"]
    assert report.index('id="list-2"') < report.index("What has changed")
