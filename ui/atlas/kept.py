"""The layouts that the maps leave in a project, and bringing up to date one that is restyled.

The layers of a layout go in a file that is saved within the project, as temporary ones would be
lost. Whatever writes that file raises `OSError` if it cannot.
"""

from __future__ import annotations

import hashlib
import json
from itertools import chain, count
from pathlib import Path
from typing import NamedTuple

from qgis.core import (
    QgsExpressionContextUtils,
    QgsLayoutItemMap,
    QgsMapLayer,
    QgsPrintLayout,
    QgsProject,
    QgsReadWriteContext,
    QgsVectorFileWriter,
    QgsVectorLayer,
)
from qgis.PyQt.QtXml import QDomDocument

from ...core.common.i18n import tr
from ..layers.plans import plan_name
from ..layers.tree import MAPS_PROPERTY
from .layout import TeamMaps

_FILE = "care_districts_maps.gpkg"


class _Made(NamedTuple):
    """What a layout remembers of how it was made. Projects store it."""

    plan: list[str]  # the id and the source of its units, either of which may change
    field: str
    form: str
    room: list[float]
    rows: int
    layers: list[str]
    base_map: list[str]
    title: str

    def store(self, layout: QgsPrintLayout) -> None:
        layout.setCustomProperty(MAPS_PROPERTY, json.dumps(self._asdict()))


class KeptLayouts:
    """The layouts of the plan that is in one field of a layer."""

    def __init__(self, project: QgsProject, plan: QgsVectorLayer, field: str) -> None:
        self._project, self._manager = project, project.layoutManager()
        self._plan, self._field = [plan.id(), plan.source()], field
        self._name = tr("Maps for the teams: {title}", title=plan_name(plan))

    @property
    def rows(self) -> int:
        """The rows that the user's layout has for a list under a map, or 0 if she has none."""
        return next((made.rows for _, made in self._restyled()), 0)

    def renew(self, maps: TeamMaps) -> QgsPrintLayout | None:
        """Give the user's layout the data of these maps, if she has one that can hold them."""
        restyled = self._restyled()
        fitting = (pair for pair in restyled if self._fits(*pair, maps))
        chosen, first = next(fitting, (None, None))
        if first is None:
            return None
        for key, fresh, source in zip(first.layers, maps.layers, self._saved(maps.layers)):
            if (layer := self._project.mapLayer(key)) is not None:
                is_as_made = layer.customProperty(MAPS_PROPERTY) == _look(layer)
                if is_as_made:
                    layer.setRenderer(fresh.renderer().clone())
                    layer.setLabeling(fresh.labeling() and fresh.labeling().clone())
                _read_from(layer, source)
                if is_as_made:
                    layer.setCustomProperty(MAPS_PROPERTY, _look(layer))
        for layout, made in self._all():
            if made.layers == first.layers:  # the user's copy of a layout draws the same layers
                self._fill(layout, made, maps)
        self._tidy()
        return chosen

    def mark_outdated(self, printed: QgsPrintLayout | None) -> list[str]:
        """Say in their names which of the user's layouts were not renewed, and give those."""
        ending, names = f" ({tr('out of date')})", []
        for layout, made in self._restyled():
            is_current = printed is not None and made.layers == _made(printed).layers
            name = layout.name().removesuffix(ending) + ending * (not is_current)
            if not self._manager.layoutByName(name):
                layout.setName(name)
            names += [layout.name()] * (not is_current)
        return names

    def add(self, maps: TeamMaps) -> str:
        """Add new maps to the project in place of any that are untouched, and give their name."""
        root, layout = self._project.layerTreeRoot(), maps.layout
        self._tidy()
        names = chain([self._name], (f"{self._name} ({k})" for k in count(2)))
        name = next(
            n for n in names if not self._manager.layoutByName(n) and root.findGroup(n) is None
        )
        sources = self._saved(maps.layers)
        group = root.addGroup(name)
        group.setItemVisibilityChecked(False)
        for layer, source in zip(maps.layers, sources):
            _read_from(layer, source)
            layer.setCustomProperty(MAPS_PROPERTY, _look(layer))
            self._project.addMapLayer(layer, False)
            group.addLayer(layer).setExpanded(False)
        group.setExpanded(False)
        layout.setName(name)
        self._manager.addLayout(layout)
        layers, under, title = _ids(maps.layers), _ids(maps.base_map), maps.variables["maps_title"]
        made = _Made(self._plan, self._field, maps.form, maps.room, maps.rows, layers, under, title)
        made.store(layout)
        _turn_to_first_page(layout)
        group.setCustomProperty(MAPS_PROPERTY, _state(layout, maps.layers))
        return name

    def _all(self) -> list[tuple[QgsPrintLayout, _Made]]:
        layouts = (e for e in self._manager.printLayouts() if e.customProperty(MAPS_PROPERTY))
        return [
            (layout, made)
            for layout, made in ((layout, _made(layout)) for layout in layouts)
            if made.field == self._field and set(made.plan) & set(self._plan)
        ]

    def _restyled(self) -> list[tuple[QgsPrintLayout, _Made]]:
        """Those that the user has changed, with the latest first."""
        return [pair for pair in reversed(self._all()) if not self._is_untouched(pair[0])]

    def _is_untouched(self, layout: QgsPrintLayout) -> bool:
        group = self._project.layerTreeRoot().findGroup(layout.name())
        if group is None:
            return False
        layers = [node.layer() for node in group.findLayers() if node.layer() is not None]
        return bool(group.customProperty(MAPS_PROPERTY) == _state(layout, layers))

    def _fits(self, layout: QgsPrintLayout, made: _Made, maps: TeamMaps) -> bool:
        atlas = layout.atlas()
        pages = atlas.coverageLayer() if atlas.enabled() else None
        has_pages = pages is not None and pages.isValid() and pages.id() == made.layers[-1]
        has_room = all(need <= room for need, room in zip(maps.needs, made.room))
        return has_pages and has_room and (made.form, made.rows) == (maps.form, maps.rows)

    def _fill(self, layout: QgsPrintLayout, made: _Made, maps: TeamMaps) -> None:
        for name, text in maps.variables.items():
            if (name, text) != ("maps_title", made.title):  # the user may have written her own
                QgsExpressionContextUtils.setLayoutVariable(layout, name, text)
        under = _ids(maps.base_map)
        for item in layout.items():
            is_map = isinstance(item, QgsLayoutItemMap) and under != made.base_map
            if is_map and set(_ids(item.layers())) & set(made.layers):
                own = [e for e in item.layers() if e.id() not in (*made.base_map, *under)]
                item.setLayers([*own, *maps.base_map])
        title = maps.variables["maps_title"]
        made._replace(plan=self._plan, base_map=under, title=title).store(layout)
        _turn_to_first_page(layout)

    def _tidy(self) -> None:
        """Remove the layouts that are still as they were made, and files that none uses."""
        project, root = self._project, self._project.layerTreeRoot()
        for layout, made in self._all():
            if not self._is_untouched(layout):
                continue
            others = [_xml(each) for each in self._manager.printLayouts() if each is not layout]
            if not any(key in xml for key in made.layers for xml in others):
                group = root.findGroup(layout.name())
                self._manager.removeLayout(layout)
                project.removeMapLayers(made.layers)
                group.parent().removeChildNode(group)
        sources = [layer.source() for layer in project.mapLayers().values()]
        for path in project.attachedFiles():
            if path.endswith(_FILE) and not any(Path(path).name in source for source in sources):
                project.removeAttachedFile(path)

    def _saved(self, layers: list[QgsVectorLayer]) -> list[str]:
        path, sources = self._project.createAttachedFile(_FILE), []
        options = QgsVectorFileWriter.SaveVectorOptions()
        for position, layer in enumerate(layers, 1):
            options.driverName, options.layerName = "GPKG", f"layer_{position}"
            error, why, *_ = QgsVectorFileWriter.writeAsVectorFormatV3(
                layer, path, self._project.transformContext(), options
            )
            if error != QgsVectorFileWriter.WriterError.NoError:
                self._project.removeAttachedFile(path)
                raise OSError(why)
            sources.append(f"{path}|layername={options.layerName}")
            options.actionOnExistingFile = (
                QgsVectorFileWriter.ActionOnExistingFile.CreateOrOverwriteLayer
            )
        return sources


