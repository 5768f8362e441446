"""'Re-optimise the rest', in an engine of its own so that Cancel always works at once."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QGridLayout, QLabel, QProgressBar, QPushButton, QWidget

from ...core.common.errors import CareDistrictsError
from ...core.common.i18n import tr
from ...core.common.reporter import Message
from .link import Link
from .plan import Plan


class Optimiser(QWidget):
    """Shown while it runs. An edit cancels it, since its answer would undo that edit."""

    ended = pyqtSignal(str, bool)  # words, and whether they are a warning

    def __init__(self) -> None:
        super().__init__(visible=False)
        self.plan: Plan | None = None
        self._link = Link(self)
        self._link.news.connect(self._heard)
        self._link.failed.connect(lambda action, why: self._end(why, True))
        self._link.broken.connect(lambda why: self._end(why, True))
        self._bar = QProgressBar()
        self._news = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self._keep = QPushButton(tr("Stop and keep the best"), clicked=lambda: self._link.stop())
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(self._news, 0, 0, 1, 2)
        grid.addWidget(self._bar, 1, 0, 1, 2)
        grid.addWidget(self._keep, 2, 0)
        grid.addWidget(QPushButton(tr("Cancel"), clicked=lambda: self.cancel()), 2, 1)

    def start(self, plan: Plan) -> None:
        self.plan = plan
        self._bar.setRange(0, 0)
        self._news.setText(tr("Starting…"))
        self._keep.setEnabled(False)
        self.show()
        try:
            self._link.open(plan.units.reader(), self._opened)
        except CareDistrictsError as error:
            self._end(str(error), True)

    def cancel(self) -> None:
        if self.plan is not None:
            self._end(tr("Re-optimising was cancelled, and changed nothing."), False)

    def _opened(self, outline: dict[str, Any]) -> None:
        self._link.ask("optimise", lambda reply: self._apply(outline["districts"], reply["moves"]))

    def _heard(self, message: Message) -> None:
        if message["kind"] == "progress":
            self._bar.setRange(0, 100)
            self._bar.setValue(int(100 * message["fraction"]))
        elif message["kind"] == "best":
            self._news.setText(message["text"])
            self._keep.setEnabled(True)

    def _apply(self, districts: list[dict[str, Any]], moves: list[list[int]]) -> None:
        plan, self.plan = self.plan, None
        if plan is None:
            return
        # The panel may list an emptied district too, which this engine has not seen.
        places = {district["cell"]: place for place, district in enumerate(plan.districts)}
        spelled = {district["title"]: place for place, district in enumerate(plan.districts)}
        place_of = [places.get(d["cell"], spelled.get(d["title"], 0)) for d in districts]
        if not moves:
            self._end(tr("No better plan was found."), False)
        elif plan.apply(tr("Re-optimise the rest"), {key: place_of[j] for key, j in moves}):
            self._end(
                tr("Units moved: {count}. Undo takes them all back.", count=len(moves)), False
            )
        else:
            self._end("", False)

    def _end(self, text: str, warning: bool) -> None:
        self.plan = None
        self._link.close()
        self.hide()
        self.ended.emit(text, warning)
