"""An assignment as columns: by patient, by nurse, and by type of nurse."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ...common.i18n import tr
from ...inputs.caseload.ids import join_ids
from ...interface.results import Column
from ...solvers.assignment.problem import FULL_TIME, NOBODY
from ...solvers.assignment.score import Score
from ...solvers.shared.arrays import Bools, Floats, Ints
from .legends import BACK, CHANGED, COVER, KEPT, NEW, change_shades
from .record import Assignment


def of_rows(columns: list[Column], rows: Ints) -> list[Column]:
    """The columns with only some rows, in that order."""
    return [replace(each, values=[each.values[row] for row in rows.tolist()]) for each in columns]


def patient_columns(assignment: Assignment) -> list[Column]:
    """Each patient's nurse, with the next-best one for those who were given theirs in this run.

    A result may be fed back, so no name here is one that would be guessed to hold the visits.
    """
    agency, plan = assignment.agency, assignment.plan
    assigned, care = [assignment.holders[nurse] for nurse in plan], agency.caseload.care
    kinds = [assignment.placed, assignment.covered, assignment.changed, assignment.returned]
    change = np.select(kinds, [NEW, COVER, CHANGED, BACK], KEPT)
    has_steps = assignment.has_steps[plan] & ~assignment.in_surplus
    columns = [
        Column("assigned", "text", tr("Assigned nurse"), assigned),
        Column("change", "text", tr("New, changed or kept"), change.tolist()),
        _figures(
            "steps", tr("Steps from her own units"), np.where(has_steps, assignment.steps, np.nan)
        ),
        *_next_best(assignment, agency.staff.ids),
        _figures("vis_wk", tr("Visits a week"), care.visits),
        _figures("care_wk", tr("Care (min a week)"), care.minutes),
    ]
    if agency.staff.absent:
        usual = np.where(assignment.covered, agency.caseload.usual, assigned)
        columns.append(Column("usual", "text", tr("Usual nurse"), usual.tolist()))
    return columns


def _next_best(assignment: Assignment, nurses: list[str]) -> list[Column]:
    agency, (others, rises) = assignment.agency, assignment.alternatives
    shown = (others != NOBODY) & ((agency.problem.held == NOBODY) | assignment.changed)
    names = [nurses[nurse] if show else None for nurse, show in zip(others, shown, strict=True)]
    cost = tr("Rise in the objective with her")
    if agency.settings.by_minutes:
        cost = tr("Extra travel and unevenness with her (min a week)")
    return [
        Column("next_nurse", "text", tr("Next-best nurse"), names),
        _figures("next_cost", cost, np.where(shown, rises, np.nan)),
    ]


def change_columns(assignment: Assignment) -> list[Column]:
    """What the run did with each patient, in words."""
    caseload, titles = assignment.agency.caseload, list(map(assignment.title, assignment.holders))
    words = {shade.value: shade.label for shade in change_shades()}
    _, change, *_ = patient_columns(assignment)
    why = np.where(assignment.forced, tr("Their nurse may not care for them"), "").tolist()
    return [
        Column("patient", "text", tr("Patient"), caseload.ids),
        Column("change", "text", tr("Change"), [words[value] for value in change.values]),
        Column("from", "text", tr("From"), list(map(assignment.title, caseload.last))),
        Column("to", "text", tr("To"), [titles[nurse] for nurse in assignment.plan]),
        *_next_best(assignment, titles),
        Column("why", "text", tr("Why"), why),
    ]


def list_columns(assignment: Assignment) -> list[Column]:
    """What a nurse's list says of each patient. Where all are new, none is marked."""
    caseload, notes = assignment.agency.caseload, [""] * len(assignment.plan)
    marked = (assignment.is_given | assignment.covered) & ~assignment.placed.all()
    for patient in np.flatnonzero(marked).tolist():
        notes[patient] = _note(assignment, patient)
    return [
        Column("patient", "text", tr("Patient"), caseload.ids),
        _figures("visits", tr("Visits a week"), caseload.care.visits),
        _figures("care", tr("Care (min a week)"), caseload.care.minutes),
        Column("note", "text", tr("Note"), notes),
    ]


