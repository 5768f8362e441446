"""The widgets for parameters that are layers of the project, or their fields."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsField,
    QgsFields,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsProviderRegistry,
    QgsVectorLayer,
)
from qgis.gui import QgsCheckableComboBox, QgsFieldComboBox, QgsMapLayerComboBox
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QUrl, pyqtSignal
from qgis.PyQt.QtWidgets import QCheckBox, QFileDialog, QInputDialog, QMessageBox, QToolButton

from ...core.common.i18n import tr
from ...core.common.sources import Source
from ...core.interface import parameters as kinds
from ..layers.compat import layer_filters
from ..layers.files import parts_of
from ..layers.read import table_file
from ..layers.stored import StoredLayer, is_file, provider_of, stored_layer
from ..layers.tree import MAPS_PROPERTY, add_on_top
from .basic import narrow, tooltip
from .editors import ParameterEditor

_FILTERS = {"polygon": "PolygonLayer", "line": "LineLayer", "point": "PointLayer"}
_ANY_KIND = ("table", "point", "line", "polygon")


class LayerEditor(ParameterEditor):
    """A list of the project's layers of the right geometry, with a button to open a file."""

    layer_changed = pyqtSignal(object)

    def __init__(self, parameter: kinds.Layer) -> None:
        super().__init__(parameter, narrow(QgsMapLayerComboBox()))
        names = [_FILTERS.get(kind, "VectorLayer") for kind in parameter.geometry or ("table",)]
        self.control.setFilters(layer_filters(names))
        self._kinds = parameter.geometry or _ANY_KIND
        self.control.setAllowEmptyLayer(True)
        self.control.setLayer(None)
        browse = QToolButton(text="…", toolTip=tr("Open a file"), clicked=self._browse)
        self.row.addWidget(browse)
        self.selected_only = QCheckBox(tr("Selected features only"), self, visible=False)
        self.selected_only.toggled.connect(self.changed)
        self._watched: QgsVectorLayer | None = None
        self.control.layerChanged.connect(self._chosen)
        QgsProject.instance().layersWillBeRemoved["QStringList"].connect(self._layers_going)
        self._helpers: list[str] = []  # the ids of layers that only serve the teams' maps
        QgsProject.instance().layersAdded.connect(self._leave_out_helpers)
        self._leave_out_helpers()
        self._selection_changed()

    def layer(self) -> QgsVectorLayer | None:
        """The layer that is chosen, if any."""
        return self.control.currentLayer()

    def offered(self) -> list[QgsVectorLayer]:
        """The layers on the list."""
        return [self.control.layer(row) for row in range(1, self.control.count())]

    def value(self) -> Any:
        """The layer's id, or a source of its selected features only."""
        layer = self.layer()
        if layer is not None and self.selected_only.isChecked():
            return QgsProcessingFeatureSourceDefinition(layer.id(), True)
        return None if layer is None else layer.id()

    def stored(self) -> StoredLayer | None:
        """What is needed to find the layer again, even in another project."""
        layer = self.layer()
        return None if layer is None else stored_layer(layer)

    def restore(self, stored: Any) -> None:
        """Choose a `StoredLayer`, opening its file if the project lacks it."""
        layer = None if stored is None else _found(stored)
        self.control.setLayer(layer if layer in self.offered() else None)

    def _leave_out_helpers(self) -> None:
        """The box's own list of them is never read, as it keeps layers that have been deleted."""
        layers = QgsProject.instance().mapLayers()
        helpers = [key for key, layer in layers.items() if layer.customProperty(MAPS_PROPERTY)]
        if helpers != self._helpers:
            self._helpers = helpers
            self.control.setExceptedLayerList([layers[key] for key in helpers])

    def _layers_going(self, ids: list[str]) -> None:
        """Empty the box if its layer goes. It has by now moved on to the next, without a signal."""
        if self._watched is not None and self._watched.id() in ids:
            self.control.setLayer(None)
            self._chosen()

    def _chosen(self) -> None:
        layer = self.layer()
        if layer is self._watched:
            return
        if self._watched is not None and not sip.isdeleted(self._watched):
            self._watched.selectionChanged.disconnect(self._selection_changed)
        self._watched = layer
        if layer is not None:
            layer.selectionChanged.connect(self._selection_changed)
        self.selected_only.setChecked(False)
        self._selection_changed()
        self.layer_changed.emit(layer)
        self.changed.emit()

    def _selection_changed(self) -> None:
        has_selection = self._watched is not None and self._watched.selectedFeatureCount() > 0
        self.selected_only.setEnabled(has_selection)
        if self.selected_only.isChecked():
            self.selected_only.setChecked(has_selection)
            self.changed.emit()

    def _browse(self) -> None:
        filters = QgsProviderRegistry.instance().fileVectorFilters()
        path, _ = QFileDialog.getOpenFileName(self, tr(self.parameter.label), "", filters)
        if path:
            self.open_file(path)

    def open_file(self, path: str) -> None:
        """Add a file to the project and choose it. If several layers fit, the user is asked."""
        title, in_file = tr(self.parameter.label), parts_of(path)
        parts = {
            name: part.source
            for kind in (*self._kinds, None)  # the likeliest first
            for name, part in in_file.items()
            if part.kind == kind
        }
        if not in_file and Source(Path(path)).is_table:
            # GDAL refuses a CSV file that begins with a title. The engine will read it itself.
            url = bytes(QUrl.fromLocalFile(path).toEncoded()).decode()
            parts = {Path(path).stem: f"{url}?type=csv&geomType=none"}
        name, agreed = next(iter(parts), Path(path).stem), True
        if len(parts) > 1:
            taken = {each.source() for each in QgsProject.instance().mapLayers().values()}
            first = next((k for k, source in enumerate(parts.values()) if source not in taken), 0)
            caption = tr("Sheet") if Source(Path(path)).is_table else tr("Layer")
            name, agreed = QInputDialog.getItem(self, title, caption, list(parts), first, False)
        if agreed:
            source = parts.get(name, path)
            self.restore(
                {"id": "", "name": _title(Path(path), name, len(in_file)), "source": source}
            )
            if self.layer() is None:
                text = tr("{file} holds no layer of the kind that is needed here.", file=path)
                QMessageBox.warning(self, title, tooltip(text))


