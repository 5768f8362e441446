"""A plan as its two layers: the districts, and the units."""

from __future__ import annotations

import itertools
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from ..common.amounts import decimals_for
from ..common.i18n import tr
from ..common.names import free_name
from ..inputs.problem.case import Case
from ..inputs.problem.tracts import CARE, VISITS
from ..interface.results import Column, ColumnKind, LabelPiece, OutputLayer, Shade, Style
from ..solvers.districting.score import Score
from ..solvers.shared.arrays import Floats, Shapes
from ..solvers.studies.staffing import Staffing
from .change import former_columns, with_former_districts
from .shades import shades
from .staffing import staff_columns
from .tract_fields import with_tracts

_DEVIATION_COLOURS = ("#2166ac", "#67a9cf", "#d1e5f0", "#f7f7f7", "#fddbc7", "#ef8a62", "#b2182b")
_OUTLINE = "#27323a"


def districts_layer(case: Case, score: Score) -> OutputLayer:
    """The layer with one feature a district, styled by district and by deviation."""
    staff = [*_title(case), *_staff_label(case, score)]
    per_cent: list[LabelPiece] = [
        *_title(case),
        {"column": "dev_pct", "decimals": 1, "signed": True},
        {"text": " %"},
    ]
    styles = [
        Style(tr("Districts"), "district", shades(case, score), staff, _OUTLINE, 0.6, opacity=0.5),
        Style(tr("Deviation"), "dev_pct", _deviation_shades(score), per_cent, _OUTLINE, 0.6),
    ]
    return OutputLayer(
        title=tr("Districts"),
        columns=district_columns(case, score),
        geometry="MultiPolygon",
        shapes=shapely.to_wkb(dissolved(case, score), hex=True).tolist(),
        styles=styles,
    )


def units_layer(case: Case, score: Score) -> OutputLayer:
    """The input's rows with their districts; a split unit has a row for each tract."""
    order = np.argsort(case.problem.units.rows)
    numbers = np.array(case.roster.numbers)[score.plan[order]]
    columns = [Column("district", "int", tr("District"), numbers.tolist())]
    if any(case.roster.names):
        names = [case.roster.names[district] for district in score.plan[order]]
        columns.append(Column("team", "text", tr("Team"), names))
    if case.problem.rules.current is not None:
        moved = score.moved[order].astype(int).tolist()
        columns.append(Column("moved", "int", tr("Changed district (1 = yes)"), moved))
    territory = case.territory
    for key, name, alias in (
        (CARE, "care_min", tr("Care (min)")),
        (VISITS, "visits", tr("Visits")),
    ):
        if key in territory.carried:
            columns.append(Column(name, "float", alias, territory.carried[key][order].tolist()))
    # Thin lines on a very large map would hide the colours.
    width = 0.15 if len(order) < 5000 else 0.005
    style = Style(tr("Units"), "district", shades(case, score), [], "#4a5560", width, opacity=0.5)
    layer = OutputLayer(
        title=tr("Units by district"),
        columns=columns,
        extends="INPUT",
        rows=case.territory.rows[order].tolist(),
        styles=[style],
    )
    layer = with_tracts(layer, case, order) if territory.is_tract.any() else layer
    return with_former_districts(layer, case)


