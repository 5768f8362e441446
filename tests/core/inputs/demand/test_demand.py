"""Demand from profiles, published rates and patients, and its forecast."""

import numpy as np
import pytest
import shapely

from care_districts.core.common.errors import InputError
from care_districts.core.interface.rates import LIEGE
from support import real_data
from support.maps import Run, grid, layer, real_layer
from support.tables import table, written

BANDS = ["m_0_19", "m_20_64", "m_65p", "f_0_19", "f_20_64", "f_65p"]
PEOPLE = ["people", 1, 1, ""]


def demand(units, **values):
    return Run("demand", INPUT=units, **values)


def joined(folder, text, units=None, **values):
    units = grid(2, name=["Liège", "Saint-Vith"], code=["01", "02"]) if units is None else units
    usual = {"ID_FIELD": "code", "NAME_FIELD": "name", "PROFILES": PEOPLE}
    return demand(units, TABLE=written(folder, text), **usual | values)


def care(run, name="care_min"):
    return run.column("OUTPUT", name)


def points(*xy, **columns):
    return layer([place and shapely.Point(place) for place in xy], **columns)


def test_the_six_bands_give_the_care_of_liege():
    units = real_layer("liege.gpkg", "communes")
    typed = demand(units, PROFILES=LIEGE.profiles(BANDS), TOTAL_VISITS=3000)
    chosen = demand(units, RATES=1, RATE_COLUMNS=";".join(BANDS), TOTAL_VISITS=3000)
    for run in (typed, chosen):
        assert care(run, run["CARE_FIELD"]) == pytest.approx(list(units.care_min), abs=0.006)
    assert "care_min_2" in typed.log
    assert "Dogan" in chosen.log


@pytest.mark.parametrize("key", ["comuna", "nombre"])
def test_cali_joins_its_table(key):
    units, path = real_layer("cali.gpkg", "comunas"), real_data("messy/poblacion_comunas.csv")
    run = demand(units, ID_FIELD=key, TABLE=path, PROFILES="2018,1,1,")
    assert run["VISITS"] == 2_130_112
    assert care(run, run["CARE_FIELD"]) == list(units.pop_2018)


def test_the_rates_of_cali_give_its_care():
    units = real_layer("cali.gpkg", "comunas")
    run = demand(units, RATES=2, RATE_COLUMNS="pop_2018", TOTAL_VISITS=302_250)
    assert care(run, run["CARE_FIELD"]) == pytest.approx(list(units.care_min), rel=1e-6)
    assert sum(care(run, "care_therapist")) == pytest.approx(176_360 * 60)


def test_belgium_joins_its_tables():
    units = real_layer("belgium.gpkg", "municipalities")
    book = real_data("messy/Population_par_commune.xlsx")
    run = demand(units, ID_FIELD="nis", TABLE=book, SHEET="2022", PROFILES="Total,1,1,")
    assert care(run, "visits") == list(units.pop_2022)
    text = real_data("messy/bevolking_per_gemeente.csv")
    run = demand(units, ID_FIELD="nis", TABLE=text, PROFILES="Mannen,1,1,,Vrouwen,1,1,")
    assert run["VISITS"] == 11_492_641


def test_montreal_joins_its_table():
    path = real_data("messy/population-quartiers-arrondissements-et-villes-liees.csv")
    units = real_layer("montreal.gpkg", "boroughs")
    run = demand(units, NAME_FIELD="name", TABLE=path, PROFILES="Population,1,1,")
    assert run["VISITS"] == 1_886_481


def test_profiles_and_groups():
    profiles = [
        "old",
        "0,5",
        30,
        "Nurse",
        "old",
        1,
        "",
        "Aide à domicile",
        "young",
        0.1,
        10,
        "nurse",
    ]
    run = demand(grid(2, old=[10, 20], young=[100, 0]), PROFILES=[*profiles, "", "", "", ""])
    assert care(run, "visits") == [25, 30]
    assert care(run, "care_nurse") == [250, 300]
    assert care(run, "care_aide_a_domicile") == [200, 400]
    assert care(run) == [450, 700]


