"""Plans that follow one another."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from markupsafe import Markup

from ...common.amounts import amount
from ...common.deviations import decimals_beside
from ...common.i18n import tr
from ...common.reporter import Reporter
from ...inputs.problem.case import Case
from ...interface.results import Column, OutputLayer
from ...interface.studies import YEARS
from ...solvers.districting.score import Score
from ...solvers.districting.solution import Solution
from ...solvers.shared.arrays import Floats
from ...solvers.studies.rows import Row
from ...solvers.studies.staffing import Staffing
from ...solvers.studies.years import Years
from .. import summary
from ..colours import colours_for
from ..html import page
from ..html.tables import save_links, table
from ..shades import shades
from ..staffing import hours_columns, people_columns, readable, teams_in_words, titles_column
from .period_chart import period_chart
from .plans import Entry, figure, plan_columns, too_wide
from .study import Study, log_table

_SHOWN = ("fte", "day_h", "drive_day", "max_dev", "changes", "moved_pct")


def years_study(
    case: Case, years: Years, fields: list[str], access: Floats, reporter: Reporter
) -> Study:
    """A plan a period, with what moves from one to the next. `access` is each unit's level."""
    history = years.history
    plans, scores = history.plans, history.scores
    # A district has one colour throughout: its usual one, unless it comes to touch its like.
    touching = np.unique(plans[:, case.problem.units.links].reshape(-1, 2), axis=0)
    colours = [shade.colour for shade in shades(case, scores[0])]
    if any(one != other and colours[one] == colours[other] for one, other in touching):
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
    people = _by_period(entries, scores, "fte")
    reporter.table(tr("People needed (full-time)") + "\n" + log_table(people))

    def charts() -> Iterator[Markup | None]:
        deviations = np.array([each.deviation_pct for each in scores])
        chart = period_chart(case, scores[0], deviations, colours, case.problem.has_tolerance)
        yield page.section(tr("Balance over the periods"), chart)
        yield page.section(tr("People needed (full-time)"), table(people), _save(entries, scores))
        if case.roster.sizes is not None:
            teams = (
                (each.title, teams_in_words(each.case, own))
                for each, own in zip(entries, scores, strict=True)
            )
            surplus = table(_by_period(entries, scores, "surplus"))
            yield page.section(
                tr("People spare (+) or short (-)"), page.definitions(teams), surplus
            )

    def add_to_units(units: OutputLayer) -> None:
        order = np.argsort(case.problem.units.rows)
        changes = history.changes[order].tolist()
        units.columns.append(Column("changes", "int", tr("Changes of district"), changes))
        for each in entries:  # with them, a period's plan can be evaluated on its own
            visits = (each.case.problem.units.visits / np.where(access, access, 1))[order].tolist()
            alias = tr("Visits ({plan})", plan=each.title)
            units.columns.append(Column(f"visits_p{each.number}", "float", alias, visits))

    returned = {
        "STATUS": years.status,
        "OBJECTIVE": history.objective,
        "LOWER_BOUND": years.lower_bound,
        "MAX_DEVIATION": scores[years.worst].max_deviation_pct,
        "CHANGES": int(history.changes.sum()),
    }
    staff = tr(
        "People needed: {first} in the first period, and {last} in the last.",
        first=amount(Staffing(scores[0]).people),
        last=amount(Staffing(scores[-1]).people),
    )
    finding = " ".join(
        filter(None, [_finding(years, entries), staff, too_wide(entries), _advice(years, entries)])
    )
    study = Study(YEARS, case, finding, entries, columns, _SHOWN, charts)
    return replace(study, returned=returned, add_to_units=add_to_units)


def _by_period(entries: list[Entry], scores: Sequence[Score], name: str) -> list[Column]:
    """A table of one figure on people, with a row a district and a column a period."""
    periods = [
        replace(column, alias=each.title)
        for each, own in zip(entries, scores, strict=True)
        for column in people_columns(each.case, own)
        if column.name == name
    ]
    return [titles_column(entries[0].case), *readable(periods)]


def _save(entries: list[Entry], scores: Sequence[Score]) -> Markup:
    """Links that save the people, visits and hours a day of each district in each period."""
    columns: dict[str, Column] = {}
    for each, own in zip(entries, scores, strict=True):
        period = Column("period", "text", tr("Period"), [each.title] * len(each.case.roster))
        figures = (*people_columns(each.case, own), *hours_columns(own))
        for column in (period, titles_column(each.case), *figures):
            columns.setdefault(column.name, replace(column, values=[])).values += column.values
    return save_links(tr("People"), list(columns.values()))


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
        return tr(
            "The plans are not balanced: a district is {off:.{decimals}f} % from its target "
            "({period}), and the tolerance is {tolerance:g} %.",
            decimals=decimals_beside(100 * score.problem.tolerance, worst),
            off=worst,
            period=entries[years.worst].title,
            tolerance=100 * score.problem.tolerance,
        )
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


def _advice(years: Years, entries: list[Entry]) -> str:
    history = years.history
    if history.tolerance_missed:
        return summary.advice(years.obstacle) if years.obstacle else ""
    if not history.moved.any():
        return tr("Adopt it, and change only the size of the teams.")
    first = int(history.moved.any(axis=1).argmax())
    return tr(
        "Adopt the first period's plan, and prepare for its first change ({period}), which moves "
        "{share:.1f} % of the visits.",
        period=entries[first].title,
        share=history.moved_pct[first],
    )
