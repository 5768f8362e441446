"""The districts with their routed figures, and the rounds of one day."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely

from ...common.i18n import tr
from ...common.names import free_name
from ...inputs.problem.case import Case
from ...inputs.visits.draw import InUnits
from ...interface.results import Column, ColumnKind, LabelPiece, OutputLayer, Shade, Style
from ...solvers.routing.visits import around_base
from ...solvers.shared.arrays import Floats
from ...solvers.studies.days import RoadTest
from ..districts import districts_layer
from ..shades import shades

_PALE = 0.25  # the opacity of districts under their rounds
_DARK = 0.75  # the brightness of a round, beside that of its district


def routed_layer(case: Case, test: RoadTest) -> OutputLayer:
    """The districts as `evaluate` gives them, with the routed figures after the estimated ones."""
    layer = districts_layer(case, test.score)
    figures = [
        ("routed_min", tr("Routed travel (min)"), test.travel_min),
        ("routed_drv", tr("Routed driving alone (min)"), test.driving_min),
        ("routed_tot", tr("Routed workload (min)"), test.workload_min),
        ("routed_tgt", tr("Routed target (min)"), test.score.targets(test.workload_min)),
        ("routed_dev", tr("Routed deviation (%)"), test.deviation_pct),
        ("routed_fte", tr("People needed, routed"), test.fte),
        ("rounds_day", tr("Rounds a day"), test.rounds_a_day),
    ]
    own = [Column(name, "float", alias, values.tolist()) for name, alias, values in figures]
    own.append(Column("days", "int", tr("Days routed"), [len(each) for each in test.days]))
    names = [column.name for column in own]
    taken = [*names, *(column.name for column in layer.columns)]
    usual = [  # a further field may have any name
        replace(each, name=free_name(each.name, taken)) if each.name.lower() in names else each
        for each in layer.columns
    ]
    by_district, by_deviation = layer.styles[:2]
    label: list[LabelPiece] = [
        {**piece, "column": "routed_dev"} if piece.get("column") == "dev_pct" else piece
        for piece in by_deviation.label
    ]
    styles = [
        replace(by_district, label=label, opacity=_PALE),
        replace(by_deviation, column="routed_dev", label=label),
    ]
    return replace(layer, title=tr("Districts on the road"), columns=usual + own, styles=styles)


def paths(case: Case, test: RoadTest) -> list[tuple[int, Floats]]:
    """Each round on the map: its district, and its way from the base and back, in the map's CRS.

    The places are drawn again inside the units, so no patient's point can be among them.
    """
    territory, found = case.territory, []
    for each in test.shown:
        day = each.day
        places = InUnits(case).on_map(test.score.members[day.district], day.visits, day.rng())[1]
        units, weights = around_base(test.score, day.district)
        centre = shapely.points([np.average(territory.map_xy[units], axis=0, weights=weights)])
        base = shapely.get_coordinates(territory.projection.unflat(centre))
        found += [(day.district, np.vstack([base, places[r.visits], base])) for r in each.rounds]
    return found


def line_shades(case: Case, test: RoadTest) -> list[Shade]:
    """The districts' colours, dark enough for thin lines."""

    def darker(colour: str) -> str:
        return "#" + bytes(int(_DARK * each) for each in bytes.fromhex(colour[1:])).hex()

    return [replace(each, colour=darker(each.colour)) for each in shades(case, test.score)]


def rounds_layer(case: Case, test: RoadTest) -> OutputLayer:
    """One line a round, in its district's colour."""
    rounds = [(each.day.district, *r) for each in test.shown for r in enumerate(each.rounds, 1)]
    figures: list[tuple[str, ColumnKind, str, list[float]]] = [
        ("district", "int", tr("District"), [case.roster.numbers[j] for j, _, _ in rounds]),
        ("round", "int", tr("Round"), [number for _, number, _ in rounds]),
        ("visits", "int", tr("Visits"), [len(each.visits) for *_, each in rounds]),
        ("drive_min", "float", tr("Driving (min)"), [each.driving_min for *_, each in rounds]),
        ("total_min", "float", tr("Workload (min)"), [each.total_min for *_, each in rounds]),
    ]
    title = tr("Rounds of one day")
    return OutputLayer(
        title=title,
        columns=[Column(*figure) for figure in figures],
        geometry="LineString",
        shapes=[shapely.LineString(path).wkb_hex for _, path in paths(case, test)],
        styles=[Style(title, "district", line_shades(case, test), width=0.35)],
    )
