"""Finding a plan's layer of units, and how it is to be read."""

from __future__ import annotations

from collections.abc import Mapping

from qgis.core import QgsProviderRegistry, QgsVectorLayer

from ...core.common.errors import InputError
from ...core.common.i18n import tr
from ...core.common.sources import Source
from ..layers.compat import has_polygons
from ..layers.files import layer_in_file
from ..layers.record import plan_field
from ..layers.setup import Setup, setup_of, units_of
from ..layers.stored import StoredLayer
from ..widgets.guess import district_field


def opened(file: Source, text: str) -> QgsVectorLayer:
    """The layer of a file that holds a plan, or else its first of polygons.

    Processing would open it without its style, which holds its record and its colours.
    """
    parts = QgsProviderRegistry.instance().querySublayers(text)
    layers = [QgsVectorLayer(p.uri(), p.name(), "ogr") for p in parts if p.providerKey() == "ogr"]
    layers = [layer for layer in layers if layer.isValid()]
    if not layers:
        raise file.unreadable(tr("QGIS cannot open it."))
    plans = [layer for layer in layers if plan_field(layer)]
    if len(plans) == 1:
        return plans[0]
    chosen = layer_in_file(file, ("polygon",)) if len(layers) > 1 else None
    return chosen[0] if chosen else layers[0]


def checked_units(layer: QgsVectorLayer) -> QgsVectorLayer:
    """The layer or, for a plan's districts, its units. They must be polygons."""
    units = units_of(layer)
    if units is None:
        raise InputError(
            tr(
                "{layer} holds a plan's districts. Choose its units, 'Units by district'.",
                layer=layer.name(),
            )
        )
    if not has_polygons(units):
        raise InputError(tr("{layer} holds no polygons.", layer=layer.name()))
    return units


def read_as(
    layer: QgsVectorLayer, fields: Mapping[str, str | None], tables: Mapping[str, StoredLayer]
) -> Setup:
    """The layer's setup, with the fields and tables that the user chose in place of its own."""
    setup = setup_of(layer, {})
    settings = setup.settings
    settings.update(tables)
    for parameter, name in fields.items():
        if not name:
            continue
        if (place := layer.fields().lookupField(name)) < 0:
            raise InputError(
                tr("{layer} has no field called {field}.", layer=layer.name(), field=name)
            )
        name = layer.fields().at(place).name()
        if parameter == "DISTRICT_FIELD" and name != settings.get(parameter):
            settings["TEAM_FIELD"], setup.districts = None, ""  # they belong to the other plan
        settings[parameter] = name
    if layer.fields().lookupField(settings.get("DISTRICT_FIELD") or "") < 0:
        settings["DISTRICT_FIELD"] = district_field(layer.fields().names())
    if not settings["DISTRICT_FIELD"]:
        raise InputError(
            tr(
                "No field of {layer} is named as a district. Choose the one that holds the plan.",
                layer=layer.name(),
            )
        )
    return setup
