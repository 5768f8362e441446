"""The layer of districts, which is edited when the units are, and saved when they are."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from qgis.core import QgsFeature, QgsField, QgsGeometry, QgsProject, QgsVectorLayer
from qgis.PyQt.QtGui import QColor

from ...core.common.i18n import tr
from ...core.interface.messages import Drawing
from ...core.interface.results import Column, OutputLayer, Result
from ..layers import tree
from ..layers.colours import in_words
from ..layers.compat import new_field
from ..layers.plans import plan_name
from ..layers.record import plan_field
from ..layers.setup import Setup, remember, setup_of
from ..layers.style import style_result
from .legend import categories_by, follow_labels, follow_legend, labels_differ, repaint

_OWN = "care_districts/follows"  # the property of a layer that the editor made itself


class _Row(NamedTuple):
    """A district's cells by field, and its shape, which is null if it has not changed."""

    cells: dict[str, Any]
    shape: QgsGeometry


class DistrictLayer:
    """Keeps the districts on the map in step with the units.

    A plan that has no such layer gets a temporary one, which is filled again on each opening.
    """

    def __init__(self, units: QgsVectorLayer, setup: Setup) -> None:
        self._units, self._setup = units, setup
        self._colours: dict[int, QColor] = {}  # also of those that have gone, for undo
        self._shifted: dict[int, QColor] = {}  # by their new numbers, until they are drawn

    @property
    def layer(self) -> QgsVectorLayer | None:
        """The layer of districts, or None if the project does not have one."""
        return QgsProject.instance().mapLayer(self._setup.districts)

    def colours(self) -> dict[int, QColor]:
        """The colour of each district's number: as the map has it, or else as the engine would."""
        return {**self._colours, **self._on_map()}

    def colours_in_words(self) -> str:
        """The colours as `evaluate` takes them, so that its report has those of the map."""
        return in_words(self._on_map() or self._colours)  # what has gone frees its colour

    def recolour(self, colours: dict[int, str]) -> None:
        """Give the districts with these numbers other colours, in both legends."""
        new = {number: QColor(colour) for number, colour in colours.items()}
        self._colours.update(new)
        repaint(self.layer, "district", new)
        if self._field == plan_field(self._units):
            repaint(self._units, self._field, new)

    def follow(self, drawing: Drawing) -> None:
        """Write the engine's figures and shapes into the layer, as one edit."""
        if drawing["kind"] == "whole":
            output = Result.from_json({"layers": {"": drawing["layer"]}}).layers[""]
            self.copy(self._layer_of(output))
        else:
            columns = [Column(**column) for column in drawing["columns"]]
            self._write(_rows(columns, drawing["shapes"]), [])

    def copy(self, model: QgsVectorLayer) -> None:
        """Make the layer and both legends like the districts that the engine has just made."""
        entries = {int(n): c for n, c in categories_by(model, "district").items() if int(n)}
        offered = {
            number: QColor(entry.symbol().color().rgb()) for number, entry in entries.items()
        }
        if self._shifted:
            spare = (each for each in offered.values() if each not in self._shifted.values())
            self._colours = {n: self._shifted.get(n) or next(spare, c) for n, c in offered.items()}
            self._shifted = {}
            repaint(self.layer, "district", self._colours)
        else:
            self._colours = {**offered, **self.colours()}
        layer = self._found_or_made(model)
        names = model.fields().names()
        rows = (_Row(dict(zip(names, f.attributes())), f.geometry()) for f in model.getFeatures())
        relabel = labels_differ(layer, model)  # an older plan lacks fields that new labels need
        self._write(rows, [f for f in model.fields() if relabel or f.name() == "team"], whole=True)
        if self._may_write(layer):
            titles = {number: entry.label() for number, entry in entries.items()}
            follow_legend(layer, "district", titles, self._colours)
            if relabel:
                follow_labels(layer, model)
            if self._field == plan_field(self._units):
                follow_legend(self._units, self._field, titles, self._colours)

    def renumber(self, former: dict[int, int | None]) -> None:
        """Let colours stay with their districts, given the number that each had before, if any.

        A plan in names is numbered in their order, so one that comes or goes shifts the others.
        """
        if any(old not in (None, new) for new, old in former.items()):
            colours = self._shifted or self.colours()
            self._shifted = {new: colours[old] for new, old in former.items() if old in colours}

    def settle(self) -> None:
        """Save the districts if the units are as saved, so that the two files always agree."""
        layer = self.layer
        if layer is None or not layer.isEditable() or self._units.isModified():
            return
        stack = layer.undoStack()
        # Edits that the user made to the districts are the user's to save.
        if {stack.text(step) for step in range(stack.index())} == {_command_title()}:
            layer.commitChanges()

    @property
    def _field(self) -> str:
        return str(self._setup.settings["DISTRICT_FIELD"])

    def _on_map(self) -> dict[int, QColor]:
        drawn = categories_by(self.layer, "district") or categories_by(self._units, self._field)
        return {int(n): QColor(c.symbol().color().rgb()) for n, c in drawn.items() if n.isdecimal()}

    def _layer_of(self, output: OutputLayer) -> QgsVectorLayer:
        layer = QgsVectorLayer("MultiPolygon", "", "memory")
        layer.setCrs(self._units.crs())
        layer.dataProvider().addAttributes([new_field(c.name, c.kind) for c in output.columns])
        layer.updateFields()
        rows = _rows(output.columns, output.shapes or [])
        layer.dataProvider().addFeatures([_feature(layer, row) for row in rows])
        style_result(layer, output, {})
        return layer

    def _found_or_made(self, model: QgsVectorLayer) -> QgsVectorLayer:
        known = setup_of(self._units, {})
        if self.layer is None and known.settings.get("DISTRICT_FIELD") == self._field:
            self._setup.districts = known.districts  # the panel and the wizard share one
        if (layer := self.layer) is None:
            layer = model.clone()
            layer.dataProvider().truncate()
            layer.setName(tr("Districts of {layer}", layer=plan_name(self._units)))
            layer.setCustomProperty(_OWN, True)
            layer.setCustomProperty("skipMemoryLayersCheck", 1)
            tree.add_above(layer, self._units)
            self._setup.districts = layer.id()
            remember(self._units, self._setup)
        return layer

    def _may_write(self, layer: QgsVectorLayer) -> bool:
        """A filter hides units or districts that a saved layer must not lose."""
        filtered = layer.subsetString() or (
            self._units.subsetString() and not layer.customProperty(_OWN)
        )
        return layer.isValid() and not filtered and layer.fields().lookupField("district") >= 0

    def _write(self, rows: Iterable[_Row], fields: list[QgsField], *, whole: bool = False) -> None:
        layer = self.layer
        if layer is None or not self._may_write(layer):
            return
        known = set(layer.fields().names())
        added = {field.name(): field for field in fields if field.name() not in known}
        old = {feature["district"]: feature for feature in layer.getFeatures()}
        if layer.featureCount() > 0 and not old:  # the file could not be read just now
            return
        changes = []
        for cells, shape in rows:
            if not cells["units"] or not cells["district"]:
                continue
            feature = old.pop(cells["district"], None)
            new = {
                name: cell
                for name, cell in {"team": None, **cells}.items()
                if name in added
                or (name in known and (feature is None or not _same(feature[name], cell)))
            }
            if new or not (whole or shape.isNull()):
                changes.append((feature, _Row(new, shape)))
        if not (changes or old) or not (layer.isEditable() or layer.startEditing()):
            return
        layer.beginEditCommand(_command_title())
        for field in added.values():
            layer.addAttribute(field)
        layer.deleteFeatures([feature.id() for feature in old.values()])
        for feature, row in changes:
            _change(layer, feature, row)
        layer.endEditCommand()
        layer.triggerRepaint()


