"""What the columns of a list of patients hold, going by their headings and their cells."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...common.names import words_of
from ...common.periods import days_in
from ..tables import fields
from ..tables.columns import column_named, columns_like, holds_numbers
from ..tables.numbers import parse_numbers
from ..tables.provenance import provenance

# In English, French, Spanish, Dutch and German.
_VISITS = (
    r"visit(e|a)?s?|passages?|interventions?|calls|frequen\w+|frecuencia|\w*bezoek(en)?"
    r"|\w*besuche?|einsae?tze?"
)
# "Visit day" and "Visit time" count nothing.
_SEVERAL = (
    r"visit[ea]?s|passages|interventions|calls|fre[qc]uen\w+|\w*bezoeken|\w*besuche|einsae?tze"
    r"|nb|nbr?e|nombre|number|count|total|aantal|anzahl|visit\w* (per|par|por|a)"
)
_MINUTES = r"min|mins|minut\w+|dur(ation|ee|acion)|(visit|call) length|length of|\w*duur|\w*dauer"
HOURS = r"hours?|hrs|heures?|horas?|\w*uren|uur|\w*stunden?|(hr|h|std)(?= \w)|(?<=\w )(hr|h|std)"
_ONE_HOUR = r"hour|heure|hora|uur|stunde"  # alone, it is that of the clock
_CARE = r"care|soins?|cuidados?|zorg|pflege|total"
_OTHER = (
    r"id|code|date|fecha|datum|last|first|next|dernier\w*|premier\w*|prochain\w*|ultim\w+|laatste"
    r"|letzte\w*|type|tipo|start|end|debut|fin|travel|driv\w+|trajet|viaje|reis\w*|fahr\w*|cost"
    r"|price|prix|km|missed|cancel\w+|since|between|age|max|stay|days|weeks|months|years"
    r"|to|from|dist\w*|wait\w*"
)
PERSON = r"(patient|client|pacient|klient|kunde|usager|usuario|beneficia|dossier|case|record)\w*"
ID = r"id|no|n|nr|num\w*|ref\w*|code|codigo|ident\w+|mrn"
_LONGEST_VISIT_H = 12  # that is usual in any list


class CareColumns(NamedTuple):
    """The columns that say how much care each patient gets. Any may be missing."""

    visits: str | None
    minutes: str | None  # of one visit
    care: str | None  # of all visits in a period

    @property
    def days(self) -> float | None:
        """The working days that the figures cover, if a heading says."""
        return days_in(self.visits or self.care or "")


def care_columns(
    patients: pd.DataFrame, visits: str | None = None, minutes: str | None = None
) -> CareColumns:
    """The columns of care, beside those of `visits` and `minutes` that the user has chosen."""
    numeric = [
        column
        for column in columns_like(patients, f"{_VISITS}|{_MINUTES}|{HOURS}")
        if not (_says(column, _OTHER) or _is_clock(column)) and holds_numbers(patients[column])
    ]
    times = [column for column in numeric if _says(column, f"{_MINUTES}|{HOURS}")]
    totals = [column for column in times if _is_total(column) and column != minutes]
    each = (c for c in times if c not in totals and _may_be_one_visit(patients, c))
    minutes = minutes or column_named(patients, "minutes") or next(each, None)
    if visits in totals and days_in(visits):
        return CareColumns(None, minutes, visits)
    counts = [column for column in numeric if column not in times and _says(column, _SEVERAL)]
    counts.sort(key=lambda column: (not _says(column, "total"), days_in(column) is None))
    visits = visits or column_named(patients, "visits") or next(iter(counts), None)
    if visits:  # hours go with visits only if both name their period
        totals = [] if minutes or not days_in(visits) else [c for c in totals if days_in(c)]
    return CareColumns(visits, minutes, next(iter(totals), None))


def in_hours(column: str) -> bool:
    """Whether a column of times holds hours, and not minutes."""
    return _says(column, HOURS) and not _says(column, r"min|mins|minut\w+")


def visits_in_hours(patients: pd.DataFrame, column: str | None) -> bool:
    """Whether the lengths of visits are in hours. Both the heading and the cells must say so."""
    return bool(column and in_hours(column) and _usual(patients[column]) <= _LONGEST_VISIT_H)


def id_column(patients: pd.DataFrame) -> str | None:
    """The column with a code for each patient. One without digits may hold names, so is none."""
    named = column_named(patients, "patient")
    if named and not provenance(patients).coordinates:
        return named
    for column in columns_like(patients, f"{PERSON}|{ID}"):
        rest = re.sub(rf"\b({PERSON}|{ID}|de|du|del)\b", "", words_of(column))
        if not rest.strip() and holds_codes(fields.texts(patients, column)):
            return column
    return None


def holds_codes(cells: list[str]) -> bool:
    """Whether most cells have a digit, which people's names have not."""
    return 2 * sum(bool(re.search(r"\d", cell)) for cell in cells) > len(cells)


def _is_clock(column: str) -> bool:
    is_amount = days_in(column) or _says(column, f"{_MINUTES}|{_CARE}")
    return _says(column, _ONE_HOUR) and not is_amount


def _may_be_one_visit(patients: pd.DataFrame, column: str) -> bool:
    """Whether times may be those of one visit, and not, say, the days of a course of care."""
    is_short = _usual(patients[column]) <= 60 * _LONGEST_VISIT_H
    return is_short and (_says(column, _VISITS) or not in_hours(column))


def _usual(cells: pd.Series) -> float:
    """The median of a column's numbers; 0 if it has none."""
    numbers = parse_numbers(cells, ".").values
    return float(np.nanmedian(numbers)) if np.isfinite(numbers).any() else 0.0


def _is_total(column: str) -> bool:
    """Whether a column of times is for a period, and not for a visit."""
    return bool(days_in(column)) or (
        not _says(column, _VISITS) and _says(column, f"{HOURS}|{_CARE}")
    )


def _says(column: str, words: str) -> bool:
    return bool(re.search(rf"\b({words})\b", words_of(column)))
