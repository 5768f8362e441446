"""The workbook of one plan, which says which unit goes to which team."""

from __future__ import annotations

from dataclasses import replace

from ..common.i18n import tr
from ..inputs.demand.listed import ListedPatients
from ..inputs.problem.case import Case
from ..interface.results import Column
from ..interface.sheets import as_xlsx
from ..solvers.districting.score import Score
from .districts import district_columns, further_columns
from .patient_table import patient_columns
from .staffing import hours_columns, people_columns, titles_column
from .unit_tables import move_columns, unit_columns


def plan_workbook(case: Case, score: Score, patients: ListedPatients | None) -> bytes:
    """Sheets of any patients, the units, the districts and, with a current plan, the moves."""
    sheets = {}
    if patients is not None:
        sheets[tr("Patients")] = patient_columns(patients, case.roster, score.plan)
    sheets |= {tr("Units"): unit_columns(case, score), tr("Districts"): _districts(case, score)}
    if case.problem.rules.current is not None:
        sheets[tr("Moves")] = move_columns(case, score)
    return as_xlsx(sheets)


def _districts(case: Case, score: Score) -> list[Column]:
    figures = {column.name: column for column in district_columns(case, score)}
    return [
        figures["district"],
        *([replace(titles_column(case), alias=tr("Team"))] if any(case.roster.names) else []),
        figures["units"],
        *people_columns(case, score),
        *hours_columns(score, alone=True),
        *(figures[name] for name in ("dev_pct", "area_km2", "diam_km")),
        *further_columns(case, score),
    ]
