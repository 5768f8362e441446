"""Knowing whether a layer still holds what figures were worked out from."""

from __future__ import annotations

from qgis.core import QgsFeatureRequest, QgsVectorLayer
from qgis.PyQt import sip


class Baseline:
    """A layer's cells as they are now. Fields that are added later, such as locks, do not count."""

    def __init__(self, layer: QgsVectorLayer) -> None:
        self._layer, self._names = layer, layer.fields().names()
        self._cells, self._edited = self._read(), False

    def is_edited(self) -> bool:
        """Whether its cells have changed; for a layer that is gone, what was last known."""
        if not sip.isdeleted(self._layer):
            self._edited = self._read() != self._cells
        return self._edited

    def _read(self) -> list[list[str]]:
        places = [self._layer.fields().lookupField(name) for name in self._names]
        request = QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry)
        rows = (feature.attributes() for feature in self._layer.getFeatures(request))
        # As text, because NaN is not equal to itself.
        return [[str(row[place]) for place in places if place >= 0] for row in rows]
