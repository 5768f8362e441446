"""Two or three plans side by side: their maps, their figures and what moves."""

from __future__ import annotations

from functools import partial

from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QGridLayout, QHBoxLayout, QVBoxLayout, QWidget

from ....core.common.i18n import tr
from ...widgets.basic import button, label
from .shown import Shown
from .views import FigureTable, MoveList, PlanMap


class Board(QWidget):
    """A map under each of the `headings`. The maps move together."""

    taken = pyqtSignal(object)  # the `ShownPlan` that the user wants

    def __init__(self, headings: list[QWidget]) -> None:
        super().__init__()
        self.shown: Shown | None = None
        self._headings = headings
        self.maps = [PlanMap() for _ in headings]
        self.buttons = [
            button(tr("Use this plan"), partial(self._take, k), "/mIconSuccess.svg")
            for k in range(len(headings))
        ]
        self.figures, self.lists = FigureTable(), [MoveList() for _ in headings[1:]]
        self._captions = [label() for _ in self.lists]
        maps, tables = QGridLayout(), QGridLayout()
        for k, (heading, each, use) in enumerate(zip(headings, self.maps, self.buttons)):
            row = QHBoxLayout()
            row.addWidget(heading, 1)
            row.addWidget(use)
            maps.addLayout(row, 0, k)
            maps.addWidget(each, 1, k)
            for other in self.maps:
                if other is not each:
                    each.moved.connect(other.look_at)
        self._maps, self._tables = maps, tables
        self._figures_caption = label(tr("Figures"))
        tables.addWidget(self._figures_caption, 0, 0)
        tables.addWidget(self.figures, 1, 0)
        for k, (caption, each) in enumerate(zip(self._captions, self.lists), 1):
            tables.addWidget(caption, 0, k)
            tables.addWidget(each, 1, k)
            each.pointed.connect(self._flash)
        column = QVBoxLayout(self)
        column.addLayout(maps, 3)
        column.addLayout(tables, 2)
        self.show_plans(None)

    def show_plans(self, shown: Shown | None) -> None:
        """Show what a run gave, or empty maps."""
        self.shown, plans = shown, [] if shown is None else shown.plans
        for k, (heading, each, use) in enumerate(zip(self._headings, self.maps, self.buttons)):
            has_place = k < len(plans) or shown is None
            for widget in (heading, each, use):
                widget.setVisible(has_place)
            self._maps.setColumnStretch(k, int(has_place))
            use.setEnabled(k < len(plans))
            each.draw(plans[k] if k < len(plans) else None, plans[1] if len(plans) == 2 else None)
        for widget in (self._figures_caption, self.figures):
            widget.setVisible(bool(plans))
        if shown is not None:
            self.figures.fill(shown)
        self._tables.setColumnStretch(0, 5)
        for k, (caption, moves) in enumerate(zip(self._captions, self.lists), 1):
            for widget in (caption, moves):
                widget.setVisible(k < len(plans))
            self._tables.setColumnStretch(k, 4 * (k < len(plans)))
            if k < len(plans):
                first, other = (plans[j].figures["title"] for j in (0, k))
                caption.setText(tr("What moves from {first} to {other}", first=first, other=other))
                moves.fill(plans[k])

    def _take(self, place: int) -> None:
        if self.shown is not None:
            self.taken.emit(self.shown.plans[place])

    def _flash(self, moves: QgsVectorLayer, key: int) -> None:
        for each in self.maps:
            each.flashGeometries([moves.getFeature(key).geometry()], moves.crs())
