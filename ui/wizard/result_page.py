"""A finished run, and what can be done with it."""

from __future__ import annotations

from functools import partial

from qgis.PyQt import sip
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QGridLayout

from ...core.errors import CareDistrictsError
from ...core.words import tr
from .bars import Bars
from .page import Page
from .task import Finished, FollowUp, Task
from .widgets import button

_BUTTONS_IN_A_ROW = 3


class ResultPage(Page):
    """It has a button for each of the task's `follow_ups`."""

    told = pyqtSignal(str, bool)  # a message, and whether all went well

    def __init__(self, task: Task) -> None:
        super().__init__(tr("Result"), "", "")
        self._task = task
        self.finished: Finished | None = None
        self.bars = Bars()
        self.body.addWidget(self.bars)
        buttons = QGridLayout()
        for place, each in enumerate(task.follow_ups):
            widget = button(each.text, partial(self._follow, each), each.icon)
            buttons.addWidget(widget, *divmod(place, _BUTTONS_IN_A_ROW))
        self.column.addLayout(buttons)

    def show_result(self, finished: Finished) -> None:
        self.finished = finished
        summary = self._task.summary(finished)
        self.heading.setText(summary.heading)
        sentences = [summary.text]
        if finished.layers["OUTPUT"].providerType() == "memory":
            sentences.append(tr("Its layers are temporary: make them permanent to keep them."))
        self.introduction.setText("\n".join(sentences))
        self.bars.draw(summary.chart)
        self.notice.report("", finished.outcome.warnings, "", finished.outcome.guesses)

    def _follow(self, follow_up: FollowUp) -> None:
        if self.finished is None or any(map(sip.isdeleted, self.finished.layers.values())):
            self.told.emit(tr("The layers of this result have been removed. Run again."), False)
            return
        try:
            if message := follow_up.action(self.finished):
                self.told.emit(message, True)
            if follow_up.needs_map:
                self.window().close()
        except CareDistrictsError as error:
            self.told.emit(str(error), False)
