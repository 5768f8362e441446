"""What the columns of an agency's own tables hold, going by their headings and their cells."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import geopandas as gpd

from ...common.names import words_of
from ..demand.headings import HOURS, ID, PERSON, care_columns, holds_codes, id_column
from ..tables import fields
from ..tables.columns import columns_like
from ..tables.keys import Keys
from ..territory.territory import Territory
from . import vocabulary as words
from .columns import free_columns, with_usual_names
from .contracts import holds_hours, holds_shares
from .earlier import earlier_results, latest_result
from .ids import mostly_in
from .settings import AgencySettings, NurseSettings, PatientSettings
from .words import phrases_in

Fits = Callable[[list[str]], bool]  # whether a column's filled cells suit a purpose


class _Finder:
    """Gives each purpose the first column that is still free."""

    def __init__(self, settings: NurseSettings | PatientSettings) -> None:
        self._table, self._free = settings.table, free_columns(settings)

    def find(self, pattern: str, fits: Fits = bool, unless: str = "") -> str | None:
        """The column whose heading has a word of `pattern` but none of `unless`, and that fits."""
        others = columns_like(self._table, unless) if unless else []
        for column in columns_like(self._table, pattern):
            if column in self._free and column not in others and fits(self.cells(column)):
                self._free.remove(column)
                return column
        return None

    def cells(self, *columns: str | None) -> list[str]:
        """The filled cells of some columns."""
        return [text for c in columns if c for text in fields.texts(self._table, c) if text]


def with_guesses(given: AgencySettings, territory: Territory) -> AgencySettings:
    """The settings, with the usual or else a likely column for each field that has none.

    An earlier result's ids and nurses count before columns of the usual names.
    """
    settings, chosen = with_usual_names(given), given.caseload
    units = None if settings.territory.input is None else territory
    care = care_columns(chosen.patients, chosen.patient_visits_field, chosen.patient_minutes_field)
    earlier = latest_result(chosen.patients)
    people = replace(
        settings.caseload,
        patient_field=chosen.patient_field or _id_of_patients(settings.caseload),
        patient_nurse_field=chosen.patient_nurse_field
        or earlier.get("usual")
        or earlier.get("assigned")
        or settings.caseload.patient_nurse_field,
        patient_visits_field=care.visits,
        patient_minutes_field=care.minutes,
        patient_care_field=chosen.patient_care_field or care.care,
    )
    settings = replace(settings, staff=_of_nurses(settings.staff, units), caseload=people)
    return replace(settings, caseload=_of_patients(settings, units))


def _of_nurses(staff: NurseSettings, units: Territory | None) -> NurseSettings:
    def is_key(cells: list[str]) -> bool:
        return len(set(cells)) == len(staff.nurses)

    def is_code(cells: list[str]) -> bool:
        return is_key(cells) and holds_codes(cells)

    def is_name(cells: list[str]) -> bool:
        return is_key(cells) or (bool(key) and _holds_names(cells))

    find, key = _Finder(staff).find, staff.nurse_field
    not_with = staff.nurse_not_with_field or find(words.NOT_WITH)
    other = f"{words.TEAM}|{words.UNIT}|{words.ROLE}|{HOURS}|{words.PRIVATE}"
    key = key or find(f"{ID}|{words.STAFF}", is_code, other)
    name = (
        staff.nurse_name_field
        or find(words.NAME, is_name, other)
        or find(words.STAFF, is_key, other)
    )
    no_hours, no_contract = (
        rf"{PERSON}|visit\w*|driv\w*|travel|overtime",
        f"{words.NOT_CONTRACT}|{words.MOST}",
    )
    # Each takes its column from those after it.
    return replace(
        staff,
        nurse_field=key or name or find(ID, is_key, other),
        nurse_name_field=name,
        nurse_not_with_field=not_with,
        nurse_max_hours_field=staff.nurse_max_hours_field
        or find(words.MOST_HOURS, holds_hours, no_hours),
        nurse_fte_field=staff.nurse_fte_field
        or find(words.SHARE, holds_shares, f"{no_contract}|{HOURS}"),
        nurse_hours_field=staff.nurse_hours_field
        or find(f"{HOURS}|{words.CONTRACT}", holds_hours, f"{no_contract}|{ID}|fte"),
        nurse_units_field=staff.nurse_units_field or _of_units(find, staff, units),
        nurse_type_field=staff.nurse_type_field
        or find(words.ROLE, unless=words.CONTRACT)
        or find(words.QUALIFICATION),
        nurse_district_field=staff.nurse_district_field or find(words.TEAM),
        nurse_languages_field=staff.nurse_languages_field or find(words.LANGUAGE),
        nurse_skills_field=staff.nurse_skills_field or find(words.SKILL),
    )


def _of_patients(settings: AgencySettings, units: Territory | None) -> PatientSettings:
    staff, people = settings.staff, settings.caseload
    find, of_nurses = _Finder(people).find, _Finder(staff).cells
    roles = of_nurses(staff.nurse_type_field)
    abilities = of_nurses(staff.nurse_skills_field, staff.nurse_languages_field)
    known = {
        word for cell in roles + abilities for each in phrases_in(cell) for word in each.split()
    }
    roster = Keys(list(set(of_nurses(staff.nurse_field, staff.nurse_name_field))))
    kinds = [str(cell) for cell in (settings.categories or [])[::3]] or roles

    def names_an_ability(cells: list[str]) -> bool:
        return any(set(each.split()) <= known for cell in set(cells) for each in phrases_in(cell))

    def names_a_nurse(cells: list[str]) -> bool:
        return bool((roster.find_all(cells) >= 0).any())

    # Each takes its column from those after it.
    return replace(
        people,
        patient_not_with_field=people.patient_not_with_field
        or find(words.NOT_WITH)
        or find(words.NEGATION, names_a_nurse),
        patient_nurse_field=people.patient_nurse_field
        or find(words.CURRENT, names_a_nurse, rf"next|pref\w*|{words.FORMER}"),
        patient_unit_field=people.patient_unit_field or _of_units(find, people, units),
        patient_language_field=people.patient_language_field
        or find(words.LANGUAGE, names_an_ability),
        patient_needs_field=people.patient_needs_field or find(words.NEED, names_an_ability),
        patient_category_field=people.patient_category_field
        or find(words.KIND, partial(mostly_in, known=kinds)),
    )


def _id_of_patients(people: PatientSettings) -> str | None:
    """A column of codes, and never one of names."""
    table, cells = people.patients, _Finder(people).cells
    of_names = [column for column in columns_like(table, PERSON) if _holds_names(cells(column))]
    usual = [people.patient_field, *reversed(earlier_results(table, "patient"))]
    coded = (column for column in usual if column and column not in of_names)
    return next(coded, None) or id_column(table.drop(columns=of_names))


def _of_units(
    find: Callable[[str, Fits], str | None],
    settings: NurseSettings | PatientSettings,
    units: Territory | None,
) -> str | None:
    """Feature ids are no evidence, as any column of small numbers would pass for them."""
    if units is None or isinstance(settings.table, gpd.GeoDataFrame):
        return None
    pattern = "|".join(filter(None, (words.UNIT, words_of(units.id_field or ""))))
    known = [*(units.ids if units.id_field else []), *units.names]
    return find(pattern, partial(mostly_in, known=known))


def _holds_names(cells: list[str]) -> bool:
    return not holds_codes(cells) and any(re.search(r"[^\W\d]{3}", cell) for cell in cells)
