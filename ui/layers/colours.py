"""The colours that a map gives to districts."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from qgis.core import QgsVectorLayer
from qgis.PyQt.QtGui import QColor

from ...core.common.labels import whole_number


def colours_of(layer: QgsVectorLayer) -> dict[str, QColor]:
    """The colour that the map gives to each value."""
    categories: list[Any] = getattr(layer.renderer(), "categories", list)()
    return {str(each.value()): QColor(each.symbol().color().rgb()) for each in categories}


def in_words(colours: Mapping[Any, QColor]) -> str:
    """The colours of the districts' numbers, as the parameter COLOURS takes them."""
    return " ".join(f"{n}={each.name()}" for n, each in colours.items() if whole_number(str(n)))
