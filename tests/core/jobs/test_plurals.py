"""Jobs put a count of one in the singular, in each language."""

import geopandas as gpd
import pytest
import shapely

from care_districts.core.common import i18n
from care_districts.core.common.errors import InputError
from care_districts.core.interface.validation import DEMAND_PAGE, DISTRICTS_PAGE, TERRITORY_PAGE
from care_districts.core.jobs.dispatch import run_job


@pytest.fixture(autouse=True)
def locale_restored():
    before = i18n.locale_in_use()
    yield
    i18n.use(before)


def finding(language, page, units, districts=1):
    """What is said of a row of units, each of 1 km² and with one visit of an hour."""
    i18n.use(i18n.Locale(language))
    boxes = [shapely.box(7e5 + 1e3 * k, 65e4, 701e3 + 1e3 * k, 651e3) for k in range(units)]
    layer = gpd.GeoDataFrame({"care": [60] * units, "visits": 1}, geometry=boxes, crs=3812)
    values = {"INPUT": layer, "CARE_FIELD": "care", "VISITS_FIELD": "visits", "TRAVEL": 0}
    return run_job("validate", {**values, "PAGE": page, "DISTRICTS": districts}).values["FINDING"]


@pytest.mark.parametrize(
    ("language", "page", "start"),
    [
        ("en", TERRITORY_PAGE, "1 unit, over 1 km²."),
        ("fr", TERRITORY_PAGE, "1 unité, sur 1 km²."),
        ("en", DEMAND_PAGE, "A working day has 1 visit and 1 hour of care."),
        ("fr", DEMAND_PAGE, "Par jour ouvré\xa0: 1 visite et 1 heure de soins."),
        ("en", DISTRICTS_PAGE, "1 district, with 1 unit and about 1 hour of work"),
        ("fr", DISTRICTS_PAGE, "1 secteur, avec 1 unité et environ 1 heure de travail"),
        ("es", DISTRICTS_PAGE, "1 distrito, con 1 unidad y aproximadamente 1 hora de trabajo"),
    ],
)
def test_one_of_everything_is_in_the_singular(language, page, start):
    assert finding(language, page, units=1).startswith(start)


@pytest.mark.parametrize(
    ("language", "units", "districts", "words"),
    [
        ("en", 2, 1, "1 district, with 2 units and about 2 hours"),
        ("en", 2, 2, "2 districts to balance, each with about 1 unit and 1 hour of"),
        ("fr", 2, 1, "1 secteur, avec 2 unités et environ 2 heures"),
        ("fr", 2, 2, "2 secteurs à équilibrer, avec chacun environ 1 unité et 1 heure de"),
    ],
)
def test_each_count_of_a_sentence_has_its_own_form(language, units, districts, words):
    assert finding(language, DISTRICTS_PAGE, units, districts).startswith(words)


@pytest.mark.parametrize(
    ("language", "words"),
    [("en", "2 districts cannot be made of 1 unit. "), ("fr", "2 secteurs avec 1 unité. ")],
)
def test_a_refusal_is_in_the_singular_too(language, words):
    with pytest.raises(InputError) as refusal:
        finding(language, DISTRICTS_PAGE, units=1, districts=2)
    assert words in str(refusal.value)
