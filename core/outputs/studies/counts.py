"""Numbers of districts, side by side."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from markupsafe import Markup

from ...common.amounts import amount, duration
from ...common.i18n import tr, trn
from ...inputs.problem.case import Case
from ...inputs.problem.current_plan import current_plan
from ...interface.results import Column
from ...interface.studies import COUNTS
from ...solvers.studies.rows import Row
from ...solvers.studies.staffing import Staffing
from ..html import page
from ..html.charts import ORANGE, Series, xy_chart
from . import advice
from .plans import Entry, figure, plan_columns, plotted, todays_entry, with_caveats
from .study import Study

_SHOWN = ("fte", "staff", "day_h", "drive_day", "drive_vis", "max_dev", "oversize")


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
        entries.append(todays_entry(tr("Today ({count})", count=counts[-1]), then, today))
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
        Column("fte", "float", "", []),  # keeps its place for the usual column of that name
        figure(
            entries, "staff", "int", tr("Staff (whole people)"), lambda s: Staffing(s).whole_people
        ),
    )
    advised = advice.on_counts(entries)
    columns["advised"] = advised.marks(entries)
    finding = f"{with_caveats(entries, _finding(entries))} {advised.text}".strip()
    study = Study(COUNTS, case, finding, entries, columns, _SHOWN, lambda: _charts(columns))
    first = advised.entry or (solved[-1] if solved else None)
    return replace(study, first=first, returned=advised.returned)


def _finding(entries: list[Entry]) -> str:
    """The figures of the fewest and the most districts, of those that fit in a working day."""
    solved = [each for each in entries if each.number and each.score]
    if not solved:
        if any(each.row.verdict == "stopped" for each in entries):
            return ""
        return tr("No plan that meets the rules was found for any of these numbers of districts.")
    plans = [Staffing(each.score) for each in solved if each.score and not each.out_of_reach]
    return " ".join(
        trn(
            "With {count} district, {people} people are needed, and each drives {time} a day.",
            "With {count} districts, {people} people are needed, and each drives {time} a day.",
            staff.figures.problem.districts,
            people=amount(staff.people),
            time=duration(staff.mean_driving_a_person_min),
        )
        for staff in dict.fromkeys(plans[:1] + plans[-1:])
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
        page.side_by_side(chart("drive_day", tr("Driving")), chart("max_dev", tr("Balance"))),
        page.side_by_side(chart("fte", tr("People")), chart("staff", tr("Staff"))),
    )
