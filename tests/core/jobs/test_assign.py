"""From tables as people write them to the outputs."""

import math

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

from care_districts.core.common.errors import InputError
from care_districts.core.inputs.tables.frames import open_frame
from care_districts.core.jobs.caseload import made_up_frames
from support.maps import CRS, Run, grid

UNITS = {"INPUT": grid(4, zone=list("AABC")), "ID_FIELD": "name", "DISTRICT_FIELD": "zone"}
NURSES = {"nurse": ["m1", "m2", "m3"], "type": "manager", "units": ["u0 u1", "u2", "u3"]}
PATIENTS = {"patient": ["p1", "p2", "p3"], "category": 4, "visits": 5, "unit": "u1"}


def assign(nurses=None, patients=None, **values):
    tables = {
        "NURSES": pd.DataFrame(NURSES | (nurses or {})),
        "PATIENTS": pd.DataFrame(PATIENTS | (patients or {})),
    }
    return Run("assign", **UNITS | tables | {"OUTPUT_NURSES": True} | values)


@pytest.mark.parametrize(
    ("values", "nurses"),
    [
        ({}, ["m1", "m2", "m3"]),
        ({"BORDERS": 1}, ["m1", "m1", "m1"]),
        ({"BORDERS": 2, "POOLS": "A+B"}, ["m1", "m2"]),
        ({"BORDERS": 2, "POOLS": "AC, B"}, ["m1", "m3"]),
    ],
)
def test_borders(values, nurses):
    run = assign(WEIGHT_TRAVEL=0, **values)
    assert set(run.column("OUTPUT", "assigned")) == set(nurses)


def test_the_figures_of_a_kept_assignment():
    run = assign(patients={"nurse": ["m1", "m1", "m2"]}, OUTPUT_TRIPS=True)
    far = 5 * math.exp(3)
    mean = (10 + far) / 3
    assert run["OBJECTIVE"] == pytest.approx(10**2 + 10**2 + (far - mean) ** 2 / 3 + mean**2)
    assert run.column("OUTPUT_NURSES", "visit_load") == [20, 10, 0]
    assert run.column("OUTPUT_TRIPS", "patient") == ["p3"]
    assert (run["PLACED"], run["CHANGED"], run["STATUS"]) == (0, 0, "optimal")


def test_a_free_border_is_still_a_way_across():
    run = assign(patients={"nurse": "m3"}, CROSSING=0)
    assert run.column("OUTPUT", "steps") == [0, 0, 0]


@pytest.mark.parametrize("most", [0, 1, 2])
def test_only_so_many_change_nurse(most):
    assert assign(patients={"nurse": "m3"}, MAX_CHANGES=most)["CHANGED"] == most


def test_part_time_nurses_count_by_their_share():
    many = {"patient": list("abcdefgh")}
    run = assign({"fte": ["100 %", "0,5", "0,5"]}, many, WEIGHT_TRAVEL=0)
    assert run.column("OUTPUT_NURSES", "patients") == [4, 2, 2]


def test_own_categories_and_points():
    points = [shapely.Point(3500, 500), shapely.Point(500, 500)]
    columns = {"Patient": [2, 1], "CATEGORY": "Wound", "visits": 2}
    run = assign(
        {"type": ["aide", "RN", "rn"], "units": None, "district": ["A", "A B", "c"]},
        PATIENTS=gpd.GeoDataFrame(columns, geometry=points, crs=CRS).to_crs(4326),
        CATEGORIES="wound,3,RN,bath,1,aide",
    )
    assert run.column("OUTPUT", "assigned") == ["m3", "m2"]
    assert run.column("OUTPUT_NURSES", "visit_load") == [0, 6, 6]


def test_a_table_file_keeps_its_columns_and_names_stay_out_of_log_and_report(tmp_path):
    path = tmp_path / "patients.csv"
    header = "July\n\nPatient;Name;Category;Visits;Unit;Assigned\n"
    path.write_text(header + "007;Secret;4;2,5;U3;x\n<b>;Secret;5;1;u0;\n")
    run = assign(PATIENTS=open_frame(str(path)), REPORT=True)
    assert run.column("OUTPUT", "Patient") == ["007", "<b>"]
    assert run.column("OUTPUT", "assigned_2") == ["m3", "m1"]
    assert run.column("OUTPUT", "next_nurse") == ["m2", "m2"]
    report = run.result.files["REPORT"]
    assert "Secret" not in run.log + report
    assert "<td>&lt;b&gt;</td>" in report


