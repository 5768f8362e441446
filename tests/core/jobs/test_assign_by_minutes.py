"""Assigning by minutes, from an agency's own tables to each patient's nurse."""

from collections import Counter

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

from care_districts.core.common.errors import InputError
from care_districts.core.common.reporter import Reporter
from care_districts.core.inputs.caseload.agency import read_agency
from care_districts.core.inputs.caseload.settings import AgencySettings
from care_districts.core.inputs.tables.frames import open_frame
from care_districts.core.interface.assign import ASSIGN
from care_districts.core.jobs.values import checked
from support.maps import CRS, Run, grid, layer, square

UNITS = {"INPUT": grid(4, zone=list("AABC")), "ID_FIELD": "name", "DISTRICT_FIELD": "zone"}
NURSES = {"nurse": ["n1", "n2", "n3"], "units": ["u0", "u2", "u3"], "hours": 10}
PATIENTS = {"patient": ["p1", "p2", "p3"], "Visits per week": 4, "unit": ["u0", "u2", "u3"]}


def table(usual, changes):
    columns = usual | (changes or {})
    return pd.DataFrame({name: cells for name, cells in columns.items() if cells is not None})


def values_of(nurses=None, patients=None, **values):
    tables = {"NURSES": table(NURSES, nurses), "PATIENTS": table(PATIENTS, patients)}
    return UNITS | tables | {"TRAVEL_LOAD": 1, "SOLVER": 1, "EFFORT": 0.1} | values


def assign(*tables, **values):
    return Run("assign", **values_of(*tables, **values))


def assigned(*tables, **values):
    return assign(*tables, **values).column("OUTPUT", "assigned")


def read(*tables, **values):
    reporter = Reporter()
    settings = AgencySettings.of(checked(ASSIGN, values_of(*tables, **values)))
    return read_agency(settings, reporter), "\n".join(reporter.notes)


def square_case(cell_m):
    side, rng = 12_000 // cell_m, np.random.default_rng(0)
    cells = layer([square(x, y, cell_m) for y in range(side) for x in range(side)], zone="A")
    homes = np.array([2000, 6000, 10_000]) // cell_m
    own = [f"u{y * side + x}" for y in homes for x in homes]
    xy = rng.random((300, 2)) * np.repeat([4000, 12_000], [100, 200])[:, None]
    people = {"patient": range(300), "category": 2, "visits": 8}
    return {
        "INPUT": cells,
        "NURSES": pd.DataFrame({"nurse": range(9), "type": "technician", "units": own}),
        "PATIENTS": gpd.GeoDataFrame(people, geometry=shapely.points(xy), crs=CRS),
    }


def test_the_size_of_the_cells_matters_by_steps_and_not_by_minutes():
    cases = square_case(4000), square_case(500)
    runs = [assign(OUTPUT_NURSES=True, EFFORT=0.3, **case) for case in cases]
    coarse, fine = (run.column("OUTPUT_NURSES", "patients") for run in runs)
    assert fine == pytest.approx(coarse, rel=0.1)
    for minutes in (run.column("OUTPUT_NURSES", "total_min") for run in runs):
        assert max(minutes) <= 1.05 * min(minutes)
    assert ["too fine" in read(TRAVEL_LOAD=0, **case)[1] for case in cases] == [False, True]
    assert "too fine" not in runs[1].log


def test_an_agencys_own_spreadsheets_need_no_map(tmp_path):
    staff, clients = tmp_path / "staff.csv", tmp_path / "clients.csv"
    staff.write_text(
        "Our staff\n\nStaff ID;Full name;Role;Hours per week\n"
        "007;First;RN;37,5\n012;Second;aide;18:45\n"
    )
    rows = (f"C{k},{50 + k % 2 / 10 + k / 1e4},5.5,2\n" for k in range(30))
    clients.write_text("Client,Lat,Long,Visits per week\n" + "".join(rows))
    tables = {"NURSES": open_frame(str(staff)), "PATIENTS": open_frame(str(clients))}
    run = Run("assign", TRAVEL_LOAD=1, EFFORT=0.1, **tables)
    counts = Counter(run.column("OUTPUT", "assigned"))
    assert counts["007"] + counts["012"] == 30
    assert 9 <= counts["012"] <= 12  # she has a third of the hours
    assert run.column("OUTPUT", "Client")[:2] == ["C0", "C1"]
    for words in ("Staff ID as the id", "Role as the kind", "for a week", "Client as the id"):
        assert words in run.guesses
    assert not run.warnings


