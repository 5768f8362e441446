"""Which layers and groups are switched on in QGIS's Layers panel."""

from __future__ import annotations

import json
from typing import Any

from qgis.core import QgsLayerTreeGroup, QgsLayerTreeLayer, QgsProject, QgsVectorLayer

from .record import parsed

TASK_PROPERTY = "care_districts/task"  # of a group: the wizard's task that made it
MAPS_PROPERTY = "care_districts/maps"  # of a layer or group that only serves the teams' maps


def is_shown(layer: QgsVectorLayer | None) -> bool:
    """Whether a layer is in the panel and switched on, with all the groups above it."""
    node = _node(layer)
    return node is not None and node.isVisible()


def show_layer(layer: QgsVectorLayer | None, task: str = "design") -> None:
    """Show a layer, in place of the task's other groups."""
    node = _node(layer)
    if node is not None and not node.isVisible():
        hide_groups(task)
        node.setItemVisibilityCheckedParentRecursive(True)


def hide_groups(task: str) -> None:
    """Switch off and fold the groups that a task of the wizard made."""
    for group in QgsProject.instance().layerTreeRoot().findGroups():
        if group.customProperty(TASK_PROPERTY) == task:
            group.setItemVisibilityChecked(False)
            group.setExpanded(False)


def group_of(layer: QgsVectorLayer) -> QgsLayerTreeGroup | None:
    """The group that a layer is in, if the wizard made that."""
    node = _node(layer)
    return (
        node.parent() if node is not None and node.parent().customProperty(TASK_PROPERTY) else None
    )


def switch_off(layer: QgsVectorLayer | None) -> None:
    """Untick a layer, if it is in the panel."""
    if (node := _node(layer)) is not None:
        node.setItemVisibilityChecked(False)


def add_on_top(layer: QgsVectorLayer) -> None:
    """Add a layer to the project, at the top of the panel.

    QGIS would add it beside the selected layer, whose group may be switched off.
    """
    QgsProject.instance().addMapLayer(layer, False)
    QgsProject.instance().layerTreeRoot().insertLayer(0, layer)


def add_above(new: QgsVectorLayer, other: QgsVectorLayer) -> None:
    """Add a layer to the project, just above another in the list of layers."""
    project = QgsProject.instance()
    project.addMapLayer(new, False)
    node = project.layerTreeRoot().findLayer(other.id())
    group = project.layerTreeRoot() if node is None else node.parent()
    place = 0 if node is None else group.children().index(node)
    group.insertLayer(place, new).setExpanded(False)


def raise_to_top(layer: QgsVectorLayer | None) -> None:
    """Move a layer to the top of the panel, if it is shown."""
    if (node := _node(layer)) is not None and node.isVisible():
        QgsProject.instance().layerTreeRoot().insertChildNode(0, node.clone())
        node.parent().removeChildNode(node)


def note_of(layer: QgsVectorLayer | None, key: str) -> dict[str, Any]:
    """What `set_note` has stored, or nothing."""
    node = _node(layer)
    return {} if node is None else parsed(node.customProperty(key, ""))


def set_note(layer: QgsVectorLayer, key: str, note: dict[str, Any]) -> None:
    """Store something with a layer's entry in the panel, where no change of style touches it."""
    if (node := _node(layer)) is not None:
        node.setCustomProperty(key, json.dumps(note))


def _node(layer: QgsVectorLayer | None) -> QgsLayerTreeLayer | None:
    return None if layer is None else QgsProject.instance().layerTreeRoot().findLayer(layer.id())