def district_columns(case: Case, score: Score) -> list[Column]:
    """The figures of each district."""
    units = case.problem.units
    area_km2 = score.total(units.area_km2)
    roundness = case.territory.roundness(score.plan, len(case.roster))
    figures: list[tuple[str, ColumnKind, str, Any]] = [
        ("district", "int", tr("District"), case.roster.numbers),
        ("units", "int", tr("Units"), [len(members) for members in score.members]),
        ("visits", "float", tr("Visits"), score.total(units.visits)),
        ("care_min", "float", tr("Care (min)"), score.care_min),
        ("travel_min", "float", tr("Travel (min)"), score.travel_min),
        ("total_min", "float", tr("Workload (min)"), score.workload_min),
        ("dev_pct", "float", tr("Deviation from target (%)"), score.deviation_pct),
        ("oversize", "int", tr("Oversize (1 = yes)"), score.oversize.astype(int)),
        ("area_km2", "float", tr("Area (km²)"), area_km2),
        ("diam_km", "float", tr("Longest distance (km)"), score.diameter_km),
        ("pieces", "int", tr("Pieces"), score.pieces),
        ("polsby", "float", tr("Roundness (Polsby-Popper, 0 to 1)"), roundness),
        ("target_min", "float", tr("Target (min)"), score.target_min),
    ]
    if any(case.roster.names):
        figures.append(("team", "text", tr("Team"), case.roster.names))
    columns = [Column(*figure[:3], np.asarray(figure[3]).tolist()) for figure in figures]
    for further in further_columns(case, score):
        while further.name.lower() in {"fid", *(column.name.lower() for column in columns)}:
            further.name = f"sum_{further.name}"
        columns.append(further)
    staff = [*staff_columns(case, score), *former_columns(case, score)]
    return columns + [replace(each, name=_staff_field(case, each.name)) for each in staff]


def further_columns(case: Case, score: Score) -> list[Column]:
    """Each district's sum of the further fields."""
    return [
        Column(
            each.name,
            "float",
            tr("Sum of {field}", field=each.name),
            score.total(each.amounts).tolist(),
        )
        for each in case.problem.rules.further
    ]


def _staff_field(case: Case, name: str) -> str:
    """A further field keeps its name on the districts, so a field on staff gives way to it."""
    return free_name(name, (each.name for each in case.problem.rules.further))


def dissolved(case: Case, score: Score) -> Shapes:
    """Each district's shape: the union of its units."""
    return np.array([_union(case.territory.shapes[members]) for members in score.members])


def _union(shapes: Shapes) -> shapely.Geometry:
    """Where borders match exactly, a coverage union gives the same many times faster."""
    try:
        union = shapely.coverage_union_all(shapes)
        if union.is_valid and np.isclose(union.area, shapely.area(shapes).sum(), 1e-9, 0):
            return union if len(shapes) else shapely.MultiPolygon()
    except shapely.errors.GEOSException:
        pass
    return shapely.union_all(shapes)


def _title(case: Case) -> list[LabelPiece]:
    """A label's first line. Labels are kept narrow, as QGIS drops those that do not fit."""
    if any(case.roster.names):
        return [{"column": "team", "fallback": "district"}, {"text": "\n"}]
    word: list[LabelPiece] = [{"text": tr("District") + " "}] if len(case.roster) <= 24 else []
    return [*word, {"column": "district"}, {"text": "\n"}]


def _staff_label(case: Case, score: Score) -> list[LabelPiece]:
    """People and hours a day, with decimals enough for the smallest district."""

    def piece(name: str, values: Floats) -> LabelPiece:
        return {"column": _staff_field(case, name), "decimals": max(map(decimals_for, values))}

    hours = Staffing(score).hours_a_day(score.workload_min)
    return [
        piece("fte", score.fte),
        {"text": " " + tr("people") + "\n"},
        piece("day_h", hours),
        {"text": " " + tr("h a day")},
    ]


def _deviation_shades(score: Score) -> list[Shade]:
    step = 100 * score.problem.tolerance or 1.0
    edges = [step * factor for factor in (-2, -1, -0.25, 0.25, 1, 2)]
    limits = [min(-100.0, 2 * edges[0]), *edges, 1e9]
    labels = [
        tr("over {high:g} % below the target", high=-edges[0]),
        *(
            tr("{low:+g} to {high:+g} %", low=low, high=high)
            for low, high in itertools.pairwise(edges)
        ),
        tr("over {low:g} % above the target", low=edges[-1]),
    ]
    return [
        Shade(limits[place : place + 2], label, colour)
        for place, (label, colour) in enumerate(zip(labels, _DEVIATION_COLOURS, strict=True))
    ]
