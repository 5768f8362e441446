"""Making Processing's own window wide enough for an algorithm's form."""

from __future__ import annotations

from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QApplication, QCheckBox, QComboBox, QDialog, QLabel, QScrollArea

_LEAST_LETTERS = 12  # that a drop-down list keeps room for
_MARGIN_LETTERS = 10  # for the scroll bar, and the frame of the advanced settings


def fit_when_open(title: str) -> None:
    """Have the window that is about to open with this title show its form whole.

    Processing gives the form the width of its longest text, and cuts off all that lies beyond the
    window. Its window's class is not a stable API, so only Qt's is used.
    """
    QTimer.singleShot(0, lambda: _fit(title))


def _fit(title: str) -> None:
    dialogs = (each for each in QApplication.topLevelWidgets() if isinstance(each, QDialog))
    for window in (each for each in dialogs if title.lower() in each.windowTitle().lower()):
        for area in filter(QScrollArea.isVisible, window.findChildren(QScrollArea)):
            letter = area.fontMetrics().averageCharWidth()
            for box in area.findChildren(QComboBox):
                box.setMinimumWidth(_LEAST_LETTERS * letter)
            for caption in area.findChildren(QLabel):
                caption.setWordWrap(True)
            ticks = [box.sizeHint().width() for box in area.findChildren(QCheckBox)]  # never wrap
            area.setMinimumWidth(max(ticks, default=0) + _MARGIN_LETTERS * letter)
