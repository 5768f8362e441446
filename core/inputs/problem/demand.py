"""Each unit's care and visits, from the fields that hold them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from ...common.reporter import Reporter
from ...interface.parameters import Values
from ...solvers.shared.arrays import Floats
from ..territory.territory import Territory


class Demand(NamedTuple):
    """Care and visits are what teams can reach."""

    care_min: Floats
    visits: Floats
    access: Floats
    unserved_min: float


def read_amounts(territory: Territory, values: Values, field: str, reporter: Reporter) -> Floats:
    return territory.counts(field, values["EMPTY_AS_ZERO"], reporter)


def read_demand(territory: Territory, values: Values, reporter: Reporter) -> Demand:
    care_field, visits_field = values["CARE_FIELD"], values["VISITS_FIELD"]
    if not care_field and not visits_field:
        raise InputError(
            tr("Choose the field that holds care (CARE_FIELD) or visits (VISITS_FIELD).")
        )
    care = read_amounts(territory, values, care_field or visits_field, reporter)
    if not care_field:
        care, visits = care * values["VISIT_MINUTES"], care
    elif visits_field:
        visits = read_amounts(territory, values, visits_field, reporter)
    else:
        visits = care / values["VISIT_MINUTES"]
    access = _read_access(territory, values)
    if not (care * access).any():
        raise InputError(
            tr(
                "{field} is zero for all units ({units}), so there is nothing to balance.",
                field=values["ACCESS_FIELD"] if care.any() else care_field or visits_field,
                units=short_list(territory.names),
            )
        )
    unserved = float(care @ (1 - access))
    if unserved > 0:
        reporter.warn(
            tr(
                "Access levels leave {minutes:,.0f} minutes of care ({share:.1f} %) and "
                "{visits:,.0f} visits unserved, most of all in {unit}.",
                minutes=unserved,
                share=100 * unserved / care.sum(),
                visits=visits @ (1 - access),
                unit=territory.names[int((care * (1 - access)).argmax())],
            )
        )
    return Demand(care * access, visits * access, access, unserved)


def _read_access(territory: Territory, values: Values) -> Floats:
    field = values["ACCESS_FIELD"]
    if not field:
        return np.ones(len(territory))
    access = territory.rates(field, empty=0.0 if values["EMPTY_AS_ZERO"] else None)
    if (access > 1).any():
        raise InputError(
            tr(
                "The access level {field} must be from 0 to 1, but is higher for {units}.",
                field=field,
                units=short_list(territory.names[unit] for unit in np.flatnonzero(access > 1)),
            )
        )
    return access
