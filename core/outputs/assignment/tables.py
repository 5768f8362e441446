"""An assignment as columns: by patient, by nurse, and by type of nurse."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...common.i18n import tr
from ...inputs.caseload.ids import join_ids
from ...interface.results import Column
from ...solvers.assignment.problem import FULL_TIME, NOBODY
from ...solvers.assignment.score import Score
from .legends import CHANGED, COVER, KEPT, NEW
from .record import Assignment


def patient_columns(assignment: Assignment) -> list[Column]:
    """Each patient's nurse, with the next-best one for those who were given theirs in this run."""
    staff, (others, rises) = assignment.agency.staff, assignment.alternatives
    ids = [*staff.ids, staff.surplus.name if staff.surplus else ""]  # the last is NOBODY's
    kinds = [assignment.placed, assignment.covered, assignment.changed]
    change = np.select(kinds, [NEW, COVER, CHANGED], KEPT)
    shown = (others != NOBODY) & ((assignment.agency.problem.held == NOBODY) | assignment.changed)
    next_nurses = [ids[nurse] if show else None for nurse, show in zip(others, shown, strict=True)]
    next_costs = [float(rise) if show else None for rise, show in zip(rises, shown, strict=True)]
    return [
        Column("assigned", "text", tr("Assigned nurse"), [ids[nurse] for nurse in assignment.plan]),
        Column("change", "text", tr("New, changed or kept"), change.tolist()),
        Column("steps", "float", tr("Steps from her own units"), assignment.steps.tolist()),
        Column("next_nurse", "text", tr("Next-best nurse"), next_nurses),
        Column("next_cost", "float", tr("Rise in the objective with her"), next_costs),
    ]


def nurse_columns(assignment: Assignment) -> list[Column]:
    """Each nurse's patients, loads and overloads."""
    agency, score = assignment.agency, assignment.score
    nurses, staff = agency.problem.nurses, agency.staff
    types = [agency.problem.categories.types[kind] for kind in nurses.type]
    districts = [
        join_ids(staff.districts.names[k] for k in np.unique(staff.districts.of_units[units]))
        for units in staff.bases.own_units
    ]
    counts = score.patients.sum(axis=1).astype(int)
    figures = (
        ("fte", tr("Share of full time"), nurses.share / FULL_TIME),
        ("visits", tr("Visits"), score.visits.sum(axis=1)),
        ("visit_load", tr("Visit load"), score.visit_load),
        ("target", tr("Fair share"), score.visit_target),
        ("visit_over", tr("Visit overload"), score.visit_over),
        ("case_over", tr("Case overload"), score.case_over),
        ("travel", tr("Travel load"), score.travel_load),
        ("trav_over", tr("Travel overload"), score.travel_over),
        ("away", tr("Visits away"), score.away.sum(axis=1)),
    )
    return [
        Column("nurse", "text", tr("Nurse"), staff.ids),
        Column("type", "text", tr("Type"), types),
        Column("district", "text", tr("District"), districts),
        Column("patients", "int", tr("Patients"), counts.tolist()),
        Column("new", "int", tr("New"), score.new_patients.tolist()),
        *(Column(name, "float", alias, values.tolist()) for name, alias, values in figures),
    ]


def measure_columns(assignment: Assignment) -> list[Column]:
    """The paper's O measures, before and after."""
    stages = {tr("Before"): assignment.before, tr("After"): assignment.score}
    scores = {stage: score for stage, score in stages.items() if score}
    return _measures(assignment, Column("stage", "text", tr("When"), []), scores)


def replay_columns(assignment: Assignment) -> list[Column]:
    """The O measures and the objective for each interval of the replay."""
    interval = Column("days", "int", tr("Days"), [])
    columns = _measures(assignment, interval, assignment.replayed)
    objectives = [assignment.replayed[days].objective for days in interval.values]
    return [*columns, Column("objective", "float", tr("Objective"), objectives)]


def _measures(assignment: Assignment, key: Column, scores: dict[Any, Score]) -> list[Column]:
    """One row for each type of nurse and score. The column `key` is filled with their keys."""
    problem = assignment.agency.problem
    categories = enumerate(problem.categories.names, 1)
    columns = [
        Column("type", "text", tr("Type"), []),
        key,
        Column("o1", "float", "O1", []),
        *(Column(f"o2_{k}", "float", f"O2 ({name})", []) for k, name in categories),
        Column("o31", "float", "O31", []),
        Column("o32", "float", "O32", []),
        Column("o3_plus", "float", "O3+", []),
    ]
    for kind in np.unique(problem.nurses.type):
        for label, score in scores.items():
            visits, cases, away = score.measures(kind)
            row = [problem.categories.types[kind], label, visits, *cases.tolist(), *away.tolist()]
            for column, cell in zip(columns, row, strict=True):
                column.values.append(cell)
    return columns
