"""What the maps take from the project."""

from __future__ import annotations

import re
from itertools import chain

from qgis.core import (
    QgsLayoutItemMap,
    QgsMapLayer,
    QgsPrintLayout,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
    QgsVectorTileLayer,
    QgsWkbTypes,
)

from ...core.common.about import RECORD_PROPERTY
from ..layers.tree import MAPS_PROPERTY

_DRAWN = (QgsWkbTypes.GeometryType.LineGeometry, QgsWkbTypes.GeometryType.PolygonGeometry)
_OF_PATIENTS = re.compile(r"pati[eë]nt|pacient|client|b[eé]n[eé]ficia|usager|usuari", re.IGNORECASE)


def base_map(project: QgsProject, plan: QgsVectorLayer) -> list[QgsMapLayer]:
    """The layers that are switched on under a plan and can show no home, from the top down."""
    root = project.layerTreeRoot()
    order, shown = root.layerOrder(), root.checkedLayers()
    under = order[order.index(plan) + 1 :] if plan in order else order
    return [layer for layer in under if layer in shown and _is_scenery(layer, plan)]


def credits_of(layers: list[QgsMapLayer]) -> str:
    """Whom the layers say that they must be credited to."""
    rights = (layer.metadata().rights() or [_attribution(layer)] for layer in layers)
    return " · ".join(dict.fromkeys(filter(None, chain.from_iterable(rights))))


def unsafe_layers(layout: QgsPrintLayout, plan: QgsVectorLayer) -> list[str]:
    """The names of the layers that the user has put on a layout's maps, and that may show homes."""
    items = (item for item in layout.items() if isinstance(item, QgsLayoutItemMap))
    drawn = (layer for item in items for layer in item.layersToRender())
    added = (layer for layer in drawn if not layer.customProperty(MAPS_PROPERTY))
    return sorted({layer.name() for layer in added if not _is_scenery(layer, plan)})


def _attribution(layer: QgsMapLayer) -> str:
    holder = layer.serverProperties()  # has it from QGIS 3.38
    return str((holder if hasattr(holder, "attribution") else layer).attribution())


def _is_scenery(layer: QgsMapLayer, plan: QgsVectorLayer) -> bool:
    """The plugin's own results are not: another plan would mislead, and routes lead to homes."""
    is_result = layer.customProperty(RECORD_PROPERTY) or layer.customProperty(MAPS_PROPERTY)
    if is_result or not layer.isValid() or _OF_PATIENTS.search(layer.name()):
        return False
    if not isinstance(layer, QgsVectorLayer):
        return isinstance(layer, (QgsRasterLayer, QgsVectorTileLayer))
    return layer.geometryType() in _DRAWN and not _is_same_ground(layer, plan)


def _is_same_ground(layer: QgsVectorLayer, plan: QgsVectorLayer) -> bool:
    """Whether these are the polygons that the plan was made of, which would only tint it."""
    ours, theirs = plan.extent(), layer.extent()
    slack = ours.width() / 1000
    is_alike = ours.buffered(slack).contains(theirs) and theirs.buffered(slack).contains(ours)
    return is_alike and layer.geometryType() == plan.geometryType()
