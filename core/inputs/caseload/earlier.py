"""The fields by which a table of patients shows that it is the result of an earlier run."""

from __future__ import annotations

import re

import pandas as pd

from ..tables.frames import own_columns
from ..tables.provenance import provenance

OF_A_RESULT = "assigned|change|steps|next_nurse|next_cost|vis_wk|care_wk|usual"


def in_order(table: pd.DataFrame) -> list[str]:
    """The columns as their source has them: QGIS sends those that were chosen first."""
    places = {name: place for place, name in enumerate(provenance(table).fields)}
    return sorted(own_columns(table), key=lambda name: places.get(name, len(places)))


def earlier_results(patients: pd.DataFrame, names: str = "assigned") -> list[str]:
    """The columns that earlier runs have added, oldest first. `names` is a pattern."""
    return [name for name in in_order(patients) if re.fullmatch(rf"({names})(_\d+)?", name)]


def latest_result(patients: pd.DataFrame) -> dict[str, str]:
    """The columns that the latest run added, by their names without a number."""
    found: dict[str, str] = {}
    for column in reversed(earlier_results(patients, OF_A_RESULT)):
        found[re.sub(r"_\d+$", "", column)] = column
        if "assigned" in found:
            return found
    return {}


def replaceable(patients: pd.DataFrame) -> list[str]:
    """Those columns, unless there is no `change` among them, when the user may have typed them."""
    latest = latest_result(patients)
    return list(latest.values()) if "change" in latest else []


def present_nurses(patients: pd.DataFrame, field: str | None) -> str | None:
    """The column of who visits each patient now. It is `field`, but for during an absence."""
    latest = latest_result(patients)
    return latest["assigned"] if field and field == latest.get("usual") else field