def test_nurses_of_one_team_get_a_part_of_the_district_each():
    rng = np.random.default_rng(1)
    xy = np.repeat([[300, 500], [2000, 500], [3700, 500]], 20, axis=0) + rng.normal(0, 80, (60, 2))
    people = gpd.GeoDataFrame(
        {"patient": range(60), "visits": 8}, geometry=shapely.points(xy), crs=CRS
    )
    found = assigned({"units": "u0 u1 u2 u3", "hours": 30}, PATIENTS=people)
    assert sorted(found) == sorted(["n1", "n2", "n3"] * 20)
    assert [len(set(found[k : k + 20])) for k in (0, 20, 40)] == [1, 1, 1]


def test_the_order_of_the_rows_plays_no_part():
    case = square_case(4000)
    turned = {name: rows[::-1] for name, rows in case.items()}
    assert assigned(EFFORT=0.02, **case) == assigned(EFFORT=0.02, **turned)[::-1]


def test_a_table_of_road_times_overrules_the_straight_line():
    pairs = [
        (f"u{a}", f"u{b}", 2 * (b - a) + 30 * (a < 2 <= b)) for b in range(4) for a in range(b)
    ]
    river = pd.DataFrame(pairs, columns=["from_id", "to_id", "minutes"])
    nurses = {"nurse": ["west", "east"], "units": ["u1", "u3"], "hours": 10}
    home = gpd.GeoDataFrame(
        {"patient": [1], "visits": 4}, geometry=[shapely.Point(2200, 500)], crs=CRS
    )
    assert assigned(nurses, PATIENTS=home) == ["west"]
    assert assigned(nurses, PATIENTS=home, TRAVEL_TIMES=river) == ["east"]


def test_a_nurses_coordinates_are_her_base():
    homes = gpd.points_from_xy([3500, 2500, -3000], [500] * 3, crs=CRS).to_crs(4326)
    assert assigned({"units": None, "Home lat": homes.y, "Home lon": homes.x}) == ["n3", "n2", "n1"]


@pytest.mark.parametrize(
    ("nurses", "patients", "allowed"),
    [
        (
            {"skills": ["wound iv", "wound", ""]},
            {"needs": ["iv wound", "Wound", "none"]},
            "1 12 123",
        ),
        (
            {"skills": ["wound care; IV", "wound advice; palliative care", "iv"]},
            {"needs": ["Wound care", "iv, wound care", "IV"]},
            "1 1 13",
        ),
        ({"Role": ["RN", "aide", "rn"]}, {"needs": ["RN", "", "Aide"]}, "13 123 2"),
        ({"Role": ["RN", "aide", "rn"]}, {"Discipline": ["RN", "any", "Aide"]}, "13 123 2"),
        (
            {"Langues": ["français", "Français/Arabe", "turc"]},
            {"Langue": ["FRANCAIS", "arabe ; turc", ""]},
            "12 23 123",
        ),
        (
            {"Languages": ["", "Polish", ""]},
            {"Language": ["English"] * 2 + ["Polish"]},
            "123 123 2",
        ),
        ({"Languages": ["", "English, Polish", "Polish"]}, {"Language": "English"}, "12 12 12"),
        ({}, {"Ne pas attribuer à": ["n1", "", ""], "Sans ascenseur": "oui"}, "23 123 123"),
        ({}, {"Not for": ["n1", "", ""]}, "23 123 123"),
        ({"Skills held": ["a1", "b2", "b2"]}, {"Skills required": ["B2", "", "a1"]}, "23 123 1"),
        ({"not_with": ["p1 p3", "", "p3"]}, {"Do not send": ["", "n1; n2", "n/a"]}, "23 3 2"),
        ({"Name": ["A B", "C D", "E F"]}, {"not_with": ["C D", "A B, E F", ""]}, "13 2 123"),
        ({"type": ["manager", "technician", "Case manager"]}, {"category": [1, 2, 4]}, "123 2 13"),
        ({"Role": ["RN", "aide", "RN"]}, {"category": [1, 2, 4]}, "123 123 123"),
    ],
)
def test_who_may_have_whom(nurses, patients, allowed):
    rows = read(nurses, patients)[0].week.allowed
    assert " ".join("".join(str(n + 1) for n in np.flatnonzero(row)) for row in rows) == allowed


