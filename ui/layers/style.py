"""Aliases, symbols and labels for a result layer, and storing them with its file."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsExpression,
    QgsFillSymbol,
    QgsGraduatedSymbolRenderer,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsRenderContext,
    QgsRendererCategory,
    QgsRendererRange,
    QgsSingleSymbolRenderer,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
    QgsWkbTypes,
)
from qgis.PyQt.QtGui import QColor

from ...core.common.about import RECORD_PROPERTY
from ...core.common.files import legal_text
from ...core.common.i18n import tr
from ...core.interface.results import OTHER_COLOUR, LabelPiece, OutputLayer, Style
from .compat import has_polygons, save_style_in_database
from .hatching import hatching


def style_result(layer: QgsVectorLayer, output: OutputLayer, record: dict[str, Any]) -> bool:
    """Give a layer its aliases, its record and all its styles. Says whether all were stored."""
    # The new columns come last, perhaps renamed to avoid a clash or to fit the format.
    first = layer.fields().count() - len(output.columns)
    names = {}
    # An empty GeoJSON file or sheet is read with no fields.
    for position, column in enumerate(output.columns if first >= 0 else (), first):
        names[column.name] = name = layer.fields().at(position).name()
        renamed = name != column.name
        layer.setFieldAlias(position, f"{column.alias} ({name})" if renamed else column.alias)
    layer.setCustomProperty(RECORD_PROPERTY, json.dumps(record))
    if not output.styles or not layer.isSpatial():
        return store_style(layer, output.title, is_default=True)
    manager = layer.styleManager()
    manager.reset()
    stored = True
    for position, style in reversed(list(enumerate(output.styles))):
        apply_style(layer, style, names)
        stored &= store_style(layer, style.name, is_default=position == 0)
        if position > 0:
            manager.addStyleFromLayer(style.name)
    manager.renameStyle(manager.currentStyle(), output.styles[0].name)
    return stored


def apply_style(layer: QgsVectorLayer, style: Style, names: dict[str, str]) -> None:
    """Set a layer's symbols and labels.

    `names` gives the layer's name for each column that it does not call by the same.
    """
    layer.setRenderer(_renderer(layer, style, names))
    layer.setLabeling(_labeling(layer, style, names) if style.label else None)
    layer.setLabelsEnabled(bool(style.label))


def name_districts(units: QgsVectorLayer, field: str, team: str | None) -> None:
    """Label each district of a plan once, on the unit that is nearest to its middle."""
    centres: dict[str, dict[int, complex]] = {}
    for unit in units.getFeatures():
        point = unit.geometry().boundingBox().center()
        centres.setdefault(str(unit[field]), {})[unit.id()] = complex(point.x(), point.y())
    chosen = []
    for own in centres.values():
        middle = sum(own.values()) / len(own)
        chosen.append(str(min((abs(at - middle), key) for key, at in own.items())[1]))
    style = Style("", field, [], [{"column": team or field, "fallback": field}])
    labeling = _labeling(units, style, {})
    settings = QgsPalLayerSettings(labeling.settings())
    settings.fieldName = f"if($id in ({', '.join(chosen)}), {settings.fieldName}, NULL)"
    units.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    units.setLabelsEnabled(True)


def store_style(layer: QgsVectorLayer, name: str, *, is_default: bool) -> bool:
    """Store the current style in the layer's database or beside its file. Says whether it was."""
    if layer.providerType() == "memory":
        return True
    if layer.providerType() == "ogr" and layer.storageType() not in ("GPKG", "SQLite"):
        path = Path(layer.source().split("|")[0])
        stem = path.stem if is_default else f"{path.stem} ({legal_text(name)})"
        return bool(layer.saveNamedStyle(str(path.with_name(f"{stem}.qml")))[1])
    # Over a style of the same name, QGIS would stop to ask, even where there is no screen.
    for style_id in _stored_as(layer, name):
        layer.deleteStyleFromDatabase(style_id)
    save_style_in_database(layer, name, is_default=is_default)
    return bool(_stored_as(layer, name))


