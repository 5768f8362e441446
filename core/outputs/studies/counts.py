"""Numbers of districts, side by side."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from markupsafe import Markup

from ...common.i18n import tr
from ...inputs.problem.case import Case
from ...inputs.problem.current_plan import current_plan
from ...interface.results import Column
from ...interface.studies import COUNTS
from ...solvers.districting.problem import SLACK
from ...solvers.districting.solution import Solution
from ...solvers.studies.rows import Row
from ..html import page
from ..html.charts import ORANGE, Series, xy_chart
from ..summary import breach_in_words
from .plans import Entry, figure, plan_columns, plotted, with_caveats
from .study import Study

_SHOWN = ("mean_min", "travel_min", "travel_pct", "deviation", "max_dev", "oversize", "staff")


def counts_study(cases: dict[int, Case], rows: dict[int, Row]) -> Study:
    """The plans by number of districts, with today's among them if there is one."""
    case, counts = cases[max(cases)], list(rows)
    entries = [
        Entry(tr("Districts: {count}", count=count), f"plan_{k}", cases.get(count, case), row, k)
        for k, (count, row) in enumerate(rows.items(), 1)
    ]
    solved = [each for each in entries if each.score]
    if before := current_plan(case):
        then, today = before
        counts.append(sum(map(bool, then.roster.numbers)))  # units in no district are number 0
        note = " ".join(breach_in_words(then, breach) for breach in today.breaches[:3])
        title = tr("Today ({count})", count=counts[-1])
        row = Row(Solution(replace(today, problem=today.problem.as_reported())), "current", note)
        entries.append(Entry(title, "plan_today", then, row, None))
    columns = plan_columns(
        entries,
        Column("districts", "int", tr("Districts"), counts),
        Column(
            "current", "int", tr("Today's plan (1 = yes)"), [int(not e.number) for e in entries]
        ),
        figure(entries, "total_min", "float", tr("Workload (min)"), lambda s: s.workload_min.sum()),
        figure(
            entries,
            "mean_min",
            "float",
            tr("Mean workload (min, with oversize)"),
            lambda s: s.workload_min.mean(),
        ),
        figure(
            entries,
            "travel_pct",
            "float",
            tr("Travel to care (%)"),
            lambda s: 100 * s.travel_min.sum() / s.care_min.sum(),
        ),
        figure(
            entries,
            "fte",
            "float",
            tr("Full-time equivalents"),
            lambda s: s.fte.sum(),
        ),
        figure(
            entries,
            "staff",
            "int",
            tr("Staff"),
            lambda s: np.ceil(s.fte * (1 - SLACK)).sum(),
        ),
    )
    first = solved[-1] if solved else None
    finding = with_caveats(entries, _finding(columns))
    return Study(COUNTS, case, finding, entries, columns, _SHOWN, lambda: _charts(columns), first)


def _finding(columns: dict[str, Column]) -> str:
    count, share, staff = (columns[name].values for name in ("districts", "travel_pct", "staff"))
    solved = [k for k, plan in enumerate(columns["plan"].values) if plan and staff[k] is not None]
    if not solved:
        return tr("No plan that meets the rules was found for any of these numbers of districts.")
    first, last = solved[0], solved[-1]
    if first == last:
        return tr(
            "Only one number of districts has a plan: {count}. Travel is {share:.1f} % of care.",
            count=count[first],
            share=share[first],
        )
    return tr(
        "From {low} to {high} districts, travel goes from {before:.1f} % to {after:.1f} % of care, "
        "and the staff needed from {staff_before:,} to {staff_after:,}.",
        low=count[first],
        high=count[last],
        before=share[first],
        after=share[last],
        staff_before=staff[first],
        staff_after=staff[last],
    )


def _charts(columns: dict[str, Column]) -> Iterator[Markup | None]:
    x, designed = plotted(columns["districts"]), columns["current"].values.count(0)

    def chart(name: str, title: str) -> Markup:
        y = plotted(columns[name])
        series = [Series(tr("Designed"), x[:designed], y[:designed])]
        if designed < len(x):
            today = Series(tr("Today"), x[designed:], y[designed:], ORANGE, joined=False)
            series.append(replace(today, marked={0: tr("Today")}))
        alias = columns[name].alias
        return xy_chart(title, tr("Districts"), alias, series, from_zero=True, half=True)

    yield page.section(
        tr("By number of districts"),
        page.side_by_side(chart("travel_pct", tr("Travel")), chart("max_dev", tr("Balance"))),
        page.side_by_side(chart("mean_min", tr("Workload")), chart("staff", tr("Staff"))),
    )
