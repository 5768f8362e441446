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
from ...core.interface.results import ColumnKind
from ..layers.compat import is_null, new_field
from ..layers.read import Snapshot, detached, has_added_fields, table_file
from ..layers.record import record_of
from ..layers.setup import TABLES, Setup
from ..layers.stored import StoredLayer, provider_of
from ..processing.algorithm import packed_layers

_LOCK_FIELD = "locked_to"  # added at the first lock, unless the settings name another
_KEPT_FIELD = "by_hand"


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

    @property
    def kept_field(self) -> str:
        """The field that marks what was moved by hand, which the layer may not have yet."""
        return self.setup.own_field(self.layer, _KEPT_FIELD)

    def reader(self, colours: str = "") -> Callable[[], OpenRequest]:
        """A function for any thread, which makes the request to open the plan as it is now."""
        values = self.setup.settings_for(self.layer)
        values["LOCK_FIELD"] = self.lock_field if self._field_index(self.lock_field) >= 0 else None
        values.update(NOTES=record_of(self.layer).get("notes"), COLOURS=colours)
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
        return self._where(self.district_field, district["cell"])

    def cell(self, key: int) -> Any:
        """What the district field holds for the unit with this feature id."""
        return self.layer.getFeature(key)[self.district_field]

    def locked(self, ids: Iterable[int]) -> set[int]:
        """Those of these units that are locked."""
        place = self._field_index(self.lock_field)
        cells = () if place < 0 else ((f.id(), f[place]) for f in self.features(ids))
        return {key for key, cell in cells if not is_null(cell) and str(cell).strip()}

    def kept(self) -> list[int]:
        """The units that were moved by hand, and that re-optimising is to leave."""
        if self._field_index(self.kept_field) < 0:
            return []
        return self._where(self.kept_field, 1)

    def move(
        self,
        title: str,
        moves: Mapping[int, int],
        districts: list[DistrictNames],
        homes: dict[int, int],
        *,
        by_hand: bool,
    ) -> None:
        """Put each unit in the district at that position, as one step that can be undone."""
        moves = {
            feature.id(): moves[feature.id()]
            for feature in self.features(moves)
            if feature[self.district_field] != districts[moves[feature.id()]]["cell"]
        }
        if moves:
            with self.command(title):
                self.assign(moves, districts, homes)
                self.mark(moves, kept=by_hand)

    def assign(
        self, moves: Mapping[int, int], districts: list[DistrictNames], homes: dict[int, int]
    ) -> None:
        """Within a command, write the district at that position in each unit's fields."""
        team, moved = self.setup.settings_for(self.layer)["TEAM_FIELD"], self.setup.moved_field
        for feature in list(self.features(moves)):
            to = moves[feature.id()]
            self.write(feature, self.district_field, districts[to]["cell"])
            if team:
                self.write(feature, team, districts[to]["team"])
            if moved and homes and self._field_index(moved) >= 0:
                self.write(feature, moved, int(homes.get(feature.id(), to) != to))

    def mark(self, ids: Iterable[int], *, kept: bool) -> None:
        """Within a command, note that units were moved by hand, or forget it."""
        field = self.kept_field
        if kept and self._field_index(field) < 0:
            self.layer.addAttribute(new_field(field, "int"))
        if self._field_index(field) >= 0:  # a layer that takes no new field can still be edited
            for feature in list(self.features(ids)):
                if (feature[field] == 1) != kept:
                    self.write(feature, field, 1 if kept else None)

    def release(self) -> None:
        """Let all that was moved by hand move again, as one step that can be undone."""
        with self.command(tr("Release units")):
            self.mark(self.kept(), kept=False)

    def lock(self, ids: Iterable[int], districts: list[DistrictNames], *, on: bool) -> None:
        """Lock units, or unlock and release them, as one step that can be undone.

        A lock names the unit's district, as the lock field of 'Design districts' does.
        """
        ids = list(ids)
        if not on and not self.locked(ids) and set(ids).isdisjoint(self.kept()):
            return
        known = Labels.of(label_of(district["cell"]) for district in districts)
        with self.command(tr("Lock units") if on else tr("Unlock units")):
            self.mark(ids, kept=False)
            if not on and self._field_index(self.lock_field) < 0:
                return
            self.ensure_field(self.lock_field, "text")
            as_text = not self.layer.fields().field(self.lock_field).isNumeric()
            for feature in list(self.features(ids)):
                j = known.find(label_of(feature[self.district_field])) if on else None
                cell = None if j is None else self._lock_cell(districts[j], as_text)
                self.write(feature, self.lock_field, cell)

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

    def _where(self, field: str, cell: Any) -> list[int]:
        test = QgsExpression.createFieldEqualityExpression(field, cell)
        request = QgsFeatureRequest().setFilterExpression(test)
        request.setFlags(QgsFeatureRequest.Flag.NoGeometry)
        return [feature.id() for feature in self.layer.getFeatures(request)]

    def features(self, ids: Iterable[int] | None = None) -> Iterator[QgsFeature]:
        """These units or else all, without their shapes."""
        request = QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry)
        return self.layer.getFeatures(request if ids is None else request.setFilterFids(list(ids)))

    def ensure_field(self, name: str, kind: ColumnKind) -> None:
        """Within a command, add a field that the layer lacks."""
        if self._field_index(name) < 0 and not self.layer.addAttribute(new_field(name, kind)):
            raise OutputError(tr("The field {field} cannot be changed.", field=name))

    def write(self, feature: QgsFeature, name: str, cell: Any) -> None:
        """Within a command, change one cell."""
        place = self._field_index(name)
        if place < 0 or not self.layer.changeAttributeValue(feature.id(), place, cell):
            raise OutputError(tr("The field {field} cannot be changed.", field=name))

    @contextmanager
    def command(self, title: str) -> Iterator[None]:
        """Make the changes within it one step of the undo stack, or none if it fails."""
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


def label_of(cell: Any) -> str:
    """A cell as the text that names a district, which is empty for none."""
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
