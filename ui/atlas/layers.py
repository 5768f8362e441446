"""The layers that the layout draws: a copy of the plan, styled to follow the atlas's page."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import count
from typing import Any, NamedTuple

from qgis.core import (
    QgsFeature,
    QgsFeatureRequest,
    QgsFillSymbol,
    QgsGeometry,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsPointXY,
    QgsProperty,
    QgsRectangle,
    QgsRuleBasedLabeling,
    QgsRuleBasedRenderer,
    QgsSimpleLineCallout,
    QgsSymbolLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSizeF
from qgis.PyQt.QtGui import QColor

from ...core.common.i18n import tr
from ...core.interface.results import ColumnKind
from ..layers.compat import new_field
from .ground import Ground, united
from .lettering import GREY, INK, Type
from .plan import District, Place

OVERVIEW_MAP = "overview"  # the id of that item, by which the styles tell it from a district's map

Row = tuple[QgsGeometry, dict[str, Any]]

_ON_OVERVIEW = f"@map_id = '{OVERVIEW_MAP}'"
_ON_PAGE = f"@map_id IS NOT '{OVERVIEW_MAP}'"
_IS_OWN = f"{_ON_PAGE} AND \"district\" = attribute(@atlas_feature, 'district')"
_IS_OTHER = f"{_ON_PAGE} AND \"district\" IS NOT attribute(@atlas_feature, 'district')"
_KINDS: dict[type, ColumnKind] = {int: "int", float: "float", str: "text"}
_MOST_LETTERS, _LONGEST_NAME = 300, 28  # of the districts' names on the overview
_MOST_ON_OVERVIEW = 200  # places, beyond which it names none
_MOST_HALOS = 1000  # places
_MOST_NAMED = 70  # places of a district, those with the most care first
_HAS_FEW = "attribute(@atlas_feature, 'places') <= 25"  # so that codes have room in full size
_IS_CROWDED = f"attribute(@atlas_feature, 'places') > {_MOST_NAMED}"
_SMALL_STAR = 3.5  # mm, for an office on the overview
_TAG_SIZE, _TAG_MARGIN = 8, 0.6  # points, and mm around the text


class MapLayers(NamedTuple):
    """The layers of the maps, from the top down."""

    offices: QgsVectorLayer
    districts: QgsVectorLayer
    places: QgsVectorLayer
    tracts: QgsVectorLayer


def new_layer(name: str, geometry: str, ground: Ground, rows: list[Row]) -> QgsVectorLayer:
    """A temporary layer, whose fields are those of the first row."""
    layer = QgsVectorLayer(geometry, name, "memory")
    layer.setCrs(ground.crs)
    cells = rows[0][1] if rows else {}
    layer.dataProvider().addAttributes([new_field(k, _KINDS[type(v)]) for k, v in cells.items()])
    layer.updateFields()
    features = []
    for shape, cells in rows:
        feature, shape = QgsFeature(layer.fields()), QgsGeometry(shape)
        shape.convertToMultiType()
        feature.setGeometry(shape)
        feature.setAttributes([cells[name] for name in rows[0][1]])
        features.append(feature)
    layer.dataProvider().addFeatures(features)
    layer.updateExtents()
    return layer


def map_layers(
    districts: list[District],
    cells: list[dict[str, Any]],
    ground: Ground,
    units_a_mm: float,
    *,
    over_base_map: bool,
) -> MapLayers:
    """The styled layers. `cells` are each district's, and `units_a_mm` is the overview's scale."""
    offices: list[Row] = []
    places: list[Row] = []
    tracts: list[Row] = []
    for district in districts:
        own = {"district": district.number}
        if district.office is not None:
            offices.append((district.office, {**own, "name": tr("Office")}))
        places += [(shape, {**own, **named}) for shape, named in _named(district.places)]
        for place in district.places:
            if place.is_part:
                tracts += [
                    (tract.shape, {**own, "name": tract.name or _short(tract.code, place.code)})
                    for tract in place.tracts
                ]
    rows = [
        (district.shape, {**own, "colour": district.colour, **tag})
        for district, own, tag in zip(districts, cells, _tags(districts, units_a_mm))
    ]
    layers = MapLayers(
        new_layer(tr("Offices"), "MultiPoint", ground, offices),
        new_layer(tr("District outlines"), "MultiPolygon", ground, rows),
        new_layer(tr("Place names"), "MultiPolygon", ground, places),
        new_layer(tr("Tracts"), "MultiPolygon", ground, tracts),
    )
    _style_offices(layers.offices)
    _style_places(layers.places, layers.tracts, over_base_map)
    _style_districts(layers.districts, over_base_map)
    return layers


def are_named(districts: list[District]) -> bool:
    """Whether the overview has room for the districts' names. If not, it shows their numbers."""
    lengths = [len(district.team) for district in districts]
    return max(lengths) <= _LONGEST_NAME and sum(lengths) <= _MOST_LETTERS