@pytest.mark.parametrize(
    "text",
    [
        "activity;staff;visits;acute;chronic\nwash;aide;2;10;20\ncheck;doctor;0,5;;40\n",
        "kind,staff,visits,minutes\nacute,aide,2,10\nchronic,aide,2,20\nchronic,doctor,0.5,40\n",
    ],
)
def test_activities_by_patient_and_staff(tmp_path, text):
    run = demand(grid(2, acute=[1, 0], chronic=[1, 3]), PROFILE_TABLE=table(tmp_path, text))
    assert (care(run, "care_aide"), care(run, "care_doctor")) == ([60, 120], [20, 60])
    assert care(run, "visits") == [4.5, 7.5]


def test_a_long_table(tmp_path):
    text = "code,sex,age,n\n1,F,65+,10\n1,M,65+,4\n1,M,0-64,99\n2,f,65+,6\n"
    long = {"CATEGORY_COLUMNS": "sex;age", "PROFILES": "F 65+,2,1,,M 65+,1,1,"}
    run = joined(tmp_path, text, COUNT_COLUMN="n", **long)
    assert care(run) == [24, 12]
    assert "No profile names M 0-64" in run.log
    assert "count as zero: Saint-Vith (M 65+)" in run.guesses
    with pytest.raises(InputError, match="name W 65"):
        joined(tmp_path, text, **long | {"PROFILES": "W 65+,2,1,,M 65+,1,1,"})
    assert care(joined(tmp_path, text + "2,F,65+,1\n", **long)) == [3, 4]  # a row is a person


def test_percentages():
    units = grid(2, total=[200, 50], old=[10, 0.5], text=["10 %", "50 %"])
    assert care(demand(units, PROFILES="old,1,1,", PERCENT_OF="total")) == [20, 0.25]
    assert care(demand(units, PROFILES="text,1,1,", PERCENT_OF="total")) == [20, 25]


def test_names_join_where_ids_do_not(tmp_path):
    run = joined(tmp_path, "place;people\nProvince;n/a\nsaint – vith;3\nLIEGE;5\n")
    assert care(run) == [5, 3]
    assert "left out: Province" in run.guesses


def test_an_unmatched_unit_is_never_silently_zero(tmp_path):
    text = "place,people\nLiège,5\nSankt Vith,3\n"
    with pytest.raises(InputError, match=r"no row for 1 of the 2 units: Saint-Vith.*'Sankt Vith'"):
        joined(tmp_path, text)
    run = joined(tmp_path, text, EMPTY_AS_ZERO=True)
    assert care(run) == [5, 0]
    assert "Saint-Vith" in run.log


def test_repeated_rows(tmp_path):
    text = "code,people\n01,5\n02,3\n01,2\n"
    with pytest.raises(InputError, match="for Liège: the first is in rows 2 and 4"):
        joined(tmp_path, text)
    assert care(joined(tmp_path, text, SUM_ROWS=True)) == [7, 3]
    assert care(joined(tmp_path, "place,people\nLIEGE,99\nLiège,5\nSaint-Vith,3\n")) == [5, 3]


def test_the_decimal_mark_can_be_given(tmp_path):
    text = "code;people\n1;1.234\n2;12\n"
    with pytest.raises(InputError, match=r"Liège \(row 2\), which is ambiguous.*DECIMAL_MARK"):
        joined(tmp_path, text)
    assert care(joined(tmp_path, text, DECIMAL_MARK=1)) == [1.234, 12]
    assert care(joined(tmp_path, text, DECIMAL_MARK=2)) == [1234, 12]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (
            {"PROFILES": "peple,1,1,"},
            "no column called peple. Its columns are code, rank and people",
        ),
        ({"PROFILES": "people,-1,1,"}, "profile 1"),
        ({"PROFILES": "people,,1,"}, "visits a person"),
        ({"PROFILES": "people,0,1,"}, "zero in every unit"),
        ({"PROFILES": None}, "Give one of the two"),
        ({"RATES": 2}, "only one of"),
        ({"PROFILES": None, "RATES": 1, "RATE_COLUMNS": "people"}, "Men 0-19"),
        ({"ID_FIELD": None, "NAME_FIELD": None}, "Field code matches column code"),
        ({"TABLE_KEY": None}, "code and rank .* differently"),
        ({"GROWTH": 2}, "Give the years"),
        ({"YEARS": "2030"}, "needs one of"),
        ({"YEARS": "2030-2025", "GROWTH": 2}, "YEARS is"),
    ],
)
def test_refusals(tmp_path, values, message):
    with pytest.raises(InputError, match=message):
        joined(tmp_path, "code,rank,people\n1,2,5\n2,1,3\n", **{"TABLE_KEY": "code"} | values)


