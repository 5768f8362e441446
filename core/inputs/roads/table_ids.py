"""Which ids a table of travel times has for the units: those of the id field, or feature ids."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

from ...common.i18n import tr
from ...common.reporter import Reporter
from ..tables import fields
from ..tables.columns import column_named
from ..tables.provenance import name_of
from ..territory.territory import Territory
from .table import read_trips

_LEAST_FIT = 0.6  # the correlation of times with distance; with the wrong ids it is near 0


def ids_in_table(table: pd.DataFrame, whole: Territory, reporter: Reporter) -> list[str]:
    """Each row's id, unless the table was made from this layer with no id field.

    Feature ids change when a layer is copied, so they count only if the times then fit the map.
    """
    ids, features = fields.keys(whole.layer, whole.id_field), fields.keys(whole.layer, None)
    column = column_named(table, "from_id")
    if ids == features or not column:
        return ids
    if set(map(fields.text_of, table[column].unique())) != set(features):
        return ids
    points = whole.points[np.argsort(whole.rows)]
    straight = cdist(points, points)

    def fit(keys: list[str]) -> float:
        minutes = read_trips(table, keys, 1.0).minutes
        times, km = minutes[minutes > 0], straight[minutes > 0]
        varies = len(times) and np.ptp(times) and np.ptp(km)
        return float(np.corrcoef(times, km)[0, 1]) if varies else 0.0

    if fit(features) <= max(_LEAST_FIT, fit(ids) if set(ids) == set(features) else 0):
        return ids
    reporter.guess(
        tr(
            "{table} is read by the units' feature ids, which fit its times, and not by {field}.",
            table=name_of(table),
            field=whole.id_field,
        )
    )
    return features
