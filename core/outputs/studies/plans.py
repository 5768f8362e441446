"""What all studies show of their plans: a table, columns on the units, and maps."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from markupsafe import Markup

from ...common.goals import Goal
from ...common.i18n import short_list, tr
from ...inputs.problem.case import Case
from ...inputs.problem.renaming import displaced
from ...interface.results import Column, ColumnKind, OutputLayer, Shade, Style
from ...solvers.districting.reach import OutOfReach, out_of_reach
from ...solvers.districting.score import Score, score
from ...solvers.districting.solution import Solution
from ...solvers.studies.rows import Row
from ...solvers.studies.staffing import Staffing
from ..districts import units_layer
from ..html import page
from ..html.markup import tag
from ..report import plan_map
from ..shades import shades
from ..summary import breach_in_words

_MOST_MAPS = 12
_MOST_MAPPED_UNITS = 60_000  # over all the maps of a page
_OF_ONE_PLAN = ("district", "team", "moved")


@dataclass(frozen=True, eq=False)
class Entry:
    """A row of a study, and its column on the units. Today's plan has no `number`."""

    title: str
    field: str
    case: Case
    row: Row
    number: int | None
    colours: Sequence[str] | None = None

    @property
    def score(self) -> Score | None:
        """The plan's figures, or None where the run gave no plan."""
        return self.row.solution.score if self.row.solution else None

    @cached_property
    def out_of_reach(self) -> list[OutOfReach]:
        """The plan's districts that a working day does not cover."""
        return out_of_reach(self.score) if self.score else []


def todays_entry(title: str, then: Case, today: Score) -> Entry:
    """The row of the current plan, with a note on the first rules that it breaks."""
    note = " ".join(breach_in_words(then, breach) for breach in today.breaches[:3])
    row = Row(Solution(replace(today, problem=today.problem.as_reported())), "current", note)
    return Entry(title, "plan_today", then, row, None)


def figure(
    entries: Sequence[Entry], name: str, kind: ColumnKind, alias: str, of: Callable[[Score], Any]
) -> Column:
    """A column with one figure of each entry's plan, empty where there is no plan."""
    cast = int if kind == "int" else float
    values = [None if each.score is None else cast(of(each.score)) for each in entries]
    return Column(name, kind, alias, values)


def with_caveats(entries: Sequence[Entry], finding: str) -> str:
    """A study's finding, with a word on its plans that are less balanced than they may seem."""
    sentences = [finding]
    if missed := [each.title for each in entries if each.row.status == "tolerance_missed"]:
        sentences.insert(0, tr("Some plans are not balanced ({plans}).", plans=short_list(missed)))
    if heavy := [each.title for each in entries if each.score and each.score.oversize.any()]:
        sentences.append(
            tr(
                "Some plans ({plans}) have oversize districts, which the deviations leave out.",
                plans=short_list(heavy),
            )
        )
    if moved := [each.title for each in entries if each.score and displaced(each.score).size]:
        sentences.append(
            tr(
                "In some plans ({plans}) a district keeps its name, but none of today's ground.",
                plans=short_list(moved),
            )
        )
    return " ".join(filter(None, [*sentences, too_wide(entries)]))


def too_wide(entries: Sequence[Entry]) -> str:
    """A sentence on the plans that a working day does not cover; "" if there is none."""
    if wide := [each.title for each in entries if each.out_of_reach]:
        return tr(
            "Some plans ({plans}) have districts that are too wide for a working day.",
            plans=short_list(wide),
        )
    return ""


def plotted(column: Column) -> list[float]:
    """A column's values for a chart, with NaN where one is missing."""
    return [math.nan if value is None else value for value in column.values]


def plan_columns(
    entries: Sequence[Entry], *own: Column, after: Sequence[Column] = ()
) -> dict[str, Column]:
    """The table of plans by column name, with a study's `own` columns among the usual ones.

    Scripts may count on the order, so new columns go last.
    """
    bounds = [each.row.solution and each.row.solution.lower_bound for each in entries]
    columns = [
        Column("plan", "int", tr("Plan"), [each.number for each in entries]),
        *own,
        figure(entries, "travel_min", "float", tr("Travel (min)"), lambda s: s.travel_min.sum()),
        figure(
            entries,
            "deviation",
            "float",
            tr("Total deviation (min)"),
            lambda s: s.total_deviation_min,
        ),
        figure(
            entries, "max_dev", "float", tr("Largest deviation (%)"), lambda s: s.max_deviation_pct
        ),
        figure(entries, "range_min", "float", tr("Range (min)"), lambda s: s.range_min),
        figure(entries, "oversize", "int", tr("Oversize districts"), lambda s: s.oversize.sum()),
        figure(entries, "objective", "float", _objective_name(entries), lambda s: s.objective),
        Column("bound", "float", tr("Lower bound"), list(bounds)),
        Column("status", "text", tr("Status"), [each.row.status for each in entries]),
        Column("field", "text", tr("Field on the units"), [each.field for each in entries]),
        *after,
        *_staff_columns(entries),
    ]
    return {column.name: column for column in columns}


