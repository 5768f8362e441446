"""Each district's risk, and how firmly each unit belongs to its district."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from markupsafe import Markup

from ...common.i18n import tr
from ...common.reporter import Reporter
from ...inputs.problem.case import Case
from ...interface.results import Column, LabelPiece, OutputLayer, Shade
from ...interface.studies import STRESS
from ...solvers.districting.rank import SLACK
from ...solvers.districting.reach import out_of_reach
from ...solvers.shared.arrays import Floats
from ...solvers.studies.stress import Stress
from .. import summary
from ..change import former_columns
from ..districts import dissolved, districts_layer, units_layer
from ..html import page
from ..html.charts import BarSeries, bar_chart
from ..html.maps import Areas, draw_map
from ..html.tables import save_links, table
from ..shades import shades
from ..staffing import staff_columns, staff_section, titles_column
from .period_chart import period_chart
from .plans import Entry, plan_columns
from .study import Study, log_table, unbroken

_RISK_EDGES, _STABLE_EDGES = (0, 5, 20, 50, 80, 100), (0, 20, 50, 80, 95, 100)
_REDS = ("#fff5eb", "#fdd0a2", "#fd8d3c", "#d94801", "#7f2704")
_MOST_BARS = 50
_SHOWN = ("dev_pct", "low_pct", "high_pct", "risk_pct", "over_pct", "under_pct")


def stress_study(case: Case, stress: Stress, fields: list[str], reporter: Reporter) -> Study:
    """The risks of a plan, and the trials that were designed again. `fields` name the periods."""
    colours = [shade.colour for shade in shades(case, stress.base)]
    districts = _districts(case, stress, fields)
    by_name = {column.name: column for column in districts.columns}
    titles = titles_column(case)
    shown = [titles, *(by_name[name] for name in _SHOWN)]
    shown += [by_name["first_out"]] * bool(fields)
    reporter.table(log_table(shown))
    for warning in summary.warnings(case, stress.base):
        reporter.warn(warning)
    entries = [
        Entry(tr("Trial {number}", number=k), f"plan_{k}", case, row, k, colours)
        for k, row in enumerate(stress.rows, 1)
    ]
    risk = stress.plan_risk_pct
    first = _first_period(stress.outside(stress.projected).any(axis=1), fields)

    def sections() -> Iterator[Markup | None]:
        numbers = table(unbroken(shown), signed=_SHOWN[:3]) + save_links(
            tr("Districts"), districts.columns
        )
        yield page.section(tr("Risk"), _risk_chart(titles.values, stress), numbers)
        if fields:
            chart = period_chart(case, stress.base, stress.projected, colours, with_limits=True)
            yield page.section(tr("Balance over the periods"), chart)
        yield page.section(tr("Map"), _maps(case, stress))
        yield staff_section(case, stress.base)

    finding = _finding(titles.values, stress, risk, first)
    if out_of_reach(stress.base):
        finding += " " + tr("The plan has districts that are too wide for a working day.")
    finding += " " + _advice(titles.values, stress)
    columns, figures = plan_columns(entries), ("fte", "drive_day", "max_dev")
    return replace(
        Study(STRESS, case, finding, entries, columns, figures, sections),
        returned={"RISK": risk, "FIRST_PERIOD": first},
        districts=districts,
        add_to_units=lambda units: _add_to_units(units, case, stress),
    )


def _first_period(outside: Any, fields: list[str]) -> str | None:
    return fields[int(outside.argmax())] if outside.any() else None


def _districts(case: Case, stress: Stress, fields: list[str]) -> OutputLayer:
    layer = districts_layer(case, stress.base)
    low, high = np.percentile(stress.drawn, [5, 95], axis=0)
    figures = [
        ("risk_pct", tr("Chance of leaving the tolerance (%)"), stress.risk_pct()),
        ("over_pct", tr("Chance of being over (%)"), stress.risk_pct(1)),
        ("under_pct", tr("Chance of being under (%)"), stress.risk_pct(-1)),
        ("low_pct", tr("Deviation, low: 1 trial in 20 is lower (%)"), low),
        ("high_pct", tr("Deviation, high: 1 trial in 20 is higher (%)"), high),
    ]
    firsts = [_first_period(own, fields) for own in stress.outside(stress.projected).T]
    columns = [Column(name, "float", alias, own.tolist()) for name, alias, own in figures]
    columns.append(Column("first_out", "text", tr("First period outside"), firsts))
    taken = {column.name for column in columns}
    usual = [replace(c, name=f"sum_{c.name}") if c.name in taken else c for c in layer.columns]
    label: list[LabelPiece] = [{"column": "team" if all(case.roster.names) else "district"}]
    label += [{"text": "\n"}, {"column": "risk_pct", "decimals": 0}, {"text": " %"}]
    style = replace(
        layer.styles[0],
        name=tr("Risk"),
        column="risk_pct",
        shades=_risk_shades(),
        label=label,
        opacity=1.0,
    )
    title, styles = tr("Districts by risk"), [style, *layer.styles]
    staff = -len(
        [*staff_columns(case, stress.base), *former_columns(case, stress.base)]
    )  # they stay last
    return replace(
        layer, title=title, columns=usual[:staff] + columns + usual[staff:], styles=styles
    )


def _add_to_units(layer: OutputLayer, case: Case, stress: Stress) -> None:
    tested = units_layer(case, stress.base)
    layer.columns.insert(0, tested.columns[0])
    layer.styles.insert(0, tested.styles[0])
    if (stable := stress.stable_pct) is not None:
        shares = stable[np.argsort(case.problem.units.rows)].tolist()
        layer.columns.append(Column("stable_pct", "float", _stability(), shares))
        style = replace(
            tested.styles[0], name=tr("Stability"), column="stable_pct", shades=_stable_shades()
        )
        layer.styles.insert(0, style)


def _stability() -> str:
    return tr("Plans that keep the unit in its district (%)")


def _risk_shades() -> list[Shade]:
    return _ranges(_RISK_EDGES, _REDS)


def _stable_shades() -> list[Shade]:
    return _ranges(_STABLE_EDGES, _REDS[::-1])


def _ranges(edges: tuple[int, ...], colours: tuple[str, ...]) -> list[Shade]:
    return [
        Shade([low, high], tr("{low} to {high} %", low=low, high=high), colour)
        for (low, high), colour in zip(pairwise(edges), colours, strict=True)
    ]


def _finding(titles: list[str], stress: Stress, risk: float, first: str | None) -> str:
    risks, tolerance = stress.risk_pct(), 100 * stress.base.problem.tolerance
    text = tr(
        "No district leaves the tolerance of {tolerance:g} % in any trial.", tolerance=tolerance
    )
    if risk:
        text = tr(
            "With figures a little off, the chance that some district is more than {tolerance:g} % "
            "from its target is {risk:.1f} %. It is highest for {district}, at {own:.1f} %.",
            tolerance=tolerance,
            risk=risk,
            district=titles[risks.argmax()],
            own=risks.max(),
        )
    if first:
        return f"{text} " + tr(
            "With the care of later years, the plan first fails in {field}.", field=first
        )
    if len(stress.projected):
        return f"{text} " + tr("With the care of later years, the plan holds in all of them.")
    return text


def _advice(titles: list[str], stress: Stress) -> str:
    tolerance, usual = 100 * stress.base.problem.tolerance, stress.usual_pct(0)
    if usual <= tolerance + 100 * SLACK:
        return tr("Keep the plan for now: it holds at least nine times out of ten.")
    room = math.floor(10 * (tolerance - stress.usual_pct(stress.base.deviation_pct))) / 10
    if room > 0:
        return tr(
            "For a plan that holds about nine times out of ten, make it again with a tolerance of "
            "{room:g} %.",
            room=room,
        )
    return tr(
        "Even equal workloads would often leave the tolerance. So expect districts to be up to "
        "{usual:.0f} % from their target, nine times out of ten, and keep some staff who can help "
        "another team, above all {district}.",
        usual=math.ceil(usual),
        district=titles[stress.risk_pct(1).argmax()],
    )


def _risk_chart(titles: list[str], stress: Stress) -> Markup:
    rows = np.sort(np.argsort(-stress.risk_pct(), kind="stable")[:_MOST_BARS])
    stacks = [
        BarSeries(tr("Over"), stress.risk_pct(1)[rows].tolist(), "#d55e00"),
        BarSeries(tr("Under"), stress.risk_pct(-1)[rows].tolist()),
    ]
    title = tr("Chance of leaving the tolerance (%)")
    return bar_chart(title, [titles[j] for j in rows], stacks, reach=10)


def _maps(case: Case, stress: Stress) -> Markup:
    flat, stable = case.territory.projection.flat, stress.stable_pct
    outlines = Areas(flat(dissolved(case, stress.base)), labels=case.roster.short_titles)

    def drawn(title: str, areas: Areas, figures: Floats, legend: list[Shade]) -> Markup:
        bands = np.searchsorted([shade.value[1] for shade in legend[:-1]], figures)
        filled = replace(areas, colours=[legend[band].colour for band in bands], labels=None)
        keys = [(shade.label, shade.colour) for shade in legend]
        return draw_map(title, [filled, outlines], keys)

    risk = drawn(tr("Risk"), outlines, stress.risk_pct(), _risk_shades())
    if stable is None:
        return risk
    units = Areas(flat(case.territory.shapes), outline="#77828c", width=0.3)
    return risk + drawn(_stability(), units, stable, _stable_shades())
