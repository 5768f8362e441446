"""What each change from today's plan buys, and the change to choose."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from markupsafe import Markup

from ...common.i18n import tr
from ...inputs.problem.case import Case
from ...interface.results import Column, OutputLayer
from ...interface.studies import TRADEOFF
from ...solvers.districting.score import Score, score
from ...solvers.studies import advice as rules
from ...solvers.studies.change import is_lawful_today, worse_off
from ...solvers.studies.rows import Row
from ..html import page
from ..html.charts import ORANGE, Series, xy_chart
from .advice import Advice, why_stopped
from .plans import Entry, figure, plan_columns, plotted, todays_entry, with_caveats
from .study import Study

_SHOWN = ("moved_pct", "changes", "max_dev", "bought", "fte")


def change_study(case: Case, before: tuple[Case, Score], rows: Sequence[Row]) -> Study:
    """Today's plan, and then the plans of `rows`, which move ever more."""
    entries = [todays_entry(tr("Today"), *before)]
    entries += [
        Entry(tr("Step {number}", number=k), f"plan_{k}", case, row, k)
        for k, row in enumerate(rows, 1)
    ]
    moved = figure(
        entries, "moved_pct", "float", tr("Visits that move (%)"), lambda s: 100 * s.moved_share
    )
    columns = plan_columns(
        entries,
        moved,
        figure(entries, "changes", "int", tr("Units that move"), lambda s: s.moved.sum()),
    )
    columns["bought"] = _bought(moved.values, columns["max_dev"].values)
    worse = [each.score and len(worse_off(each.score, before[1])) for each in entries]
    columns["worse"] = Column("worse", "int", tr("Districts further from target"), worse)
    advised = _advice(case, entries)
    columns["advised"] = advised.marks(entries)

    def charts() -> Iterator[Markup | None]:
        x, y = plotted(moved), plotted(columns["max_dev"])
        count = sum(each.score is not None for each in entries)
        marked = {k: tr("Advised") for k in range(count) if entries[k] is advised.entry}
        limit = [100 * case.problem.tolerance] * 2
        series = [
            Series(tr("Plans"), x[:count], y[:count], marked={0: tr("Today"), **marked}),
            Series(tr("Tolerance"), [0, x[count - 1]], limit, ORANGE),
        ]
        title, deviation = tr("Balance against change"), columns["max_dev"].alias
        chart = xy_chart(title, moved.alias, deviation, series, from_zero=True)
        yield page.section(tr("What each change buys"), chart)

    def hatch_moves(units: OutputLayer) -> None:
        order, styles = np.argsort(case.problem.units.rows), {s.column: s for s in units.styles}
        for each in entries[1:]:
            if each.score is not None:
                styles[each.field].hatched = name = f"moved_{each.number}"
                alias = tr("Changed district ({plan})", plan=each.title)
                marks = each.score.moved[order].astype(int).tolist()
                units.columns.append(Column(name, "int", alias, marks))

    finding = f"{with_caveats(entries, '')} {advised.text}".strip()
    shown = [*_SHOWN, *["worse"] * any(worse)]
    study = Study(
        TRADEOFF, case, finding, entries, columns, shown, charts, add_to_units=hatch_moves
    )
    study = replace(study, title=tr("What does each change buy?"), first=advised.entry)
    return replace(study, returned={**advised.returned, "KNEE": None})


def _bought(moved: Sequence[float | None], deviations: Sequence[float]) -> Column:
    """The points of deviation that each step removes, for each per cent more that it moves."""
    rates = [
        (was - now) / (more - less) if less is not None and more and more > less else None
        for less, more, was, now in zip(moved, moved[1:], deviations, deviations[1:], strict=False)
    ]
    return Column("bought", "float", tr("Deviation removed (for each 1 % moved)"), [None, *rates])


def _advice(case: Case, entries: Sequence[Entry]) -> Advice:
    if reason := why_stopped(entries):
        return Advice(reason)
    today, *steps = ((each, each.score) for each in entries if each.score)
    tolerance, before = 100 * case.problem.tolerance, today[1].max_deviation_pct
    if not steps and not is_lawful_today(case.problem):
        return Advice(tr("No plan that meets the rules was found. Relax a rule."))
    if not steps:
        if today[1].tolerance_missed:
            text = tr(
                "No change was found that evens out today's districts. Relax a rule, or use "
                "smaller units."
            )
            return Advice(text)
        text = tr(
            "Keep today's districts: the largest deviation is {off:.1f} %, which is within the "
            "tolerance of {tolerance:g} %.",
            off=before,
            tolerance=tolerance,
        )
        return Advice(text, today[0])
    last, plan = steps[-1]
    text = tr(
        "Choose step {number}: it moves {moved:.1f} % of the visits, and the largest deviation "
        "goes from {before:.1f} % to {after:.1f} %.",
        number=last.number,
        moved=100 * plan.moved_share,
        before=before,
        after=plan.max_deviation_pct,
    )
    if score(case.problem, plan.plan).tolerance_missed:
        missed = tr(
            "No plan was found within the tolerance of {tolerance:g} %.", tolerance=tolerance
        )
        text = f"{missed} {text}"
    if (place := rules.half_way([own for _, own in steps])) is not None:
        entry, plan = steps[place]
        text += " " + tr(
            "If that is too much change, step {number} moves {moved:.1f} % and brings it to "
            "{after:.1f} %.",
            number=entry.number,
            moved=100 * plan.moved_share,
            after=plan.max_deviation_pct,
        )
    return Advice(text, last)
