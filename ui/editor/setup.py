"""How a layer is to be read as a plan: from its own record, or as the project remembers it."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, TypedDict, cast

from qgis.core import QgsProject, QgsVectorLayer

from ...core.common.about import RECORD_PROPERTY
from ...core.interface.editing import EDIT
from ...core.interface.parameters import Layer
from ..widgets.layer_editors import StoredLayer

TABLES = [p for p in EDIT.parameters if isinstance(p, Layer) and p.name != "INPUT"]
_ENTRY = ("care_districts", "editing")
_FORMAT = 1
_MAKING_PLANS = ("design", "evaluate")
# With the first setting, the second is to be read from this column of the output.
_FROM_TRACTS = (
    ("TRACTS", "ID_FIELD", "unit_id"),
    ("TRACT_CARE_FIELD", "CARE_FIELD", "care_min"),
    ("TRACT_VISITS_FIELD", "VISITS_FIELD", "visits"),
)


class _ProjectEntry(TypedDict):
    """What a project remembers: the layer that is open, and each `Setup` by its layer's id."""

    format: int
    open: str
    plans: dict[str, dict[str, Any]]


@dataclass
class Setup:
    """How one layer is read as a plan. Projects store it, so its fields keep their names.

    In `settings` a table is its layer's `id`, `name` and `source`. `districts` is a layer id.
    """

    settings: dict[str, Any] = field(default_factory=dict)
    districts: str = ""
    moved_field: str | None = None

    @property
    def is_complete(self) -> bool:
        """Whether the plan can be opened without asking the user anything."""
        demand = self.settings.get("CARE_FIELD") or self.settings.get("VISITS_FIELD")
        tables = [self.settings[p.name] for p in TABLES if self.settings.get(p.name)]
        found = all(table["source"] for table in tables)
        return bool(self.settings.get("DISTRICT_FIELD") and demand and found)


def setup_of(layer: QgsVectorLayer, tables: Mapping[str, Any]) -> Setup:
    """A layer's setup, as the project remembers it or else as the layer's record implies.

    `tables` gives the layer, layer id or path of tables that a record knows only by name.
    """
    if stored := _stored()["plans"].get(layer.id()):
        return Setup(**stored)
    record = _record(layer)
    known = {parameter.name for parameter in EDIT.parameters} - {"INPUT"}
    settings = {k: v for k, v in record.get("settings", {}).items() if k in known}
    for table in TABLES:
        if name := settings.get(table.name):
            settings[table.name] = _table(name, tables.get(table.name))
    if record.get("algorithm") not in _MAKING_PLANS:
        return Setup(settings)
    settings["DISTRICT_FIELD"] = district = added_field(layer, "district", 0)
    after = layer.fields().lookupField(district or "")
    settings["TEAM_FIELD"] = added_field(layer, "team", after)
    settings.update(tract_fields(layer, after))
    districts = next((other.id() for other in _siblings(layer) if _holds_districts(other)), "")
    return Setup(settings, districts, added_field(layer, "moved", after))


def is_for_editing(layer: QgsVectorLayer) -> bool:
    """Whether it was written as a plan, or the user has already chosen to edit it."""
    return layer.id() in _stored()["plans"] or _record(layer).get("algorithm") in _MAKING_PLANS


def tract_fields(layer: QgsVectorLayer, start: int) -> dict[str, str]:
    """The settings that differ on a layer made with tracts, whose own fields begin at `start`."""
    made_with = _record(layer).get("settings", {})
    return {
        name: own
        for given, name, column in _FROM_TRACTS
        if given in made_with and (own := added_field(layer, column, start))
    }


def units_of(layer: QgsVectorLayer) -> QgsVectorLayer | None:
    """The layer itself or, for a layer of districts, the units that they are made of."""
    project = QgsProject.instance()
    for units, stored in _stored()["plans"].items():
        if stored["districts"] == layer.id() and project.mapLayer(units):
            return project.mapLayer(units)
    if not _holds_districts(layer):
        return layer
    return next((other for other in _siblings(layer) if not _holds_districts(other)), None)


def remember(layer: QgsVectorLayer | None, setup: Setup | None = None) -> None:
    """Store in the project which layer is being edited, and how."""
    project, old = QgsProject.instance(), _stored()
    plans = {key: plan for key, plan in old["plans"].items() if project.mapLayer(key)}
    if layer is not None and setup is not None:
        plans[layer.id()] = asdict(setup)
    new: _ProjectEntry = {
        "format": _FORMAT,
        "open": "" if layer is None else layer.id(),
        "plans": plans,
    }
    if new != old:
        project.writeEntry(*_ENTRY, json.dumps(new))


def left_open() -> QgsVectorLayer | None:
    """The layer that was being edited when the project was saved, if any."""
    return QgsProject.instance().mapLayer(_stored()["open"])


def _stored() -> _ProjectEntry:
    stored = _parsed(QgsProject.instance().readEntry(*_ENTRY)[0])
    if stored.get("format") == _FORMAT:
        return cast(_ProjectEntry, stored)
    return {"format": _FORMAT, "open": "", "plans": {}}


def _record(layer: Any) -> dict[str, Any]:
    return _parsed(layer.customProperty(RECORD_PROPERTY, ""))


def _parsed(text: Any) -> dict[str, Any]:
    try:
        data = json.loads(text)
    except (TypeError, ValueError):
        return {}
    return data if isinstance(data, dict) else {}


def _holds_districts(layer: QgsVectorLayer) -> bool:
    return bool(_record(layer)) and {"district", "units", "dev_pct"} <= set(layer.fields().names())


def _siblings(layer: QgsVectorLayer) -> list[QgsVectorLayer]:
    """The other layers of the same run that belong to no other plan."""
    record, layers = _record(layer), QgsProject.instance().mapLayers()
    taken = {plan["districts"] for key, plan in _stored()["plans"].items() if key in layers}
    return [
        other
        for key, other in layers.items()
        if other is not layer and key not in taken and other.isValid() and _record(other) == record
    ]


def added_field(layer: QgsVectorLayer, name: str, start: int) -> str | None:
    """An output's own field, which got a number if the input had one of that name."""
    names = layer.fields().names()[max(start, 0) :]
    return next((n for n in reversed(names) if re.fullmatch(rf"{name}(_\d+)?", n)), None)


def _table(name: str, given: Any) -> StoredLayer:
    project = QgsProject.instance()
    if isinstance(given, (str, Path)) and project.mapLayer(str(given)) is None:
        return {"id": "", "name": name, "source": str(given)}
    layer = project.mapLayer(given) if isinstance(given, str) else given
    if not isinstance(layer, QgsVectorLayer):
        named = project.mapLayersByName(name)
        layer = named[0] if len(named) == 1 else None
    if not isinstance(layer, QgsVectorLayer):
        return {"id": "", "name": name, "source": ""}
    return {"id": layer.id(), "name": name, "source": layer.publicSource()}
