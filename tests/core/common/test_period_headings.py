"""The period that a heading names."""

import pytest

from care_districts.core.common.periods import days_in

HEADINGS = {
    1: ["Visits a day", "passages/jour", "Visitas diarias", "Besuche täglich"],
    5: ["Visits per week", "Visites/semaine", "VisitsPerWeek", "visits_wk", "Wochenstunden"],
    21: ["Hours per month", "Horas al mes", "Uren per maand", "Heures mensuelles"],
    250: ["Visites par an", "visites/an", "Visitas/año", "Annual visits", "Besuche jährlich"],
    None: [
        "Visits",
        "care_min",
        "care_2025",
        "Minutes per visit",
        "Day care visits",
        "Soins de jour",
        "Visits, 4 week total",
        "Week-end visits",
        "Weekly visits this year",
        "Anzahl an Besuchen",
    ],
}


@pytest.mark.parametrize(("days", "headings"), HEADINGS.items())
def test_a_heading_gives_its_working_days(days, headings):
    assert {heading: days_in(heading) for heading in headings} == dict.fromkeys(headings, days)
