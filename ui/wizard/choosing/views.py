"""The parts of the window: a plan's map, the table of figures, and a list of moves."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProject, QgsRectangle
from qgis.gui import QgsMapCanvas, QgsMapToolPan
from qgis.PyQt.QtCore import QSignalBlocker, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from ....core.common.amounts import amount
from ....core.common.i18n import tr
from ....core.interface.choosing import figures_that_matter
from ...widgets.basic import tooltip
from .shown import Shown, ShownPlan

_RIGHT = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight
_MARGIN = 1.06


class PlanMap(QgsMapCanvas):
    """A map of one plan, which can be dragged and zoomed. It is white as paper in any theme."""

    moved = pyqtSignal(object)  # by the user, to this ground

    def __init__(self) -> None:
        super().__init__()
        self._drawn: list[Any] = []  # the canvas does not keep its layers alive
        self._ground = QgsRectangle()
        self.setCanvasColor(QColor("white"))
        self.enableAntiAliasing(True)
        self.setPreviewJobsEnabled(False)
        self.setMinimumHeight(9 * self.fontMetrics().height())
        self._pan = QgsMapToolPan(self)
        self.setMapTool(self._pan)
        self.extentsChanged.connect(self._was_moved)

    def draw(self, plan: ShownPlan | None, hatched: ShownPlan | None = None) -> None:
        """Show a plan whole, under the moves of that or another one."""
        self.stopRendering()
        layers = [] if plan is None else [(hatched or plan).moves, plan.districts]
        self.setLayers(layers)
        self._drawn = layers
        if plan is not None:
            crs, own = QgsProject.instance().crs(), plan.districts.crs()
            with QSignalBlocker(self):
                self.setDestinationCrs(crs if crs.isValid() and own.isValid() else own)
            extent = plan.districts.extent()
            self._ground = self.mapSettings().layerExtentToOutputExtent(plan.districts, extent)
            self._ground.scale(_MARGIN)
        self.look_at(self._ground)

    def look_at(self, ground: QgsRectangle) -> None:
        """Show this ground, whatever size the map takes."""
        self._ground = ground
        if not ground.isEmpty():
            with QSignalBlocker(self):
                self.setExtent(ground)
        self.refresh()

    def resizeEvent(self, event: Any) -> None:
        with QSignalBlocker(self):
            super().resizeEvent(event)
        self.look_at(self._ground)

    def _was_moved(self) -> None:
        self._ground = self.extent()
        self.moved.emit(self._ground)


class _Table(QTreeWidget):
    def __init__(self) -> None:
        super().__init__(rootIsDecorated=False, uniformRowHeights=True)
        self.header().setStretchLastSection(False)

    def _short(self, title: str) -> str:
        metrics = self.fontMetrics()
        return str(metrics.elidedText(title, Qt.TextElideMode.ElideMiddle, 8 * metrics.height()))

    def _head(self, labels: list[str], first_number: int) -> None:
        self.clear()
        self.setColumnCount(len(labels))
        self.setHeaderLabels(labels)
        for column, text in enumerate(labels):
            self.headerItem().setToolTip(column, tooltip(text))
            mode = QHeaderView.ResizeMode
            self.header().setSectionResizeMode(
                column, mode.ResizeToContents if column else mode.Stretch
            )
            if column >= first_number:
                self.headerItem().setTextAlignment(column, _RIGHT)

    def _add(self, cells: list[str], first_number: int) -> QTreeWidgetItem:
        item = QTreeWidgetItem(self, cells)
        for column, text in enumerate(cells):
            if column < first_number:
                item.setToolTip(column, tooltip(text))
            else:
                item.setTextAlignment(column, _RIGHT)
        return item


class FigureTable(_Table):
    """The figures that matter, with a column a plan."""

    def fill(self, shown: Shown) -> None:
        """List the figures of these plans."""
        columns = {name: [each.figures[name] for each in shown.plans] for name in shown.labels}
        titles = [self._short(title) for title in columns["title"]]
        self._head(["", *titles], 1)
        for name in figures_that_matter(columns):
            cells = (
                "" if v is None else amount(v) if isinstance(v, float) else str(v)
                for v in columns[name]
            )
            self._add([shown.labels[name], *cells], 1)


class MoveList(_Table):
    """The units that move from the first plan to another. A click says `pointed`."""

    pointed = pyqtSignal(object, int)  # the layer of moves, and a feature's id

    def __init__(self) -> None:
        super().__init__()
        self._plan: ShownPlan | None = None
        self.currentItemChanged.connect(self._point)

    def fill(self, plan: ShownPlan) -> None:
        """List the moves to this plan."""
        self._head([tr("Unit"), tr("From"), tr("To"), tr("Visits a day")], 3)
        self._plan = plan
        for move in plan.moves.getFeatures():
            districts = (self._short(move[name]) for name in ("from_dist", "to_dist"))
            cells = [move["name"], *districts, amount(move["visits_day"])]
            self._add(cells, 3).setData(0, Qt.ItemDataRole.UserRole, move.id())

    def _point(self, item: QTreeWidgetItem | None) -> None:
        if item is not None and self._plan is not None:
            self.pointed.emit(self._plan.moves, item.data(0, Qt.ItemDataRole.UserRole))
