"""An assignment in words, for the log and the head of the report."""

from __future__ import annotations

import numpy as np

from ...common.i18n import aligned, tr
from ...common.reporter import Reporter
from ...solvers.assignment.solve import Solution
from ...solvers.caseloads.solve import Solution as MinutesSolution
from .record import Assignment
from .tables import measure_columns, replay_columns


def objective_summary(solution: Solution | MinutesSolution) -> str:
    """A sentence on the objective, and on how far it is proved."""
    if solution.is_optimal:
        return tr("Objective {x:,.1f}, proved the least possible.", x=solution.score.objective)
    if solution.lower_bound is None:
        return tr("Objective {x:,.1f}, the least found.", x=solution.score.objective)
    return tr(
        "Objective {x:,.1f}, the least found. No assignment is below {bound:,.1f}.",
        x=solution.score.objective,
        bound=np.floor(solution.lower_bound * 10) / 10,
    )


def log_assignment(assignment: Assignment, reporter: Reporter) -> None:
    """Write the overloads, the counts of patients and the objective to the log."""
    tables = [measure_columns(assignment)] + [replay_columns(assignment)] * bool(
        assignment.replayed
    )
    for columns in tables:
        cells = (
            [tr("{x:,.2f}", x=x) if isinstance(x, float) else str(x or "") for x in column.values]
            for column in columns
        )
        rows = [list(row) for row in zip(*cells, strict=True)]
        reporter.table(aligned([column.alias for column in columns], rows))
    reporter.info(
        tr(
            "Patients: {total:,}. Newly placed: {placed:,}. Changing nurse: {changed:,}.",
            total=len(assignment.plan),
            placed=assignment.placed.sum(),
            changed=assignment.changed.sum(),
        )
    )
    reporter.info(objective_summary(assignment.solution))
