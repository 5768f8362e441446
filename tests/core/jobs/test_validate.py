import geopandas as gpd
import pandas as pd
import pytest
import shapely

from care_districts.core.common.errors import InputError
from care_districts.core.common.reporter import Reporter
from care_districts.core.inputs.tables.frames import open_frame
from care_districts.core.interface.validation import (
    DEMAND_PAGE,
    DISTRICTS_PAGE,
    TERRITORY_PAGE,
    TODAYS_PLAN,
)
from care_districts.core.jobs.dispatch import run_job
from support.maps import Run
from support.tables import written


def row(loads, places=None):
    boxes = [
        shapely.box(7e5 + 1e3 * k, 65e4, 7e5 + 1e3 * (k + 1), 651e3)
        for k in places or range(len(loads))
    ]
    columns = {"name": [f"u{k}" for k in range(len(loads))], "load": loads}
    return gpd.GeoDataFrame(columns, geometry=boxes, crs=3812)


def survey(stage, units, **values):
    reporter = Reporter()
    given = {"PAGE": stage, "INPUT": units, "NAME_FIELD": "name", "TRAVEL": 0, **values}
    return run_job("validate", given, reporter).values["FINDING"], reporter.warnings


def test_the_territory_is_counted_with_its_separate_parts():
    assert survey(TERRITORY_PAGE, row([1, 1, 1])) == ("3 units, all connected, over 3 km².", [])
    finding, _ = survey(TERRITORY_PAGE, row([1, 1, 1], places=[0, 1, 5]))
    assert finding == "3 units in 2 separate parts, over 3 km²."


def test_demand_is_given_for_one_day_whatever_it_comes_from():
    expected = "A working day has 6 visits and 2 hours of care. The heaviest unit, u1, has 75.0 %."
    assert survey(DEMAND_PAGE, row([150, 450]), CARE_FIELD="load", DAYS=5)[0] == expected
    assert survey(DEMAND_PAGE, row([150, 450]), PROFILES=["load", 0.01, 20, ""])[0] == expected


def test_an_oversize_unit_is_named_before_the_run():
    units = row([600, 60, 60, 60, 60])
    finding, (warning,) = survey(DISTRICTS_PAGE, units, CARE_FIELD="load", DISTRICTS=3)
    assert finding.startswith("2 districts to balance, each with about 2 units and 2 hours of work")
    assert "u0" in warning


def test_teams_of_different_sizes_are_not_promised_the_same_work():
    teams = pd.DataFrame({"name": ["Nord", "Sud"], "size": [1, 3]})
    finding, _ = survey(DISTRICTS_PAGE, row([60] * 8), CARE_FIELD="load", TEAMS=teams)
    assert "2 districts to balance, with about 2 to 6 hours of work a day" in finding
    assert "0.2 to 0.8 people" in finding


def test_people_follow_the_working_day_the_period_and_indirect_work():
    values = {"CARE_FIELD": "load", "DISTRICTS": 2, "DAYS": 5, "STAFF_MINUTES": 360, "INDIRECT": 25}
    finding, _ = survey(DISTRICTS_PAGE, row([1800] * 4), **values)
    assert finding.endswith(
        "15 hours of work a day. That is work for 2.5 people full time in each."
    )


def test_with_tracts_it_is_to_be_split_instead():
    units, xs = row([240, 60, 60]), [700_200, 700_400, 700_600, 700_800, 701_500, 702_500]
    tracts = gpd.GeoDataFrame(geometry=shapely.points(xs, 650_500), crs=3812)
    finding, warnings = survey(DISTRICTS_PAGE, units, CARE_FIELD="load", DISTRICTS=3, TRACTS=tracts)
    assert finding.endswith("0.2 people full time in each. To be split into tracts: u0.")
    assert not warnings


def test_rules_that_cannot_be_met_are_refused_before_the_run():
    with pytest.raises(InputError, match="3 districts cannot be made of 2 units"):
        survey(DISTRICTS_PAGE, row([1, 1]), CARE_FIELD="load", DISTRICTS=3)


def test_the_sample_needs_no_file(tmp_path):
    run_job("sample", {"PATH": str(tmp_path / "new" / "sample.gpkg")})
    counties = gpd.read_file(tmp_path / "new" / "sample.gpkg", layer="counties")
    assert counties["county"].nunique() == 159
    assert counties["care_min"].sum() == pytest.approx(0.3 * counties["elderly"].sum())


def test_the_page_of_the_offices_says_what_is_passed_over_in_their_table():
    teams = pd.DataFrame({"name": ["North", "South"], "Team size": [1, 3]})
    _, (warning,) = survey(TERRITORY_PAGE, row([1, 1]), TEAMS=teams)
    assert warning.startswith("Column Team size of TEAMS is not used")


