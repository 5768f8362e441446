"""What balance costs, step by step, and the step to choose."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from markupsafe import Markup

from ...common.goals import Goal
from ...common.i18n import tr
from ...inputs.problem.case import Case
from ...interface.results import Column
from ...interface.studies import TRADEOFF
from ...solvers.districting.score import Score
from ...solvers.studies.frontier import knee
from ...solvers.studies.rows import Row
from ..html import page
from ..html.charts import Series, xy_chart
from . import advice
from .plans import Entry, figure, plan_columns, plotted, too_wide, with_caveats
from .study import Study

_KNEE = Column("knee", "int", "", [])  # keeps the place of the column that `_mark_knee` fills


def allowances_study(
    case: Case, least: Score, allowances: Sequence[float], rows: Sequence[Row]
) -> Study:
    """The balance that each allowance of travel buys, measured from the plan of `least` travel."""
    titles = [tr("Allowance {share:.10g} %", share=100 * each) for each in allowances]
    entries = _entries(case, titles, rows)
    travel, deviation = least.objective, least.total_deviation_min
    extra = figure(
        entries,
        "extra_pct",
        "float",
        tr("Extra travel (%)"),
        lambda s: 100 * (s.travel_min.sum() / travel - 1) if travel else 0,
    )
    gain = figure(
        entries,
        "gain_pct",
        "float",
        tr("Deviation removed (%)"),
        lambda s: 100 * (1 - s.total_deviation_min / deviation) if deviation else 0,
    )
    allowed = _percentages("allowance", tr("Allowance (%)"), allowances)
    columns = plan_columns(entries, allowed, extra, gain, after=[_KNEE])
    _mark_knee(columns, "travel_min", "deviation")
    advised = advice.on_allowances(entries, least, gain)
    columns["advised"] = advised.marks(entries)

    def charts() -> Iterator[Markup | None]:
        yield page.section(
            tr("The price of balance"),
            _chart(tr("Driving against balance"), columns, "drive_day", "max_dev"),
            _chart(tr("What extra travel buys"), columns, "extra_pct", "gain_pct"),
        )

    shown = ("fte", "drive_day", "extra_pct", "gain_pct", "max_dev")
    return _advising(
        Study(TRADEOFF, case, too_wide(entries), entries, columns, shown, charts), advised
    )


def tolerances_study(case: Case, tolerances: Sequence[float], rows: Sequence[Row]) -> Study:
    """What each tolerance does to the goal."""
    titles = [tr("Tolerance {share:.10g} %", share=100 * each) for each in tolerances]
    entries = _entries(case, titles, rows)
    columns = plan_columns(
        entries, _percentages("tolerance", tr("Tolerance (%)"), tolerances), after=[_KNEE]
    )
    _mark_knee(columns, "tolerance", "objective")
    advised = advice.on_tolerances(entries)
    columns["advised"] = advised.marks(entries)
    columns["goal"] = _in_plain_units(case, columns["objective"])

    def charts() -> Iterator[Markup | None]:
        driving = _chart(tr("Driving against balance"), columns, "tolerance", "drive_day")
        yield page.section(
            tr("The price of balance"),
            driving if any(columns["drive_day"].values) else None,
            _chart(tr("Tolerance against the goal"), columns, "tolerance", "goal"),
        )

    shown = ("fte", "drive_day", "max_dev", "goal", "oversize")
    caveats = with_caveats(entries, "")
    return _advising(Study(TRADEOFF, case, caveats, entries, columns, shown, charts), advised)


def _in_plain_units(case: Case, objective: Column) -> Column:
    """What the goal minimises, but a share in per cent, and a distance in place of its square."""
    if case.problem.goal == Goal.LEAST_CHANGE:
        shares = [each and 100 * each for each in objective.values]
        return Column("goal", "float", tr("Visits that move (%)"), shares)
    if case.problem.goal != Goal.COMPACT:
        return replace(objective, name="goal")
    alias = tr("Visits from the centre (km)")
    if case.problem.travel.minutes is not None:
        alias = tr("Visits from the centre (min)")
    return Column("goal", "float", alias, [each and each**0.5 for each in objective.values])


def _advising(study: Study, advised: advice.Advice) -> Study:
    knees = study.columns["knee"].values
    bend = study.entries[knees.index(1)] if any(knees) else None
    return replace(
        study,
        finding=f"{study.finding} {advised.text}".strip(),
        first=advised.entry or bend,
        returned={**advised.returned, "KNEE": bend and bend.number},
    )


def _entries(case: Case, titles: Sequence[str], rows: Sequence[Row]) -> list[Entry]:
    return [
        Entry(title, f"plan_{k}", case, row, k)
        for k, (title, row) in enumerate(zip(titles, rows, strict=True), 1)
    ]


def _percentages(name: str, alias: str, fractions: Sequence[float]) -> Column:
    return Column(name, "float", alias, [round(100 * each, 9) for each in fractions])


def _on_frontier(columns: dict[str, Column]) -> list[int]:
    statuses = columns["status"].values
    return [place for place, status in enumerate(statuses) if status in ("optimal", "feasible")]


def _mark_knee(columns: dict[str, Column], cost: str, fault: str) -> None:
    places = _on_frontier(columns)
    found = knee(*([columns[name].values[place] for place in places] for name in (cost, fault)))
    bend = None if found is None else places[found]
    marks = [int(place == bend) for place in range(len(columns["plan"].values))]
    columns["knee"] = Column("knee", "int", tr("The chart bends most here (1 = yes)"), marks)


def _chart(title: str, columns: dict[str, Column], x: str, y: str) -> Markup:
    places = _on_frontier(columns)
    xs, ys = ([plotted(columns[name])[place] for place in places] for name in (x, y))
    marked = {k: tr("Advised") for k, at in enumerate(places) if columns["advised"].values[at]}
    series = [Series(title, xs, ys, marked=marked)]
    return xy_chart(title, columns[x].alias, columns[y].alias, series)
