"""The rows of a list of patients, each with the unit of a plan in which it lies."""

from __future__ import annotations

from typing import NamedTuple

import geopandas as gpd

from ...common.reporter import Reporter
from ...solvers.shared.arrays import Bools, Ints
from ..tables import fields
from ..tables.frames import check_features
from ..tables.provenance import provenance
from ..territory.projection import has_place
from ..territory.territory import Territory
from .headings import holds_codes, id_column
from .patients import patient_ids, units_among
from .settings import PatientListSettings


class ListedPatients(NamedTuple):
    """Every row of the list, in its order."""

    ids: list[str] | None  # None if no column has any
    rows: list[int]  # in the file, or else the features' ids
    is_file: bool
    units: Ints  # -1 for none
    has_place: Bools


def listed_patients(settings: PatientListSettings, territory: Territory) -> ListedPatients:
    """Find each patient's unit or tract as the estimate of demand does, which has warned of all."""
    patients: gpd.GeoDataFrame = settings.patients
    check_features(patients)
    quiet, field = Reporter(), id_column(patients)
    ids = patient_ids(patients, settings.patient_field, quiet)
    has_ids = settings.patient_field or (field and holds_codes(fields.texts(patients, field)))
    units = units_among(
        territory.layer, territory.shapes, patients, ids, settings.patient_snap, quiet
    )
    return ListedPatients(
        ids if has_ids else None,
        patients.index.tolist(),
        bool(provenance(patients).file),
        units,
        has_place(patients),
    )
