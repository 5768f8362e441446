"""What a result's layer says of itself: the run that made it, and which fields that added."""

from __future__ import annotations

import hashlib
import json
import re
from typing import Any

from qgis.core import QgsVectorLayer

from ...core.common.about import RECORD_PROPERTY

_MAKING_PLANS = ("design", "evaluate")
_SHAPEFILE_LETTERS = 10  # in the name of a field
# With the first setting, the second is to be read from this column of the output.
_FROM_TRACTS = (
    ("TRACTS", "ID_FIELD", "unit_id"),
    ("TRACT_CARE_FIELD", "CARE_FIELD", "care_min"),
    ("TRACT_VISITS_FIELD", "VISITS_FIELD", "visits"),
)


def record_of(layer: Any) -> dict[str, Any]:
    """A layer's record, which is empty unless the plugin wrote the layer."""
    return parsed(layer.customProperty(RECORD_PROPERTY, ""))


def amend_record(layer: QgsVectorLayer, **entries: Any) -> None:
    """Change a layer's record. It reaches the layer's file with its style."""
    record = {**record_of(layer), "run": run_of(layer), **entries}
    layer.setCustomProperty(RECORD_PROPERTY, json.dumps(record))


def run_of(layer: Any) -> str:
    """What the layers of one run have in common, however their records are amended."""
    record = record_of(layer)
    text = json.dumps(record, sort_keys=True)
    return record.get("run") or hashlib.sha256(text.encode()).hexdigest()[:16]


def holds_districts(layer: QgsVectorLayer) -> bool:
    """Whether it was written with one feature a district."""
    own = {"district", "units", "dev_pct"}
    return bool(record_of(layer)) and own <= set(layer.fields().names())


def plan_field(layer: Any) -> str | None:
    """The field of districts, if the layer was written as the units of one plan."""
    is_plan = record_of(layer).get("algorithm") in _MAKING_PLANS and layer.isSpatial()
    return added_field(layer, "district", 0) if is_plan and not holds_districts(layer) else None


def added_field(layer: QgsVectorLayer, name: str, start: int) -> str | None:
    """An output's own field, which got a number if the input had one of that name."""
    names = layer.fields().names()[max(start, 0) :]
    return next((n for n in reversed(names) if re.fullmatch(rf"{name}(_\d+)?", n)), None)


def as_written(layer: QgsVectorLayer, name: str) -> str:
    """What a shapefile has cut a name to. Of two that begin alike, none can say which is which."""
    names, short = layer.fields().names(), name[:_SHAPEFILE_LETTERS]
    if short not in names or layer.storageType() != "ESRI Shapefile":
        return name
    twin = re.compile(rf"{re.escape(name[: _SHAPEFILE_LETTERS - 2])}[_\d]\d")
    return name if any(twin.fullmatch(other) for other in names if other != short) else short


def tract_fields(layer: QgsVectorLayer, start: int) -> dict[str, str]:
    """The settings that differ on a layer made with tracts, whose own fields begin at `start`."""
    made_with = record_of(layer).get("settings", {})
    return {
        name: own
        for given, name, column in _FROM_TRACTS
        if given in made_with and (own := added_field(layer, column, start))
    }


def parsed(text: Any) -> dict[str, Any]:
    """The object that a text of JSON holds. It is empty if the text is damaged."""
    try:
        data = json.loads(text)
    except (TypeError, ValueError):
        return {}
    return data if isinstance(data, dict) else {}
