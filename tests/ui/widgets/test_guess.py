import pytest

from care_districts.ui.widgets import guess
from care_districts.ui.widgets.guess import Holds


def test_ids_and_names_are_told_from_row_numbers_and_repeats():
    columns = {
        "fid": [1, 2, 3],
        "region_code": ["R1", "R1", "R1"],
        "nom_region": ["Est", "Est", "Est"],
        "INSEE": ["2A004", "01001", "01002"],
        "Libellé": ["Ajaccio", "Ain", "Bourg"],
    }
    assert (guess.id_field(columns), guess.name_field(columns)) == ("INSEE", "Libellé")
    assert (guess.id_field({"fid": [1, 2]}), guess.name_field({"fid": [1, 2]})) == (None, None)


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["pop_2021", "visits", "care_min"], ("care_min", Holds.MINUTES)),
        (["min_height", "admin", "Heures de soins"], ("Heures de soins", Holds.HOURS)),
        (["area", "pop", "Visitas"], ("Visitas", Holds.VISITS)),
        (["area", "Población"], ("Población", Holds.PEOPLE)),
        (["area"], (None, Holds.MINUTES)),
    ],
)
def test_demand_is_taken_from_the_most_exact_field(names, expected):
    assert (
        guess.demand_field({"care_team": ["North"], **{name: [3.5] for name in names}}) == expected
    )


def test_age_bands_give_their_sex_and_first_age():
    names = ["m_0_19", "f_65p", "Women 20-64", "age 75+", "pop_2021", "pop_2021_2023", "nis"]
    assert guess.age_bands(names) == [
        ("m_0_19", 0, 0),
        ("f_65p", 1, 65),
        ("Women 20-64", 1, 20),
        ("age 75+", None, 75),
    ]


def test_todays_plan_is_a_field_that_groups_the_units():
    columns = {
        "name": ["Huy", "Amay", "Spa", "Theux"],
        "country": ["BE"] * 4,
        "team_hours": [1, 1, 2, 3],
        "arrond": ["Huy", "Huy", "Verviers", None],
    }
    assert guess.plan_field(columns) == "arrond"
    assert guess.plan_field({**columns, "Secteur": [1, 2, 2, 3]}) == "Secteur"
    assert guess.plan_field({"district": ["a", "b", "c"], "care": [1, 1, 2]}) is None


def test_people_are_a_total_or_else_the_year_nearest_to_this():
    assert guess.people_column(["Mannen", "Vrouwen", "Totaal", "2020"]) == "Totaal"
    assert guess.people_column(["1990", "2020", "2099"]) == "2020"
