"""Plans that follow one another."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from markupsafe import Markup

from ...common.i18n import tr
from ...common.reporter import Reporter
from ...inputs.problem.case import Case
from ...interface.results import Column, OutputLayer
from ...interface.studies import YEARS
from ...solvers.districting.solution import Solution
from ...solvers.studies.rows import Row
from ...solvers.studies.years import Years
from .. import summary
from ..colours import colours_for
from ..html import page
from .period_chart import period_chart
from .plans import Entry, figure, plan_columns
from .study import Study

_SHOWN = ("care_min", "travel_min", "max_dev", "objective", "changes", "moved_pct")


def years_study(case: Case, years: Years, fields: list[str], reporter: Reporter) -> Study:
    """A plan a period, with what moves from one to the next."""
    history = years.history
    plans, scores = history.plans, history.scores
    # A district has one colour throughout.
    touching = np.unique(plans[:, case.problem.units.links].reshape(-1, 2), axis=0)
    colours = colours_for(len(case.roster), touching)
    entries = [
        Entry(
            tr("Period {number}: {field}", number=k, field=field),
            f"period_{k}",
            replace(case, problem=own.problem),
            Row(Solution(own, proved=years.proved)),
            k,
            colours,
        )
        for k, (field, own) in enumerate(zip(fields, scores, strict=True), 1)
    ]
    columns = plan_columns(
        entries,
        Column("care_field", "text", tr("Field of care"), list(fields)),
        figure(entries, "care_min", "float", tr("Care (min)"), lambda s: s.care_min.sum()),
        Column("changes", "int", tr("Units that move"), history.moved.sum(axis=1).tolist()),
        Column("moved_pct", "float", tr("Visits that move (%)"), history.moved_pct.tolist()),
    )
    _warn(entries, years, reporter)

    def charts() -> Iterator[Markup | None]:
        deviations = np.array([each.deviation_pct for each in scores])
        chart = period_chart(case, scores[0], deviations, colours, case.problem.has_tolerance)
        yield page.section(tr("Balance over the periods"), chart)

    def add_changes(units: OutputLayer) -> None:
        changes = history.changes[np.argsort(case.problem.units.rows)].tolist()
        units.columns.append(Column("changes", "int", tr("Changes of district"), changes))

    returned = {
        "STATUS": years.status,
        "OBJECTIVE": history.objective,
        "LOWER_BOUND": years.lower_bound,
        "MAX_DEVIATION": scores[years.worst].max_deviation_pct,
        "CHANGES": int(history.changes.sum()),
    }
    study = Study(YEARS, case, _finding(years, entries), entries, columns, _SHOWN, charts)
    return replace(study, returned=returned, add_to_units=add_changes)


def _warn(entries: list[Entry], years: Years, reporter: Reporter) -> None:
    """What holds in every period is said once."""
    found = [
        summary.warnings(e.case, s) for e, s in zip(entries, years.history.scores, strict=True)
    ]
    always = [text for text in found[0] if all(text in own for own in found)]
    for text in always:
        reporter.warn(text)
    for entry, own in zip(entries, found, strict=True):
        for text in own:
            if text not in always:
                reporter.warn(text, about=entry.title)


def _finding(years: Years, entries: list[Entry]) -> str:
    changes, score = years.history.changes, years.history.scores[years.worst]
    worst = score.max_deviation_pct
    if score.tolerance_missed:
        verdict = tr(
            "The plans are not balanced: a district is {off:.2f} % from its target ({period}), "
            "and the tolerance is {tolerance:g} %.",
            off=worst,
            period=entries[years.worst].title,
            tolerance=100 * score.problem.tolerance,
        )
        return f"{verdict} {summary.advice(years.obstacle)}" if years.obstacle else verdict
    if not changes.any():
        return tr(
            "One plan serves in every period, with all districts within {off:.1f} % of their "
            "target.",
            off=worst,
        )
    return tr(
        "In every period all districts are within {off:.1f} % of their target. Units that change "
        "district: {count:,} of {units:,}. Most changes for one unit: {most}.",
        off=worst,
        count=np.count_nonzero(changes),
        units=len(changes),
        most=changes.max(),
    )
