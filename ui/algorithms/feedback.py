"""Following a run from a dialog."""

from __future__ import annotations

from qgis.core import QgsProcessingFeedback
from qgis.PyQt.QtCore import pyqtSignal


class LiveFeedback(QgsProcessingFeedback):
    """Gives the engine's messages as they come, and can end a search early without losing it."""

    message = pyqtSignal(dict)

    def __init__(self) -> None:
        super().__init__()
        self.wants_best_so_far = False

    def keep_best(self) -> None:
        self.wants_best_so_far = True
