"""Who may care for whom: the skills and the language that a patient needs, and pairs ruled out."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...common.i18n import tr, trn
from ...common.reporter import Reporter
from ...solvers.shared.arrays import Bools, Ints
from ..tables.keys import Keys
from ..tables.provenance import name_of
from .ids import named, split_ids
from .nurses import Staff
from .patients import Caseload
from .settings import AgencySettings
from .words import SEPARATOR, is_nothing, phrases_in


class Limits(NamedTuple):
    """Which nurses a patient can have. The arrays are (patients, nurses)."""

    needs: list[str]  # each patient's skills and language, as written
    has_skills: Bools
    ruled_out: Bools

    @classmethod
    def none(cls, patients: int, nurses: int) -> Limits:
        """No limits at all."""
        everyone = np.ones((patients, nurses), dtype=bool)
        return cls([""] * patients, everyone, ~everyone)


def read_limits(
    staff: Staff, caseload: Caseload, settings: AgencySettings, reporter: Reporter
) -> Limits:
    """The skills, the languages and the pairs that the two tables give."""
    needs, has_skills = _needs(staff, caseload, settings, reporter)
    return Limits(needs, has_skills, _ruled_out(staff, caseload, settings, reporter))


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

    def add(self, phrase: str, nurses: Bools) -> None:
        """Give some nurses a skill."""
        for nurse in np.flatnonzero(nurses):
            self._of_nurses[nurse].add(phrase)

    def having(self, phrase: str) -> Bools:
        """The nurses who have a skill, or each of its words as a skill."""
        return np.array(
            [phrase in own or own.issuperset(phrase.split()) for own in self._of_nurses]
        )


def _needs(
    staff: Staff, caseload: Caseload, settings: AgencySettings, reporter: Reporter
) -> tuple[list[str], Bools]:
    """A nurse must have every skill that a patient needs, and one of their languages."""
    nurses, people, count = settings.staff, settings.caseload, len(staff.ids)
    columns = nurses.nurse_skills_field, nurses.nurse_languages_field
    abilities = _Abilities(
        [staff.texts(column) for column in columns], staff.texts(nurses.nurse_type_field)
    )
    needs, languages = map(
        caseload.texts, (people.patient_needs_field, people.patient_language_field)
    )
    _add_the_usual(languages, staff.texts(nurses.nurse_languages_field), abilities, reporter)
    kind, kinds = pd.factorize(pd.Series(zip(needs, languages, strict=True)))
    met, words = np.ones((len(kinds), count), dtype=bool), []
    for row, (skills, spoken) in zip(met, kinds, strict=True):
        for skill in phrases_in(skills):
            row &= abilities.having(skill)
        if phrases_in(spoken):
            row &= np.any([abilities.having(each) for each in phrases_in(spoken)], axis=0)
        words.append(", ".join(cell for cell in (skills, spoken) if phrases_in(cell)))
    return [words[k] for k in kind], met[kind]


def _add_the_usual(
    languages: list[str], spoken: list[str], abilities: _Abilities, reporter: Reporter
) -> None:
    """Agencies seldom list the language of the country among their nurses' skills."""
    counts = Counter(phrase for cell in languages for phrase in phrases_in(cell))
    for usual, count in counts.most_common(1):
        listing = abilities.having(usual)
        silent = ~listing & np.array([is_nothing(cell) or not listing.any() for cell in spoken])
        if 2 * count > len(languages) and silent.any():
            abilities.add(usual, silent)
            reporter.guess(
                trn(
                    "Most patients speak {language}, so {count:,} nurse who does not list it is "
                    "taken to speak it.",
                    "Most patients speak {language}, so {count:,} nurses who do not list it are "
                    "taken to speak it.",
                    silent.sum(),
                    language=usual.capitalize(),
                )
            )


def _ruled_out(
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
                "In {table}, {field} names somebody whom the other table does not have, or has "
                "twice, for {rows}. That pair is not ruled out: write the id.",
                table=name_of(table),
                field=field,
                rows=named(ids, unknown),
            )
        )
