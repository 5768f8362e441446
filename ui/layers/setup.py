"""How a layer is to be read as a plan: from its own record, or as the project remembers it."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, TypedDict, cast

from qgis.core import QgsProject, QgsVectorLayer

from ...core.common.names import free_name
from ...core.interface.editing import EDIT
from ...core.interface.model import SOLVING
from ...core.interface.parameters import Field, Layer
from .compat import has_polygons
from .record import (
    added_field,
    as_written,
    holds_districts,
    parsed,
    plan_field,
    record_of,
    run_of,
    tract_fields,
)
from .stored import StoredLayer, file_of, found_again

TABLES = [p for p in EDIT.parameters if isinstance(p, Layer) and p.name != "INPUT"]
# A copy of the current plan's field, in which a district that was renamed has its new name.
RENAMED_FIELD = "was_in"
_ENTRY = ("care_districts", "editing")
_FORMAT = 1


class _ProjectEntry(TypedDict):
    """What a project remembers: the layer that is open, and each `Setup` by its layer's id."""

    format: int
    open: str
    plans: dict[str, dict[str, Any]]


@dataclass
class Setup:
    """How one layer is read as a plan. Projects store it, so its fields keep their names.

    In `settings` a table is its layer's `id`, `name` and `source`. `districts` and `offices` are
    layer ids. `patients` has the values by which the road test finds where the visits are made.
    `listed` is the table of patients that the workbook lists, which the plan can do without.
    """

    settings: dict[str, Any] = field(default_factory=dict)
    districts: str = ""
    moved_field: str | None = None
    patients: dict[str, Any] = field(default_factory=dict)
    listed: StoredLayer | None = None
    offices: str = ""

    @property
    def tables(self) -> dict[str, StoredLayer]:
        """The tables that the plan is read with, by parameter."""
        return {p.name: self.settings[p.name] for p in TABLES if self.settings.get(p.name)}

    @property
    def sources(self) -> dict[str, StoredLayer]:
        """Those tables and any list of patients."""
        return {**self.tables, **({"PATIENTS": self.listed} if self.listed else {})}

    @property
    def has_lost_list(self) -> bool:
        """Whether the plan had a list of patients that cannot be found."""
        return self.listed is not None and not self.listed["source"]

    @property
    def solving(self) -> dict[str, Any]:
        """The solver's settings, which no run of `evaluate` keeps."""
        return {p.name: v for p in SOLVING if (v := self.settings.get(p.name)) is not None}

    @property
    def is_complete(self) -> bool:
        """Whether the plan can be opened without asking the user anything."""
        demand = self.settings.get("CARE_FIELD") or self.settings.get("VISITS_FIELD")
        found = all(table["source"] for table in self.tables.values())
        return bool(self.settings.get("DISTRICT_FIELD") and demand and found)

    def own_field(self, layer: QgsVectorLayer, name: str) -> str:
        """A field that editing adds, which the layer may not have yet.

        One that comes before the plan's field belongs to a plan that this one was made from.
        """
        after = layer.fields().lookupField(self.settings.get("DISTRICT_FIELD") or "")
        return added_field(layer, name, after) or free_name(name, layer.fields().names())

    def settings_for(self, layer: QgsVectorLayer) -> dict[str, Any]:
        """The settings for the layer as it is, since renaming adds fields that undo takes away."""
        settings, names = dict(self.settings), layer.fields().names()
        if settings.get("TEAM_FIELD") not in names:
            settings["TEAM_FIELD"] = None
        renamed = self.own_field(layer, RENAMED_FIELD)
        if settings.get("CURRENT_FIELD") and renamed in names:
            settings["CURRENT_FIELD"] = renamed
        return settings


def setup_of(layer: QgsVectorLayer, tables: Mapping[str, Any]) -> Setup:
    """A layer's setup, as the project remembers it or else as the layer's record implies.

    `tables` gives the layer, layer id or path of tables that a record knows only by name.
    """
    stored, district = _stored()["plans"].get(layer.id()), plan_field(layer)
    setup = Setup(**stored) if stored else _as_recorded(layer, tables)
    settings, file = setup.settings, file_of(layer)
    for p in EDIT.parameters:
        if isinstance(p, Field) and p.layer == "INPUT" and (value := settings.get(p.name)):
            names = [as_written(layer, name) for name in (value if p.multiple else [value])]
            settings[p.name] = names if p.multiple else names[0]
    ways, folder = record_of(layer).get("tables", {}), file and file.parent
    for name, table in setup.tables.items():
        settings[name] = found_again(table, ways.get(name), folder)
    if setup.listed is not None:
        setup.listed = found_again(setup.listed, ways.get("PATIENTS"), folder)
    if district and settings["DISTRICT_FIELD"] == district:
        team = added_field(layer, "team", layer.fields().lookupField(district))
        settings["TEAM_FIELD"] = settings.get("TEAM_FIELD") or team
        if QgsProject.instance().mapLayer(setup.districts) is None:
            setup.districts = next((e.id() for e in _siblings(layer) if holds_districts(e)), "")
    return setup


