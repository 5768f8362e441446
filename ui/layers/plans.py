"""The plans of a project, each known by its layer of units, and the values that evaluate one."""

from __future__ import annotations

import hashlib
import json
from typing import Any

from qgis.core import QgsFeatureRequest, QgsProcessingUtils, QgsProject, QgsVectorLayer

from ...core.common.errors import InputError
from ...core.common.i18n import short_list, tr
from ...core.interface.districts import EVALUATE, PATIENT_LIST
from . import tree
from .record import plan_field, record_of
from .setup import is_for_editing, setup_of
from .stored import StoredLayer, provider_of

_WITHOUT_LIST = "-"  # ends the fingerprint of a plan whose list of patients is lost


def plans() -> list[QgsVectorLayer]:
    """The units of each plan, in the order of the Layers panel, which has the latest on top.

    A plan whose file is lost is among them. A temporary one that has been emptied is not.
    """
    nodes = QgsProject.instance().layerTreeRoot().findLayers()
    layers = {node.layerId(): node.layer() for node in nodes}
    return [
        each
        for each in layers.values()
        if isinstance(each, QgsVectorLayer)
        and is_for_editing(each)
        and not (each.providerType() == "memory" and each.featureCount() == 0)
    ]


def plan_name(units: QgsVectorLayer) -> str:
    """What a plan is called: as its group, else as when it was made, else as its layer."""
    group = tree.group_of(units) if plan_field(units) else None
    return str(record_of(units).get("name") or units.name() if group is None else group.name())


def evaluate_values(units: QgsVectorLayer) -> dict[str, Any]:
    """The values with which Processing's `evaluate` judges a plan as it is now, but no outputs.

    Each layer is given by its id, or by its source if the project lacks it. Raises `InputError`
    if the layer is no plan, or if something that it was made with is lost. For the main thread.
    """
    if not units.isValid():
        raise InputError(
            tr(
                "The file of {layer} cannot be found. Right-click the layer, and choose 'Repair "
                "Data Source…'.",
                layer=units.name(),
            )
        )
    setup = setup_of(units, {})
    if lost := [table["name"] for table in setup.tables.values() if not table["source"]]:
        raise InputError(
            tr(
                "The plan was made with {names}, which cannot be found. Add it to the project, or "
                "open the plan for editing to choose it again or do without.",
                names=short_list(lost),
            )
        )
    if not setup.is_complete:
        raise InputError(
            tr(
                "{layer} does not hold a plan's units. Choose its 'Units by district', or open "
                "this layer with 'Edit a Plan…' first.",
                layer=units.name(),
            )
        )
    values = {
        **setup.settings_for(units),
        **{name: _address(table) for name, table in setup.tables.items()},
        **listing_values(units),
        "INPUT": units.id() if QgsProject.instance().mapLayer(units.id()) else units,
        "NOTES": record_of(units).get("notes"),
    }
    names = (parameter.name for parameter in EVALUATE.parameters)
    return {name: values[name] for name in names if values.get(name) is not None}


def listing_values(units: QgsVectorLayer) -> dict[str, Any]:
    """The values with which a workbook lists a plan's patients; none if there is no list."""
    setup, made_with = setup_of(units, {}), record_of(units).get("settings", {})
    if setup.listed is None or setup.has_lost_list:
        return {}
    values = {p.name: made_with[p.name] for p in PATIENT_LIST if p.name in made_with}
    return {**values, "PATIENTS": _address(setup.listed)}


def fingerprint(units: QgsVectorLayer) -> str:
    """A text that changes with a plan's settings, and with every cell that they read."""
    setup = setup_of(units, {})
    given = {**setup.settings_for(units), **{n: t["name"] for n, t in setup.tables.items()}}
    values = {
        p.name: given[p.name]
        for p in EVALUATE.parameters
        if given.get(p.name) not in (None, p.default)
    }
    places = [units.fields().lookupField(n) for n in EVALUATE.fields_named("INPUT", values)]
    request = QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry)
    rows = (feature.attributes() for feature in units.getFeatures(request))
    cells = [[str(row[place]) for place in places if place >= 0] for row in rows]
    digest = hashlib.sha256(json.dumps([values, cells]).encode()).hexdigest()
    return digest + _WITHOUT_LIST * setup.has_lost_list


def still_holds(earlier: str, now: str) -> bool:
    """Whether what was made at an earlier fingerprint is right for the plan now.

    What lists the patients outlasts the loss of their list. What does not goes when that is back.
    """
    return earlier in (now, now.removesuffix(_WITHOUT_LIST))


def _address(table: StoredLayer) -> str:
    source = table["source"]
    if table["id"] or provider_of(source) == "ogr":
        return table["id"] or source
    return str(QgsProcessingUtils.encodeProviderKeyAndUri(provider_of(source), source))
