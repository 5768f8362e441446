"""How a run is shown while it goes on."""

from __future__ import annotations

from qgis.core import QgsApplication
from qgis.PyQt.QtWidgets import QHBoxLayout, QProgressBar, QPushButton, QVBoxLayout, QWidget

from ...core.common.i18n import tr
from .basic import label


class ProgressView(QWidget):
    """A bar, the latest news and Cancel. With `keep_text`, also a button to end a search early."""

    def __init__(self, keep_text: str = "") -> None:
        super().__init__(visible=False)
        icon = QgsApplication.getThemeIcon
        self.bar, self.headline = QProgressBar(), label()
        self.keep_button = QPushButton(icon("/mActionStop.svg"), keep_text, self)
        self.keep_button.setVisible(bool(keep_text))
        self.cancel_button = QPushButton(icon("/mTaskCancel.svg"), tr("Cancel"), self)
        buttons = QHBoxLayout()
        buttons.addStretch()
        for button in (self.keep_button, self.cancel_button):
            button.setAutoDefault(False)
            buttons.addWidget(button)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.bar)
        column.addWidget(self.headline)
        column.addLayout(buttons)

    def begin(self, headline: str) -> None:
        """Appear for a run that has nothing to keep yet, and cannot yet say how far it is."""
        self.bar.setRange(0, 0)
        self.headline.setText(headline)
        self.keep_button.setEnabled(False)
        self.cancel_button.setEnabled(True)
        self.show()

    def advance(self, percent: float) -> None:
        """Show how far the run is."""
        self.bar.setRange(0, 100)
        self.bar.setValue(int(percent))
