"""What the columns of an agency's own tables hold, going by their headings and their cells."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import fields as dataclass_fields
from dataclasses import replace

import geopandas as gpd
import pandas as pd

from ...common.i18n import short_list, tr
from ...common.names import words_of
from ...common.reporter import Reporter
from ..demand.headings import HOURS, ID, PERSON, care_columns, holds_codes, id_column
from ..tables import fields
from ..tables.columns import columns_like
from ..tables.frames import own_columns
from ..tables.keys import Keys
from ..tables.provenance import name_of, provenance
from ..territory.territory import Territory
from .columns import earlier_results
from .contracts import holds_hours, holds_shares
from .settings import AgencySettings, NurseSettings, PatientSettings
from .words import phrases_in

# In English, French, Spanish, Dutch and German.
_STAFF = (
    r"nurses?|staff|employee|emp|worker|carer|caregiver|clinician|personnel|payroll|infirmi\w+"
    r"|soignant\w*|salarie\w*|intervenant\w*|agent|enfermer\w+|emplead\w+|verple\w+|medewerk\w+"
    r"|personeel\w*|mitarbeiter\w*|pflegekraft|personal\w*|matricule"
)
_NAME = r"names?|surname|nom|nombre|naam|\w+name"
_ROLE = (
    r"role|job|position|title|grade|discipline|profession|type|category|function|fonction|metier"
    r"|poste|categorie|categoria|puesto|cargo|rol|functie|beroep|funktion|beruf|rolle"
)
_QUALIFICATION = r"qualification|kwalificatie|qualifikation"
_KIND = rf"{_ROLE}|{_QUALIFICATION}|{_STAFF}|kind|service|level|tipo|soort|kategorie"
_TEAM = r"teams?|districts?|area|zone|zona|sect(eu|o)r|equip[eo]|distrito|wijk|ploeg|bezirk"
_MOST = r"max\w*|most|limite?|cap|ceiling|plafond|hochst\w*|hoechst\w*"
_NOT_CONTRACT = r"min\w*|overtime|extra|supp\w*|sup|leave|holiday|worked|rate|start|end|pay|cost"
_CONTRACT = r"contract\w*|contrat\w*|vertrag\w*|\w*arbeitszeit|temps de travail|jornada"
_MOST_HOURS = rf"^({_MOST})$|(?=.*\b({_MOST})\b).*\b({HOURS}|{_CONTRACT})"
_SHARE = rf"{_CONTRACT}|fte|etp|vte|quotite|deeltijd\w*"
_PRIVATE = (
    r"phone|tel\w*|mobile|contact|gsm|portable|movil|mail|email|date|datum|fecha|birth|house|ni"
    r"|insurance|securite|bsn|account"
)
_FORMER = r"prev\w*|former|ancien\w*|precedent\w*|vorige|anterior|backup"
_SKILL = (
    rf"skills?|compet\w+|kompetenz\w*|({_QUALIFICATION})s?|certif\w+|train\w+|speciali\w+"
    r"|habilidad\w*|vaardig\w+|fahigkeit\w*|kenntnisse"
)
_NEED = rf"{_SKILL}|needs?|needed|requi\w+|besoins?|necesi\w+|nodig|behoefte\w*|bedarf|benotig\w*"
_LANGUAGE = r"languages?|lang|speaks?|spoken|langues?|idiomas?|lenguas?|taal|talen|\w*sprachen?"
_NOT_WITH = (
    r"not with|avoid|exclu\w+|do not|never|banned|barred|blocked|incompatib\w+|refus\w+|pas avec"
    r"|eviter|evitar|no con|niet met|nicht mit"
)
_CURRENT = rf"{_STAFF}|assigned|allocated|referent\w*|rn|aide"
_UNIT = (
    r"units?|commune|tract|town|city|municip\w+|county|post\w*|zip|ville|localite|gemeente|gemeinde"
    r"|ort|plz|nis|insee|sect(eu|o)r|area|zone|base"
)

Fits = Callable[[list[str]], bool]  # whether a column's filled cells suit a purpose


class _Guesser:
    """Gives each purpose the first column that is still free, and states what it has guessed."""

    def __init__(self, table: pd.DataFrame, settings: NurseSettings | PatientSettings) -> None:
        self._table = table
        chosen = (getattr(settings, f.name) for f in dataclass_fields(settings) if _is_own(f.name))
        self._taken = {*chosen, *provenance(table).coordinates, "fid", "made_up"}
        self._guesses: list[str] = []

    def find(self, purpose: str, words: str, fits: Fits = bool, unless: str = "") -> str | None:
        """The column whose heading has one of the `words` but none of `unless`, and that fits."""
        for column in own_columns(self._table):
            heading = words_of(str(column))
            if column in self._taken or not re.search(rf"\b({words})\b", heading):
                continue
            if not (unless and re.search(rf"\b({unless})\b", heading)) and fits(self.cells(column)):
                return self.take(purpose, column)
        return None

    def take(self, purpose: str, column: str | None) -> str | None:
        """Use a column that was found in another way. It is stated if it has a `purpose`."""
        if column and purpose and column not in self._taken:
            self._guesses.append(tr("{column} as {purpose}", column=column, purpose=purpose))
        self._taken.add(column)
        return column

    def cells(self, *columns: str | None) -> list[str]:
        """The filled cells of some columns."""
        return [text for c in columns if c for text in fields.texts(self._table, c) if text]

    def report(self, reporter: Reporter, *telling: str) -> None:
        """State the guesses, and warn of unused columns with `telling` words, or a limit's."""
        table = name_of(self._table)
        if self._guesses:
            columns = "; ".join(self._guesses)
            reporter.guess(tr("Read from {table}: {columns}.", table=table, columns=columns))
        words = "|".join([_NEED, _NOT_WITH, _MOST, _LANGUAGE, HOURS, *telling])
        free = (c for c in own_columns(self._table) if c not in self._taken and self.cells(c))
        if unused := [
            column for column in free if re.search(rf"\b({words})\b", words_of(str(column)))
        ]:
            reporter.warn(
                tr(
                    "Not used, though it may bear on who gets whom: {columns} of {table}. For it "
                    "to count, choose it among the columns.",
                    columns=short_list(unused),
                    table=table,
                )
            )