def is_for_editing(layer: QgsVectorLayer) -> bool:
    """Whether it was written as a plan, or the user has already chosen to edit it."""
    return layer.id() in _stored()["plans"] or bool(plan_field(layer))


def units_of(layer: QgsVectorLayer) -> QgsVectorLayer | None:
    """The layer itself or, for a layer of districts, the units that they are made of."""
    project = QgsProject.instance()
    for units, stored in _stored()["plans"].items():
        if stored["districts"] == layer.id() and project.mapLayer(units):
            return project.mapLayer(units)
    if not holds_districts(layer):
        return layer
    others = filter(has_polygons, _siblings(layer))
    return next((each for each in others if not holds_districts(each)), None)


def remember(layer: QgsVectorLayer, setup: Setup) -> None:
    """Store in the project how a layer is read."""
    project, old = QgsProject.instance(), _stored()
    plans = {key: plan for key, plan in old["plans"].items() if project.mapLayer(key)}
    _store({**old, "plans": {**plans, layer.id(): asdict(setup)}})


def inherit(units: QgsVectorLayer, origin: QgsVectorLayer) -> None:
    """Give a plan the patients and the solver's settings of the one that it came from."""
    setup, old = setup_of(units, {}), setup_of(origin, {})
    setup.settings.update(old.solving)
    setup.patients = old.patients
    remember(units, setup)


def leave_open(layer: QgsVectorLayer | None) -> None:
    """Store in the project which layer is being edited."""
    _store({**_stored(), "open": "" if layer is None else layer.id()})


def left_open() -> QgsVectorLayer | None:
    """The layer that was being edited when the project was saved, if any."""
    return QgsProject.instance().mapLayer(_stored()["open"])


def _as_recorded(layer: QgsVectorLayer, tables: Mapping[str, Any]) -> Setup:
    known = {parameter.name for parameter in EDIT.parameters} - {"INPUT"}
    settings = {k: v for k, v in record_of(layer).get("settings", {}).items() if k in known}
    for table in TABLES:
        if name := settings.get(table.name):
            settings[table.name] = _table(name, tables.get(table.name))
    if (district := plan_field(layer)) is None:
        return Setup(settings)
    after = layer.fields().lookupField(district)
    settings.update(tract_fields(layer, after), DISTRICT_FIELD=district, TEAM_FIELD=None)
    patients = record_of(layer).get("settings", {}).get("PATIENTS")
    listed = _table(patients, tables.get("PATIENTS")) if patients else None
    return Setup(settings, moved_field=added_field(layer, "moved", after), listed=listed)


def _stored() -> _ProjectEntry:
    stored = parsed(QgsProject.instance().readEntry(*_ENTRY)[0])
    if stored.get("format") == _FORMAT:
        return cast(_ProjectEntry, stored)
    return {"format": _FORMAT, "open": "", "plans": {}}


def _store(entry: _ProjectEntry) -> None:
    if entry != _stored():  # or the project would be marked as changed
        QgsProject.instance().writeEntry(*_ENTRY, json.dumps(entry))


def _siblings(layer: QgsVectorLayer) -> list[QgsVectorLayer]:
    """The other layers of the same run that belong to no other plan.

    A run that was repeated has the same record, so those in the same folder come first.
    """
    run, layers = run_of(layer), QgsProject.instance().mapLayers()
    taken = {plan["districts"] for key, plan in _stored()["plans"].items() if key in layers}
    others = (each for key, each in layers.items() if each is not layer and key not in taken)
    return sorted(
        (each for each in others if each.isValid() and run_of(each) == run),
        key=lambda each: _folder(each) != _folder(layer),
    )


def _folder(layer: QgsVectorLayer) -> Path | None:
    file = file_of(layer)
    return file and file.parent


def _table(name: str, given: Any) -> StoredLayer:
    if isinstance(given, QgsVectorLayer):
        given = given.id()
    if not given or QgsProject.instance().mapLayer(str(given)) is not None:
        return {"id": given or "", "name": name, "source": ""}
    return {"id": "", "name": name, "source": str(given)}