@pytest.mark.parametrize(
    ("nurses", "hours", "most"),
    [
        (
            {"hours": ["37:30", "7h30", "20 h"], "Max hours": [40, None, 0]},
            [37.5, 7.5, 20],
            [40, np.inf, 0],
        ),
        ({"hours": None, "Heures par mois": [130, 65, 13]}, [30, 15, 3], [np.inf] * 3),
        ({"hours": None, "Heures max": [19, 45, 30]}, [19, 40, 30], [19, 45, 30]),
        ({"hours": None, "FTE": [1, 0.5, 0.8], "max_hours": 45}, [40, 20, 32], [45] * 3),
        ({"hours": [30, None, 30], "fte": 0.5, "Max patients": 20}, [30, 20, 30], [np.inf] * 3),
    ],
)
def test_hours_as_people_write_them(nurses, hours, most):
    contracts = read(nurses)[0].staff.contracts
    assert (contracts.hours, contracts.max_hours) == (pytest.approx(hours), pytest.approx(most))


@pytest.mark.parametrize(
    ("patients", "values", "visits", "minutes"),
    [
        ({"Visits per week": 2}, {}, 2, 60),
        ({"visits": 13}, {}, 3, 90),
        ({"visits": 13, "minutes": 20}, {"VISITS_PER": 2}, 13, 260),
        ({"Visites par jour": 2, "Durée (min)": 15}, {}, 10, 150),
        ({"Visits per year": 104}, {"VISIT_MINUTES": 45}, 2, 90),
        ({"Hours per week": 3}, {}, 6, 180),
        ({"Visits per month": 13, "Care hours per week": 2}, {}, 3, 120),
        ({"visits": 13, "category": 4}, {"CATEGORIES": "4,2,RN"}, 3, 180),
        ({"visits": 13, "category": 4, "minutes": 10}, {"CATEGORIES": "4,2,RN"}, 3, 30),
    ],
)
def test_a_weeks_care(patients, values, visits, minutes):
    week = read({"Role": "RN"}, {"Visits per week": None} | patients, **values)[0].week
    assert week.patients.visits == pytest.approx([visits] * 3)
    assert week.patients.care_min == pytest.approx([minutes] * 3)


@pytest.mark.parametrize(
    ("nurses", "patients", "values", "words"),
    [
        (
            {"skills": "iv"},
            {"needs": ["", "stoma", "iv"]},
            {},
            r"1 patient, with 2.0 hours .*: p2. 2.0 h need stoma, and there is no such nurse",
        ),
        (
            {"skills": ["iv", "", ""], "max_hours": [3, 9, 9]},
            {"needs": "iv"},
            {},
            r"4.0 h need iv, and all who may give that have no time left: n1",
        ),
        ({"max_hours": [3, 3, 1]}, {}, {}, r"2.0 h of it lack only time"),
        ({"max_hours": 3}, {"unit": "u0"}, {"BORDERS": 1}, r"4.0 h need a nurse in district A"),
        ({}, {"not_with": ["n1 n2 n3", "", ""]}, {}, "a nurse who is not ruled out"),
        ({"max_hours": 3}, {"nurse": "n1"}, {}, r"n1 by \d.\d h.*MAX_CHANGES"),
        ({"hours": [10, 0, 10]}, {}, {}, "hours is 0 for n2"),
        ({"hours": [10, 400, 10]}, {}, {}, "hours of a week, but is not for n2"),
        ({"max_hours": [10, "ask", 10]}, {}, {}, "max_hours must hold numbers.* n2"),
        ({}, {"Visits per week": None}, {}, "found to hold visits"),
        ({}, {}, {"GUESS_COLUMNS": False}, "found to hold visits"),
        ({}, {}, {"INPUT": None, "ID_FIELD": None, "DISTRICT_FIELD": None}, "no coordinates"),
        ({}, {}, {"BORDERS": 1, "DISTRICT_FIELD": None}, "need units in districts"),
        ({"units": None, "lat": 50, "lon": [5, -5, 5]}, {}, {}, "n2 would start over"),
        ({}, {"nurse": "n1"}, {"ABSENT": "n4"}, "no nurse n4"),
        ({}, {"nurse": "n1"}, {"ABSENT": "n1; n2; n3"}, "Every nurse"),
        ({}, {}, {"ABSENT": "n1"}, "current nurse"),
        ({}, {}, {"REPLAY": True}, "needs TRAVEL_LOAD 0"),
        ({}, {}, {"TRAVEL_LOAD": 0, "SURPLUS_TEAM": "Bank"}, "no surplus team"),
        ({}, {}, {"TRAVEL_LOAD": 0, "DISTRICT_FIELD": None}, "DISTRICT_FIELD .* is needed"),
    ],
)
def test_what_is_lacking_or_wrong_is_named(nurses, patients, values, words):
    with pytest.raises(InputError, match=words):
        assign(nurses, patients, **values)


