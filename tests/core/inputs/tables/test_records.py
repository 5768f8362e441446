"""Tables that people type, with a row for each patient, nurse, team or profile."""

import random
import zipfile

import openpyxl
import pytest

from care_districts.core.common.errors import InputError
from care_districts.core.frontends import library
from support.maps import grid
from support.tables import as_csv, ods, written, xlsx

UNITS = {"INPUT": grid(12, zone="A", people=10), "ID_FIELD": "name"}
NURSES = "nurse,type,units / m1,manager,u0 / m2,manager,u1"
PATIENTS = "patient,category,visits,unit / p1,4,5,u0 / p2,4,5,u1"
QUICK = {"SOLVER": 1, "EFFORT": 0.01}

# What the rules for titles, units, totals and footnotes would take for one of theirs.
TEXTS = [
    *("Total", "TOTAL:", "Total hip replacement", "Grand total", "Subtotal", "Sum", "Totaal"),
    *("Source: GP", "Note", "Notes from the ward", "Quelle", "# 7", "#8", "* urgent", "© 9", "†"),
    *("(new)", "[none]", "see: https://example.org", "one two three four five six seven eight"),
    *("2024", "1999", "0", "-", "n/a", "NULL", "x", "sep=;", "=1+1", "<b>", '"', 'the "Nord"'),
    *("patient", "nurse", "name", "visits", "size", "a,b", "a;b;c", "a|b", "two\nlines", "Łódź"),
]


@pytest.fixture
def typed(tmp_path):
    """A file in which " / " ends a row."""
    return lambda name, text: written(tmp_path, text.replace(" / ", "\n"), f"{name}.csv")


@pytest.fixture
def assign(typed):
    def run(nurses=NURSES, patients=PATIENTS, **values):
        tables = {"NURSES": typed("nurses", nurses), "PATIENTS": typed("patients", patients)}
        usual = {"DISTRICT_FIELD": "zone", "OUTPUT_NURSES": True, **QUICK}
        return library.run("assign", **UNITS | tables | usual | values)

    return run


def design(teams):
    return library.run("design", **UNITS, CARE_FIELD="people", TEAMS=teams, DISTRICTS=0, **QUICK)


def saved(rng, path, header, rows):
    """With optional cells empty, and rows empty, here and there."""
    rows = [list(row) for row in rows]
    for _ in range(rng.randint(0, 2)):
        rows.insert(rng.randint(1, len(rows)), [])
    rows = [*rng.choice([[], [], [["Week 12"], []]]), header, *rows]
    if rng.random() < 0.2:
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        for cell in (cell for row in book.active for cell in row if cell.data_type == "f"):
            cell.data_type = "s"
        book.save(path := path.with_suffix(".xlsx"))
        return path
    text = as_csv(rows, delimiter=rng.choice(",;\t"))
    return written(path.parent, text, path.with_suffix(".csv").name, "utf-8-sig")


def texts(rng):
    return rng.sample(TEXTS, rng.randint(1, 6))


@pytest.mark.parametrize("seed", [*range(40), 158])  # in 158, "Total" works the others' sum
def test_no_patient_and_no_nurse_is_lost_for_its_text(tmp_path, assign, seed):
    rng = random.Random(seed)
    patients, nurses = texts(rng), texts(rng)
    rows = [[p, 4, rng.randint(1, 9), "u0", rng.choice(["", *TEXTS])] for p in patients]
    header = ["patient", "category", "visits", "unit", "remark"]
    tables = {"PATIENTS": saved(rng, tmp_path / "p", header, rows)}
    rows = [[n, "manager", "u0", rng.choice(["", 1, 0.5])] for n in nurses]
    tables["NURSES"] = saved(rng, tmp_path / "n", ["nurse", "type", "units", "fte"], rows)
    layers = assign(**tables).layers
    assert sorted(layers["OUTPUT"]["patient"]) == sorted(patients)
    assert sorted(layers["OUTPUT_NURSES"]["nurse"]) == sorted(nurses)


@pytest.mark.parametrize("seed", range(40))
def test_no_team_is_lost_for_its_text(tmp_path, seed):
    rng = random.Random(seed)
    names, width = texts(rng), rng.randint(1, 3)
    rows = [[name, 10 + k, rng.choice(["", f"u{2 * k}"])][:width] for k, name in enumerate(names)]
    plan = design(saved(rng, tmp_path / "teams", ["name", "size", "base"][:width], rows))
    assert list(plan.districts["team"]) == names


