"""A result layer as QGIS features, and as a new file."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsFeatureSink,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsProcessingUtils,
    QgsVectorFileWriter,
    QgsWkbTypes,
)
from qgis.PyQt import sip

from ...core.common.names import can_be_fid
from ...core.interface.results import OutputLayer
from ...core.interface.sheets import escape_formula
from .compat import lasting_crs, new_field
from .read import Snapshot

# Other formats may split a feature, or keep it in a form that GDAL does not read.
_ROW_FOR_ROW = ("ESRI Shapefile", "FlatGeobuf", "GeoJSON", "GeoJSONSeq", "GML", "MapInfo File")


class OutputFeatures:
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
        if output.crs:
            self.crs = lasting_crs(output.crs)

    def __len__(self) -> int:
        return len(self._output.columns[0].values)

    def write(self, sink: Any, *, is_csv: bool = False) -> None:
        """Add the features to a sink. Raises `OSError` if it refuses one."""
        for attributes, geometry in self._rows():
            feature = QgsFeature(self.fields)
            feature.setAttributes(
                [escape_formula(cell) for cell in attributes] if is_csv else attributes
            )
            feature.setGeometry(geometry)
            if not sink.addFeature(feature, QgsFeatureSink.Flag.FastInsert):
                raise OSError(sink.lastError())
        if not sink.flushBuffer():
            raise OSError(sink.lastError())

    def save(self, path: Path, layer: str, driver: str, geometry_column: str = "") -> None:
        """Write the features as the one layer of a new file. Raises `OSError` if GDAL fails."""
        fields = QgsFields()
        for field in map(QgsField, self.fields):
            if driver == "CSV":
                field.setName(escape_formula(field.name()))
            fields.append(field)
        options = _options(driver, layer, geometry_column)
        if driver == "FlatGeobuf" and any(shape.isNull() for _, shape in self._rows()):
            options.layerOptions = ["SPATIAL_INDEX=NO"]  # it takes no row without a shape
        writer = QgsVectorFileWriter.create(
            str(path), fields, self.wkb_type, self.crs, QgsCoordinateTransformContext(), options
        )
        try:
            if writer.hasError() != QgsVectorFileWriter.WriterError.NoError:
                raise OSError(writer.errorMessage())
            self.write(writer, is_csv=driver == "CSV")
        finally:
            sip.delete(writer)  # closes the file
        for made in path.parent.iterdir():
            if made.stem == path.name:  # QGIS adds its usual suffix, as in plan.json.geojson
                made.replace(path)

    def _inherited_fields(self) -> QgsFields:
        """The fields of the input that the output extends, with `fid` renamed if it is no key."""
        fields = QgsFields()
        if self._source is None:
            for column in self._output.copied:
                fields.append(new_field(column.name, column.kind))
            return fields
        shared_out = {
            self._source.fields.lookupField(name)
            for name, cells in self._output.replaced.items()
            if any(isinstance(cell, float) for cell in cells)
        }
        for position, field in enumerate(self._source.fields):
            # A share of a whole number is a fraction.
            widen = position in shared_out and field.isNumeric()
            copy = new_field(field.name(), "float") if widen else QgsField(field)
            cells = (self._source.features[row].attribute(position) for row in self._output.rows)
            if field.name().lower() == "fid" and (widen or not can_be_fid(list(cells))):
                while self._source.fields.lookupField(copy.name()) >= 0:
                    copy.setName(f"old_{copy.name()}")
            fields.append(copy)
        return fields

    def _rows(self) -> Iterator[tuple[list[Any], QgsGeometry]]:
        output, source = self._output, self._source
        columns = [*output.copied, *output.columns]
        for k, added in enumerate(zip(*(column.values for column in columns))):
            attributes, geometry = [], QgsGeometry()
            if source:
                original = source.features[output.rows[k]]
                attributes, geometry = original.attributes(), original.geometry()
                for name, cells in output.replaced.items():
                    if cells[k] is not None:
                        attributes[source.fields.lookupField(name)] = cells[k]
                for name in output.given_once if output.repeats_row(k) else ():
                    attributes[source.fields.lookupField(name)] = None
            if output.shapes and (shape := output.shapes[k]):
                geometry = QgsGeometry()
                geometry.fromWkb(bytes.fromhex(shape))
            if QgsWkbTypes.isMultiType(self.wkb_type) and not geometry.isNull():
                geometry.convertToMultiType()
            yield [*attributes, *added], geometry


def count_rows(path: Path) -> int | None:
    """Count a file's rows by reading them, for a header may promise more than there are.

    Not with a layer of QGIS, which keeps a file open after reading: Windows could not move it.
    """
    if QgsVectorFileWriter.driverForExtension(path.suffix) not in _ROW_FOR_ROW:
        return None
    try:
        file = gdal.OpenEx(str(path), gdal.OF_VECTOR)
        return sum(1 for _ in file.GetLayer(0)) if file and file.GetLayerCount() else 0
    except RuntimeError as error:  # only if some plugin has asked GDAL to raise them
        raise OSError(str(error)) from None
    finally:
        file = None  # closes it


def _options(driver: str, layer: str, geometry_column: str) -> Any:
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.layerName = driver, layer
    options.fileEncoding = "UTF-8"  # the system's own may lack the letters of a name
    of_file = QgsVectorFileWriter.defaultDatasetOptions(driver)
    of_layer = QgsVectorFileWriter.defaultLayerOptions(driver)
    # GDAL heeds the first of two settings.
    if driver in ("SQLite", "SpatiaLite"):
        of_file.insert(0, "INIT_WITH_EPSG=NO")
        of_layer.insert(0, "LAUNDER=NO")  # or the table might get the name of another
    if geometry_column:
        of_layer.insert(0, f"GEOMETRY_NAME={geometry_column}")
    options.datasourceOptions, options.layerOptions = of_file, of_layer
    return options