@pytest.mark.parametrize(
    ("nurses", "patients", "values", "words"),
    [
        ({}, {"category": [4, 2, 4]}, {}, "may care for p2"),
        ({"units": "u3"}, {"unit": ["u3", "u3", "u0"]}, {"BORDERS": 1}, "may go to p3"),
        ({}, {"unit": ["u0", "u9", "u0"]}, {}, "unknown for p2 .*u9"),
        ({}, {"unit": ["u0", None, "u0"]}, {}, "In no unit: p2"),
        ({}, {}, {"PATIENTS": pd.DataFrame(PATIENTS).drop(columns="unit")}, "and no coordinates"),
        ({}, {"category": [4, 4, 6]}, {}, "unknown for p3"),
        ({}, {"patient": ["p1", "p2", "p1"]}, {}, "repeats p1"),
        ({}, {"visits": [1, None, 1]}, {}, "for p2"),
        ({}, {"visits": [1, -1, 1]}, {}, "for p2"),
        ({}, {"nurse": [None, "m9", None]}, {}, "unknown for p2 .*m9"),
        ({"nurse": ["m1", "m1", "m3"]}, {}, {}, "repeats m1"),
        ({"type": ["manager", "chef", "Case manager"]}, {}, {}, r"unknown for m2 \("),
        ({"units": ["u0 u8", "u2", "u3"]}, {}, {}, "unknown for m1 .*u8"),
        ({"units": ["u0", "", "u3"]}, {}, {}, "given for m2"),
        ({"fte": [1, 80, 0]}, {}, {}, "m2 and m3"),
        ({}, {}, {"BORDERS": 2}, "go together"),
        ({}, {}, {"BORDERS": 2, "POOLS": "A+B, B+C"}, "B in two groups"),
        ({}, {}, {"CATEGORIES": "4,,manager"}, "needs a category"),
        ({}, {"arrival": None}, {"REPLAY": True}, "arrival date"),
    ],
)
def test_bad_input_is_named(nurses, patients, values, words):
    with pytest.raises(InputError, match=words):
        assign(nurses, patients, **values)


def test_everybody_is_assigned_afresh_after_a_nurse_has_left():
    run = assign(patients={"nurse": ["m9", "m1", None]}, KEEP_CURRENT=False)
    assert run["PLACED"] == 2
    assert "unknown for p1 (the first is 'm9')" in run.log


def test_an_earlier_result_is_not_passed_over_in_silence():
    earlier = {"nurse": ["m1", None, None], "assigned": ["m1", "m3", None]}
    assert "assigned gives p2 a nurse from an earlier run" in assign(patients=earlier).log
    run = assign(patients=earlier, PATIENT_NURSE_FIELD="assigned")
    assert run.column("OUTPUT", "assigned")[:2] == ["m1", "m3"]
    assert "earlier run" not in run.log


def test_units_that_are_read_as_feature_ids_are_said_to_be():
    log = assign({"units": ["0 1", "2", "3"]}, {"unit": 1}, ID_FIELD=None).log
    assert "NURSES are read as feature ids" in log
    assert "PATIENTS are read as feature ids" in log
    assert "feature ids" not in assign().log


def test_a_made_up_caseload_has_the_shape_of_the_paper():
    units = UNITS | {"INPUT": grid(6, 3, zone=list("ABCDEF") * 3)}
    nurses, patients = made_up_frames(units | {"NEW_COUNT": 8})
    assert nurses["type"].value_counts().to_dict() == {"manager": 19, "technician": 7}
    assert (len(patients), patients["visits"].min(), patients["visits"].max()) == (1413, 1, 57)
    assert patients["made_up"].all()
    values = units | {"NURSES": nurses, "REPLAY": True, "OUTPUT_REPLAY": True, "EFFORT": 0.2}
    run = Run("assign", PATIENTS=patients, **values)
    assert (run["PLACED"], run["CHANGED"]) == (8, 0)
    assert run.column("OUTPUT_REPLAY", "days") == [1, 3, 7, 15, 31] * 2
    objectives = run.column("OUTPUT_REPLAY", "objective")
    assert objectives[4] == pytest.approx(run["OBJECTIVE"]) == min(objectives)
    by_points = Run("assign", PATIENTS=patients.drop(columns="unit")[::-1], **values)
    assert by_points.column("OUTPUT", "assigned")[::-1] == run.column("OUTPUT", "assigned")