def _named(places: list[Place]) -> Iterator[Row]:
    """A shape for each name, ranked by its weight. One of rank 0 goes by its code."""
    by_name: dict[str, list[Place]] = {}
    for place in sorted(places, key=lambda place: -place.weight):
        by_name.setdefault(place.name, []).append(place)
    coded = by_name.pop("", [])
    for rank, (name, own) in enumerate(by_name.items(), 1):
        text = tr("{unit} (part)", unit=name) if own[0].is_part else name
        yield united([place.shape for place in own]), {"name": text, "rank": rank}
        coded += own if len(own) > 1 else []
    yield from ((place.shape, {"name": place.code, "rank": 0}) for place in coded)


def _short(code: str, of_unit: str) -> str:
    """A census begins a tract's code with its unit's, for which the map has no room."""
    return code.removeprefix(of_unit) or code


def _tags(districts: list[District], units_a_mm: float) -> Iterator[dict[str, Any]]:
    """Each district's label on the overview, as near to its middle as the others leave room.

    QGIS would drop or pile up those of a city's small districts.
    """
    letters = Type(_TAG_SIZE, bold=True)
    named = are_named(districts)
    texts = [d.team if d.team and (named or not d.number) else str(d.number) for d in districts]
    boxes: dict[int, QgsRectangle] = {}
    offices = (district.office for district in districts if district.office is not None)
    taken = [office.boundingBox().buffered(units_a_mm * _SMALL_STAR / 2) for office in offices]
    for k in sorted(range(len(districts)), key=lambda k: districts[k].shape.area()):
        pole, _ = districts[k].shape.poleOfInaccessibility(units_a_mm / 4)
        middle = QgsPointXY() if pole.isEmpty() else pole.asPoint()
        size = [
            units_a_mm * (mm + 3 * _TAG_MARGIN) for mm in (letters.width(texts[k]), letters.line)
        ]
        spiral = (middle.project(units_a_mm * math.sqrt(n), 137.5 * n) for n in count())
        tried = (QgsRectangle.fromCenterAndSize(point, *size) for point in spiral)
        boxes[k] = next(box for box in tried if not any(map(box.intersects, taken)))
        taken.append(boxes[k])
    for k, text in enumerate(texts):
        yield {"tag": text, "tag_x": boxes[k].center().x(), "tag_y": boxes[k].center().y()}


def _style_districts(layer: QgsVectorLayer, over_base_map: bool) -> None:
    def fill(opacity: float, outline: str, width: float) -> Any:
        symbol = _outline(outline, width, "solid")
        alpha = round(255 * opacity * (0.5 if over_base_map else 1))
        colour = QgsProperty.fromExpression(f"set_color_part(\"colour\", 'alpha', {alpha})")
        symbol.symbolLayer(0).setDataDefinedProperty(
            QgsSymbolLayer.Property.PropertyFillColor, colour
        )
        return symbol

    _draw(
        layer,
        (tr("Overview"), _ON_OVERVIEW, fill(0.5, INK, 0.35)),
        (tr("The page's district"), _IS_OWN, fill(0.5, INK, 0.7)),
        (tr("Its neighbours"), _IS_OTHER, fill(0.13, "#7d868f", 0.4)),
    )
    own_last = QgsFeatureRequest.OrderByClause(_IS_OWN)
    layer.renderer().setOrderBy(QgsFeatureRequest.OrderBy([own_last]))
    layer.renderer().setOrderByEnabled(True)
    tag = _boxed(_label(Type(_TAG_SIZE, bold=True), 10, "tag"))
    key = QgsPalLayerSettings.Property
    for name, value in (
        (key.PositionX, QgsProperty.fromField("tag_x")),
        (key.PositionY, QgsProperty.fromField("tag_y")),
        (key.Hali, QgsProperty.fromValue("Center")),
        (key.Vali, QgsProperty.fromValue("Half")),
        (key.AlwaysShow, QgsProperty.fromValue(True)),
    ):
        tag.dataDefinedProperties().setProperty(name, value)
    callout = QgsSimpleLineCallout()
    callout.setEnabled(True)
    tag.setCallout(callout)
    neighbour = _label(Type(10, GREY, bold=True), 9, "title", halo=True)
    neighbour.autoWrapLength = _LONGEST_NAME
    _write(layer, (tr("Overview"), _ON_OVERVIEW, tag), (tr("Its neighbours"), _IS_OTHER, neighbour))


