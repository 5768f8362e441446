"""Putting items on a page of a layout. Lengths are in mm."""

from __future__ import annotations

from typing import Any, NamedTuple

from qgis.core import (
    QgsLayoutItemLabel,
    QgsLayoutItemMap,
    QgsLayoutItemPage,
    QgsLayoutItemScaleBar,
    QgsLayoutMeasurement,
    QgsLayoutObject,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsMapLayer,
    QgsPrintLayout,
    QgsProperty,
    QgsRectangle,
    QgsScaleBarSettings,
    QgsUnitTypes,
)
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor

from .ground import Ground
from .lettering import GREY, Type

MARGIN = 12  # office printers leave out up to half of it
SCALE_HEIGHT = 9


class Paper(NamedTuple):
    """The size of a page."""

    width: float
    height: float

    @property
    def inside(self) -> float:
        """The width between the margins."""
        return self.width - 2 * MARGIN

    @property
    def bottom(self) -> float:
        """Where the room above the footer ends."""
        return self.height - MARGIN - 5


PAPERS = (Paper(210, 297), Paper(215.9, 279.4))  # by the options of PAPER


class Sheet:
    """A new last page of a layout, which is printed where the expression `shown` holds."""

    def __init__(self, layout: QgsPrintLayout, paper: Paper, shown: str) -> None:
        self._layout, self.paper = layout, paper
        page = QgsLayoutItemPage.create(layout)
        page.setPageSize(QgsLayoutSize(*paper))
        page.dataDefinedProperties().setProperty(
            QgsLayoutObject.DataDefinedProperty.ExcludeFromExports,
            QgsProperty.fromExpression(f"NOT ({shown})"),
        )
        self.number: int = layout.pageCollection().pageCount()
        layout.pageCollection().addPage(page)

    def place(
        self, item: Any, top: float, height: float, left: float = 0, width: float = 0
    ) -> None:
        """Move an item to this page. Unless told otherwise, it goes from margin to margin."""
        item.attemptResize(QgsLayoutSize(width or self.paper.inside - left, height))
        item.attemptMove(QgsLayoutPoint(MARGIN + left, top), page=self.number)

    def label(
        self, name: str, text: str, letters: Type, *box: float, right: bool = False
    ) -> QgsLayoutItemLabel:
        """Add a label. Its text may hold expressions, so it is never the user's own."""
        label = QgsLayoutItemLabel.create(self._layout)
        label.setId(name)
        label.setText(text)
        label.setMargin(0)
        label.setHAlign(Qt.AlignmentFlag.AlignRight if right else Qt.AlignmentFlag.AlignLeft)
        if hasattr(label, "setTextFormat"):  # from QGIS 3.24
            label.setTextFormat(letters.format())
        else:
            label.setFont(letters.font)
            label.setFontColor(letters.colour)
        self._layout.addLayoutItem(label)
        self.place(label, *box)
        return label

    def map(
        self,
        name: str,
        layers: list[QgsMapLayer],
        ground: Ground,
        extent: QgsRectangle,
        top: float,
        height: float,
    ) -> QgsLayoutItemMap:
        """Add a map of just these layers, with a scale bar beneath it where lengths are known."""
        item = QgsLayoutItemMap.create(self._layout)
        item.setId(name)
        self._layout.addLayoutItem(item)
        self.place(item, top, height)
        item.setCrs(ground.crs)
        item.setLayers(layers)
        item.setKeepLayerSet(True)
        item.setDrawAnnotations(False)  # a note on the canvas may point at a home
        item.zoomToExtent(extent)
        item.setFrameEnabled(True)
        item.setFrameStrokeColor(QColor(GREY))
        item.setFrameStrokeWidth(QgsLayoutMeasurement(0.2))
        if ground.crs.isValid():
            self._scale_bar(item, top + height + 0.5)
        return item

    def _scale_bar(self, item: QgsLayoutItemMap, top: float) -> None:
        bar = QgsLayoutItemScaleBar.create(self._layout)
        self._layout.addLayoutItem(bar)
        bar.setLinkedMap(item)
        bar.setStyle("Line Ticks Up")
        bar.setUnits(QgsUnitTypes.DistanceUnit.DistanceKilometers)
        bar.setUnitLabel("km")
        bar.setNumberOfSegments(2)
        bar.setNumberOfSegmentsLeft(0)
        bar.setSegmentSizeMode(QgsScaleBarSettings.SegmentSizeMode.SegmentSizeFitWidth)
        bar.setMinimumBarWidth(20)
        bar.setMaximumBarWidth(50)
        bar.setHeight(1.2)
        bar.setLabelBarSpace(0.8)
        bar.setTextFormat(Type(7).format())
        bar.attemptMove(QgsLayoutPoint(MARGIN, top), page=self.number)
        bar.update()
