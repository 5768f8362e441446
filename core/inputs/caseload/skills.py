"""Who may care for whom: the skills and the language that a patient needs, and pairs ruled out."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...common.i18n import tr
from ...common.reporter import Reporter
from ...solvers.shared.arrays import Bools, Ints
from ..tables.keys import Keys
from ..tables.provenance import name_of
from .ids import named, split_ids
from .nurses import Staff
from .patients import Caseload
from .settings import AgencySettings
from .words import SEPARATOR, is_nothing, phrases_in


class Needs(NamedTuple):
    """What each patient needs of a nurse, and which nurses have all of it."""

    words: list[str]  # by patient, as written
    met: Bools  # (patients, nurses)


class _Abilities:
    """The nurses' skills, languages and types.

    In a column with no commas or the like, spaces may separate skills, so each word counts.
    A type counts only as a whole, as a "nurse aide" is no "nurse".
    """

    def __init__(self, columns: list[list[str]], types: list[str]) -> None:
        self._of_nurses: list[set[str]] = [set(phrases_in(cell)) for cell in types]
        for cells in columns:
            by_word = not any(map(SEPARATOR.search, cells))
            for own, cell in zip(self._of_nurses, cells, strict=True):
                phrases = phrases_in(cell)
                own.update(phrases, *(phrase.split() for phrase in phrases if by_word))

    def having(self, phrase: str) -> Bools:
        """The nurses who have a skill, or each of its words as a skill."""
        return np.array(
            [phrase in own or own.issuperset(phrase.split()) for own in self._of_nurses]
        )


def read_needs(
    staff: Staff, caseload: Caseload, settings: AgencySettings, reporter: Reporter
) -> Needs:
    """A nurse must have every skill that a patient needs, and one of their languages."""
    nurses, people, count = settings.staff, settings.caseload, len(staff.ids)
    columns = nurses.nurse_skills_field, nurses.nurse_languages_field
    abilities = _Abilities(
        [staff.texts(column) for column in columns], staff.texts(nurses.nurse_type_field)
    )
    needs, languages = map(
        caseload.texts, (people.patient_needs_field, people.patient_language_field)
    )
    languages = _without_the_usual(languages, abilities, reporter)
    kind, kinds = pd.factorize(pd.Series(zip(needs, languages, strict=True)))
    met, words = np.ones((len(kinds), count), dtype=bool), []
    for row, (skills, spoken) in zip(met, kinds, strict=True):
        for skill in phrases_in(skills):
            row &= abilities.having(skill)
        if phrases_in(spoken):
            row &= np.any([abilities.having(each) for each in phrases_in(spoken)], axis=0)
        words.append(", ".join(cell for cell in (skills, spoken) if phrases_in(cell)))
    return Needs([words[k] for k in kind], met[kind])


def _without_the_usual(
    languages: list[str], abilities: _Abilities, reporter: Reporter
) -> list[str]:
    """Agencies seldom list the language of the country among their nurses' skills."""
    counts = Counter(phrase for cell in languages for phrase in phrases_in(cell))
    for usual, count in counts.most_common(1):
        if 2 * count > len(languages) and not abilities.having(usual).any():
            reporter.guess(
                tr(
                    "Most patients speak {language}, which no nurse lists, so all are taken to "
                    "speak it.",
                    language=usual.capitalize(),
                )
            )
            return ["" if usual in phrases_in(cell) else cell for cell in languages]
    return languages


def read_ruled_out(
    staff: Staff, caseload: Caseload, settings: AgencySettings, reporter: Reporter
) -> Bools:
    """The pairs that either table rules out, as (patients, nurses)."""
    ruled_out = np.zeros((len(caseload.ids), len(staff.ids)), dtype=bool)
    field, patients = settings.staff.nurse_not_with_field, Keys(caseload.ids)
    lists = [patients.find_all(split_ids(cell, patients)) for cell in _listed(staff.texts(field))]
    for nurse, found in enumerate(lists):
        ruled_out[found[found >= 0], nurse] = True
    _warn_of_unknown(lists, staff.ids, field, settings.staff.nurses, reporter)
    field, roster = settings.caseload.patient_not_with_field, staff.roster
    cells = _listed(caseload.texts(field))
    rows = {cell: roster.find_all(roster.split(cell)) for cell in set(cells)}
    for patient in np.flatnonzero(np.array(cells) != ""):
        ruled_out[patient] |= np.isin(staff.rows, rows[cells[patient]])
    _warn_of_unknown([rows[cell] for cell in cells], caseload.ids, field, caseload.table, reporter)
    return ruled_out


def _listed(cells: list[str]) -> list[str]:
    return [cell if cell and not is_nothing(cell) else "" for cell in cells]


def _warn_of_unknown(
    lists: list[Ints], ids: list[str], field: str | None, table: pd.DataFrame, reporter: Reporter
) -> None:
    if field and (unknown := np.array([(found < 0).any() for found in lists])).any():
        reporter.warn(
            tr(
                "In {table}, {field} names somebody whom the other table does not have, for "
                "{rows}. That pair is not ruled out: check the spelling.",
                table=name_of(table),
                field=field,
                rows=named(ids, unknown),
            )
        )
