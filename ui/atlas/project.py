"""What the maps take from the project, and what they leave in it."""

from __future__ import annotations

import hashlib
import re
from itertools import chain, count
from pathlib import Path

from qgis.core import (
    QgsMapLayer,
    QgsMapLayerStyle,
    QgsPrintLayout,
    QgsProject,
    QgsRasterLayer,
    QgsReadWriteContext,
    QgsVectorFileWriter,
    QgsVectorLayer,
    QgsVectorTileLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtXml import QDomDocument

from ...core.common.about import RECORD_PROPERTY
from ...core.common.i18n import tr
from ..layers.plans import plan_name
from ..layers.tree import MAPS_PROPERTY

_FILE = "care_districts_maps.gpkg"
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


def keep(
    project: QgsProject, layout: QgsPrintLayout, layers: list[QgsVectorLayer], plan: QgsVectorLayer
) -> str:
    """Add a layout and its layers to the project, and give the new name that they got.

    They replace those of an earlier run only if the user has not touched them. The layers go in a
    file that is saved within the project, as temporary ones would be lost. Raises `OSError` if
    that cannot be written.
    """
    manager, root = project.layoutManager(), project.layerTreeRoot()
    _tidy(project, plan)
    wanted = tr("Maps for the teams: {title}", title=plan_name(plan))
    names = chain([wanted], (f"{wanted} ({k})" for k in count(2)))
    name = next(n for n in names if not manager.layoutByName(n) and root.findGroup(n) is None)
    path = project.createAttachedFile(_FILE)
    try:
        sources = [_saved(layer, path, k, project) for k, layer in enumerate(layers)]
    except OSError:
        project.removeAttachedFile(path)
        raise
    group = root.addGroup(name)
    group.setItemVisibilityChecked(False)
    for layer, source in zip(layers, sources):
        crs = layer.crs()
        layer.setDataSource(source, layer.name(), "ogr", layer.dataProvider().ProviderOptions())
        layer.setCrs(crs)
        layer.setCustomProperty(MAPS_PROPERTY, True)
        layer.setReadOnly(True)
        project.addMapLayer(layer, False)
        group.addLayer(layer).setExpanded(False)
    group.setExpanded(False)
    layout.setName(name)
    manager.addLayout(layout)
    group.setCustomProperty(MAPS_PROPERTY, _state(layout, layers, plan))
    return name


def _attribution(layer: QgsMapLayer) -> str:
    holder = layer.serverProperties()  # has it from QGIS 3.38
    return str((holder if hasattr(holder, "attribution") else layer).attribution())


def _tidy(project: QgsProject, plan: QgsVectorLayer) -> None:
    """Remove this plan's layouts that are still as they were made, and files that none uses."""
    manager, root = project.layoutManager(), project.layerTreeRoot()
    for group in root.findGroups():
        layout, mark = manager.layoutByName(group.name()), group.customProperty(MAPS_PROPERTY)
        layers = [node.layer() for node in group.findLayers() if node.layer() is not None]
        if not (isinstance(layout, QgsPrintLayout) and mark == _state(layout, layers, plan)):
            continue
        # The user's copy of a layout draws the same layers.
        others = [_xml(each) for each in manager.printLayouts() if each is not layout]
        if not any(layer.id() in xml for layer in layers for xml in others):
            manager.removeLayout(layout)
            project.removeMapLayers([layer.id() for layer in layers])
            root.removeChildNode(group)
    sources = [layer.source() for layer in project.mapLayers().values()]
    for path in project.attachedFiles():
        if path.endswith(_FILE) and not any(Path(path).name in source for source in sources):
            project.removeAttachedFile(path)


def _state(layout: QgsPrintLayout, layers: list[QgsMapLayer], plan: QgsVectorLayer) -> str:
    """A text that changes with any change to a plan's layout, or to the style of its layers."""
    texts = [plan.source(), _xml(layout)]
    for layer in layers:
        style = QgsMapLayerStyle()
        style.readFromLayer(layer)
        texts.append(style.xmlData())
    return hashlib.sha256("".join(texts).encode()).hexdigest()


def _xml(layout: QgsPrintLayout) -> str:
    document = QDomDocument()
    document.appendChild(layout.writeXml(document, QgsReadWriteContext()))
    return str(document.toString())


def _saved(layer: QgsVectorLayer, path: str, position: int, project: QgsProject) -> str:
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.layerName = "GPKG", f"layer_{position + 1}"
    if Path(path).stat().st_size:
        options.actionOnExistingFile = (
            QgsVectorFileWriter.ActionOnExistingFile.CreateOrOverwriteLayer
        )
    error, why, *_ = QgsVectorFileWriter.writeAsVectorFormatV3(
        layer, path, project.transformContext(), options
    )
    if error != QgsVectorFileWriter.WriterError.NoError:
        raise OSError(why)
    return f"{path}|layername={options.layerName}"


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
