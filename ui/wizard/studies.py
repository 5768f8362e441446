"""The dialogs of the studies, from their opening to their end."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtCore import QObject

from ..editor.editor import PlanEditor
from .questions import Question
from .study_dialog import StudyDialog
from .task import FinishedRun


class Studies(QObject):
    """Holds the dialogs. Their parent, QGIS's main window, keeps only their Qt half alive."""

    def __init__(self, editor: PlanEditor, wizard: Any) -> None:
        super().__init__(wizard)
        self._editor, self._wizard = editor, wizard
        self._dialogs: list[StudyDialog] = []
        QgsProject.instance().cleared.connect(self.close)

    def open(self, question: Question, origin: FinishedRun, folder: str | None) -> None:
        """Show a study's dialog. Asked again of the same result, it shows what it has found."""
        for old in [each for each in self._dialogs if each.origin is not origin]:
            if old.isHidden() and old.progress.runner is None:  # nothing leads back to it
                self._end(old)
        asked = (d for d in self._dialogs if d.question == question and d.origin is origin)
        if (dialog := next(asked, None)) is None:
            dialog = StudyDialog(question, origin, self._editor, folder)
            dialog.rejected.connect(self._wizard.show)
            dialog.chosen.connect(self._wizard.show_plan)
            self._dialogs.append(dialog)
        self._wizard.hide()
        dialog.forget_if_outdated()
        dialog.show()
        dialog.raise_()

    def close(self) -> None:
        """End every study, and delete its dialog."""
        for dialog in list(self._dialogs):
            self._end(dialog)

    def _end(self, dialog: StudyDialog) -> None:
        dialog.progress.abandon()
        dialog.hide()
        dialog.deleteLater()
        self._dialogs.remove(dialog)
