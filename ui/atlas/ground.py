"""Shapes in coordinates that are fit to print: north is up, and a scale bar is true."""

from __future__ import annotations

import math
from statistics import median_low

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsDistanceArea,
    QgsGeometry,
    QgsPointXY,
    QgsProject,
    QgsUnitTypes,
    QgsWkbTypes,
)

from ...core.common.errors import InputError
from ...core.common.i18n import tr
from ..layers.read import Snapshot

_MOST_STRETCH = 0.02  # of lengths, beyond which a layer's own projection is not used
_STEP = 100  # map units, over which the stretch is measured
_METRES = QgsUnitTypes.DistanceUnit.DistanceMeters
_SLIVER = 1e-4  # of a shape's area: a smaller hole is a gap between borders that do not match


class Ground:
    """The maps' coordinate system: the layer's own, or else one that is centred on it.

    `crs` is not valid where the layer's is unknown, or cannot be true.
    """

    def __init__(self, units: Snapshot) -> None:
        shapes = [unit.geometry() for unit in units.features]
        middles = [shape.boundingBox().center() for shape in shapes if not shape.isEmpty()]
        if not middles:
            raise InputError(tr("{layer} holds no polygons.", layer=units.name))
        middle = QgsPointXY(median_low(p.x() for p in middles), median_low(p.y() for p in middles))
        self.crs = _fit_to_print(units.crs, middle)
        self._transform = QgsCoordinateTransform(units.crs, self.crs, QgsProject.instance())

    def shape(self, geometry: QgsGeometry) -> QgsGeometry:
        """A polygon of the layer as a flat and valid one, in the maps' coordinates."""
        if geometry.isEmpty():
            return QgsGeometry()
        flat = geometry.constGet().segmentize()
        flat.dropZValue()
        flat.dropMValue()
        shape = QgsGeometry(flat)
        shape.transform(self._transform)
        return shape if shape.isGeosValid() else _polygons(shape.makeValid())

    def point(self, x: float, y: float) -> QgsGeometry:
        """A point of the layer, in the maps' coordinates."""
        return QgsGeometry.fromPointXY(self._transform.transform(QgsPointXY(x, y)))


def united(shapes: list[QgsGeometry]) -> QgsGeometry:
    """The union of polygons, without the slivers between them."""
    shapes = [shape for shape in shapes if not shape.isEmpty()]
    if len(shapes) < 2:
        return shapes[0] if shapes else QgsGeometry()
    union = QgsGeometry.unaryUnion(shapes)
    if union.isEmpty():  # the union failed, and the inner borders will show
        return QgsGeometry.collectGeometry(shapes)
    return union.removeInteriorRings(_SLIVER * union.area())


def _polygons(shape: QgsGeometry) -> QgsGeometry:
    polygon = QgsWkbTypes.GeometryType.PolygonGeometry
    shape.convertGeometryCollectionToSubclass(polygon)
    return shape if shape.type() == polygon else QgsGeometry()


def _fit_to_print(
    crs: QgsCoordinateReferenceSystem, middle: QgsPointXY
) -> QgsCoordinateReferenceSystem:
    degrees = QgsCoordinateReferenceSystem("EPSG:4326")
    to_degrees = QgsCoordinateTransform(crs, degrees, QgsProject.instance())
    if not to_degrees.isValid():  # none, or a site's own grid
        return crs
    try:
        centre = to_degrees.transform(middle)
        if abs(centre.x()) > 360 or abs(centre.y()) > 90:
            return QgsCoordinateReferenceSystem()
        if not crs.isGeographic():
            globe = QgsDistanceArea()
            globe.setEllipsoid("EPSG:7030")
            unit = QgsUnitTypes.fromUnitToUnitFactor(crs.mapUnits(), _METRES)
            ends = (to_degrees.transform(middle.project(_STEP, turn)) for turn in (0, 90))
            lengths = (globe.measureLine(centre, end) for end in ends)
            if all(math.isclose(m, _STEP * unit, rel_tol=_MOST_STRETCH) for m in lengths):
                return crs
    except QgsCsException:
        return QgsCoordinateReferenceSystem()
    return QgsCoordinateReferenceSystem.fromProj(
        f"+proj=laea +lat_0={centre.y():.1f} +lon_0={centre.x():.1f} +datum=WGS84 +units=m"
    )
