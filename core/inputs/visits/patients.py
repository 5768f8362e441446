"""The patients' points, as the places at which their units' visits are made."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from ...common.reporter import Reporter
from ...interface.settings import Settings
from ...solvers.shared.arrays import Floats
from ...solvers.shared.driving import Places
from ..demand.headings import CareColumns, care_columns
from ..demand.patients import patient_ids, units_of_points, visits_and_care
from ..problem.case import Case
from ..tables.frames import check_features
from ..tables.provenance import name_of
from ..territory.projection import points_in
from .draw import AtPatients

_USUAL_MINUTES = 20.0  # of a visit; only the patients' shares of a unit's visits count here


@dataclass(frozen=True, kw_only=True)
class HomeSettings(Settings):
    """The patients' points, and their fields."""

    patients: pd.DataFrame | None
    patient_field: str | None
    patient_visits_field: str | None
    patient_snap: float


def read_homes(case: Case, settings: HomeSettings, reporter: Reporter) -> AtPatients | None:
    """The patients, among whom each unit's visits are shared; None without their layer."""
    if (patients := settings.patients) is None:
        return None
    check_features(patients)
    territory, visits = case.territory, case.problem.units.visits
    ids = patient_ids(patients, settings.patient_field, reporter)
    weights = _weights(patients, settings.patient_visits_field, ids, reporter)
    rows = units_of_points(
        territory.layer, territory.row_names, patients, ids, settings.patient_snap, reporter
    )
    units = np.argsort(territory.rows)[rows]
    served = (rows >= 0) & (visits[units] > 0)
    if not (kept := served & (weights > 0)).any():
        raise InputError(
            tr(
                "No patient of {layer} has visits and lies in a unit that has some. Check the "
                "coordinate system of both layers, or leave the patients out.",
                layer=name_of(patients),
            )
        )
    if not served.all():
        reporter.warn(
            tr(
                "In no unit that has visits, and so never visited: {patients}.",
                patients=short_list(ids[row] for row in np.flatnonzero(~served)),
            )
        )
    xy = shapely.get_coordinates(points_in(patients, territory.projection.crs)[kept])
    homes = Places(units[kept], territory.projection.in_space(xy))
    order = np.lexsort([weights[kept], *xy.T])  # so that the order of the rows plays no part
    return _sharing_visits(case, homes.take(order), weights[kept][order], reporter)


def _weights(
    patients: pd.DataFrame, chosen: str | None, ids: list[str], reporter: Reporter
) -> Floats:
    found = care_columns(patients, chosen)
    if found.visits:
        found = CareColumns(found.visits, None, None)
    if found.visits or found.care:
        return visits_and_care(patients, found, ids, _USUAL_MINUTES, reporter)[0]
    reporter.guess(
        tr(
            "The patients of a unit are visited equally often, as no field gives their visits "
            "(PATIENT_VISITS_FIELD)."
        )
    )
    return np.ones(len(ids))


def _sharing_visits(case: Case, homes: Places, weights: Floats, reporter: Reporter) -> AtPatients:
    units = case.problem.units
    totals = np.bincount(homes.units, weights, len(units))
    visits = units.visits[homes.units] * weights / totals[homes.units]
    without = np.flatnonzero((totals == 0) & (units.visits > 0))
    if without.size:
        reporter.guess(
            tr(
                "No patient lives in {units}. Visits there, {share:.1f} % of all, are placed at "
                "random.",
                units=units.listed(without),
                share=100 * units.visits[without].sum() / units.visits.sum(),
            )
        )
    points = np.vstack([homes.points, np.full((len(without), 3), np.nan)])
    places = Places(np.append(homes.units, without), points)
    return AtPatients(case, places, np.append(visits, units.visits[without]))
