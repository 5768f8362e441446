"""The layer of units: reading it for the engine, and changing it through QGIS's undo stack."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from qgis.core import (
    QgsExpression,
    QgsFeature,
    QgsFeatureRequest,
    QgsProject,
    QgsVectorDataProvider,
    QgsVectorLayer,
)

from ...core.common.errors import InputError, OutputError
from ...core.common.i18n import tr
from ...core.common.labels import Labels
from ...core.common.sources import Source
from ...core.interface.editing import EDIT
from ...core.interface.messages import DistrictNames, OpenRequest
from ..layers.compat import is_null, new_field
from ..layers.read import Snapshot, detached, has_added_fields, table_file
from ..layers.setup import TABLES, Setup
from ..layers.stored import StoredLayer, provider_of
from ..processing.algorithm import packed_layers

_LOCK_FIELD = "locked_to"  # added at the first lock, unless the settings name another


class UnitLayer:
    """The layer that holds a plan, with the fields that its setup names."""

    def __init__(self, layer: QgsVectorLayer, setup: Setup) -> None:
        self.layer, self.setup = layer, setup

    @property
    def district_field(self) -> str:
        """The field that holds the plan."""
        return self.setup.settings["DISTRICT_FIELD"]

    @property
    def lock_field(self) -> str:
        """The field of locks, which the layer may not have yet."""
        return self.setup.settings.get("LOCK_FIELD") or self.setup.own_field(
            self.layer, _LOCK_FIELD
        )

    def reader(self) -> Callable[[], OpenRequest]:
        """A function for any thread, which makes the request to open the plan as it is now."""
        values = self.setup.settings_for(self.layer)
        values["LOCK_FIELD"] = self.lock_field if self._field_index(self.lock_field) >= 0 else None
        layers, files = {"INPUT": _snapshot(self.layer)}, {}
        for table in TABLES:
            if stored := values.pop(table.name, None):
                found = _table(stored, table.takes_tables)
                if isinstance(found, Source):
                    files[table.name] = found
                else:
                    layers[table.name] = _snapshot(found)

        def read() -> OpenRequest:
            inputs = {name: take() for name, take in layers.items()}
            packed = packed_layers(EDIT, values, inputs, files)
            return {"kind": "open", "values": values, "layers": packed}

        return read

    def members(self, district: DistrictNames) -> list[int]:
        """The feature ids of a district's units."""
        test = QgsExpression.createFieldEqualityExpression(self.district_field, district["cell"])
        request = QgsFeatureRequest().setFilterExpression(test)
        request.setFlags(QgsFeatureRequest.Flag.NoGeometry)
        return [feature.id() for feature in self.layer.getFeatures(request)]

    def cell(self, key: int) -> Any:
        """What the district field holds for the unit with this feature id."""
        return self.layer.getFeature(key)[self.district_field]

    def locked(self, ids: Iterable[int]) -> set[int]:
        """Those of these units that are locked."""
        place = self._field_index(self.lock_field)
        cells = () if place < 0 else ((f.id(), f[place]) for f in self._features(ids))
        return {key for key, cell in cells if not is_null(cell) and str(cell).strip()}

    def move(
        self,
        title: str,
        moves: Mapping[int, int],
        districts: list[DistrictNames],
        homes: dict[int, int],
    ) -> None:
        """Put each unit in the district at that position, as one step that can be undone."""
        team, moved = self.setup.settings_for(self.layer)["TEAM_FIELD"], self.setup.moved_field
        features = [
            feature
            for feature in self._features(moves)
            if feature[self.district_field] != districts[moves[feature.id()]]["cell"]
        ]
        if not features:
            return
        with self._command(title):
            for feature in features:
                to = moves[feature.id()]
                self._write(feature, self.district_field, districts[to]["cell"])
                if team:
                    self._write(feature, team, districts[to]["team"])
                if moved and homes and self._field_index(moved) >= 0:
                    self._write(feature, moved, int(homes.get(feature.id(), to) != to))

    def lock(self, ids: Iterable[int], districts: list[DistrictNames], *, on: bool) -> None:
        """Lock or unlock units, as one step that can be undone.

        A lock names the unit's district, as the lock field of 'Design districts' does.
        """
        if not on and self._field_index(self.lock_field) < 0:
            return
        known = Labels.of(_label(district["cell"]) for district in districts)
        with self._command(tr("Lock units") if on else tr("Unlock units")):
            if self._field_index(self.lock_field) < 0:
                self.layer.addAttribute(new_field(self.lock_field, "text"))
            place = self._field_index(self.lock_field)
            as_text = place >= 0 and not self.layer.fields().at(place).isNumeric()
            for feature in list(self._features(ids)):
                j = known.find(_label(feature[self.district_field])) if on else None
                cell = None if j is None else self._lock_cell(districts[j], as_text)
                self._write(feature, self.lock_field, cell)

    def save(self) -> None:
        """Write the edits to the layer's file, and stay in edit mode."""
        if self.layer.isEditable() and not self.layer.commitChanges(False):
            why = " ".join(self.layer.commitErrors())
            raise OutputError(tr("The edits cannot be saved: {why}", why=why))

    def _lock_cell(self, district: DistrictNames, as_text: bool) -> Any:
        cell = district["lock"]["text"] if as_text else district["lock"]["number"]
        if cell is None:
            raise OutputError(
                tr(
                    "The field {field} cannot name {district}. Choose a field of text for the "
                    "locks, and give every district a name.",
                    field=self.lock_field,
                    district=district["title"],
                )
            )
        return cell

    def _field_index(self, name: str) -> int:
        return self.layer.fields().lookupField(name)

    def _features(self, ids: Iterable[int]) -> Iterator[QgsFeature]:
        request = QgsFeatureRequest().setFilterFids(list(ids))
        return self.layer.getFeatures(request.setFlags(QgsFeatureRequest.Flag.NoGeometry))

    def _write(self, feature: QgsFeature, name: str, cell: Any) -> None:
        place = self._field_index(name)
        if place < 0 or not self.layer.changeAttributeValue(feature.id(), place, cell):
            raise OutputError(tr("The field {field} cannot be changed.", field=name))

    @contextmanager
    def _command(self, title: str) -> Iterator[None]:
        layer = self.layer
        changing = QgsVectorDataProvider.Capability.ChangeAttributeValues
        able = layer.dataProvider().capabilities() & changing
        if not able or not (layer.isEditable() or layer.startEditing()):
            raise OutputError(
                tr(
                    "{layer} is read-only. Export it as a GeoPackage, and edit that.",
                    layer=layer.name(),
                )
            )
        layer.beginEditCommand(title)
        try:
            yield
        except BaseException:
            layer.destroyEditCommand()
            raise
        layer.endEditCommand()
        layer.triggerRepaint()


def _label(cell: Any) -> str:
    return "" if is_null(cell) else str(cell).strip()


def _snapshot(layer: QgsVectorLayer) -> Callable[[], Snapshot]:
    if has_added_fields(layer):  # reading those touches the project, so it is done here
        snapshot = Snapshot.of(layer)
        return lambda: snapshot
    return detached(layer)


def _table(stored: StoredLayer, as_file: bool) -> Source | QgsVectorLayer:
    layer = QgsProject.instance().mapLayer(stored["id"])
    if layer is None and stored["source"]:
        source = Source.parse(stored["source"])
        if as_file and source.is_table and source.path.is_file():
            return source
        layer = QgsVectorLayer(stored["source"], stored["name"], provider_of(stored["source"]))
    if layer is None or not layer.isValid():
        raise InputError(
            tr("{table} cannot be found. Choose it again in the settings.", table=stored["name"])
        )
    return (as_file and table_file(layer)) or layer
