"""The report of one plan."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
from markupsafe import Markup

from ..common.amounts import amount, duration
from ..common.i18n import short_list, tr
from ..inputs.problem.case import Case
from ..inputs.problem.current_plan import current_plan
from ..inputs.tables.provenance import name_of
from ..interface.parameters import Listing
from ..interface.results import Column
from ..solvers.districting.score import Score
from ..solvers.districting.solution import Solution
from ..solvers.studies.staffing import Staffing
from . import summary
from .assumptions import assumptions_section
from .districts import dissolved, district_columns, further_columns
from .html import page
from .html.charts import BLUE, ORANGE, BarSeries, bar_chart
from .html.maps import Areas, Dots, draw_map
from .html.markup import number
from .html.settings import settings_section
from .html.tables import save_links, table
from .shades import shades
from .staffing import hours_columns, readable, staff_section, titles_column

Plan = tuple[Case, Score]

_MOST_OUTLINED = 3000  # more borders than this would hide the colours
_MOST_BARS = 50
_MOST_NAMED = 3000  # a longer list of units is for a spreadsheet, not for paper
_OF_SHAPE = ("units", "area_km2", "diam_km", "pieces")
_PARKING, _INDIRECT = "#f3d08a", "#8e6bb0"


def plan_report(
    case: Case, solution: Solution, listing: Listing, notes: Sequence[str], *, designed: bool
) -> str:
    """The report of a plan that was `designed` or only measured, as one HTML page.

    `notes` are the run's warnings and guesses. Those that are not about the plan come last.
    """
    warnings = summary.warnings(case, solution.score)
    score, before = solution.score, current_plan(case)
    subtitle = tr(
        "Units: {units:,}. Districts: {districts:,}. Days that the minutes cover: {days:g}.",
        units=len(case.territory),
        districts=len(case.roster),
        days=case.problem.travel.days,
    )
    return page.page(
        tr("Districts of {layer}", layer=name_of(case.territory.layer)),
        subtitle,
        _headlines(score),
        page.paragraph(summary.quality(solution) + " " + _caveat(solution, designed)),
        page.section(tr("Warnings"), page.warnings(warnings)),
        page.section(tr("Map"), _maps((case, score), before)),
        staff_section(case, score),
        page.section(tr("Before and after"), before and _comparison(before[1], score)),
        page.section(
            tr("Workloads in hours a day"), _charts((case, score), before), *_districts(case, score)
        ),
        page.section(tr("Units of each district"), *_units(case, score, before)),
        assumptions_section(case),
        page.notes(note for note in notes if note not in warnings),
        settings_section(listing),
    )


def plan_map(
    title: str,
    case: Case,
    score: Score,
    colours: Sequence[str] | None = None,
    *,
    half: bool = False,
) -> Markup:
    """A map of the districts, with a dot on each unit that has changed district."""
    territory, roster = case.territory, case.roster
    colours = colours or [shade.colour for shade in shades(case, score)]
    layers: list[Areas | Dots] = []
    few = len(territory) <= _MOST_OUTLINED
    if few:
        layers.append(
            Areas(territory.projection.flat(territory.shapes), outline="#77828c", width=0.5)
        )
    outlines = territory.projection.flat(dissolved(case, score))
    layers.append(Areas(outlines, colours, roster.short_titles, width=1.2 if few else 0.6))
    legend = []
    if score.moved.any() and few:
        moved = territory.map_xy[score.moved]
        layers.append(Dots(moved, ["#1d2329"] * len(moved), size=2.5))
        legend = [(tr("Dots: units that change district"), "none")]
    return draw_map(title, layers, legend, half=half)


def workload_chart(
    title: str, case: Case, score: Score, *, reach: float = 0.0, half: bool = False
) -> Markup:
    """A bar in hours a day for each district, or on a large map for the furthest from target."""
    rows = summary.furthest_from_target(score.deviation_pct, _MOST_BARS)
    if len(rows) < len(case.roster):
        title = tr("{title}: the {count} furthest from the target", title=title, count=len(rows))
    staff = Staffing(score)
    parts = (
        (tr("Care"), score.care_min, BLUE),
        (tr("Driving"), staff.driving_min, ORANGE),
        (tr("Parking and walking"), staff.stops_min, _PARKING),
        (tr("Indirect work"), score.indirect_min, _INDIRECT),
    )
    stacks = [
        BarSeries(name, staff.hours_a_day(minutes)[rows].tolist(), colour)
        for name, minutes, colour in parts
        if minutes.any()
    ]
    targets = staff.hours_a_day(score.target_min)
    return bar_chart(
        title,
        [case.roster.title(j) for j in rows],
        stacks,
        targets=[None if score.oversize[j] else targets[j] for j in rows],
        tolerance=score.problem.tolerance * score.problem.has_tolerance,
        notes=[tr("set apart") if score.oversize[j] else _off(score, j) for j in rows],
        reach=reach,
        half=half,
    )


def _off(score: Score, district: int) -> str:
    return tr("{figure} %", figure=number(score.deviation_pct[district], 1, signed=True))


def _headlines(score: Score) -> Markup:
    staff = Staffing(score)
    mean = tr("Mean workload, without oversize") if score.oversize.any() else tr("Mean workload")
    mean_min = staff.a_day(score.workload_min[~score.oversize].mean())
    figures = [
        (tr("People needed (full-time)"), amount(staff.people)),
        (tr("Driving in a person's day"), duration(staff.mean_driving_a_person_min)),
        (mean, tr("{time} a day", time=duration(mean_min))),
        (tr("Largest deviation"), tr("{share:.1f} %", share=score.max_deviation_pct)),
        (tr("Rules broken"), number(len(score.breaches))),
    ]
    if score.problem.rules.current is not None:
        figures.append((tr("Visits moved"), tr("{share:.1f} %", share=100 * score.moved_share)))
    return page.headlines(figures)


def _caveat(solution: Solution, designed: bool) -> str:
    if not designed:
        return tr("The plan was measured as it stands; no better one was looked for.")
    if solution.status == "optimal" or (solution.lower_bound and solution.status == "feasible"):
        return ""
    return tr("This is the best plan that was found. It is not proved that none is better.")


def _maps(after: Plan, before: Plan | None) -> Markup:
    if before is None:
        return plan_map(tr("Districts"), *after)
    # A district keeps its colour, and one that closes is white.
    colour_of = {shade.value: shade.colour for shade in shades(*after)}
    colours = [colour_of.get(n, "#ffffff") for n in before[0].roster.numbers]
    return page.side_by_side(
        plan_map(tr("Before"), *before, colours, half=True),
        plan_map(tr("After"), *after, half=True),
    )


def _charts(after: Plan, before: Plan | None) -> Markup:
    if before is None:
        return workload_chart(tr("By district"), *after)
    reach = max(
        Staffing(score)
        .hours_a_day(
            np.append(score.workload_min, score.target_min * (1 + score.problem.tolerance))
        )
        .max()
        for _, score in (before, after)
    )
    return page.side_by_side(
        workload_chart(tr("Before"), *before, reach=reach, half=True),
        workload_chart(tr("After"), *after, reach=reach, half=True),
    )


def _comparison(before: Score, after: Score) -> Markup:
    hours = Staffing(after).hours_a_day
    figures: dict[str, Callable[[Score], float]] = {
        tr("Largest deviation from the target (%)"): lambda s: s.max_deviation_pct,
        tr("People needed (full-time)"): lambda s: Staffing(s).people,
        tr("Driving (min a person a day)"): lambda s: Staffing(s).mean_driving_a_person_min,
        tr("Range of workloads (hours a day)"): lambda s: hours(s.range_min),
        tr("Travel in all (hours a day)"): lambda s: hours(s.travel_min.sum()),
        tr("Longest distance in a district (km)"): lambda s: float(
            s.diameter_km[~s.oversize].max()
        ),
    }
    old, new = ([figure(score) for figure in figures.values()] for score in (before, after))
    columns = [
        Column("figure", "text", tr("Figure"), list(figures)),
        Column("before", "float", tr("Before"), old),
        Column("after", "float", tr("After"), new),
        Column("change", "float", tr("Change"), np.subtract(new, old).tolist()),
    ]
    shown = [*readable(columns[:-1]), columns[-1]]
    return table(shown, signed=["change"]) + save_links(tr("Before and after"), columns)


def _districts(case: Case, score: Score) -> list[Markup]:
    columns = district_columns(case, score)
    by_name = {column.name: column for column in columns}
    hours = [titles_column(case), *readable(hours_columns(score)), by_name["dev_pct"]]
    others = [*(by_name[name] for name in _OF_SHAPE), *further_columns(case, score)]
    return [
        page.paragraph(tr("Visits and hours are those of one working day.")),
        table(hours, signed=["dev_pct"]),
        table([titles_column(case), *others]),  # one table would be wider than a sheet of paper
        save_links(tr("Districts"), columns),
    ]


def _units(case: Case, score: Score, before: Plan | None) -> list[Markup]:
    units, roster = case.problem.units, case.roster
    order = sorted(range(len(units)), key=lambda u: (score.plan[u], units.names[u].casefold()))
    columns = [
        Column("district", "text", tr("District"), [roster.title(j) for j in score.plan[order]]),
        Column("id", "text", tr("Unit id"), [case.territory.ids[u] for u in order]),
        Column("name", "text", tr("Unit name"), [units.names[u] for u in order]),
        Column("care_min", "float", tr("Care (min)"), units.care_min[order].tolist()),
        Column("visits", "float", tr("Visits"), units.visits[order].tolist()),
    ]
    if before:
        earlier = [before[0].roster.title(j) for j in before[1].plan[order]]
        columns.append(Column("before", "text", tr("Before"), earlier))
    names: list[list[str]] = [[] for _ in range(len(roster))]
    for unit in order:
        names[score.plan[unit]].append(units.names[unit] + "*" * bool(score.moved[unit]))
    most = len(units) if len(units) <= _MOST_NAMED else max(_MOST_NAMED // len(roster), 3)
    blocks = [
        page.definitions((roster.title(j), short_list(own, most)) for j, own in enumerate(names))
    ]
    if score.moved.any():
        blocks.append(page.paragraph(tr("* marks a unit that changes district.")))
    if most < len(units):
        blocks.append(page.paragraph(tr("The XLSX and CSV files in this page list every unit.")))
    return [*blocks, save_links(tr("Units"), columns)]