def _note(assignment: Assignment, patient: int) -> str:
    caseload, moved = assignment.agency.caseload, assignment.moved[patient]
    usual, last = caseload.usual[patient], caseload.last[patient]
    nurse, other = assignment.name(usual), assignment.name(last)
    if not last:
        return tr("New")
    if not caseload.needs_cover[patient]:
        return tr("From {nurse}", nurse=other) if moved else tr("Stays for good")
    if moved and last != usual:
        return tr("Cover for {nurse}, from {other}", nurse=nurse, other=other)
    return tr("Cover for {nurse}", nurse=nurse)


def nurse_columns(assignment: Assignment) -> list[Column]:
    """Each nurse's patients, the paper's loads and her week. Any surplus team comes last."""
    agency, score = assignment.agency, assignment.score
    nurses, staff = agency.problem.nurses, agency.staff
    types = [agency.problem.categories.types[kind] or None for kind in nurses.type]
    districts = [
        join_ids(staff.districts.names[k] for k in np.unique(staff.districts.of_units[units]))
        or None
        for units in staff.bases.own_units
    ]
    by_steps = np.where(assignment.has_steps, 1.0, np.nan)
    figures = (
        ("fte", tr("Share of full time"), nurses.share / FULL_TIME),
        ("visits", tr("Visits"), _sums(assignment, agency.problem.patients.visits)),
        ("visit_load", tr("Visit load"), score.visit_load),
        ("target", tr("Fair share"), score.visit_target),
        ("visit_over", tr("Visit overload"), score.visit_over),
        ("case_over", tr("Case overload"), score.case_over),
        ("travel", tr("Travel load"), score.travel_load * by_steps),
        ("trav_over", tr("Travel overload"), score.travel_over * by_steps.min()),
        ("away", tr("Visits away"), score.away.sum(axis=1) * by_steps),
    )
    columns = [
        Column("nurse", "text", tr("Nurse"), list(assignment.holders)),
        Column("type", "text", tr("Type"), types),
        Column("district", "text", tr("District"), districts),
        Column("patients", "int", tr("Patients"), [len(each) for each in assignment.caseloads]),
        Column("new", "int", tr("New"), _sums(assignment, assignment.placed).tolist()),
        *(_figures(*each) for each in figures),
        Column("name", "text", tr("Name"), [name or None for name in staff.names]),
        *_week_columns(assignment),
    ]
    return _filled(assignment, columns)


def _week_columns(assignment: Assignment) -> list[Column]:
    """The surplus team's travel is not known, so its total is its care."""
    staff, travel = assignment.agency.staff, assignment.week.travel_min
    hours, care = staff.contracts.hours, _sums(assignment, assignment.agency.caseload.care.minutes)
    total = care + np.pad(travel, (0, len(care) - len(travel)))
    if staff.surplus and assignment.in_surplus.any():
        hours = np.append(hours, staff.surplus.hours or np.nan)
    return [
        _figures("hours", tr("Contract (h a week)"), hours),
        _figures("max_hours", tr("Limit (h a week)"), staff.contracts.max_hours),
        _figures("care_min", tr("Care (min a week)"), care),
        _figures("travel_min", tr("Travel (min a week)"), travel),
        _figures("total_min", tr("Care and travel (min a week)"), total),
        _figures("total_h", tr("Care and travel (h a week)"), total / 60),
        _figures("load_pct", tr("Share of contract (%)"), 100 * total / 60 / hours),
    ]


def _sums(assignment: Assignment, amounts: Floats | Bools) -> Floats:
    """An amount of each patient's, added up for each list."""
    return np.array([amounts[each].sum() for each in assignment.caseloads])


def _figures(name: str, alias: str, values: Floats) -> Column:
    """A column of numbers, in which one that is not finite is an empty cell."""
    return Column(name, "float", alias, [float(x) if np.isfinite(x) else None for x in values])


def _filled(assignment: Assignment, columns: list[Column]) -> list[Column]:
    """The columns, with an empty cell where the surplus team has no figure."""
    for column in columns:
        column.values += [None] * (len(assignment.holders) - len(column.values))
    return columns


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
