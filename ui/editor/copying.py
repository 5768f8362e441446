"""A temporary copy of the user's layer, to edit in its place."""

from __future__ import annotations

from qgis.core import QgsFeature, QgsMemoryProviderUtils, QgsVectorLayer

from ...core.common.errors import OutputError
from ...core.common.i18n import tr
from ...core.common.names import free_name
from ..layers.compat import new_field
from ..layers.setup import Setup
from ..layers.tree import add_above, switch_off


def working_copy(layer: QgsVectorLayer, setup: Setup) -> tuple[QgsVectorLayer, Setup]:
    """A copy in memory that takes the layer's place on the map, and how to read it as a plan."""
    fields, settings = layer.fields(), dict(setup.settings)
    # Tables then name units by their feature ids, which a copy does not keep.
    keeps_ids = not settings.get("ID_FIELD")
    if keeps_ids:
        settings["ID_FIELD"] = free_name("source_id", fields.names())
        fields.append(new_field(settings["ID_FIELD"], "text"))
    title = tr("Copy of {layer}", layer=layer.name())
    copy = QgsMemoryProviderUtils.createMemoryLayer(title, fields, layer.wkbType(), layer.crs())
    features = []
    for original in layer.getFeatures():
        feature = QgsFeature(copy.fields())
        feature.setGeometry(original.geometry())
        feature.setAttributes(original.attributes() + [str(original.id())] * keeps_ids)
        features.append(feature)
    if not copy.dataProvider().addFeatures(features)[0]:
        why = copy.dataProvider().lastError()
        raise OutputError(tr("{layer} cannot be copied: {why}", layer=layer.name(), why=why))
    copy.updateExtents()
    copy.setRenderer(layer.renderer().clone())
    add_above(copy, layer)
    switch_off(layer)
    return copy, Setup(settings)