def with_guesses(
    settings: AgencySettings, given: AgencySettings, territory: Territory, reporter: Reporter
) -> AgencySettings:
    """The settings, with a guess for each field that has no column yet.

    An earlier result's nurses count before a column of the usual name, unless that was `given`.
    """
    nurses = _Guesser(settings.staff.nurses, settings.staff)
    patients = _Guesser(settings.caseload.patients, settings.caseload)
    units = None if settings.territory.input is None else territory
    staff = _of_nurses(nurses, settings.staff, units)
    people = settings.caseload
    if not given.caseload.patient_field and _holds_names(patients.cells(people.patient_field)):
        people = replace(people, patient_field=None)
    earlier = earlier_results(people.patients, "assigned|usual")
    if earlier and not given.caseload.patient_nurse_field:
        nurse = patients.take(tr("the current nurse"), earlier[-1])
        people = replace(people, patient_nurse_field=nurse)
    people = _of_patients(patients, nurses, replace(settings, staff=staff, caseload=people), units)
    nurses.report(reporter)
    patients.report(reporter, *([] if people.patient_nurse_field else [_CURRENT]))
    return replace(settings, staff=staff, caseload=people)


def _of_nurses(guess: _Guesser, staff: NurseSettings, units: Territory | None) -> NurseSettings:
    def is_key(cells: list[str]) -> bool:
        return len(set(cells)) == len(staff.nurses)

    def is_code(cells: list[str]) -> bool:
        return is_key(cells) and holds_codes(cells)

    not_with = staff.nurse_not_with_field or guess.find(tr("patients ruled out"), _NOT_WITH)
    other = f"{_TEAM}|{_UNIT}|{_ROLE}|{HOURS}|{_PRIVATE}"
    key = staff.nurse_field or guess.find(tr("the id"), f"{ID}|{_STAFF}", is_code, other)
    name = staff.nurse_name_field or guess.find(tr("the name"), f"{_NAME}|{_STAFF}", is_key, other)
    key = key or name or guess.find(tr("the id"), ID, is_key, other)
    most = staff.nurse_max_hours_field or guess.find(
        tr("the most hours"),
        _MOST_HOURS,
        holds_hours,
        f"{PERSON}|visit\\w*|driv\\w*|travel|overtime",
    )
    share = staff.nurse_fte_field or guess.find(
        tr("the share of full time"), _SHARE, holds_shares, f"{_NOT_CONTRACT}|{_MOST}|{HOURS}"
    )
    hours = staff.nurse_hours_field or guess.find(
        tr("the hours"), f"{HOURS}|{_CONTRACT}", holds_hours, f"{_NOT_CONTRACT}|{_MOST}|{ID}|fte"
    )
    own = staff.nurse_units_field
    if units and not (own or isinstance(staff.nurses, gpd.GeoDataFrame)):
        own = guess.find(tr("the unit"), _unit_words(units), _names_units(units))
    kind = staff.nurse_type_field or guess.find(tr("the kind of staff"), _ROLE, unless=_CONTRACT)
    return replace(
        staff,
        nurse_field=key,
        nurse_name_field=name,
        nurse_not_with_field=not_with,
        nurse_max_hours_field=most,
        nurse_fte_field=share,
        nurse_hours_field=hours,
        nurse_units_field=own,
        nurse_type_field=kind or guess.find(tr("the kind of staff"), _QUALIFICATION),
        nurse_district_field=staff.nurse_district_field or guess.find(tr("the team"), _TEAM),
        nurse_languages_field=staff.nurse_languages_field or guess.find(tr("languages"), _LANGUAGE),
        nurse_skills_field=staff.nurse_skills_field or guess.find(tr("skills"), _SKILL),
    )


