"""What QGIS loads. Imports stay light, so that the plugin loads with or without its engine."""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from qgis.core import QgsApplication
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QAction

from .core.common.about import ROOT
from .core.common.i18n import tr, use
from .ui.locale import qgis_locale
from .ui.qgis_host import STANDBY, expect_commanded_run

if TYPE_CHECKING:
    from .ui.diagnostics import DiagnosticsDialog
    from .ui.editor.editor import PlanEditor
    from .ui.processing.provider import Provider
    from .ui.wizard.dialog import Wizard
    from .ui.wizard.keeper import Keeper

_MENU = "&Care Districts"


class CareDistrictsPlugin:
    """Adds the algorithms to Processing, and in the desktop the menu and the toolbar's button."""

    def __init__(self, iface: Any) -> None:
        use(qgis_locale())
        expect_commanded_run()
        self.iface = iface
        self.provider: Provider | None = None
        self.wizard: Wizard | None = None
        self.editor: PlanEditor | None = None
        self.keeper: Keeper | None = None
        self._diagnostics: DiagnosticsDialog | None = None
        self._actions: list[QAction] = []

    def initProcessing(self) -> None:
        from .ui.atlas.algorithm import AtlasAlgorithm
        from .ui.processing.provider import Provider

        if self.provider is None:
            self.provider = Provider(AtlasAlgorithm())
            QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        from .ui.editor.editor import PlanEditor
        from .ui.wizard.keeper import Keeper

        self.initProcessing()
        self.keeper = Keeper(self.iface)
        self.editor = editor = PlanEditor(self.iface)
        design = self._add(
            "careDistrictsDesign", tr("Design Districts…"), lambda: self._open("design", editor)
        )
        design.setIcon(QIcon(str(ROOT / "resources" / "icon.svg")))
        self.iface.addToolBarIcon(design)
        self._add(
            "careDistrictsAssign", tr("Assign Patients…"), lambda: self._open("assign", editor)
        )
        edit = self._add("careDistrictsEdit", tr("Edit a Plan…"), self.editor.open)
        edit.setIcon(QgsApplication.getThemeIcon("/mActionToggleEditing.svg"))
        self._add("careDistrictsDiagnostics", tr("Diagnostics…"), self._show_diagnostics)

    def unload(self) -> None:
        """End every run and engine, and take out of QGIS all that was put in."""
        STANDBY.release()
        if self.wizard is not None:
            self.wizard.shut_down()
            self.wizard = None
        if self.editor is not None:
            self.editor.unload()
            self.editor = None
        if self.keeper is not None:
            self.keeper.close()
            self.keeper = None
        self._close_diagnostics()
        while self._actions:
            action = self._actions.pop()
            self.iface.removeToolBarIcon(action)
            self.iface.removePluginMenu(_MENU, action)
            action.deleteLater()
        if self.provider is not None:
            QgsApplication.processingRegistry().removeProvider(self.provider)
            self.provider = None
        _forget_modules()

    def _add(self, name: str, text: str, command: Callable[[], object]) -> QAction:
        action = QAction(text, self.iface.mainWindow(), objectName=name)
        action.triggered.connect(lambda: command())
        self.iface.addPluginToMenu(_MENU, action)
        self._actions.append(action)
        return action

    def _show_diagnostics(self) -> None:
        from .ui.diagnostics import DiagnosticsDialog

        self._close_diagnostics()
        self._diagnostics = DiagnosticsDialog(self.iface.mainWindow())
        self._diagnostics.open()

    def _close_diagnostics(self) -> None:
        if self._diagnostics is not None:
            self._diagnostics.hide()
            self._diagnostics.deleteLater()
            self._diagnostics = None

    def _open(self, task: str, editor: PlanEditor) -> None:
        if self.wizard is None:
            from .ui.wizard.dialog import Wizard

            self.wizard = Wizard(self.iface, editor)
        self.wizard.present(task)


def _forget_modules() -> None:
    """QGIS forgets only some, so after an upgrade old modules would be mixed with the new."""
    for name in [name for name in sys.modules if name.partition(".")[0] == __package__]:
        del sys.modules[name]
