"""The window for choosing, from its opening to its end."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QObject

from ....core.common.i18n import tr
from ...widgets.form import Form
from ..task import FinishedRun, FollowUp
from .window import ChoiceWindow


class Choosing(QObject):
    """Holds the window of one plan at a time. `settings` are those of the wizard."""

    def __init__(self, wizard: Any, settings: Form) -> None:
        super().__init__(wizard)
        self._settings = settings
        self.window: ChoiceWindow | None = None
        QgsProject.instance().cleared.connect(self.close)

    def follow_ups(self) -> list[FollowUp]:
        """The entries of the result page's menu."""
        entries = (
            (tr("Find two more plans"), "/mActionDuplicateLayer.svg", ChoiceWindow.find_more),
            (tr("Compare with another plan…"), "/mActionNewMap.svg", ChoiceWindow.compare),
        )
        return [
            FollowUp(text, icon, partial(self._open, start), menu=tr("Other plans"))
            for text, icon, start in entries
        ]

    def close(self) -> None:
        """End any work, and delete the window."""
        window, self.window = self.window, None
        if window is not None:
            window.hide()
            window.empty()
            window.deleteLater()

    def _open(self, start: Callable[[ChoiceWindow], None], plan: FinishedRun) -> None:
        units = plan.layers["OUTPUT_UNITS"]
        if self.window is None or self.window.in_hand.layer_id != units.id():
            self.close()
            self.window = ChoiceWindow(plan.iface, units, self._settings)
            self.window.rejected.connect(self.parent().show)
            self.window.chosen.connect(self._chosen)
        self.parent().hide()
        self.window.show()
        self.window.raise_()
        start(self.window)

    def _chosen(self, units: QgsVectorLayer) -> None:
        if self.window is not None:
            self.window.hide()
        self.parent().show_plan(units)