def _staff_columns(entries: Sequence[Entry]) -> list[Column]:
    figures: list[tuple[str, str, Callable[[Staffing], float]]] = [
        ("fte", tr("People needed (full-time)"), lambda s: s.people),
        (
            "day_h",
            tr("Workload (hours a day)"),
            lambda s: s.hours_a_day(s.figures.workload_min).sum(),
        ),
        ("drive_day", tr("Driving (min a person a day)"), lambda s: s.mean_driving_a_person_min),
        ("drive_vis", tr("Driving (min a visit)"), lambda s: s.mean_driving_a_visit_min),
    ]
    staffs = [each.score and Staffing(each.score) for each in entries]
    columns = [
        Column(name, "float", alias, [staff and float(of(staff)) for staff in staffs])
        for name, alias, of in figures
    ]
    wide = [each.score and len(each.out_of_reach) for each in entries]
    return [*columns, Column("too_wide", "int", tr("Districts too wide for a day"), wide)]


def plans_on_units(case: Case, entries: Sequence[Entry], first: Entry | None) -> OutputLayer:
    """A column and a style for each plan. `first` is the one that is drawn by default."""
    order = np.argsort(case.problem.units.rows)
    blank = units_layer(case, score(case.problem, np.zeros(len(order), dtype=np.int64)))
    columns: list[Column] = []
    styles: list[Style] = []
    for each in entries:
        numbers: list[Any] = [None] * len(order)
        if each.score is not None:
            numbers = np.array(each.case.roster.numbers)[each.score.plan[order]].tolist()
            legend = _shades(each, each.score)
            style = replace(blank.styles[0], name=each.title, column=each.field, shades=legend)
            styles.insert(0 if each is first else len(styles), style)
        columns.append(Column(each.field, "int", each.title, numbers))
    columns += [column for column in blank.columns if column.name not in _OF_ONE_PLAN]
    return replace(blank, title=tr("Units by plan"), columns=columns, styles=styles)


def names_on_units(entries: Sequence[Entry]) -> list[Column]:
    """For each plan whose districts have names, a column with them. Today's is `team_0`."""
    return [
        Column(
            f"team_{each.number or 0}",
            "text",
            tr("Team ({plan})", plan=each.title),
            [names[j] for j in each.score.plan[np.argsort(each.case.problem.units.rows)]],
        )
        for each in entries
        if each.score and any(names := each.case.roster.names)
    ]


def small_maps(entries: Sequence[Entry]) -> list[Markup]:
    """Maps of the plans, two abreast. Of many plans, some at even steps."""
    solved = [(each, each.score) for each in entries if each.score is not None]
    if not solved:
        return []
    most = min(len(solved), _MOST_MAPS, max(_MOST_MAPPED_UNITS // len(solved[0][1].plan), 2))
    chosen = (solved[place] for place in np.linspace(0, len(solved) - 1, most).round().astype(int))
    maps = [plan_map(each.title, each.case, own, each.colours, half=True) for each, own in chosen]
    maps.append(tag("figure"))  # so that an odd one out is no larger
    return [page.side_by_side(*maps[place : place + 2]) for place in range(0, most, 2)]


def _objective_name(entries: Sequence[Entry]) -> str:
    problem = next((each.score.problem for each in entries if each.score), None)
    if problem is None:
        return tr("What the goal makes as small as it can")
    match problem.goal:
        case Goal.COMPACT if problem.border_price:
            return tr("Distance from the centre and length of borders, weighted")
        case Goal.COMPACT if problem.travel.minutes is None:
            return tr("Distance from the centre, squared (km²)")
        case Goal.COMPACT:
            return tr("Time from the centre, squared (min²)")
        case Goal.RANGE:
            return tr("Heaviest less lightest (min)")
        case Goal.LARGEST_DEVIATION:
            return tr("Largest deviation (min)")
        case Goal.BALANCE_AND_TRIP:
            return tr("Deviation and longest trip, weighted (min)")
        case Goal.LONGEST_TRIP:
            return tr("Longest trip (min)")
        case Goal.TRAVEL_THEN_BALANCE if problem.seeks_least_travel:
            return tr("Least travel (min)")
        case Goal.TRAVEL_THEN_BALANCE | Goal.TOTAL_DEVIATION:
            return tr("Least total deviation (min)")
        case Goal.CUT_BORDERS:
            return tr("Borders cut")
        case Goal.LEAST_CHANGE:
            return tr("Share of visits that move (0 to 1)")


def _shades(entry: Entry, own: Score) -> list[Shade]:
    usual = shades(entry.case, own)
    colours = entry.colours or [shade.colour for shade in usual]
    return [replace(shade, colour=colour) for shade, colour in zip(usual, colours, strict=True)]