def _stored_as(layer: QgsVectorLayer, name: str) -> list[str]:
    """The ids of the layer's own styles of this name in its database."""
    related, ids, names, *_ = layer.listStylesInDatabase()
    return [key for key, stored in zip(ids[: max(related, 0)], names) if stored == name]


def _renderer(layer: QgsVectorLayer, style: Style, names: dict[str, str]) -> Any:
    if style.column is None:
        return QgsSingleSymbolRenderer(_symbol(layer, style, style.shades[0].colour))
    field = names.get(style.column, style.column)
    if style.is_graduated:
        ranges = [
            QgsRendererRange(*shade.value, _symbol(layer, style, shade.colour), shade.label)
            for shade in style.shades
        ]
        return QgsGraduatedSymbolRenderer(field, ranges)
    categories = [
        QgsRendererCategory(shade.value, _symbol(layer, style, shade.colour), shade.label)
        for shade in style.shades
    ]
    if not style.label:  # a unit or a patient that is given a new value by hand stays visible
        other = _symbol(layer, style, OTHER_COLOUR)
        categories.append(QgsRendererCategory("", other, tr("Other")))
    renderer = QgsCategorizedSymbolRenderer(field, categories)
    if style.hatched in names and has_polygons(layer):
        for symbol in renderer.symbols(QgsRenderContext()):
            symbol.appendSymbolLayer(hatching(names[style.hatched]))
    return renderer


def _symbol(layer: QgsVectorLayer, style: Style, colour: str) -> Any:
    fill = QColor(colour)
    fill.setAlphaF(style.opacity)
    outline = {"outline_color": style.outline, "outline_width": str(style.width)}
    if layer.geometryType() == QgsWkbTypes.GeometryType.PointGeometry:
        symbol = QgsMarkerSymbol.createSimple({**outline, "size": str(style.size)})
    elif layer.geometryType() == QgsWkbTypes.GeometryType.LineGeometry:
        symbol = QgsLineSymbol.createSimple({"line_width": str(style.width), "capstyle": "round"})
    else:
        symbol = QgsFillSymbol.createSimple({**outline, "joinstyle": "round"})
    symbol.setColor(fill)
    return symbol


def _labeling(layer: QgsVectorLayer, style: Style, names: dict[str, str]) -> Any:
    text = QgsTextFormat()
    font = text.font()
    font.setBold(True)
    text.setFont(font)
    text.setSize(9)
    text.setColor(QColor("#1d2329"))
    halo = text.buffer()
    halo.setEnabled(True)
    halo.setSize(0.9)
    halo.setOpacity(0.85)
    text.setBuffer(halo)
    settings = QgsPalLayerSettings()
    settings.setFormat(text)
    settings.isExpression = True
    settings.fieldName = (
        f"concat({', '.join(_label_expression(piece, names) for piece in style.label)})"
    )
    settings.multilineAlign = QgsPalLayerSettings.MultiLineAlign.MultiCenter
    if layer.geometryType() == QgsWkbTypes.GeometryType.PolygonGeometry:
        settings.placement = QgsPalLayerSettings.Placement.Horizontal
    elif layer.geometryType() == QgsWkbTypes.GeometryType.PointGeometry:
        settings.dist = style.size / 2
    return QgsVectorLayerSimpleLabeling(settings)


def _label_expression(piece: LabelPiece, names: dict[str, str]) -> str:
    if "text" in piece:
        return str(QgsExpression.quotedString(piece["text"]))
    field = str(QgsExpression.quotedColumnRef(names.get(piece["column"], piece["column"])))
    if "fallback" in piece:
        other = _label_expression({"column": piece["fallback"]}, names)
        return f"if(coalesce({field}, '') = '', {other}, {field})"
    if "decimals" not in piece:
        return field
    rounded = f"round({field}, {int(piece['decimals'])})"
    number = f"format_number({rounded} + 0, {int(piece['decimals'])})"
    return f"if({rounded} > 0, '+', '') || {number}" if piece.get("signed") else number
