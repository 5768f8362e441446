"""A finished run, and what can be done with it."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QTimer, pyqtSignal
from qgis.PyQt.QtWidgets import QAction, QGridLayout, QPushButton

from ...core.common.errors import CareDistrictsError
from ...core.common.i18n import tr
from ..widgets.bars import BarChart
from ..widgets.basic import button, label, menu_button
from ..widgets.listing import Listing, ListingView
from .baseline import Baseline
from .page import Page
from .task import FinishedRun, FollowUp, Summary, Task, still_there

_BUTTONS_IN_A_ROW = 3


class ResultPage(Page):
    """The summary of a run.

    It has a button for each of the task's `follow_ups`. Edits withdraw the run's figures.
    """

    told = pyqtSignal(str, bool)  # a message, and whether all went well

    def __init__(self, task: Task) -> None:
        super().__init__(tr("Result"), "", "")
        self._task = task
        self.finished: FinishedRun | None = None
        self._summary: Summary
        self._baseline: Baseline | None = None
        self._came_edited = False
        self._comparing = QTimer(self, singleShot=True, interval=0, timeout=self._compare)
        self._controls: list[tuple[FollowUp, QPushButton | QAction]] = []
        self.bars, self.total = BarChart(), label()
        self.column.insertWidget(self.column.indexOf(self.scroll), self.total)
        self.body.addWidget(self.bars)
        self._fitting = QTimer(self, singleShot=True, interval=0)
        self._fitting.timeout.connect(lambda: self.make_room(self.bars))
        self.listing = ListingView()
        self.body.addWidget(self.listing)
        self.scroll.verticalScrollBar().valueChanged.connect(lambda: self.bars.update())
        buttons = QGridLayout()
        for place, widget in enumerate(self._buttons()):
            buttons.addWidget(widget, *divmod(place, _BUTTONS_IN_A_ROW))
            buttons.setColumnStretch(place % _BUTTONS_IN_A_ROW, 1)
        self.column.addLayout(buttons)

    @property
    def has_result(self) -> bool:
        """Whether there is anything to show."""
        return self.finished is not None

    def show_result(self, finished: FinishedRun) -> None:
        """Sum up a run, and start watching its layer for edits."""
        layer = finished.layers[self._task.decided]
        self._baseline = Baseline(layer)
        self._came_edited = self._task.was_edited(finished)
        for signal in (layer.layerModified, layer.afterRollBack):
            signal.connect(self._comparing.start)
        self._take(finished, self._task.summary(finished))
        self._describe(finished, edited=self._came_edited)

    def forget(self) -> None:
        """Drop the result, as its project has been closed."""
        self.finished = None

    def showEvent(self, event: Any) -> None:
        super().showEvent(event)
        self._compare()

    def _take(self, finished: FinishedRun, summary: Summary) -> None:
        self.finished, self._summary = finished, summary
        self.bars.draw(summary.chart)
        self.total.setText(summary.chart.total)
        for follow_up, control in self._controls:
            if follow_up.is_offered is not None:
                control.setVisible(follow_up.is_offered(finished))
        self._fitting.start()

    def _buttons(self) -> Iterable[QPushButton]:
        buttons: dict[str, QPushButton] = {}
        for each in self._task.follow_ups:
            follow = partial(self._follow, each)
            if not each.menu:
                control = buttons[each.text] = button(each.text, follow, each.icon)
            else:
                if each.menu not in buttons:
                    buttons[each.menu] = menu_button(each.menu)
                icon = QgsApplication.getThemeIcon(each.icon)
                control = buttons[each.menu].menu().addAction(icon, each.text, follow)
            self._controls.append((each, control))
        return buttons.values()

    def _compare(self) -> None:
        if self.isVisible() and self.finished and self._baseline:
            self._describe(self.finished, edited=self._came_edited or self._baseline.is_edited())

    def _describe(self, finished: FinishedRun, *, edited: bool) -> None:
        if edited:
            self.heading.setText(tr("This result has been edited"))
            sentences = [tr("The run's figures and report no longer hold.")]
            self.notice.say("hint")
        else:
            self.heading.setText(self._summary.heading)
            sentences = [self._summary.text]
            self.notice.report("", finished.outcome.warnings, "", finished.outcome.guesses)
        decided = finished.layers[self._task.decided]
        if not sip.isdeleted(decided) and decided.providerType() == "memory":
            sentences.append(tr("Its layers are temporary, and are lost when the project closes."))
        self.introduction.setText("\n".join(filter(None, sentences)))
        self.bars.setVisible(not edited)
        self.listing.draw(Listing() if edited else self._summary.listing)
        self.total.setVisible(bool(self.total.text()) and not edited)
        for follow_up, control in self._controls:
            control.setEnabled(not (edited and follow_up.needs_unedited))

    def _subject(self, follow_up: FollowUp) -> FinishedRun:
        return still_there(self.finished)

    def _follow(self, follow_up: FollowUp) -> None:
        try:
            if message := follow_up.action(self._subject(follow_up)):
                self.told.emit(message, True)
            if follow_up.saves:
                self.show_result(self._subject(follow_up))
            if follow_up.needs_map:
                self.window().close()
        except CareDistrictsError as error:
            self.told.emit(str(error), False)