class FieldEditor(ParameterEditor):
    """A list of a layer's fields, of which one may be chosen."""

    def __init__(self, parameter: kinds.Field) -> None:
        super().__init__(parameter, narrow(QgsFieldComboBox()))
        self.control.setAllowEmptyFieldName(True)
        self.control.fieldChanged.connect(self.changed)
        self.of_layer = parameter.layer
        self._is_table = False  # whose headings QGIS may have misread
        self._suggested: str | None = None

    def set_layer(self, layer: QgsVectorLayer | None) -> None:
        """List this layer's fields, with none chosen."""
        self._is_table = layer is not None and table_file(layer) is not None
        self.control.setFields(QgsFields())  # or those that were offered would outlast no layer
        self.control.setLayer(layer)
        self.restore(None)

    def offer(self, names: list[str]) -> None:
        """List these in place of the layer's fields, and keep the choice."""
        if names == self.control.fields().names():
            return
        chosen, fields = self.shown(), QgsFields()
        for name in filter(None, dict.fromkeys([*names, chosen])):
            fields.append(QgsField(name))
        self.control.blockSignals(True)
        self.control.setFields(fields)
        self.control.setField(chosen or "")
        self.control.blockSignals(False)

    def suggest(self, name: str | None) -> None:
        """Show the field that the engine takes, while none is chosen. That is not a choice."""
        if self.value() is None:
            self.blockSignals(True)
            self.restore(name)
            self.blockSignals(False)
            self._suggested = name

    def shown(self) -> str | None:
        """The name in the box, be it chosen or suggested."""
        return self.control.currentField() or None

    def value(self) -> str | None:
        """The chosen field's name, or None."""
        return None if self.shown() == self._suggested else self.shown()

    def restore(self, stored: Any) -> None:
        """Choose the field with this name, if the layer has it or may have it."""
        self._suggested, names = None, self.control.fields().names()
        if stored and self._is_table and stored not in names:
            self.offer([*names, stored])
        self.control.setField(stored or "")


class FieldsEditor(ParameterEditor):
    """A list of a layer's fields, of which several may be ticked."""

    def __init__(self, parameter: kinds.Field) -> None:
        super().__init__(parameter, narrow(QgsCheckableComboBox()))
        self.control.checkedItemsChanged.connect(self.changed)

    def set_layer(self, layer: QgsVectorLayer | None) -> None:
        """List this layer's fields, with none ticked."""
        self.control.clear()
        self.control.addItems([] if layer is None else layer.fields().names())
        self.restore(None)

    def value(self) -> list[str] | None:
        """The names that are ticked, or None."""
        return self.control.checkedItems() or None

    def restore(self, stored: Any) -> None:
        """Tick the fields with these names, and no others."""
        self.control.deselectAllOptions()
        self.control.setCheckedItems(stored or [])


def _title(path: Path, part: str, parts: int) -> str:
    """A name for a file's layer. That of a sheet, such as "Sheet1", says too little alone."""
    if not Source(path).is_table:
        return part
    return path.stem if parts < 2 else f"{path.stem}: {part}"


def _found(stored: StoredLayer) -> QgsVectorLayer | None:
    """The same layer; else its file, opened if need be; else a layer of the same name."""
    project, source = QgsProject.instance(), stored["source"]
    same = (each for each in project.mapLayers().values() if each.publicSource() == source)
    if (layer := project.mapLayer(stored["id"])) is not None or (
        layer := next(same, None)
    ) is not None:
        return layer
    if is_file(source):
        opened = QgsVectorLayer(source, stored["name"], provider_of(source))
        if not opened.isValid():
            return None
        add_on_top(opened)
        return opened
    return next(iter(project.mapLayersByName(stored["name"])), None)