def test_the_surplus_team_takes_only_the_excess_and_gives_it_back():
    nurses = {"units": ["u0", "u2", ""], "Team": ["A", "B", "bank"], "max_hours": 3, "hours": 1}
    run = assign(nurses, {"Visits per week": [4, 4, 3]}, SURPLUS_TEAM="Bank")
    assert (run.column("OUTPUT", "assigned"), run["SURPLUS"]) == (["n1", "n2", "Bank"], 1)
    assert "Bank gets 1 patient, with 1.5 hours" in run.warnings
    assert "have only 1.0 hours" in run.warnings
    later = {"nurse": run.column("OUTPUT", "assigned")}
    assert assigned(nurses | {"max_hours": 9}, later, SURPLUS_TEAM="Bank") == ["n1", "n2", "n2"]


def test_a_hard_limit_parts_a_patient_from_their_nurse():
    run = assign({"skills": ["", "iv", ""]}, {"nurse": "n1", "needs": ["", "", "iv"]})
    assert run.column("OUTPUT", "assigned") == ["n1", "n1", "n2"]
    assert (run["PLACED"], run["CHANGED"]) == (0, 1)
    assert "cannot keep their nurse" in run.warnings


def test_changes_are_spent_to_bring_a_nurse_within_her_limit():
    assert assigned({"max_hours": 3}, {"nurse": "n1"}, MAX_CHANGES=2) == ["n1", "n2", "n3"]


@pytest.mark.parametrize("model", [0, 1])
def test_an_absence_moves_nobody_else(model):
    nurses = {"type": "manager", "name": ["First", "Second One", "Third"]}
    patients = {"nurse": ["n3", "n2", "n1"], "category": 4, "visits": 4}
    run = assign(nurses, patients, ABSENT="second one", MAX_CHANGES=3, TRAVEL_LOAD=model)
    first, covered, third = run.column("OUTPUT", "assigned")
    assert (first, third) == ("n3", "n1")
    assert covered != "n2"
    assert run.column("OUTPUT", "change") == ["kept", "cover", "kept"]
    assert (run["PLACED"], run["CHANGED"], run["COVERED"]) == (0, 0, 1)


def test_names_are_never_guessed_to_be_ids():
    agency, notes = read({}, {"patient": None, "Client": ["Secret A", "Secret B", "Secret C"]})
    assert agency.caseload.ids == ["0", "1", "2"]
    assert "go by the numbers of their rows" in notes


def test_a_column_that_may_be_a_limit_is_not_passed_over_in_silence():
    _, notes = read({"Max patients": 20}, {"Care needs": "washing", "not_with": ["n9", "", ""]})
    for words in ("whom: Max patients of", "whom: Care needs of", "twice, for p1"):
        assert words in notes


def test_the_papers_model_still_takes_tables_with_other_hours_and_says_what_it_leaves_out():
    nurses = {"type": "manager", "hours": "mornings", "max_hours": 1}
    patients = {"category": 4, "visits": 4, "minutes": "long", "lat": 123_456, "lon": 654_321}
    run = assign(nurses, patients, TRAVEL_LOAD=0)
    assert run.column("OUTPUT", "assigned") == ["n1", "n2", "n3"]
    assert "no regard to hours and max_hours" in run.warnings


