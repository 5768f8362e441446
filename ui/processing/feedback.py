"""Following a run from a dialog."""

from __future__ import annotations

from qgis.core import QgsProcessingFeedback
from qgis.PyQt.QtCore import pyqtSignal

from ...core.common.reporter import Message


class LiveFeedback(QgsProcessingFeedback):
    """Gives the engine's messages as they come, and can end a search early without losing it."""

    message = pyqtSignal(dict)
    headline = pyqtSignal(str)
    logged = pyqtSignal(str)

    def __init__(self) -> None:
        super().__init__()
        self.wants_best_so_far = False
        self.warnings: list[str] = []
        self.guesses: list[str] = []
        self.errors: list[str] = []

    def hear(self, message: Message) -> None:
        if message.get("guess"):
            self.guesses.append(message["text"])
        self.message.emit(message)

    def keep_best(self) -> None:
        self.wants_best_so_far = True

    def setProgressText(self, text: str) -> None:
        self.headline.emit(text)

    def pushInfo(self, text: str) -> None:
        self.logged.emit(text)

    def pushConsoleInfo(self, text: str) -> None:
        self.logged.emit(text)

    def pushWarning(self, text: str) -> None:
        self.warnings.append(text)
        self.logged.emit(text)

    def reportError(self, text: str, fatalError: bool = False) -> None:  # noqa: N803
        self.errors.append(text)
        self.logged.emit(text)
