"""The period that a column's heading names, as in "Visits per week"."""

from __future__ import annotations

import re

from .names import words_of

WEEK, MONTH, YEAR = 5.0, 21.0, 250.0  # in working days

# The working days of each period, with its words in English, French, Spanish, Dutch and German.
_PERIODS = {
    1.0: r"day|daily|jour|quotidien(ne)?s?|journalier(e)?s?|dia|diari[oa]s?|dag|dagelijkse?|tag"
    r"|tages\w*|ta?e?glich\w*",
    WEEK: r"week|wk|weekly|semaine|sem|hebdo\w*|semana|semanal(es)?|wekelijkse?|weekuren|woche"
    r"|wochen\w+|woe?chentlich\w*",
    MONTH: r"month|mth|monthly|mois|mensuel(le)?s?|mes|mensual(es)?|maand|maandelijkse?|monat"
    r"|monats\w+|monatlich\w*",
    YEAR: r"year|yr|yearly|annual|annum|annee|annuel(le)?s?|ano|anual(es)?|jaar|jaarlijkse?|jahr"
    r"|jahres\w+|jae?hrlich\w*|(?<=par )an|(?<=\w )an$",
}
# A "4 week" total is not a week's, and "day care" is a kind of care.
_NO_PERIOD = re.compile(
    r"\d+ (week|semaine|semana|woche|month|mois|mes|maand|monat|day|jour|year|an)\b"
    r"|\bday (care|cent\w+|shift)|\b(de|du) (jour|dia)\b|\b(week|wk) ends?\b"
)


def days_in(heading: str) -> float | None:
    """The working days in the period that a heading names: 1, 5, 21 or 250.

    None if it names no period, or more than one.
    """
    words = _NO_PERIOD.sub("", words_of(heading)).strip()
    found = [days for days, names in _PERIODS.items() if re.search(rf"\b({names})\b", words)]
    return found[0] if len(found) == 1 else None


def weeks_in(days: float) -> float:
    """The weeks of the calendar in one of those periods, holidays included."""
    return {MONTH: 52 / 12, YEAR: 52.0}.get(days, days / WEEK)