def _command_title() -> str:
    """The title of these edits on the undo stack, which keeps no other mark of who made them."""
    return tr("Follow the units")


def _rows(columns: list[Column], shapes: list[str | None]) -> Iterator[_Row]:
    for row, shape in enumerate(shapes):
        geometry = QgsGeometry()
        if shape:
            geometry.fromWkb(bytes.fromhex(shape))
            geometry.convertToMultiType()
        yield _Row({column.name: column.values[row] for column in columns}, geometry)


def _feature(layer: QgsVectorLayer, row: _Row) -> QgsFeature:
    feature = QgsFeature(layer.fields())
    feature.setAttributes([row.cells.get(name) for name in layer.fields().names()])
    feature.setGeometry(row.shape)
    return feature


def _change(layer: QgsVectorLayer, old: QgsFeature | None, row: _Row) -> None:
    if old is None:
        layer.addFeature(_feature(layer, row))
        return
    for name, cell in row.cells.items():
        layer.changeAttributeValue(old.id(), layer.fields().lookupField(name), cell)
    if not row.shape.isNull():
        layer.changeGeometry(old.id(), row.shape)


def _same(stored: Any, cell: Any) -> bool:
    if isinstance(stored, float) and isinstance(cell, float):
        return math.isclose(stored, cell, rel_tol=1e-9, abs_tol=1e-9)
    return bool(stored == cell) or not (stored or cell)
