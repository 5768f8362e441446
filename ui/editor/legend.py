"""Keeping a plan's legend and labels true as districts come, go and are renamed."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsExpression,
    QgsRendererCategory,
    QgsSymbol,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor

from ..layers.compat import is_null


def categories_by(layer: QgsVectorLayer | None, field: str) -> dict[str, Any]:
    """The entries of a layer's legend by their value, if it is drawn by that field."""
    renderer = None if layer is None else layer.renderer()
    if not isinstance(renderer, QgsCategorizedSymbolRenderer) or renderer.classAttribute() != field:
        return {}
    return {"" if is_null(c.value()) else str(c.value()): c for c in renderer.categories()}


def follow_legend(
    layer: QgsVectorLayer, field: str, titles: dict[int, str], colours: dict[int, QColor]
) -> None:
    """Give a legend one entry for each district. Those that stay keep their symbols."""
    old = categories_by(layer, field)
    drawn = {value: entry.label() for value, entry in old.items() if value}
    if not drawn or drawn == {str(number): title for number, title in titles.items()}:
        return
    entries = []
    for number, title in titles.items():
        if (entry := old.get(str(number))) is None:
            symbol = old[next(iter(drawn))].symbol().clone()
            tint(symbol, colours[number])
            entry = QgsRendererCategory(number, symbol, title)
        entry.setLabel(title)
        entries.append(entry)
    renderer = layer.renderer().clone()
    renderer.deleteAllCategories()
    for entry in (*entries, *([old[""]] if "" in old else [])):
        renderer.addCategory(entry)
    layer.setRenderer(renderer)
    layer.triggerRepaint()


def repaint(layer: QgsVectorLayer | None, field: str, colours: dict[int, QColor]) -> None:
    """Change the colours of some districts, if the layer is drawn by that field."""
    if layer is None or not categories_by(layer, field):
        return
    renderer, new = layer.renderer().clone(), {str(n): each for n, each in colours.items()}
    for place, entry in enumerate(renderer.categories()):
        if str(entry.value()) in new:
            symbol = entry.symbol().clone()
            tint(symbol, new[str(entry.value())])
            renderer.updateCategorySymbol(place, symbol)
    layer.setRenderer(renderer)
    layer.triggerRepaint()


def tint(symbol: QgsSymbol, colour: QColor) -> None:
    """Change the colour of a symbol's fill, but not its opacity or any hatching over it."""
    fill, colour = symbol.symbolLayer(0), QColor(colour)
    colour.setAlpha(fill.color().alpha())
    fill.setColor(colour)


def labels_differ(layer: QgsVectorLayer, model: QgsVectorLayer) -> bool:
    """Whether one labels the districts by their names, and the other by their numbers."""
    if not isinstance(layer.labeling(), QgsVectorLayerSimpleLabeling):
        return False
    texts = (each.labeling().settings().fieldName for each in (layer, model))
    now, then = (QgsExpression(text).referencedColumns() for text in texts)
    return bool(now & {"team", "district"}) and ("team" in now) != ("team" in then)


def follow_labels(layer: QgsVectorLayer, model: QgsVectorLayer) -> None:
    """Take the model's text for the labels, and keep their looks."""
    settings = layer.labeling().settings()
    settings.fieldName, settings.isExpression = model.labeling().settings().fieldName, True
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
