"""The routes between units as a result: a table with a row for each trip."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..common.i18n import short_list, tr, trn
from ..common.names import free_name
from ..common.reporter import Reporter
from ..inputs.roads.routes import Routes
from ..inputs.tables.frames import own_columns
from ..interface.results import Column, OutputLayer, Result
from ..solvers.shared.arrays import Bools, Floats


def routes_result(routes: Routes, ids: list[str], names: list[str], reporter: Reporter) -> Result:
    """The table, and the number of trips with no route, which are also warned of."""
    if (lost := np.isinf(routes.minutes)).any():
        reporter.warn(_unreachable(lost, names))
    starts, ends = np.nonzero(~np.eye(len(ids), dtype=bool))
    keys = np.array(ids, dtype=object)
    columns = [
        Column("from_id", "text", tr("From"), keys[starts].tolist()),
        Column("to_id", "text", tr("To"), keys[ends].tolist()),
        Column("minutes", "float", tr("Minutes"), _cells(routes.minutes[starts, ends])),
        Column("km", "float", tr("Distance (km)"), _cells(routes.km[starts, ends])),
    ]
    return Result(
        layers={"OUTPUT": OutputLayer(tr("Travel times"), columns)},
        values={
            "UNREACHABLE": int(lost.sum()),
            "NOTES": "\n".join(" ".join(note.split()) for note in reporter.notes),
        },
    )


def units_with_ids(units: pd.DataFrame, ids: list[str]) -> OutputLayer:
    """The units, with the ids that the table has for them in a new field."""
    column = Column(free_name("source_id", own_columns(units)), "text", tr("Id"), list(ids))
    return OutputLayer(tr("Units with ids"), [column], extends="INPUT", rows=list(range(len(ids))))


def _cells(figures: Floats) -> list[float | None]:
    return np.where(np.isinf(figures), np.array(None), figures.round(4)).tolist()


def _unreachable(lost: Bools, names: list[str]) -> str:
    counts = lost.sum(axis=0) + lost.sum(axis=1)
    cut_off = np.flatnonzero(counts > counts.min()) if np.ptp(counts) else range(len(names))
    start, end = np.argwhere(lost)[0]
    return trn(
        "{count:,} trip is unreachable, from {start} to {end}, and its minutes and km are empty. "
        "Cut off from the others: {units}.",
        "{count:,} trips are unreachable, such as from {start} to {end}, and their minutes and km "
        "are empty. Cut off from the others: {units}.",
        int(lost.sum()),
        start=names[start],
        end=names[end],
        units=short_list((names[unit] for unit in cut_off), most=10),
    )
