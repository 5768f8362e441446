"""The panel of one plan: its controls, its map tools and its marks on the map."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any, cast

from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QAction, QFileDialog

from ...core.common.i18n import tr, trn
from ...core.interface.messages import DistrictNames, Finding, MovePreview, SuggestedMove
from ..layers import tree
from ..layers.plans import plan_name
from ..layers.record import plan_field
from ..layers.setup import Setup
from ..widgets.documents import open_document
from .controls import Controls
from .plan import EditedPlan
from .tool import Marks, UnitTool

_ZOOM_OUT = 1.6  # from some units, to show the neighbours that could take them


class Panel(Controls):
    """Ties the controls and the map tools to the plan in one layer."""

    def __init__(self, iface: Any, layer: QgsVectorLayer, setup: Setup) -> None:
        super().__init__()
        self._iface, self._canvas, self.layer = iface, iface.mapCanvas(), layer
        self.plan = EditedPlan(layer, setup, self)
        self._pointed = Marks(self._canvas, QColor(255, 255, 255, 130), QColor("#d0006f"), 3)
        self._locks = Marks(self._canvas, QColor(29, 35, 41, 170), QColor(29, 35, 41, 110), 1)
        self._locks.setBrushStyle(Qt.BrushStyle.DiagCrossPattern)
        self._dots = Marks(self._canvas, QColor(29, 35, 41, 220), QColor(29, 35, 41), 2)
        self._dots.setBrushStyle(Qt.BrushStyle.Dense6Pattern)
        self._locked: list[int] = []
        self._last_told = ("", False)
        self.move_tool, self.lock_tool = self._map_tool(self.moving), self._map_tool(self.locking)
        self.add_tool = self._map_tool(None)
        self._tools = (self.move_tool, self.lock_tool, self.add_tool)
        self._connect_plan()
        self._connect_controls()
        self._forget_suggestions()
        self._show_figures()
        self._show_history()
        self._show_kept()
        self._show_presence()
        self._await_plan()

    def show_plan(self) -> None:
        """Bring the plan out on the map, if it is hidden."""
        if not self._is_on_map():
            tree.show_layer(self.layer)
            self._show_presence()

    def shut_down(self) -> None:
        """End the engines, and take the tools and the marks off the map."""
        self.optimiser.cancel()
        self.districts.renamed.disconnect()  # a name that is being typed is dropped
        self.layer.undoStack().indexChanged.disconnect(self._show_history)
        self._canvas.destinationCrsChanged.disconnect(self._show_marks)
        self._canvas.layersChanged.disconnect(self._drop_tools_if_hidden)
        for tool in self._tools:
            self._canvas.unsetMapTool(tool)
            tool.lasso.remove()
            tool.deleteLater()
        for marks in (self._pointed, self._locks, self._dots):
            marks.remove()
        self.plan.close()

    def _is_on_map(self) -> bool:
        return tree.is_shown(self.layer) or tree.is_shown(self.plan.district_layer.layer)

    def _drop_tools_if_hidden(self) -> None:
        """A click on another map must not change this plan, nor may its marks lie on that map."""
        self._show_presence()
        self._show_marks()
        if not self._is_on_map():
            for tool in self._tools:
                self._canvas.unsetMapTool(tool)
            self._pointed.show_units(None, [])
            self._show_preview(None)

    def _show_presence(self) -> None:
        """Beside another plan's map, this one's figures would be taken for that one's."""
        shown = self._is_on_map()
        self.absence.setText(
            tr("This panel edits {plan}, which is not on the map now.", plan=plan_name(self.layer))
        )
        self.away.setVisible(not shown)
        self.figures.setVisible(shown)
        self.buttons.setVisible(shown and self.optimiser.plan is None)

    def _await_plan(self) -> None:
        self.retry.hide()
        self.say(tr("Reading the plan…"))

    def _map_tool(self, action: QAction | None) -> UnitTool:
        tool = UnitTool(self._canvas)
        tool.layer = self.layer
        tool.sampled.connect(self._pick_district_of)
        if action is not None:
            tool.setAction(action)
            action.triggered.connect(lambda on: self._use(tool, on))
        return tool

    def _connect_plan(self) -> None:
        plan = self.plan
        plan.changed.connect(self._show_figures)
        plan.drawn.connect(self._show_colours)
        plan.edited.connect(self._edited)
        plan.marked.connect(self._show_kept)
        plan.previewed.connect(self._show_preview)
        plan.suggested.connect(self._show_suggestions)
        plan.told.connect(self._tell)
        self.layer.undoStack().indexChanged.connect(self._show_history)
        self._canvas.destinationCrsChanged.connect(self._show_marks)
        self._canvas.layersChanged.connect(self._drop_tools_if_hidden)
        self.move_tool.pointed.connect(lambda ids: self._point(ids, self.districts.currentRow()))
        self.move_tool.chosen.connect(lambda ids: self._move(ids, self.districts.currentRow()))
        self.lock_tool.pointed.connect(lambda ids: self._point(ids, -1))
        self.lock_tool.chosen.connect(self._toggle_locks)
        self.add_tool.pointed.connect(lambda ids: self._point(ids, -1))
        self.add_tool.chosen.connect(self._add)

    def _connect_controls(self) -> None:
        self.undo.triggered.connect(lambda: self._step(self.layer.undoStack().undo))
        self.redo.triggered.connect(lambda: self._step(self.layer.undoStack().redo))
        self.save.triggered.connect(lambda: self.plan.save())
        self.report.triggered.connect(lambda: self._report())
        self.districts.itemClicked.connect(lambda: self._use(self.move_tool, True))
        self.districts.currentRowChanged.connect(lambda: self._show_preview(None))
        self.districts.itemDoubleClicked.connect(lambda: self._zoom(self._members()))
        self.districts.renamed.connect(self.plan.rename)
        self.renaming.triggered.connect(lambda: self._rename())
        self.adding.triggered.connect(lambda: self._begin_adding())
        self.removing.triggered.connect(lambda: self.plan.remove(self.districts.currentRow()))
        self.zooming.triggered.connect(lambda: self._zoom(self._members()))
        self.locking_all.triggered.connect(lambda: self.plan.lock(self._members(), on=True))
        self.unlocking_all.triggered.connect(lambda: self.plan.lock(self._members(), on=False))
        self.showing.clicked.connect(self.show_plan)
        self.release.clicked.connect(self.plan.release)
        self.warnings.picked.connect(lambda warning: self._zoom(warning["ids"]))
        self.suggestions.picked.connect(self._consider)
        self.retry.clicked.connect(self.plan.reread)
        self.retry.clicked.connect(self._await_plan)
        self.accept.clicked.connect(self._accept)
        self.suggest.clicked.connect(self._suggest)
        self.optimise.clicked.connect(self._optimise)
        self.optimiser.ended.connect(self._optimised)

    def _use(self, tool: UnitTool, on: bool) -> None:
        if on:
            self.show_plan()
            self._iface.setActiveLayer(self.layer)  # for QGIS's own Undo and Redo
            if self._canvas.mapTool() is not tool:
                self._canvas.setMapTool(tool)
        else:
            self._canvas.unsetMapTool(tool)
        self._show_preview(None)

    def _members(self) -> list[int]:
        row = self.districts.currentRow()
        return [] if row < 0 else self.plan.units.members(self.plan.districts[row])

    def _pick_district_of(self, ids: list[int]) -> None:
        cell, cells = self.plan.units.cell(ids[0]), [d["cell"] for d in self.plan.districts]
        if cell in cells:
            self.districts.setCurrentRow(cells.index(cell))

    def _point(self, ids: list[int], district: int) -> None:
        self._pointed.show_units(self.layer, ids)
        self.plan.preview(ids, district)

    def _move(self, ids: list[int], district: int) -> None:
        if self.plan.is_ready and district >= 0:
            self.plan.move(ids, district)

    def _toggle_locks(self, ids: list[int]) -> None:
        held = self.plan.units.locked(ids).union(self.plan.units.kept())
        if self.plan.is_ready:
            self.plan.lock(ids, on=not held.issuperset(ids))

    def _rename(self) -> None:
        if self.plan.may_reshape():
            self.districts.editItem(self.districts.currentItem())

    def _begin_adding(self) -> None:
        if not self.plan.may_reshape():
            return
        self._last_told = ("", False)
        if selected := self.layer.selectedFeatureIds():
            self._add(selected)
        else:
            self._use(self.add_tool, True)

    def _add(self, ids: list[int]) -> None:
        if (cell := self.plan.add(ids)) is not None:
            self.layer.removeSelection()
            self.districts.coming = cell
            self._use(self.move_tool, True)
            text = tr("Click or lasso more units for the new district, or 'Re-optimise the rest'.")
            self._tell(text, False)

    def _step(self, command: Callable[[], None]) -> None:
        command()
        self.layer.triggerRepaint()

    def _zoom(self, ids: list[int]) -> None:
        if ids:
            self._canvas.zoomToFeatureIds(self.layer, ids)
            self._canvas.zoomByFactor(_ZOOM_OUT)
            self._pointed.show_units(self.layer, ids)

    def _suggest(self) -> None:
        self.suggestions.fill([], tr("Looking for moves…"))
        self.tabs.setCurrentIndex(1)
        self.plan.suggest()

    def _consider(self, move: SuggestedMove) -> None:
        self.accept.setEnabled(True)
        self._canvas.panToFeatureIds(self.layer, move["ids"], False)
        self._point(move["ids"], move["district"])

    def _accept(self) -> None:
        if move := cast("SuggestedMove | None", self.suggestions.current):
            self._move(move["ids"], move["district"])
            self._suggest()

    def _optimise(self) -> None:
        self._last_told = ("", False)
        self._show_preview(None)
        self.show_plan()
        self.buttons.hide()
        self.optimiser.start(self.plan)

    def _optimised(self, text: str, warning: bool) -> None:
        self._show_presence()
        if text:
            self._tell(text, warning)

    def _report(self) -> None:
        start = str(Path(QgsProject.instance().homePath() or Path.home()) / "report.html")
        dialog = QFileDialog(self, tr("Save the report"), start, tr("HTML files (*.html)"))
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix("html")
        if dialog.exec():
            path = dialog.selectedFiles()[0]
            self.plan.report(Path(path), lambda: open_document(path))

    def _edited(self) -> None:
        self._last_told = ("", False)
        self.optimiser.cancel()
        self._forget_suggestions()

    def _forget_suggestions(self) -> None:
        self._pointed.show_units(None, [])
        self.accept.setEnabled(False)
        self.suggestions.fill([], tr("'Suggest moves' lists moves that would improve the plan."))

    def _tell(self, text: str, warning: bool) -> None:
        self._last_told = (text, warning)
        self.say(text, warning)

    def _show_figures(self) -> None:
        figures = self.plan.figures
        ready = figures is not None
        self.retry.setVisible(not ready)
        for control in (self.districts, self.tabs, self.buttons, self.report, *self.menu.actions()):
            control.setEnabled(ready)
        if figures is None:
            self.summary.clear()
            return
        self.districts.fill(self.plan.districts, figures["bars"], figures["tolerance"])
        self.summary.setText(figures["summary"])
        warnings = [*map(_closure, self.plan.closed), *figures["warnings"]]
        if len(warnings) > len(self.warnings.entries):
            self.tabs.setCurrentIndex(0)
        self.warnings.fill(warnings, tr("Every rule is met."))
        self.tabs.setTabText(0, tr("Warnings ({count})", count=len(warnings)))
        if figures["locked"] != self._locked:
            self._locked = figures["locked"]
            self._show_marks()
        self._show_preview(None)

    def _show_kept(self) -> None:
        count = len(self.plan.units.kept())
        self.keeping.setVisible(count > 0)
        self.kept.setText(
            trn(
                "Re-optimising keeps the dotted unit that you moved.",
                "Re-optimising keeps the {count:,} dotted units that you moved.",
                count,
            )
        )
        self._show_marks()

    def _show_marks(self) -> None:
        layer = self.layer if self._is_on_map() else None
        self._locks.show_units(layer, self._locked)
        self._dots.show_units(layer, self.plan.units.kept())

    def _show_colours(self) -> None:
        self.districts.colours = self.plan.district_layer.colours()
        self.districts.viewport().update()

    def _show_history(self) -> None:
        stack = self.layer.undoStack()
        self.undo.setEnabled(stack.canUndo())
        self.redo.setEnabled(stack.canRedo())
        self.save.setEnabled(stack.canUndo())

    def _show_suggestions(self, moves: list[SuggestedMove]) -> None:
        none = tr("No single move was found that improves the plan. Try 'Re-optimise the rest'.")
        self.suggestions.fill(moves, none)

    def _show_preview(self, preview: MovePreview | None) -> None:
        self.districts.preview(preview["bars"] if preview else [])
        if self.plan.figures is None:
            return
        if preview:
            warning = preview["warning"]
            self._last_told = ("", False)
            self.say("\n".join(filter(None, [preview["text"], warning])), bool(warning))
        elif self._last_told[0]:
            self.say(*self._last_told)
        else:
            self.say(self._hint())

    def _hint(self) -> str:
        tool, item = self._canvas.mapTool(), self.districts.currentItem()
        if tool is self.lock_tool:
            text = tr(
                "Click or lasso units to lock or unlock them. Locked units are criss-crossed."
            )
        elif tool is self.add_tool:
            text = tr("Click the unit where the new district starts, or lasso several.")
        elif tool is self.move_tool and item is not None:
            text = tr(
                "Click or lasso units to move them to {district}. Right-click a unit to pick its "
                "district.",
                district=item.text(),
            )
        else:
            text = tr("Pick a district above, then click or lasso units on the map.")
        if self.layer.providerType() == "memory" and plan_field(self.layer):
            text += "\n" + tr("This plan is temporary: its result page can save it.")
        elif self.layer.providerType() == "memory":
            text += "\n" + tr("This layer is temporary: use 'Make Permanent' to keep it.")
        elif self.layer.isEditable():
            text += "\n" + tr("The layer is in edit mode. Its file changes only when you save.")
        return text


def _closure(district: DistrictNames) -> Finding:
    """The warning about a district that has lost its last unit."""
    text = tr(
        "{district} has no units left and is closed, so the targets of the others have changed. "
        "To have it back, choose 'Add a district'.",
        district=district["title"],
    )
    return {"text": text, "ids": []}
