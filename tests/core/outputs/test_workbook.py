import io

import numpy as np
import openpyxl
import pytest
import shapely

import care_districts
from care_districts.core.common.errors import OutputError
from support.maps import design, evaluate, grid, hexagons, layer, workbook

ODD = ["=1+1", "@SUM(A1)", "#N/A", "a\x07b"]


def test_it_says_which_unit_goes_to_which_team_and_what_moves():
    codes = ["001", "002", "010", "1e3"]
    units = grid(4, code=codes, name=ODD, load=[600] * 4, was=["=North"] * 3 + ["South"])
    values = {"ID_FIELD": "code", "CURRENT_FIELD": "was", "DAYS": 5, "VISIT_MINUTES": 30}
    sheets = workbook(design(units, DISTRICTS=2, WORKBOOK=True, **values))
    assert [list(row.values()) for row in sheets["Units"]] == [
        ["001", "=1+1", 1, "=North", 4, 2, "=North", None],
        ["002", "@SUM(A1)", 1, "=North", 4, 2, "=North", None],
        ["010", "#N/A", 2, "South", 4, 2, "=North", "yes"],
        ["1e3", "a b", 2, "South", 4, 2, "South", None],
    ]
    assert [row["Workload (hours a day)"] for row in sheets["Districts"]] == [4, 4]
    (move,) = sheets["Moves"]
    assert list(move.values()) == ["010", "#N/A", "=North", "South", 4, 2]


@pytest.mark.parametrize("seed", range(3))
def test_its_units_add_up_to_its_districts(seed):
    random = np.random.default_rng(seed)
    units = grid(3, 2, load=[900, *random.integers(20, 99, 5)])
    points = shapely.points(random.uniform(0, 3000, (60, 2)) * [1, 0.66])
    tracts = layer(points, code=[f"{k:03}" for k in range(60)])
    values = {"TRACT_ID_FIELD": "code", "TOLERANCE": 30, "SOLVER": 1, "DAYS": 1 + seed}
    sheets = workbook(design(units, DISTRICTS=3, TRACTS=tracts, WORKBOOK=True, **values))
    assert list(sheets) == ["Units", "Districts"]
    assert {row["Name"] for row in sheets["Units"]} == set(units["name"])
    codes = [row["Tract code"] for row in sheets["Units"] if row["Name"] == "u0"]
    assert len(set(codes) & set(tracts["code"])) == len(codes) > 1
    for district in sheets["Districts"]:
        own = [row for row in sheets["Units"] if row["District"] == district["District"]]
        for heading in ("Visits a day", "Care (hours a day)"):
            assert sum(row[heading] for row in own) == pytest.approx(district[heading])


def test_every_patient_has_a_team_or_a_reason_and_no_home(tmp_path):
    units = grid(2, plan=["North", "South"])
    (x, y), (east, _) = shapely.get_coordinates(units.centroid)
    places = [(east, y), ("", ""), (x, y), (east + 900, y), (0, 0)]
    rows = "".join(f"Ann Smith,{a},{b},{k}\n" for k, (a, b) in enumerate(places, 7))
    (tmp_path / "p.csv").write_text(f"Our clients\n\nPatient,X,Y,Dossier X2\n{rows}")
    given = {"patients": tmp_path / "p.csv", "xy_crs": units.crs.to_string(), "workbook": True}

    def sheet(**values):
        plan = care_districts.evaluate(
            units, district_field="plan", care_field="load", **given, **values
        )
        assert plan.record["settings"]["PATIENTS"] == "p.csv"
        return list(openpyxl.load_workbook(io.BytesIO(plan.binaries["WORKBOOK"])).active.values)

    assert sheet() == [
        ("Row in your file", "Team", "Why no team"),
        (4, "South", None),
        (5, None, "No usable coordinates"),
        (6, "North", None),
        (7, None, "Outside the map"),
        (8, None, "No usable coordinates"),
    ]
    assert sheet(patient_field="Dossier X2", patient_snap=500)[4] == ("10", "South", None)


@pytest.mark.parametrize("seed", range(2))
def test_a_patient_in_a_split_unit_has_the_team_of_the_tract(seed):
    random = np.random.default_rng(seed)
    units = grid(3, 2, load=[900, *random.integers(20, 99, 5)])
    points = shapely.points(random.uniform(0, 3000, (60, 2)) * [1, 0.66])
    patients = layer(points, patient=["Ann Smith"] * 60)
    values = {"tracts": layer(points), "patients": patients, "tolerance": 30, "effort": 0.02}
    plan = care_districts.design(
        units, care_field="load", districts=3, travel=0, solver=1, workbook=True, **values
    )
    homes = patients.sjoin(plan.districts).sort_index()["district"]
    book = openpyxl.load_workbook(io.BytesIO(plan.binaries["WORKBOOK"]))
    assert len(plan.units) > len(units)
    assert list(book["Patients"].values)[1:] == [(k, f"District {j}") for k, j in homes.items()]


def test_no_cell_shows_how_many_visits_it_has():
    cells = hexagons(4, plan=[1, 1, 2, 2], was=[1, 2, 2, 2], load=[20, 0, 0, 20])
    sheets = workbook(evaluate(cells, CURRENT_FIELD="was", WORKBOOK=True))
    for row in (*sheets["Units"], *sheets["Moves"]):
        assert not {"Visits a day", "Care (hours a day)"} & set(row)


def test_it_is_written_as_a_table_to_sort_and_filter(tmp_path):
    units = grid(4, name=ODD, plan=[1, 1, 2, 2])
    values = {"district_field": "plan", "care_field": "load", "name_field": "name"}
    plan = care_districts.evaluate(units, workbook=tmp_path / "teams.xlsx", **values)
    assert (tmp_path / "teams.xlsx").read_bytes() == plan.binaries["WORKBOOK"]
    sheet = openpyxl.load_workbook(io.BytesIO(plan.binaries["WORKBOOK"]))["Units"]
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("A2", "A1:E5")
    assert {(cell.data_type, cell.number_format) for cell in sheet["B"][1:]} == {("s", "@")}
    assert sheet["D2"].number_format == "#,##0.00"
    with pytest.raises(OutputError, match=r"must end in \.xlsx"):
        care_districts.evaluate(units, workbook=tmp_path / "teams.csv", **values)


def test_a_later_run_replaces_it_unless_a_sheet_would_be_lost(tmp_path):
    path, news = tmp_path / "teams.xlsx", []
    units = grid(2, plan=[1, 2], was=[1, 1])
    values = {"district_field": "plan", "care_field": "load", "workbook": path}
    care_districts.evaluate(units, current_field="was", **values)
    care_districts.evaluate(units, **values)
    book = openpyxl.load_workbook(path)
    assert book.sheetnames == ["Units", "Districts"]
    book.create_sheet("Rota")
    book.save(path)
    with pytest.raises(OutputError, match="would be lost"):
        care_districts.evaluate(units, listener=news.append, **values)
    assert not news  # it was refused before any work
    assert "Rota" in openpyxl.load_workbook(path).sheetnames
