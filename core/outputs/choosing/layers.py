"""The layers of several plans: their districts, their moves, their figures and their units."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import shapely

from ...common.i18n import tr
from ...interface.results import Column, OutputLayer, Shade, Style
from ...solvers.districting.solution import Solution
from ...solvers.studies.rows import Row
from ...solvers.studies.staffing import Staffing
from ..districts import districts_layer
from ..studies.plans import Entry, figure, names_on_units, plan_columns, plans_on_units
from .choice import Choice

_INK = "#1d2329"
_OF_A_STUDY = ("plan", "bound", "field", "status")


def districts_of_each(choices: Sequence[Choice]) -> OutputLayer:
    """All the plans' districts. Each plan's style draws only its own."""
    layers = [districts_layer(each.side.case, each.score) for each in choices]
    tables = [{column.name: column for column in layer.columns} for layer in layers]
    plans, titles, styles = list[int](), list[str](), []
    for number, (each, layer) in enumerate(zip(choices, layers, strict=True), 1):
        roster = each.side.case.roster
        legend = [
            Shade(len(plans) + j + 1, roster.title(j), colour)
            for j, colour in enumerate(each.colours)
        ]
        style = replace(layer.styles[0], name=each.title, column="row", shades=legend)
        styles.append(replace(style, label=[{"column": "label"}], opacity=0.6))
        plans += [number] * len(roster)
        titles += roster.short_titles
    columns = [
        Column("plan", "int", tr("Plan"), plans),
        Column("label", "text", tr("Name"), titles),
        *(
            replace(column, values=[value for table in tables for value in table[name].values])
            for name, column in tables[0].items()
            if name not in ("plan", "label", "row") and all(name in table for table in tables)
        ),
        Column("row", "int", tr("Row"), list(range(1, len(plans) + 1))),
    ]
    shapes = [shape for layer in layers for shape in layer.shapes or ()]
    return OutputLayer(tr("Districts of each plan"), columns, "MultiPolygon", shapes, styles=styles)


def move_columns(choices: Sequence[Choice]) -> list[Column]:
    """A row for each unit that moves from the first plan to another."""
    rows = [
        (number, each, move)
        for number, each in enumerate(choices, 1)
        for flow in each.flows
        for move in flow
    ]
    ids, a_day = choices[0].side.case.territory.ids, Staffing(choices[0].score).a_day
    return [
        Column("plan", "int", tr("Plan"), [number for number, _, _ in rows]),
        Column("unit_id", "text", tr("Unit id"), [ids[move.unit] for *_, move in rows]),
        Column("name", "text", tr("Unit"), [move.name for *_, move in rows]),
        Column("from_dist", "text", tr("From"), [move.source for *_, move in rows]),
        Column("to_dist", "text", tr("To"), [move.target for *_, move in rows]),
        Column("visits", "float", tr("Visits"), [move.visits for *_, move in rows]),
        Column("visits_day", "float", tr("Visits a day"), [a_day(m.visits) for *_, m in rows]),
        Column(
            "share_pct",
            "float",
            tr("Share of all visits (%)"),
            [each.share_pct([move.unit]) for _, each, move in rows],
        ),
    ]


def moves_layer(choices: Sequence[Choice]) -> OutputLayer:
    """The units that move, with a style for each plan after the first."""
    units = [move.unit for each in choices for flow in each.flows for move in flow]
    shapes = shapely.to_wkb(choices[0].side.case.territory.shapes[units], hex=True).tolist()
    styles = [
        Style(each.title, "plan", [Shade(k, each.title, _INK)], [{"column": "name"}], opacity=0.3)
        for k, each in enumerate(choices[1:], 2)
    ]
    columns = move_columns(choices)
    return OutputLayer(tr("Units that move"), columns, "MultiPolygon", shapes, styles=styles)


def figure_columns(choices: Sequence[Choice]) -> list[Column]:
    """The table of plans. A figure that these plans do not have is empty."""
    entries = _entries(choices)
    usual = plan_columns(entries)
    usual["oversize"].values = [each.oversize for each in choices]
    today = figure(
        entries,
        "today_pct",
        "float",
        tr("Visits moved from today (%)"),
        lambda score: 100 * score.moved_share,
    )
    if choices[0].score.problem.rules.current is None:
        today.values = [None] * len(choices)
    return [
        usual["plan"],
        Column("title", "text", tr("Name"), [each.letter or each.title for each in choices]),
        Column("districts", "int", tr("Districts"), [len(each.side.kin) for each in choices]),
        Column(
            "moved_pct",
            "float",
            tr("Visits moved from the first (%)"),
            [None, *(each.moved_pct for each in choices[1:])],
        ),
        today,
        *(column for name, column in usual.items() if name not in _OF_A_STUDY),
        figure(
            entries,
            "diam_km",
            "float",
            tr("Longest distance in a district (km)"),
            lambda score: score.diameter_km[~score.oversize].max(),
        ),
        Column("breaches", "int", tr("Hard rules broken"), [len(e.breaches) for e in choices]),
        usual["status"],
    ]


def units_of_each(choices: Sequence[Choice]) -> OutputLayer:
    """The units, with each plan's districts in a column, and their names in another."""
    entries, case = _entries(choices), choices[0].side.case
    layer = plans_on_units(case, entries, entries[0])
    # As `team_2`, they could be taken for the field `team` of a plan that is made from this layer.
    names = [replace(each, name=f"name_{k}") for k, each in enumerate(names_on_units(entries), 1)]
    return replace(layer, columns=[*layer.columns, *names])


def _entries(choices: Sequence[Choice]) -> list[Entry]:
    return [
        Entry(each.title, f"plan_{k}", each.side.case, Row(Solution(each.score)), k, each.colours)
        for k, each in enumerate(choices, 1)
    ]