@pytest.mark.parametrize("seed", range(40))
def test_no_profile_is_lost_for_its_text(tmp_path, seed):
    rng = random.Random(seed)
    rows = [[text, 2**k, 10, rng.choice(["", "aide"])] for k, text in enumerate(texts(rng))]
    header = ["activity", "visits", "people", "staff"]
    if seed % 2:
        rows, header = (
            [[*row, "people"] for row in rows],
            ["note", "visits", "minutes", "staff", "kind"],
        )
    table = saved(rng, tmp_path / "profiles", header, rows)
    outcome = library.run("demand", **UNITS, PROFILE_TABLE=table)
    assert outcome.values["VISITS"] == 120 * (2 ** len(rows) - 1)


def test_a_total_or_a_footnote_that_is_no_record_is_accounted_for(assign):
    outcome = assign(patients=f"{PATIENTS} / Total,,10, /  / Source: the agency,,,")
    assert len(outcome.layers["OUTPUT"]) == 2
    assert "were left out, in these rows: 4 and 6." in outcome.warnings[0]


def test_a_row_of_units_and_a_total_of_every_column(assign):
    outcome = assign(patients=PATIENTS.replace(" / ", " / ,-,a month, / ", 1) + " / Total,8,10,")
    assert len(outcome.layers["OUTPUT"]) == 2
    assert "were left out, in these rows: 5." in outcome.warnings[0]


def test_a_total_that_would_pass_for_a_team(typed):
    with pytest.raises(InputError, match=r"Row 4 of teams\.csv is called a total, and adds up"):
        design(typed("teams", "name,size / North,3 / South,4 / Total,7"))
    plan = design(typed("teams", "name,size / North,3 / South,4 / Total,5"))
    assert len(plan.districts) == 3
    assert "count like the others: 4." in plan.warnings[0]
    plan = design(typed("teams", "name,size / North,3 / South,4 / Province,7"))
    assert "Province is as large as all other teams together" in plan.warnings[0]


def test_patients_may_give_the_name_of_their_unit(assign):
    units = grid(2, zone="A", town=["Huy", "Spa"])
    patients = "patient,category,visits,unit / p1,4,5,Spa / p2,4,5,huy"
    outcome = assign(patients=patients, INPUT=units, NAME_FIELD="town")
    assert list(outcome.layers["OUTPUT"]["assigned"]) == ["m2", "m1"]
    assert "unit is read as the units' names, and not their ids." in outcome.guesses


@pytest.mark.parametrize(
    "table",
    [
        {"patients": "a,4,5,u0,m1 / b,4,5,u0, / patient,category,visits,unit,nurse / q,4,5,u1,m1"},
        {"patients": "a,4,5,u0 /  / patient,category,visits,unit / q,4,5,u1 / r,4,5,u1"},
        {"nurses": "Week 12 / a,manager,u0 / nurse,type,units / z,manager,u1"},
    ],
)
def test_a_header_that_was_sorted_with_its_rows(assign, table):
    with pytest.raises(InputError, match="data above its header, which is in row 3"):
        assign(**table)


@pytest.mark.parametrize("column", range(1, 5))
def test_no_message_quotes_a_patients_words(assign, column):
    cells = ["p1", "4", "5", "u0", "m1"]
    cells[column] = "dialysis at 12 High St"
    with pytest.raises(InputError, match="p1") as refusal:
        assign(patients="patient,category,visits,unit,nurse / " + ",".join(cells))
    assert "dialysis" not in str(refusal.value)


def test_a_list_of_patients_as_a_census_names_rows_only(typed):
    table = typed("list", "unit,care / u0,wound / 12 High St,wound / u1,dialysis")
    listed = {"CATEGORY_COLUMNS": "care", "PROFILES": "wound,1,1,", "EMPTY_AS_ZERO": True}
    warnings = " ".join(library.run("demand", **UNITS, TABLE=table, **listed).warnings)
    assert "1 in all, were left out: 3." in warnings
    assert "High St" not in warnings
    assert "dialysis" not in warnings


def test_quotation_marks_that_take_in_rows(assign):
    header = "patient,category,visits,unit,remark"
    with pytest.raises(InputError, match=r"Row 2 of patients\.csv opens a quotation mark"):
        assign(patients=f'{header} / a,4,5,u0,"ring / b,4,5,u0, / c,4,5,u0,"twice" / d,4,5,u0,')
    ditto = assign(patients=f'{header} / a,4,5,u0,ring / b,4,5,u0," / c,4,5,u0," / d,4,5,u0,')
    assert "looks like several rows: 3." in ditto.warnings[0]


