"""The layer of districts, which is edited when the units are, and saved when they are."""

from __future__ import annotations

import math
from typing import Any

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsFeature,
    QgsGeometry,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtGui import QColor

from ...core.common.i18n import tr
from ...core.interface.messages import Drawing
from ...core.interface.results import Column, OutputLayer, Result
from ..layers.compat import new_field
from ..layers.style import recolour, style_result
from .copying import add_above
from .unit_layer import UnitLayer

_OWN = "care_districts/follows"  # the property of a layer that the editor made itself


class DistrictLayer:
    """Keeps the districts on the map in step with the units.

    A plan that has no such layer gets a temporary one, which is filled again on each opening.
    """

    def __init__(self, units: UnitLayer) -> None:
        self._units = units
        self._colours: dict[Any, QColor] = {}

    @property
    def layer(self) -> QgsVectorLayer | None:
        """The layer of districts, or None if the project does not have one."""
        return QgsProject.instance().mapLayer(self._units.setup.districts)

    def colours(self) -> dict[Any, QColor]:
        """The colour of each district's number: as the map has it, or else as the engine would."""
        for layer in (self.layer, self._units.layer):
            renderer = None if layer is None else layer.renderer()
            by = ("district",) if layer is self.layer else (self._units.district_field,)
            if (
                isinstance(renderer, QgsCategorizedSymbolRenderer)
                and renderer.classAttribute() in by
            ):
                drawn = {str(c.value()): QColor(c.symbol().color()) for c in renderer.categories()}
                return {n: drawn.get(str(n), colour) for n, colour in self._colours.items()}
        return self._colours

    def follow(self, drawing: Drawing) -> None:
        """Write the engine's figures and shapes into the layer, as one edit."""
        if drawing["kind"] == "whole":
            output = Result.from_json({"layers": {"": drawing["layer"]}}).layers[""]
            self._colours = {s.value: QColor(s.colour) for s in output.styles[0].shades}
            self._prepare(output)
            self._write(output.columns, output.shapes or [], whole=True)
        else:
            columns = [Column(**column) for column in drawing["columns"]]
            self._write(columns, drawing["shapes"], whole=False)

    def settle(self) -> None:
        """Save the districts if the units are as saved, so that the two files always agree."""
        layer = self.layer
        if layer is None or not layer.isEditable() or self._units.layer.isModified():
            return
        stack = layer.undoStack()
        # Edits that the user made to the districts are the user's to save.
        if {stack.text(step) for step in range(stack.index())} == {_command_title()}:
            layer.commitChanges()

    def _prepare(self, output: OutputLayer) -> None:
        layer, units = self.layer, self._units.layer
        if layer is None:
            title = tr("Districts of {layer}", layer=units.name())
            layer = QgsVectorLayer("MultiPolygon", title, "memory")
            layer.setCrs(units.crs())
            layer.dataProvider().addAttributes([new_field(c.name, c.kind) for c in output.columns])
            layer.updateFields()
            layer.setCustomProperty(_OWN, True)
            layer.setCustomProperty("skipMemoryLayersCheck", 1)
            style_result(layer, output, {})
            add_above(layer, units)
            self._units.setup.districts = layer.id()
        elif isinstance(layer.renderer(), QgsCategorizedSymbolRenderer) and self._may_write(layer):
            drawn = {str(category.value()) for category in layer.renderer().categories()}
            if not drawn >= {str(number) for number in self._colours if number}:
                recolour(layer, output.styles[0])

    def _may_write(self, layer: QgsVectorLayer) -> bool:
        """A filter hides units or districts that a saved layer must not lose."""
        filtered = layer.subsetString() or (
            self._units.layer.subsetString() and not layer.customProperty(_OWN)
        )
        return layer.isValid() and not filtered and layer.fields().lookupField("district") >= 0

    def _write(self, columns: list[Column], shapes: list[str | None], *, whole: bool) -> None:
        layer = self.layer
        if layer is None or not self._may_write(layer):
            return
        places = {c.name: layer.fields().lookupField(c.name) for c in columns}
        old = {feature["district"]: feature for feature in layer.getFeatures()}
        changes = []
        for row, shape in enumerate(shapes):
            cells = {column.name: column.values[row] for column in columns}
            if not cells["units"] or not cells["district"]:
                continue
            feature = old.pop(cells["district"], None)
            new = {
                places[name]: cell
                for name, cell in cells.items()
                if places[name] >= 0 and (feature is None or not _same(feature[name], cell))
            }
            if new or (shape and not whole):
                changes.append((feature, new, shape))
        if not (changes or old) or not (layer.isEditable() or layer.startEditing()):
            return
        layer.beginEditCommand(_command_title())
        layer.deleteFeatures([feature.id() for feature in old.values()])
        for feature, new, shape in changes:
            _change(layer, feature, new, shape)
        layer.endEditCommand()
        layer.triggerRepaint()


def _command_title() -> str:
    """The title of these edits on the undo stack, which keeps no other mark of who made them."""
    return tr("Follow the units")


def _change(layer: QgsVectorLayer, old: Any, cells: dict[int, Any], shape: str | None) -> None:
    geometry = QgsGeometry()
    if shape:
        geometry.fromWkb(bytes.fromhex(shape))
        geometry.convertToMultiType()
    if old is None:
        feature = QgsFeature(layer.fields())
        feature.setAttributes([cells.get(place) for place in range(len(layer.fields()))])
        feature.setGeometry(geometry)
        layer.addFeature(feature)
        return
    layer.changeAttributeValues(old.id(), cells, {place: old[place] for place in cells})
    if shape:
        layer.changeGeometry(old.id(), geometry)


def _same(stored: Any, cell: Any) -> bool:
    if isinstance(stored, float) and isinstance(cell, float):
        return math.isclose(stored, cell, rel_tol=1e-9, abs_tol=1e-9)
    return bool(stored == cell) or not (stored or cell)
