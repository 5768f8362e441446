"""The dock that holds the panel: opening it on a layer, and again with the project."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from qgis.core import QgsProject, QgsVectorLayer
from qgis.gui import QgsDockWidget
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QDockWidget

from ...core.common.i18n import tr
from ..layers.compat import has_polygons
from ..layers.plans import plan_name
from ..layers.setup import Setup, leave_open, left_open, remember, setup_of, units_of

if TYPE_CHECKING:
    from .panel import Panel
    from .setup_dialog import SetupDialog


class PlanEditor:
    """Opens plans in a dock, one at a time. The engine runs only while the panel is open."""

    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self.dock: QgsDockWidget | None = None
        self.panel: Panel | None = None
        self.dialog: SetupDialog | None = None
        project = QgsProject.instance()
        self._connections = [
            (project.readProject, self._restore),
            (project.layersWillBeRemoved["QStringList"], self._layers_going),
        ]
        for signal, slot in self._connections:
            signal.connect(slot)

    def open(
        self,
        units: QgsVectorLayer | None = None,
        districts: QgsVectorLayer | None = None,
        tables: Mapping[str, Any] | None = None,
    ) -> None:
        """Edit `units`, or the active layer. What the layer does not say of itself is asked."""
        layer = self._iface.activeLayer() if units is None else units
        layer = units_of(layer) if has_polygons(layer) else None
        if self.panel is not None and self.dock is not None and layer in (None, self.panel.layer):
            self.dock.setUserVisible(True)
            self.panel.show_plan()
            return
        setup = Setup() if layer is None else setup_of(layer, tables or {})
        if districts is not None:
            setup.districts = districts.id()
        if layer is not None and setup.is_complete:
            self._edit(layer, setup)
        else:
            self._ask(layer, setup)

    def unload(self) -> None:
        """Close everything, and let go of the project's signals."""
        for signal, slot in self._connections:
            signal.disconnect(slot)
        self._dismiss()
        self._end()
        if self.dock is not None:
            self._iface.removeDockWidget(self.dock)
            self.dock.deleteLater()
            self.dock = None

    def _ask(self, layer: QgsVectorLayer | None, setup: Setup) -> None:
        from .setup_dialog import SetupDialog

        self._dismiss()
        self.dialog = dialog = SetupDialog(layer, setup, self._iface.mainWindow())
        dialog.accepted.connect(lambda: self._edit(*dialog.chosen()))
        dialog.open()

    def _dismiss(self) -> None:
        if self.dialog is not None:
            self.dialog.hide()
            self.dialog.deleteLater()
            self.dialog = None

    def _edit(self, layer: QgsVectorLayer, setup: Setup, *, reopening: bool = False) -> None:
        from .panel import Panel

        self._end()
        if self.dock is None:
            self.dock = QgsDockWidget(self._iface.mainWindow())
            self.dock.setObjectName("careDistrictsEditor")
            self.dock.closed.connect(self._closed)
            self._iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.dock)
        self._share_tabs(self.dock)
        self.panel = Panel(self._iface, layer, setup)
        self.panel.settings.triggered.connect(lambda: self._ask(layer, setup))
        self.dock.setWindowTitle(tr("Edit {plan}", plan=plan_name(layer)))
        self.dock.setWidget(self.panel)
        self.dock.toggleViewAction().setVisible(True)
        self.dock.setUserVisible(True)
        width = max(self.dock.width(), self.panel.sizeHint().width())
        self._iface.mainWindow().resizeDocks([self.dock], [width], Qt.Orientation.Horizontal)
        remember(layer, setup)
        leave_open(layer)
        if not reopening:  # a project opens with the map that it was saved with
            self.panel.show_plan()

    def _share_tabs(self, dock: QgsDockWidget) -> None:
        """Below another panel a small screen has room for few districts, so they become tabs.

        The toolbox counts even while it is closed, as it would come back above this one.
        """
        window = self._iface.mainWindow()
        if dock.isFloating() or window.tabifiedDockWidgets(dock):
            return
        others = [
            each
            for each in window.findChildren(QDockWidget)
            if each is not dock
            and window.dockWidgetArea(each) == window.dockWidgetArea(dock)
            and not each.isFloating()
            and (each.isVisible() or each.objectName() == "ProcessingToolbox")
        ]
        if others:
            window.tabifyDockWidget(max(others, key=QDockWidget.isVisible), dock)

    def _end(self) -> None:
        panel, self.panel = self.panel, None
        if panel is not None and self.dock is not None:
            panel.shut_down()
            panel.deleteLater()
            self.dock.hide()
            self.dock.toggleViewAction().setVisible(False)

    def _closed(self) -> None:
        self._end()
        leave_open(None)

    def _restore(self, *document: object) -> None:
        layer = left_open()
        if layer is not None and layer.isValid():
            self._edit(layer, setup_of(layer, {}), reopening=True)

    def _layers_going(self, ids: list[str]) -> None:
        if self.panel is not None and self.panel.layer.id() in ids:
            self._end()