@pytest.mark.parametrize("named", [{}, {"PATIENT_FIELD": "id"}])
def test_no_message_shows_the_first_patient_of_a_file_with_no_header(assign, typed, named):
    patients = "Q-4471,diabetes,12,patient / Q-4472,wound,3,u1"
    with pytest.raises(InputError, match="first row must name the columns") as refusal:
        assign(patients=patients, **named)
    listed = {
        "TABLE": typed("list", patients),
        "CATEGORY_COLUMNS": "care",
        "PROFILES": "wound,1,1,",
    }
    with pytest.raises(InputError, match="first row must name the columns") as other:
        library.run("demand", **UNITS, **listed)
    for cell in ("4471", "diabetes"):
        assert cell not in f"{refusal.value} {other.value}"


@pytest.mark.parametrize(
    ("name", "cells"),
    [("FTE (%)", (80, 100)), ("fte", (80, 100)), ("% ETP", (0.8, 1)), ("fte", ("80 %", 100))],
)
def test_shares_of_full_time(assign, name, cells):
    nurses = f"nurse,type,units,{name} / m1,manager,u0,{cells[0]} / m2,manager,u1,{cells[1]}"
    assert list(assign(nurses).layers["OUTPUT_NURSES"]["fte"]) == [0.8, 1]


@pytest.mark.parametrize("cells", [(0.8, 100), (20, 40), (38, 76)])
def test_shares_that_may_be_something_else_are_refused(assign, cells):
    with pytest.raises(InputError, match="must be a share of full time"):
        assign(f"nurse,type,units,fte / m1,manager,u0,{cells[0]} / m2,manager,u1,{cells[1]}")


def test_a_column_that_looks_meant_is_named(assign, typed):
    nurses = "nurse,type,units,Contract FTE / m1,manager,u0,0.8 / m2,manager,u1,1"
    patients = "patient,category,visits,unit,CurrentNurse / p1,4,5,u0,m2"
    first, second = assign(nurses, patients).warnings
    assert "Column Contract FTE of nurses.csv is not used. If it is meant as fte" in first
    assert "Column CurrentNurse of patients.csv is not used" in second
    (warning,) = design(typed("teams", "name,Team size / North,1 / South,1")).warnings
    assert "Column Team size of teams.csv is not used" in warning


def test_hidden_rows_are_named(assign, tmp_path):
    rows = [row.split(",") for row in PATIENTS.split(" / ")]
    book = openpyxl.load_workbook(xlsx(tmp_path / "p.xlsx", notes=[["x"]], **{"A & B": rows}))
    book["A & B"].row_dimensions[3].hidden = book["notes"].row_dimensions[2].hidden = True
    book.save(tmp_path / "p.xlsx")
    with (
        zipfile.ZipFile(ods(tmp_path / "shown.ods", *rows)) as shown,
        zipfile.ZipFile(tmp_path / "p.ods", "w") as filtered,
    ):
        for member in shown.namelist():
            parts = shown.read(member).rsplit(b"<table:table-row>", 1)
            filtered.writestr(member, b'<table:table-row table:visibility="filter">'.join(parts))
    for name in ("p.xlsx", "p.ods"):
        outcome = assign(PATIENTS=tmp_path / name)
        assert len(outcome.layers["OUTPUT"]) == 2
        assert "count like the others: 3." in outcome.warnings[0]


def test_guesses_reach_the_outcome_and_every_report(assign, typed):
    table = typed("census", "area,n / " + " / ".join(f"u{k},{k + 1}" for k in range(12)))
    demand = library.run("demand", **UNITS, TABLE=table, PROFILES="n,1,1,")
    _rates, guess = demand.guesses
    after = {**UNITS, "CARE_FIELD": "people", "NOTES": demand.values["NOTES"], "REPORT": True}
    for algorithm, values in (
        ("design", {"DISTRICTS": 2}),
        ("counts", {"MIN_DISTRICTS": 2, "MAX_DISTRICTS": 2}),
    ):
        outcome = library.run(algorithm, **after, **values, **QUICK)
        assert f"<li>{guess}</li>" in outcome.files["REPORT"]
        assert "NOTES" not in outcome.record["settings"]
    assigned = assign("nurse,type,units,fte / m1,manager,u0,80", REPORT=True)
    assert "<li>fte is read as per cent of full time.</li>" in assigned.files["REPORT"]