def test_each_patient_counts_once_and_those_outside_are_named():
    patients = points((500, 500), (1000, 500), (2010, 500), None, patient=["a", "b", "c", "d"])
    run = demand(grid(2), PATIENTS=patients.to_crs(4326))
    assert (run["VISITS"], run["OUTSIDE"]) == (2, 2)
    assert "not counted: c and d. Patients in all: 4; counted: 2;" in run.log
    run = demand(grid(2), PATIENTS=patients, PATIENT_SNAP=11)
    assert (care(run, "visits"), run["OUTSIDE"]) == ([1, 2], 1)
    assert "nearest: c" in run.log
    assert care(demand(grid(2)[::-1], PATIENTS=patients, PATIENT_SNAP=11), "visits") == [2, 1]


def test_patients_with_columns_and_with_profiles():
    patients = points((1, 1), (2, 2), (1500, 1), Visits=[3, None, 2], kind=["A", "B", "a"])
    run = demand(grid(2), PATIENTS=patients, PATIENT_CATEGORY_FIELD="kind")
    assert (care(run), care(run, "care_a")) == ([80, 40], [60, 40])
    assert care(demand(grid(2), PATIENTS=patients, PROFILES="A,1,10,,B,2,30,")) == [70, 10]
    with pytest.raises(InputError, match="names no profile for feature 1"):
        demand(grid(2), PATIENTS=patients, PROFILES="A,1,10,")


def test_growth():
    units = grid(2, people=[100, 200], growth=["10 %", "-50"], p2020=[10, 10], p2030=[20, 5])
    run = demand(units, PROFILES=PEOPLE, YEARS="2025-2026, 2028", GROWTH=10)
    assert run["CARE_FIELDS"] == "care_2025;care_2026;care_2028"
    assert care(run, "care_2028") == pytest.approx([133.1, 266.2])
    run = demand(units, PROFILES=PEOPLE, YEARS="2027", BASE_YEAR=2025, GROWTH_COLUMN="growth")
    assert care(run, "care_2027") == pytest.approx([121, 50])
    small = units.assign(growth=[0.02, 0.01])
    assert "fractions" in demand(small, PROFILES=PEOPLE, YEARS="2027", GROWTH_COLUMN="growth").log
    run = demand(units, PROFILES=PEOPLE, POPULATION_COLUMNS="p2020;p2030")
    assert (care(run, "care_2020"), care(run, "care_2030")) == ([100, 200], [200, 100])


def test_the_regression_of_the_paper(tmp_path):
    """Table 6 of Gutiérrez and Vidal, whose printed projections are 2 to 3 % higher."""
    history = table(
        tmp_path,
        "Year;Population;Visits\n2007;2.109.248;130.441\n2008;2.133.183;157.473\n"
        "2009;2.157.260;204.766\n2010;2.181.320;281.884\n2011;2.205.455;302.250\n"
        "2012;2.229.618;\n2017;2.350.812;\n",
    )
    run = demand(grid(2, people=[1, 3]), PROFILES=PEOPLE, HISTORY=history)
    assert round(run["CORRELATION"], 2) == 0.98
    assert [round(sum(care(run, f"care_{year}"))) for year in (2012, 2017)] == [356_089, 591_903]
    assert care(run, "care_2012") == pytest.approx(np.array([0.25, 0.75]) * 356_089, abs=1)
    with pytest.raises(InputError, match="No population is given for 2013"):
        demand(grid(2, people=[1, 3]), PROFILES=PEOPLE, HISTORY=history, YEARS="2012-2013")
