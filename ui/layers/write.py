"""A result layer as QGIS features."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureSink,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsProcessingUtils,
    QgsWkbTypes,
)

from ...core.interface.results import OutputLayer
from ...core.report.sheets import as_text
from ...core.staging import cannot_write
from .compat import new_field
from .read import Snapshot


class Features:
    """The fields, geometry type, CRS and features of one output."""

    def __init__(self, output: OutputLayer, inputs: Mapping[str, Snapshot]) -> None:
        self._output = output
        self._source = inputs[output.extends] if output.extends else None
        added = QgsFields()
        for column in output.columns:
            added.append(new_field(column.name, column.kind))
        self.fields = QgsProcessingUtils.combineFields(self._inherited_fields(), added)
        if output.geometry:
            self.wkb_type = getattr(QgsWkbTypes.Type, output.geometry)
        else:
            self.wkb_type = self._source.wkb_type if self._source else QgsWkbTypes.Type.NoGeometry
        origin = inputs.get(output.crs_of) if output.shapes else self._source
        spatial = self.wkb_type != QgsWkbTypes.Type.NoGeometry
        self.crs = origin.crs if origin and spatial else QgsCoordinateReferenceSystem()

    def write(self, sink: Any, destination: str) -> None:
        # A spreadsheet would run a CSV cell such as =1+1; the apostrophe marks it as text.
        guard = destination.lower().endswith(".csv")
        for attributes, geometry in self._rows():
            feature = QgsFeature(self.fields)
            feature.setAttributes([as_text(cell) for cell in attributes] if guard else attributes)
            feature.setGeometry(geometry)
            if not sink.addFeature(feature, QgsFeatureSink.Flag.FastInsert):
                raise cannot_write(destination, sink.lastError())
        sink.flushBuffer()

    def _inherited_fields(self) -> QgsFields:
        fields = QgsFields()
        if self._source is None:
            return fields
        shared_out = {self._source.fields.lookupField(name) for name in self._output.replaced}
        for position, field in enumerate(self._source.fields):
            # A share of a whole number is a fraction.
            widen = position in shared_out and field.isNumeric()
            copy = new_field(field.name(), "float") if widen else QgsField(field)
            if field.name().lower() == "fid" and (
                widen or not self._is_key(self._source, position)
            ):
                while self._source.fields.lookupField(copy.name()) >= 0:
                    copy.setName(f"old_{copy.name()}")
            fields.append(copy)
        return fields

    def _is_key(self, source: Snapshot, position: int) -> bool:
        """Whether a field is fit to be called `fid`, which a GeoPackage takes as its key."""
        keys = [source.features[row].attribute(position) for row in self._output.rows]
        return all(isinstance(key, int) and key >= 0 for key in keys) and len(set(keys)) == len(
            keys
        )

    def _rows(self) -> Iterator[tuple[list[Any], QgsGeometry]]:
        output, source = self._output, self._source
        for k, added in enumerate(zip(*(column.values for column in output.columns))):
            attributes, geometry = [], QgsGeometry()
            if source:
                original = source.features[output.rows[k]]
                attributes, geometry = original.attributes(), original.geometry()
                for name, cells in output.replaced.items():
                    if cells[k] is not None:
                        attributes[source.fields.lookupField(name)] = cells[k]
            if output.shapes and (shape := output.shapes[k]):
                geometry = QgsGeometry()
                geometry.fromWkb(bytes.fromhex(shape))
            if QgsWkbTypes.isMultiType(self.wkb_type) and not geometry.isNull():
                geometry.convertToMultiType()
            yield [*attributes, *added], geometry