@pytest.mark.parametrize(
    ("plan", "finding", "offs"),
    [
        ("AAABBB", "Today's districts are balanced: all are within 0.0 %.", [0, 0]),
        ("AAAABC", "Today, A has 100.0 % more work than its share.", [100, -50, -50]),
        (
            "AABBC ",
            "today gives no district for feature 5.\nToday, C has 40.0 % less work than its share.",
            [20, 20, -40, None],
        ),
    ],
)
def test_todays_plan_is_told_by_its_worst_district(plan, finding, offs):
    given = {"INPUT": row([1] * 6).assign(today=list(plan)), "CURRENT_FIELD": "today"}
    settings = {"PAGE": TODAYS_PLAN, "CARE_FIELD": "load", "TRAVEL": 0, "DISTRICTS": 9}
    values = run_job("validate", given | settings, Reporter()).values
    assert values["FINDING"] == finding
    assert [each["off"] for each in values["DISTRICTS"]] == pytest.approx(offs)


@pytest.mark.parametrize(("load", "words"), [(105.04, "has 5.04 % "), (105, "within 5.0 %")])
def test_todays_plan_is_not_rounded_across_the_tolerance(load, words):
    given = {"INPUT": row([load, 200 - load]).assign(today=["A", "B"]), "CURRENT_FIELD": "today"}
    settings = {"PAGE": TODAYS_PLAN, "CARE_FIELD": "load", "TRAVEL": 0, "OVERSIZE": False}
    assert words in run_job("validate", given | settings, Reporter()).values["FINDING"]


def agency(folder, calls="tbc", office=""):
    """A list of twelve patients with a total that is out of date, and two offices."""
    rows = [f"C{k},{50 + k / 100},5.01,{2 if k else calls},30" for k in range(12)]
    patients = "\n".join(["Client ref,Lat,Long,Calls per wk,Mins per call", *rows, "Total,,,9,"])
    offices = f"Branch,Lat,Long,Carers\nA,50.01,5.01,1\nB,50.1,5.01,2\n{office}"
    return {
        "PATIENTS": open_frame(str(written(folder, patients, "clients.csv"))),
        "TEAMS": open_frame(str(written(folder, offices, "offices.csv"))),
        "CELL_SIZE": 5000,
    }


def test_each_page_tells_what_belongs_to_it(tmp_path):
    first, demand, districts = (Run("validate", PAGE=k, **agency(tmp_path)) for k in range(3))
    assert first.warnings.endswith("of clients.csv were left out, in these rows: 14.")
    assert "Total" not in first.log.replace("Totals", "")
    assert first.guesses.startswith("The teams share the work in proportion to Carers.")
    assert "is placed by" in first.guesses
    assert "Mins per call" not in first.log
    assert "Calls per wk holds no number for C0 (row 2), and counts as 1." in demand.warnings
    assert demand["FINDING"].startswith("A working day has 23 visits")
    assert "read from Mins per call" in demand.guesses
    assert "placed by" not in demand.log
    assert districts.guesses == "The teams share the work in proportion to Carers."
    assert not districts.warnings


def test_a_wrong_number_is_found_by_its_file_and_row(tmp_path):
    with pytest.raises(InputError, match=r"In clients\.csv, Calls .* C0 \(row 2\)\. Correct"):
        Run("validate", PAGE=DEMAND_PAGE, **agency(tmp_path, calls="2 for Smith"))


@pytest.mark.parametrize("has_map", [False, True])
def test_an_office_with_no_size_is_refused_where_it_is_chosen(tmp_path, has_map):
    units = gpd.GeoDataFrame(geometry=[shapely.box(5, 50, 5.1, 50.2)], crs=4326)
    given = agency(tmp_path, office="New,,,") | {"INPUT": units if has_map else None}
    with pytest.raises(InputError, match=r"above zero for New \(row 4\)"):
        Run("validate", PAGE=TERRITORY_PAGE, **given)


@pytest.mark.parametrize("page", [DEMAND_PAGE, DISTRICTS_PAGE])
@pytest.mark.parametrize(("km", "days", "warned"), [(1, 1, True), (1, 250, False), (75, 1, False)])
def test_a_year_taken_for_a_day_is_warned_of_but_not_a_large_country(page, km, days, warned):
    units = row([1e6, 1e6])
    units.geometry = units.scale(km, km, origin=(7e5, 65e4))
    _, warnings = survey(page, units, CARE_FIELD="load", DISTRICTS=2, DAYS=days)
    assert ["Check the period" in each for each in warnings] == [True] * warned