def test_current_nurses_under_another_heading_are_kept_or_told_of():
    assert assigned({}, {"Key nurse": ["n3", "n1", ""]})[:2] == ["n3", "n1"]
    assert "whom: Key nurse of" in read({}, {"Key nurse": ["AB", "CD", "AB"]})[1]
    with pytest.raises(InputError, match="Key nurse is unknown for p2 and p3"):
        read({}, {"Key nurse": ["n1", "n8", "n9"]})


def test_names_under_the_heading_patient_are_no_ids():
    names = {"patient": ["Secret A", "Secret B", "Secret C"]}
    assert read({}, names)[0].caseload.ids == ["0", "1", "2"]
    assert read({}, names | {"Client no": [7, 8, 9]})[0].caseload.ids == ["7", "8", "9"]
    assert read({}, names, PATIENT_FIELD="patient")[0].caseload.ids == names["patient"]


def test_a_nurse_aide_is_no_nurse_and_no_is_no_need():
    week = read({"Role": ["Nurse", "Nurse aide", "Aide"]}, {"needs": ["Nurse", "Non", "n.v.t."]})[
        0
    ].week
    assert week.allowed.tolist() == [[True, False, False], [True] * 3, [True] * 3]


@pytest.mark.parametrize(
    "column", [{"Jornada %": [100, 50, 80]}, {"Contracted FTE": [1, 0.5, 0.8]}]
)
def test_a_share_of_full_time_is_not_taken_for_hours(column):
    assert read({"hours": None} | column)[0].staff.contracts.hours == pytest.approx([40, 20, 32])


def test_columns_that_only_look_right_are_not_guessed():
    nurses = {"nurse": None, "Contact number": [501, 502, 503], "Name": list("ABC"), "Max days": 4}
    agency, _ = read(nurses, {"Previous nurse": "A", "Key nurse": "B"})
    assert agency.staff.ids == list("ABC")
    assert np.isinf(agency.staff.contracts.max_hours).all()
    assert agency.caseload.usual == ["B"] * 3


def test_a_nurse_with_no_name_is_not_the_nurse_of_those_who_have_none():
    run = assign({"name": ["First", "", "Third"]}, {"nurse": ""})
    assert (run.column("OUTPUT", "assigned"), run["PLACED"]) == (["n1", "n2", "n3"], 3)


def test_a_surplus_team_holds_nurses_to_their_contracts_if_they_have_no_other_limit():
    hours = {"hours": [3, 3, 1]}
    assert assigned(hours, SURPLUS_TEAM="Bank") == ["n1", "n2", "Bank"]
    assert assigned(hours, {"nurse": ["n3", "n3", ""]}, SURPLUS_TEAM="Bank") == ["n3", "n3", "n2"]
    assert "Bank" not in assigned(hours | {"max_hours": [3, 3, None]}, SURPLUS_TEAM="Bank")


def test_cover_lasts_as_long_as_the_absence():
    earlier = {"assigned": ["n1", "n3", "n3"], "usual": ["n2", "n2", "n3"], "unit": "u0"}
    run = assign({}, earlier, ABSENT="n2")
    assert run.column("OUTPUT", "assigned") == ["n1", "n3", "n3"]
    assert run["COVERED"] == 2
    back = assign({}, earlier)
    assert back.column("OUTPUT", "assigned") == ["n2", "n2", "n3"]
    assert "Back with their nurse: 2." in back.log


def test_every_column_is_said_to_be_read_or_not():
    nurses, patients = {"skills": "iv", "Car": "yes"}, {"Postcode": "x", "Hours per week": 1}
    agency, notes = read(nurses, patients)
    for words in ("skills as skills", "Not used from NURSES: Car.", "from PATIENTS: Postcode."):
        assert words in notes
    chosen = {field.upper(): column for field, column in agency.settings.caseload.columns.items()}
    only, notes = read(nurses, patients, GUESS_COLUMNS=False, NURSE_FIELD="nurse", **chosen)
    assert only.week.patients.care_min.tolist() == [60] * 3
    assert only.settings.staff.columns == {"nurse_field": "nurse"}
    assert "whom: hours and skills of" in notes


def test_swapped_tables_are_told_apart():
    with pytest.raises(InputError, match="each other's place"):
        read(NURSES=table(PATIENTS, {}), PATIENTS=table(NURSES, {}))
