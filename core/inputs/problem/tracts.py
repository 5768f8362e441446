"""The finer layer that TRACTS and its fields describe."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from ...common.reporter import Reporter
from ...solvers.shared.arrays import Floats, Shapes
from ..tables import fields
from ..tables.frames import check_features
from ..tables.provenance import name_of
from ..territory.projection import shapes_in
from ..territory.repair import valid_polygons
from ..territory.territory import Territory
from ..territory.tracts import Tracts, overlay
from .settings import ProblemSettings

# The keys in `Territory.carried` of demand that the tracts hold. Messages name them as parameters.
CARE, VISITS = "TRACT_CARE_FIELD", "TRACT_VISITS_FIELD"
_WEIGHT = "TRACT_WEIGHT_FIELD"


def read_tracts(whole: Territory, settings: ProblemSettings, reporter: Reporter) -> Tracts | None:
    """The tracts laid over the units, with their weights or their own demand; None without any."""
    given, care = settings.splitting, settings.care
    layer = given.tracts
    named = (
        (_WEIGHT, given.tract_weight_field),
        (CARE, given.tract_care_field),
        (VISITS, given.tract_visits_field),
    )
    chosen = {key: field for key, field in named if field}
    naming = {"TRACT_ID_FIELD": given.tract_id_field, "TRACT_NAME_FIELD": given.tract_name_field}
    if layer is None:
        if idle := next((key for key, field in (chosen | naming).items() if field), None):
            raise InputError(tr("{name} needs a layer of tracts (TRACTS).", name=idle))
        return None
    own = [field for field in (care.care_field, care.visits_field) if field]
    if own and {CARE, VISITS} & set(chosen):
        raise InputError(
            tr("Demand is given for both the units and the tracts. Choose one of the two.")
        )
    check_features(layer)
    codes, titles = (
        fields.texts(layer, field) if field else [""] * len(layer) for field in naming.values()
    )
    _warn_of_repeats(codes, given.tract_id_field, reporter)
    names = [
        tr(
            "{place} of {layer}",
            place=code or title or fields.place(layer, row),
            layer=name_of(layer),
        )
        for row, (code, title) in enumerate(zip(codes, titles, strict=True))
    ]
    shapes = _shapes(whole, layer, names, reporter)
    amounts = {
        key: fields.counts(layer, field, names, care.empty_as_zero, reporter)
        for key, field in chosen.items()
    }
    # Like units, tracts are ordered by where they lie.
    ties = [np.array(titles), np.array(codes), *amounts.values()]
    order = np.lexsort([*ties, shapely.area(shapes), *shapely.bounds(shapes).T])
    amounts = {name: numbers[order] for name, numbers in amounts.items()}
    shared_out = [*own, *(settings.rules.further_fields or ()), *(care.care_fields or ())]
    shared_out += care.staff_fields or ()
    tracts = Tracts(
        replace(whole, shared_out=tuple(dict.fromkeys(shared_out)), repeated=_repeated(settings)),
        shapes[order],
        overlay(whole, shapes[order]),
        next(iter(amounts.values()), None),
        {name: numbers for name, numbers in amounts.items() if name != _WEIGHT},
        [(codes[row], titles[row]) for row in order],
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
        _report_demand(tracts, demand, chosen[name], [names[row] for row in order], reporter)
    return tracts


def _repeated(settings: ProblemSettings) -> tuple[str, ...]:
    """The units' fields that say of a tract just what they say of its unit."""
    units, rules, roster = settings.territory, settings.rules, settings.roster
    read = (
        *(units.id_field, units.name_field, settings.care.access_field, settings.city_field),
        *(rules.zone_field, rules.group_field),
        *(roster.lock_field, roster.current_field, roster.district_field, roster.team_field),
    )
    return tuple(filter(None, read))


def _warn_of_repeats(codes: list[str], field: str | None, reporter: Reporter) -> None:
    if repeated := [code for code, count in Counter(codes).items() if code and count > 1]:
        reporter.warn(
            tr(
                "Several tracts have the same code in {field}: {codes}. Check that it holds the "
                "tracts' own codes, and not those of their units.",
                field=field,
                codes=short_list(repeated),
            )
        )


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
