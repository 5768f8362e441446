"""Warnings and suggested moves: sentences that each point at some units."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QListWidget, QListWidgetItem

from ...core.interface.messages import Finding


class FindingList(QListWidget):
    """A list of findings, which says `picked` when the user clicks one."""

    picked = pyqtSignal(dict)  # a `Finding`

    def __init__(self, icon: QIcon, tip: str) -> None:
        super().__init__(wordWrap=True, alternatingRowColors=True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.entries: Sequence[Finding] = []
        self._icon, self._tip = icon, tip
        self.itemClicked.connect(self._pick)
        self.itemActivated.connect(self._pick)

    @property
    def current(self) -> Finding | None:
        """The finding that is selected, if any."""
        return self.entries[self.currentRow()] if self.entries and self.selectedItems() else None

    def fill(self, entries: Sequence[Finding], otherwise: str) -> None:
        """List these findings, or say `otherwise` if there are none."""
        self.entries = []
        self.clear()
        self.entries = entries
        for entry in entries:
            QListWidgetItem(self._icon, entry["text"], self).setToolTip(self._tip)
        if not entries:
            QListWidgetItem(otherwise, self).setFlags(Qt.ItemFlag.ItemIsEnabled)

    def _pick(self) -> None:
        if self.current is not None:
            self.picked.emit(self.current)