def _of_patients(
    guess: _Guesser, nurses: _Guesser, settings: AgencySettings, units: Territory | None
) -> PatientSettings:
    staff, people, table = settings.staff, settings.caseload, settings.caseload.patients
    roles = nurses.cells(staff.nurse_type_field)
    abilities = nurses.cells(staff.nurse_skills_field, staff.nurse_languages_field)
    known = {
        word for cell in [*roles, *abilities] for each in phrases_in(cell) for word in each.split()
    }

    def names_an_ability(cells: list[str]) -> bool:
        return any(set(each.split()) <= known for cell in set(cells) for each in phrases_in(cell))

    def names_a_nurse(cells: list[str]) -> bool:
        roster = Keys(list(set(nurses.cells(staff.nurse_field, staff.nurse_name_field))))
        return bool((roster.find_all(cells) >= 0).any())

    care = care_columns(table, people.patient_visits_field, people.patient_minutes_field)
    for column in care:  # these are stated as they are read
        guess.take("", column)
    not_with = people.patient_not_with_field or guess.find(tr("nurses ruled out"), _NOT_WITH)
    nurse = people.patient_nurse_field or guess.find(
        tr("the current nurse"), _CURRENT, names_a_nurse, f"next|pref\\w*|{_FORMER}"
    )
    unit = people.patient_unit_field
    if units and not (unit or isinstance(table, gpd.GeoDataFrame)):
        unit = guess.find(tr("the unit"), _unit_words(units), _names_units(units))
    of_names = [
        column for column in columns_like(table, PERSON) if _holds_names(guess.cells(column))
    ]
    key = people.patient_field or guess.take(tr("the id"), id_column(table.drop(columns=of_names)))
    kinds = [str(cell) for cell in (settings.categories or [])[::3]] or roles
    language = people.patient_language_field
    if not language and abilities:
        language = guess.find(tr("the language"), _LANGUAGE, names_an_ability)
    return replace(
        people,
        patient_field=key,
        patient_visits_field=care.visits or care.care,
        patient_minutes_field=care.minutes,
        patient_not_with_field=not_with,
        patient_nurse_field=nurse,
        patient_unit_field=unit,
        patient_language_field=language,
        patient_needs_field=people.patient_needs_field
        or guess.find(tr("the skills needed"), _NEED, names_an_ability),
        patient_category_field=people.patient_category_field
        or guess.find(tr("the category"), _KIND, _mostly_in(kinds)),
    )


def _holds_names(cells: list[str]) -> bool:
    return not holds_codes(cells) and any(re.search(r"[^\W\d]{3}", cell) for cell in cells)


def _is_own(field: str) -> bool:
    return field.startswith(("nurse_", "patient_")) and field.endswith("_field")


def _mostly_in(keys: list[str]) -> Fits:
    known = Keys(list(dict.fromkeys(keys)))
    return lambda cells: bool(2 * (known.find_all(cells) >= 0).sum() > len(cells))


def _unit_words(units: Territory) -> str:
    return "|".join(filter(None, (_UNIT, words_of(units.id_field or ""))))


def _names_units(units: Territory) -> Fits:
    """Feature ids are no evidence, as any column of small numbers would pass for them."""
    return _mostly_in([*(units.ids if units.id_field else []), *units.names])
