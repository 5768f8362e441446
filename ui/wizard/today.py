"""How even today's districts are, shown as soon as the settings tell."""

from __future__ import annotations

from qgis.PyQt.QtCore import QTimer, pyqtSignal
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QVBoxLayout, QWidget

from ...core.common.i18n import tr
from ...core.interface.validation import TODAYS_PLAN
from ..widgets.bars import Bar, BarChart, Chart
from ..widgets.basic import label
from .checker import TYPING_PAUSE_MS, Checker, CheckResult
from .demand_page import DemandPage


class TodaysBalance(QWidget):
    """A sentence on the current plan, and perhaps its workloads. With no such plan it is hidden."""

    drawn = pyqtSignal()

    def __init__(self, demand: DemandPage, checker: Checker, *, with_bars: bool) -> None:
        super().__init__(visible=False)
        self._demand, self._checker, self._with_bars = demand, checker, with_bars
        self.finding, self._basis, self.bars = label(scale=1), label(quiet=True), BarChart()
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 4, 0, 4)
        column.addWidget(self.finding)
        column.addWidget(self._basis)
        column.addWidget(self.bars)
        self._pause = QTimer(self, singleShot=True, interval=TYPING_PAUSE_MS, timeout=self._ask)

    def refresh(self) -> None:
        """Have the figures worked out again, after a pause."""
        self.setVisible(bool(self._demand.form["CURRENT_FIELD"]))
        self._basis.hide()
        self.bars.hide()
        self._pause.stop()
        if self._demand.missing():
            self.finding.setText(tr("Their balance is shown once you have given the demand."))
        else:
            self.finding.setText(tr("Weighing today's districts…"))
            self._pause.start()

    def _ask(self) -> None:
        if self.isVisible():
            self._checker.ask(self._demand.check_of(TODAYS_PLAN), self._show)

    def _show(self, result: CheckResult) -> None:
        if self._pause.isActive() or self._demand.missing():  # the settings have changed since
            return
        if result.error:  # the page that it is about will tell it
            self.finding.setText(tr("Their balance is shown once the next pages are in order."))
            return
        self.finding.setText(result.values["FINDING"])
        bars = [
            Bar(
                each["title"],
                QColor(each["colour"]),
                tuple(each["parts"]),
                each["target"],
                "" if each["off"] is None else tr("{off:+.1f} %", off=each["off"]),
            )
            for each in result.values["DISTRICTS"]
        ]
        legend = (tr("Care"), tr("Travel and other work"), tr("Target and tolerance"))
        self.bars.draw(Chart(bars, legend, self._demand.form["TOLERANCE"] / 100))
        self.bars.setVisible(self._with_bars)
        if self._with_bars and (field := self._demand.field):
            self._basis.setText(
                tr("Demand is taken from {field}. The next page can change that.", field=field)
            )
            self._basis.show()
        self.drawn.emit()
