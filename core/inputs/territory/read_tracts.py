"""The finer layer that TRACTS and its fields describe."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from ...common.reporter import Reporter
from ...interface.parameters import Values
from ...solvers.shared.arrays import Floats, Shapes
from ..tables import fields
from ..tables.frames import check_features
from ..tables.provenance import name_of
from .projection import shapes_in
from .repair import valid_polygons
from .territory import Territory
from .tracts import Tracts, overlay

# The parameters by which tracts hold the demand. They are its keys in `Territory.carried` too.
CARE, VISITS = "TRACT_CARE_FIELD", "TRACT_VISITS_FIELD"
_WEIGHT = "TRACT_WEIGHT_FIELD"


def read_tracts(whole: Territory, values: Values, reporter: Reporter) -> Tracts | None:
    layer = values.get("TRACTS")
    chosen = [name for name in (_WEIGHT, CARE, VISITS) if values.get(name)]
    if layer is None:
        if chosen:
            raise InputError(tr("{name} needs a layer of tracts (TRACTS).", name=chosen[0]))
        return None
    own = [values[name] for name in ("CARE_FIELD", "VISITS_FIELD") if values.get(name)]
    if own and {CARE, VISITS} & set(chosen):
        raise InputError(
            tr("Demand is given for both the units and the tracts. Choose one of the two.")
        )
    check_features(layer)
    names = [
        tr("{place} of {layer}", place=fields.place(layer, row), layer=name_of(layer))
        for row in range(len(layer))
    ]
    shapes = _shapes(whole, layer, names, reporter)
    as_zero = values["EMPTY_AS_ZERO"]
    amounts = {
        name: fields.counts(layer, values[name], names, as_zero, reporter) for name in chosen
    }
    # Like units, tracts are ordered by where they lie.
    order = np.lexsort([*amounts.values(), shapely.area(shapes), *shapely.bounds(shapes).T])
    amounts = {name: numbers[order] for name, numbers in amounts.items()}
    tracts = Tracts(
        replace(whole, shared_out=(*own, *(values.get("FURTHER_FIELDS") or ()))),
        shapes[order],
        overlay(whole, shapes[order]),
        amounts[chosen[0]] if chosen else None,
        {name: numbers for name, numbers in amounts.items() if name != _WEIGHT},
    )
    if len(tracts.overlay.tract) == 0:
        raise InputError(
            tr(
                "Nothing in {layer} lies in any unit. Check the layer and its coordinate system.",
                layer=name_of(layer),
            )
        )
    if tracts.carried:
        name, demand = next(iter(tracts.carried.items()))
        _report_demand(tracts, demand, values[name], [names[row] for row in order], reporter)
    return tracts


def with_demand_of(tracts: Tracts | None, values: Values) -> Values:
    """The values, with the demand fields pointing at the tracts' where those hold it."""
    carried = tracts.carried if tracts else {}
    own = {CARE: "CARE_FIELD", VISITS: "VISITS_FIELD"}
    return {**values, **{own[name]: name for name in carried}}


def _shapes(whole: Territory, layer: pd.DataFrame, names: list[str], reporter: Reporter) -> Shapes:
    shapes = shapes_in(layer, whole.projection.crs)
    if shapely.get_dimensions(shapes).max() > 0:
        return valid_polygons(shapes, whole.projection.crs, names, reporter)
    if (missing := shapely.get_num_coordinates(shapes) == 0).any():
        raise InputError(
            tr(
                "There is no point for {tracts}. Draw or delete those features.",
                tracts=short_list(names[row] for row in np.flatnonzero(missing)),
            )
        )
    return np.asarray(shapely.centroid(shapes))


def _report_demand(
    tracts: Tracts, demand: Floats, field: str, names: list[str], reporter: Reporter
) -> None:
    tract, unit, fraction = tracts.overlay
    outside = demand * (1 - np.bincount(tract, fraction, len(demand)))
    if (lost := outside > 1e-9 * demand).any():
        reporter.warn(
            tr(
                "{amount:,.1f} of {field} lies outside every unit and is left out: {tracts}.",
                amount=outside.sum(),
                field=field,
                tracts=short_list(names[row] for row in np.flatnonzero(lost)),
            )
        )
    if len(bare := np.setdiff1d(np.arange(len(tracts.whole)), unit)):
        reporter.warn(
            tr(
                "No tract lies in {units}, so there is no demand there.",
                units=short_list(tracts.whole.names[each] for each in bare),
            )
        )