def _style_places(places: QgsVectorLayer, tracts: QgsVectorLayer, halo: bool) -> None:
    own, others = tr("The page's district"), tr("Its neighbours")
    _draw(
        places,
        (tr("Overview"), _ON_OVERVIEW, _outline("#a9b0b6", 0.1)),
        (own, f"{_IS_OWN} AND NOT {_IS_CROWDED}", _outline(GREY, 0.2)),
        (own, f"{_IS_OWN} AND {_IS_CROWDED}", _outline("#a9b0b6", 0.1)),
        (others, f"{_IS_OTHER} AND NOT {_IS_CROWDED}", _outline("#c9ced3", 0.15)),
    )
    named = _label(Type(8), 8, halo=halo or places.featureCount() <= _MOST_HALOS)
    beside = _label(Type(7, "#7d868f"), 2, halo=halo)
    beside.fitInPolygonOnly = True
    by_rank = QgsProperty.fromExpression('max(4, 8 - ln("rank"))')
    named.dataDefinedProperties().setProperty(QgsPalLayerSettings.Property.Priority, by_rank)
    rules = [
        (own, f'{_IS_OWN} AND "rank" > 0 AND "rank" <= {_MOST_NAMED}', named),
        (own, f'{_IS_OWN} AND "rank" = 0 AND {_HAS_FEW}', _label(Type(8), 4, halo=halo)),
        (own, f'{_IS_OWN} AND "rank" = 0 AND NOT {_HAS_FEW}', _small_label(halo)),
        (others, f'{_IS_OTHER} AND "rank" > 0 AND NOT {_IS_CROWDED}', beside),
    ]
    if places.featureCount() <= _MOST_ON_OVERVIEW:
        rules.append((tr("Overview"), f'{_ON_OVERVIEW} AND "rank" > 0', _small_label(halo)))
    _write(places, *rules)
    _draw(tracts, (own, _IS_OWN, _outline("#7d868f", 0.1)))
    _write(tracts, (own, _IS_OWN, _small_label(halo)))


def _small_label(halo: bool) -> Any:
    label = _label(Type(5.5), 3, halo=halo)
    label.fitInPolygonOnly = True
    return label


def _style_offices(layer: QgsVectorLayer) -> None:
    def star(size: float) -> Any:
        look = {"name": "star", "color": INK, "outline_color": "white", "size": str(size)}
        return QgsMarkerSymbol.createSimple(look)

    own = tr("The page's district")
    _draw(layer, (tr("Overview"), _ON_OVERVIEW, star(_SMALL_STAR)), (own, _IS_OWN, star(6)))
    label = _label(Type(9, bold=True), 10, halo=True)
    label.placement, label.dist = QgsPalLayerSettings.Placement.AroundPoint, 2.5
    label.obstacleSettings().setIsObstacle(True)
    _write(layer, (own, _IS_OWN, label))


def _outline(colour: str, width: float, fill: str = "no") -> Any:
    """Lines are opaque: Qt writes any other as a filled shape, which takes ten times the room."""
    look = {"style": fill, "outline_color": colour, "outline_width": str(width)}
    return QgsFillSymbol.createSimple({**look, "joinstyle": "round", "color": "#dddddd"})


def _label(letters: Type, priority: int, field: str = "name", *, halo: bool = False) -> Any:
    """A halo is drawn as curves, which would make a file with many names ten times as large."""
    text = letters.format()
    text.buffer().setEnabled(halo)
    text.buffer().setSize(0.6)
    settings = QgsPalLayerSettings()
    settings.setFormat(text)
    settings.fieldName, settings.priority = field, priority
    settings.placement = QgsPalLayerSettings.Placement.Horizontal
    settings.multilineAlign = QgsPalLayerSettings.MultiLineAlign.MultiCenter
    settings.obstacleSettings().setIsObstacle(False)
    return settings


def _boxed(settings: Any) -> Any:
    text = settings.format()
    box = text.background()
    box.setEnabled(True)
    box.setSize(QSizeF(_TAG_MARGIN, _TAG_MARGIN / 2))
    box.setFillSymbol(_outline(GREY, 0.1, "solid"))
    box.fillSymbol().setColor(QColor("white"))
    settings.setFormat(text)
    return settings


def _draw(layer: QgsVectorLayer, *rules: tuple[str, str, Any]) -> None:
    root = QgsRuleBasedRenderer.Rule(None)
    for title, condition, symbol in rules:
        root.appendChild(QgsRuleBasedRenderer.Rule(symbol, filterExp=condition, label=title))
    layer.setRenderer(QgsRuleBasedRenderer(root))


def _write(layer: QgsVectorLayer, *rules: tuple[str, str, Any]) -> None:
    root = QgsRuleBasedLabeling.Rule(None)
    for title, condition, settings in rules:
        rule = QgsRuleBasedLabeling.Rule(settings, filterExp=condition, description=title)
        root.appendChild(rule)
    layer.setLabeling(QgsRuleBasedLabeling(root))
    layer.setLabelsEnabled(True)