def test_the_o_measures_are_those_of_the_paper():
    # From m1's u0, u1 is one step away, and u2 and u3 are two and three. The technicians share u3.
    nurses = {
        "nurse": ["m1", "m2", "t1", "t2", "t3"],
        "type": ["manager"] * 2 + ["technician"] * 3,
        "units": ["u0", "u3", "u3", "u3", "u3"],
    }
    people = [
        ("m1", 4, 2, "u0"),
        ("m1", 4, 3, "u1"),
        ("m1", 4, 7, "u2"),
        ("m1", 4, 8, "u3"),
        ("m1", 1, 4, "u1"),
        ("m2", 5, 1, "u3"),
        ("t1", 2, 6, "u3"),
        ("t1", 2, 12, "u2"),
        ("t2", 3, 3, "u3"),
    ]
    patients = pd.DataFrame(people, columns=["nurse", "category", "visits", "unit"])
    # A last arrival, whom only a technician may take, goes to the idle one.
    patients.loc[len(people)] = (None, 3, 3, "u3")
    patients["patient"], patients["arrival"] = patients.index, "2024-07-01"
    run = assign(nurses, PATIENTS=patients, CROSSING=1, REPLAY=True, OUTPUT_REPLAY=True)
    assert run.column("OUTPUT", "assigned")[-1] == "t3"
    managers_and_technicians = {
        "o1": [(43 - 47 / 2) / 2, (18 - 24 / 3) / 3],  # loads of 43 and 4, and of 18, 3 and 3
        "o2_1": [0, 0],
        "o2_2": [0, (2 - 1) * 9 / 3],
        "o2_3": [0, 0],
        "o2_4": [(4 - 2) * 5 / 2, 0],
        "o2_5": [0, 0],
        "o31": [(3 + 4) / 2, 12 / 3],
        "o32": [7 / 2, 0],
        "o3_plus": [8 / 2, 0],
    }
    assert run.column("OUTPUT_REPLAY", "type")[::5] == ["manager", "technician"]
    for name, figures in managers_and_technicians.items():
        assert run.column("OUTPUT_REPLAY", name)[::5] == pytest.approx(figures), name


@pytest.mark.parametrize(
    ("priority", "weights"),
    [
        (0, (2, 3, 5)),
        (1, (1, 1, 1)),
        (2, (1, 1, 100)),
        (3, (10_000, 1, 100)),
        (4, (10_000, 100, 1)),
    ],
)
def test_each_priority_is_a_weighting_of_the_paper(priority, weights):
    own = {"WEIGHT_VISITS": 2, "WEIGHT_CASES": 3, "WEIGHT_TRAVEL": 5}
    patients = {"nurse": ["m1", "m1", "m2"], "visits": [4, 8, 3], "unit": ["u0", "u1", "u2"]}
    run = assign(patients=patients, PRIORITY=priority, **own)
    # All are at home. Only m1 is overloaded: by 24 - 10, by one case of 6 visits, and by 12 - 5.
    terms = (14**2, (6 * 2) ** 2, 7**2 / 3 + 5**2)
    assert run["OBJECTIVE"] == pytest.approx(np.dot(weights, terms), rel=1e-12)


@pytest.mark.parametrize(
    ("category", "heaviness", "nurses"),
    [(1, 0.75, "mt"), (2, 1, "t"), (3, 1, "t"), (4, 2, "m"), (5, 4, "m")],
)
def test_each_category_has_the_papers_heaviness_and_types_of_nurse(category, heaviness, nurses):
    staff = {"nurse": ["m", "t"], "type": ["manager", "technician"], "units": "u1"}
    run = assign(staff, {"category": category})
    assert set(run.column("OUTPUT", "assigned")) == set(nurses)
    assert sum(run.column("OUTPUT_NURSES", "visit_load")) == 15 * heaviness


@pytest.mark.parametrize(
    ("day", "overloads"),
    [("03", [1, 0, 0, 0, 0]), ("04", [1, 1, 0, 0, 0]), ("31", [1, 1, 1, 1, 0])],
)
def test_arrivals_are_placed_together_only_within_one_interval(day, overloads):
    # The first two get a nurse each, unless the third, who is as heavy as both, is known by then.
    nurses = {"nurse": ["m1", "m2"], "units": "u1"}
    patients = {"visits": [1, 1, 2], "arrival": ["2024-07-01", "2024-07-01", f"2024-07-{day}"]}
    run = assign(nurses, patients, REPLAY=True, OUTPUT_REPLAY=True)
    assert run.column("OUTPUT_REPLAY", "o1") == overloads
