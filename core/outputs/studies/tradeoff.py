"""A frontier, with its knee."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from markupsafe import Markup

from ...common.i18n import tr
from ...inputs.problem.case import Case
from ...interface.results import Column
from ...interface.studies import TRADEOFF
from ...solvers.districting.score import Score
from ...solvers.studies.frontier import knee
from ...solvers.studies.rows import Row
from ..html import page
from ..html.charts import Series, xy_chart
from ..summary import objective_in_words
from .plans import Entry, figure, plan_columns, plotted, with_caveats
from .study import Study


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
    columns = plan_columns(entries, allowed, extra, gain)
    bend = _mark_knee(columns, "travel_min", "deviation")
    finding = tr("The frontier has no knee: no allowance buys much more than its share of balance.")
    if bend is not None:
        finding = tr(
            "The knee is at an allowance of {allowance:g} %: {extra:.1f} % more travel removes "
            "{gain:.0f} % of the deviation from the target.",
            allowance=allowed.values[bend],
            extra=extra.values[bend],
            gain=gain.values[bend],
        )

    def charts() -> Iterator[Markup | None]:
        yield page.section(
            tr("Frontier"),
            _chart(tr("Travel against balance"), columns, "travel_min", "deviation", bend),
            _chart(tr("What extra travel buys"), columns, "extra_pct", "gain_pct", bend),
        )

    shown = ("travel_min", "extra_pct", "deviation", "gain_pct", "max_dev")
    return _with_knee(Study(TRADEOFF, case, finding, entries, columns, shown, charts), bend)


def tolerances_study(case: Case, tolerances: Sequence[float], rows: Sequence[Row]) -> Study:
    """What each tolerance does to the goal."""
    titles = [tr("Tolerance {share:.10g} %", share=100 * each) for each in tolerances]
    entries = _entries(case, titles, rows)
    columns = plan_columns(entries, _percentages("tolerance", tr("Tolerance (%)"), tolerances))
    bend = _mark_knee(columns, "tolerance", "objective")
    finding = tr("The frontier has no knee: no tolerance gains much more than its share.")
    if bend is not None:
        finding = tr(
            "The knee is at a tolerance of {tolerance:g} %. {objective}.",
            tolerance=columns["tolerance"].values[bend],
            objective=objective_in_words(case.problem, columns["objective"].values[bend]),
        )

    def charts() -> Iterator[Markup | None]:
        title = tr("Tolerance against the goal")
        yield page.section(tr("Frontier"), _chart(title, columns, "tolerance", "objective", bend))

    shown = ("objective", "max_dev", "deviation", "travel_min", "oversize")
    finding = with_caveats(entries, finding)
    return _with_knee(Study(TRADEOFF, case, finding, entries, columns, shown, charts), bend)


def _with_knee(study: Study, bend: int | None) -> Study:
    first = None if bend is None else study.entries[bend]
    return replace(study, first=first, returned={"KNEE": first and first.number})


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


def _mark_knee(columns: dict[str, Column], cost: str, fault: str) -> int | None:
    places = _on_frontier(columns)
    found = knee(*([columns[name].values[place] for place in places] for name in (cost, fault)))
    bend = None if found is None else places[found]
    marks = [int(place == bend) for place in range(len(columns["plan"].values))]
    columns["knee"] = Column("knee", "int", tr("Knee (1 = yes)"), marks)
    return bend


def _chart(title: str, columns: dict[str, Column], x: str, y: str, bend: int | None) -> Markup:
    places = _on_frontier(columns)
    xs, ys = ([plotted(columns[name])[place] for place in places] for name in (x, y))
    marked = {} if bend is None else {places.index(bend): tr("Knee")}
    series = [Series(title, xs, ys, marked=marked)]
    return xy_chart(title, columns[x].alias, columns[y].alias, series)
