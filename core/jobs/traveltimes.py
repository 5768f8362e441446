"""The table of travel between all units, by road."""

from __future__ import annotations

import numpy as np

from ..common.errors import InputError
from ..common.i18n import short_list, tr
from ..common.reporter import Reporter
from ..inputs.roads.attach import Stops, attach
from ..inputs.roads.routes import fastest_routes
from ..inputs.roads.streets import read_streets
from ..inputs.tables.frames import check_features
from ..inputs.tables.provenance import name_of
from ..inputs.territory.projection import Projection
from ..inputs.territory.territory import identify, unit_shapes
from ..interface.parameters import Values
from ..interface.results import Column, OutputLayer, Result
from ..solvers.shared.arrays import Floats

MOST_UNITS = 2000

_WELL_CONNECTED = 0.8


def run(values: Values, reporter: Reporter) -> Result:
    layer = values["INPUT"]
    check_features(layer)
    if len(layer) > MOST_UNITS:
        raise InputError(
            tr(
                "{layer} has {count:,} units, and the limit for a table of travel times is "
                "{most:,}. Use larger units or a part of the territory, or design without a table.",
                layer=name_of(layer),
                count=len(layer),
                most=MOST_UNITS,
            )
        )
    ids, names = identify(layer, values["ID_FIELD"], values["NAME_FIELD"])
    shapes = unit_shapes(layer, names, reporter)
    projection = Projection(layer)
    streets = read_streets(values, projection, reporter)
    stops = attach(streets, projection.flat(shapes), 1000 * values["MAX_ACCESS"])
    _report_stops(stops, names, values, reporter)
    minutes, km = fastest_routes(streets, stops, reporter.progress)
    if speed := values["ACCESS_SPEED"]:
        access_km = stops.access_km[:, None] + stops.access_km
        minutes, km = minutes + access_km * 60 / speed, km + access_km
    np.fill_diagonal(minutes, 0)
    unreachable = _report_unreachable(minutes, names, reporter)
    starts, ends = np.nonzero(~np.eye(len(ids), dtype=bool))
    keys = np.array(ids, dtype=object)
    columns = [
        Column("from_id", "text", tr("From"), keys[starts].tolist()),
        Column("to_id", "text", tr("To"), keys[ends].tolist()),
        Column("minutes", "float", tr("Minutes"), _cells(minutes[starts, ends])),
        Column("km", "float", tr("Distance (km)"), _cells(km[starts, ends])),
    ]
    return Result(
        layers={"OUTPUT": OutputLayer(tr("Travel times"), columns)},
        values={"UNREACHABLE": unreachable},
    )


def _cells(figures: Floats) -> list[float | None]:
    return np.where(np.isinf(figures), np.array(None), figures.round(4)).tolist()


def _report_stops(stops: Stops, names: list[str], values: Values, reporter: Reporter) -> None:
    if (roadless := stops.segment < 0).any():
        words = tr(
            "No connected road of {layer} comes within {km:g} km of {units}. Check the coordinate "
            "systems and the directions, or allow a further road (MAX_ACCESS).",
            layer=name_of(values["ROADS"]),
            km=values["MAX_ACCESS"],
            units=short_list((names[unit] for unit in np.flatnonzero(roadless)), most=10),
        )
        if roadless.all():
            raise InputError(words)
        reporter.warn(words)
    furthest = int(np.where(roadless, -1, stops.access_km).argmax())
    reporter.info(
        tr(
            "The largest connected network has {share:.1f} % of the roads' length. The centre "
            "that is furthest from its road is that of {unit}, at {km:.2f} km.",
            share=100 * stops.main_share,
            unit=names[furthest],
            km=stops.access_km[furthest],
        )
    )
    if stops.main_share < _WELL_CONNECTED:
        reporter.warn(
            tr(
                "The roads are in several large pieces. If they should meet, close the gaps "
                "(ROAD_SNAP), or give crossing roads a common vertex with 'Split with lines'."
            )
        )


def _report_unreachable(minutes: Floats, names: list[str], reporter: Reporter) -> int:
    lost = np.isinf(minutes)
    if lost.any():
        counts = lost.sum(axis=0) + lost.sum(axis=1)
        cut_off = np.flatnonzero(counts > counts.min()) if np.ptp(counts) else range(len(names))
        start, end = np.argwhere(lost)[0]
        reporter.warn(
            tr(
                "{count:,} trips are unreachable, such as from {start} to {end}, and their "
                "minutes and km are empty. Cut off from the others: {units}.",
                count=lost.sum(),
                start=names[start],
                end=names[end],
                units=short_list((names[unit] for unit in cut_off), most=10),
            )
        )
    return int(lost.sum())