def _made(layout: QgsPrintLayout) -> _Made:
    return _Made(**json.loads(layout.customProperty(MAPS_PROPERTY)))


def _ids(layers: list[QgsMapLayer]) -> list[str]:
    return [layer.id() for layer in layers]


def _read_from(layer: QgsVectorLayer, source: str) -> None:
    crs = layer.crs()
    layer.setDataSource(source, layer.name(), "ogr", layer.dataProvider().ProviderOptions())
    layer.setCrs(crs)
    layer.setReadOnly(True)


def _turn_to_first_page(layout: QgsPrintLayout) -> None:
    """Or the layout would go on showing a page of the data that it had before."""
    layout.atlas().updateFeatures()
    layout.atlas().first()
    layout.refresh()


def _look(layer: QgsVectorLayer) -> str:
    """A text that changes with a layer's symbols and labels."""
    document, kinds = QDomDocument(), QgsMapLayer.StyleCategory
    layer.exportNamedStyle(document, QgsReadWriteContext(), kinds.Symbology | kinds.Labeling)
    return hashlib.sha256(document.toString().encode()).hexdigest()


def _state(layout: QgsPrintLayout, layers: list[QgsMapLayer]) -> str:
    """A text that changes with any change to a layout, or to the style of its layers."""
    return hashlib.sha256("".join([_xml(layout), *map(_look, layers)]).encode()).hexdigest()


def _xml(layout: QgsPrintLayout) -> str:
    document = QDomDocument()
    document.appendChild(layout.writeXml(document, QgsReadWriteContext()))
    return str(document.toString())
