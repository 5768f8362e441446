"""An assignment as a workbook: the nurses' hours, and their patients by id."""

from __future__ import annotations

import numpy as np

from ...common.i18n import tr
from ...interface.results import Column
from ...interface.sheets import as_xlsx
from .hours import hour_columns
from .record import Assignment
from .tables import list_columns, of_rows


def assignment_workbook(assignment: Assignment) -> bytes:
    """A sheet of the nurses, and one of the patients in the order of their nurses."""
    titles = list(map(assignment.title, assignment.holders))
    nurses = Column("nurse", "text", tr("Nurse"), [titles[nurse] for nurse in assignment.plan])
    patients = of_rows([nurses, *list_columns(assignment)], np.concatenate(assignment.caseloads))
    return as_xlsx({tr("Hours a week"): hour_columns(assignment), tr("Patients"): patients})
