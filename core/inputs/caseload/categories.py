"""The categories of patient, and the types of nurse who may care for each."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from ...common.errors import InputError
from ...common.i18n import tr
from ...common.reporter import Reporter
from ...solvers.assignment.problem import PAPER_CATEGORIES, Categories
from ...solvers.shared.arrays import Ints
from ..tables import fields
from ..tables.columns import required_column
from ..tables.keys import Keys, folded
from .ids import looked_up, mostly_in
from .settings import AgencySettings
from .words import is_nothing

_OTHER_NAMES = {"casemanager": "manager", "nursetechnician": "technician"}  # of the types


@dataclass(frozen=True)
class Kinds:
    """The categories and the types, as the tables name them."""

    categories: Categories
    are_given: bool  # and not gathered from the tables, in which a cell may then be empty

    def types_of(self, nurses: pd.DataFrame, field: str | None, ids: list[str]) -> Ints:
        """Each row's type."""
        if not self.are_given:
            return _among(self.categories.types, _cells(nurses, field))
        field = field or required_column(nurses, "type")
        cells = _as_types(fields.texts(nurses, field), self.categories)
        return looked_up(self.categories.types, cells, ids, field)

    def categories_of(self, patients: pd.DataFrame, field: str | None, ids: list[str]) -> Ints:
        """Each row's category."""
        if not self.are_given:
            return _among(self.categories.names, _cells(patients, field))
        field = field or required_column(patients, "category")
        cells, first_is = fields.texts(patients, field), partial(fields.first_is, patients)
        return looked_up(self.categories.names, cells, ids, field, first_is=first_is)


def read_kinds(settings: AgencySettings, reporter: Reporter) -> Kinds:
    """The categories of CATEGORIES, or the paper's, or else those that the tables have."""
    if settings.categories is not None:
        return Kinds(_typed_in(settings.categories), are_given=True)
    field = settings.caseload.patient_category_field
    roles = _cells(settings.staff.nurses, settings.staff.nurse_type_field)
    cases, paper = _cells(settings.caseload.patients, field), PAPER_CATEGORIES
    if not settings.by_minutes or (
        mostly_in(_as_types(roles, paper), paper.types) and mostly_in(cases, paper.names)
    ):
        return Kinds(paper, are_given=True)
    types, names = _distinct(roles), _distinct(cases)
    eligible = np.ones((len(names), len(types)), dtype=bool)
    if field and mostly_in([case for case in cases if case], types):
        eligible = np.array([[not c or folded(c) == folded(t) for t in types] for c in names])
        reporter.guess(tr("{field} says which kind of staff each patient needs.", field=field))
    elif len(types) > 1:
        words = tr(
            "Every kind of staff ({types}) may get any patient. To keep a patient to one kind, "
            "name it in a column called Needs.",
            types=" / ".join(filter(None, types[:8])),
        )
        if field:
            words += " " + tr(
                "Or say who may care for each value of {field} (CATEGORIES).", field=field
            )
        if field or not settings.caseload.patient_needs_field:
            (reporter.warn if field else reporter.guess)(words)
    return Kinds(Categories(names, types, np.ones(eligible.shape), eligible), are_given=False)


def _cells(table: pd.DataFrame, field: str | None) -> list[str]:
    cells = fields.texts(table, field) if field else [""] * len(table)
    plain = {cell: "" if is_nothing(cell) else cell for cell in set(cells)}
    return [plain[cell] for cell in cells]


def _distinct(cells: list[str]) -> list[str]:
    """One spelling of each, in order."""
    return sorted({folded(cell): cell for cell in sorted(set(cells), reverse=True)}.values())


def _among(known: list[str], cells: list[str]) -> Ints:
    position = {folded(each): k for k, each in enumerate(known)}
    found = {cell: position[folded(cell)] for cell in set(cells)}
    return np.array([found[cell] for cell in cells], dtype=np.int64)


def _as_types(cells: list[str], categories: Categories) -> list[str]:
    known = Keys(categories.types)
    return [
        cell if known.find(cell) >= 0 else _OTHER_NAMES.get(folded(cell), cell) for cell in cells
    ]


def _typed_in(cells: list[object]) -> Categories:
    rows = [[fields.text_of(cell) for cell in cells[k : k + 3]] for k in range(0, len(cells), 3)]
    table = pd.DataFrame([row for row in rows if any(row)], columns=["name", "CATEGORIES", "type"])
    given, kinds = table["name"].tolist(), table["type"].tolist()
    if table.empty or (table == "").any(axis=None):
        raise InputError(
            tr("Each row of CATEGORIES needs a category, a heaviness and a type of nurse.")
        )
    weights = fields.amounts(table, "CATEGORIES", given)
    names, types = (list({folded(x): x for x in each}.values()) for each in (given, kinds))
    heaviness = np.zeros((len(names), len(types)))
    eligible = np.zeros(heaviness.shape, dtype=bool)
    pairs = zip(Keys(names).find_all(given), Keys(types).find_all(kinds), weights, strict=True)
    for category, kind, weight in pairs:
        if eligible[category, kind]:
            raise InputError(
                tr(
                    "CATEGORIES has two rows for category {category} and the type {type}.",
                    category=names[category],
                    type=types[kind],
                )
            )
        if not eligible[category].any():  # also for patients who stay with another type
            heaviness[category] = weight
        heaviness[category, kind], eligible[category, kind] = weight, True
    return Categories(names, types, heaviness, eligible)
