"""The table of times by road for a plan: worked out first, and kept for later runs."""

from __future__ import annotations

import hashlib
import json
from dataclasses import replace
from typing import Any
from uuid import uuid4

from qgis.core import QgsFeatureRequest, QgsProcessing, QgsProject, QgsVectorLayer

from ...core.common.about import VERSION
from ...core.common.i18n import tr
from ...core.interface.districts import DESIGN
from ...core.interface.roads import TRAVEL_TIMES
from ..widgets.form import Form
from . import placing
from .runner import RunOutcome
from .steps import RunStep

_PROPERTY = "care_districts/road_times"  # of a kept layer
_MOST_FEATURES_COMPARED = 100_000  # of one layer, since the user waits while they are read


class RoadTimes:
    """The table for the roads that a form has chosen. It is kept as a layer of the project.

    Units with no id get one, in a copy that is kept with the table and stands in for them. Their
    feature ids would not do, as every layer that is made from them has others.
    """

    def __init__(self, form: Form) -> None:
        self._form = form
        self._digest = ""  # of all that the table of the latest run depends on

    def still_to_run(self) -> RunStep | None:
        """The step that makes the table, unless there are no roads or the project has it."""
        if self._form["ROADS"] is None:
            return None
        step = self._step()
        self._digest = _digest(step, self._form["FOLDER"])
        is_kept = self._kept().keys() == {output.name for output in step.outputs()}
        return None if is_kept else step

    def name(self, number: int) -> str:
        """The name of a table, of its group and of its folder."""
        return tr("Travel times {number}", number=number)

    def keep(self, outcome: RunOutcome, name: str) -> None:
        """Put what the step made in the project, switched off."""
        for stale in self._kept().values():
            stale.removeCustomProperty(_PROPERTY)
        layers = placing.add_to_project(outcome, TRAVEL_TIMES.id, name)
        layers["OUTPUT"].setName(name)  # a plan's record knows its table by name
        returned = {key: outcome.results[key] for key in ("ID_FIELD", "NOTES")}
        for output, layer in layers.items():
            facts = {"digest": self._digest, "output": output, "rows": layer.featureCount()}
            layer.setCustomProperty(_PROPERTY, json.dumps({**facts, **returned}))
        group = QgsProject.instance().layerTreeRoot().findGroup(name)
        group.setItemVisibilityChecked(False)
        group.setExpanded(False)

    def used_in(self, steps: list[RunStep]) -> list[RunStep]:
        """The steps of a plan, reading the table that is kept for it, if it has roads."""
        if self._form["ROADS"] is None or not (kept := self._kept()):
            return steps
        facts, road_step = _facts(kept["OUTPUT"]), self._step()

        def reading(step: RunStep) -> RunStep:
            outputs, values = {}, dict(step.values)
            if "OUTPUT_UNITS" in kept and "INPUT" not in step.taken:
                outputs["INPUT"] = "OUTPUT_UNITS"
            if step.algorithm is DESIGN:
                outputs["TRAVEL_TIMES"] = "OUTPUT"
                values.update(ID_FIELD=facts["ID_FIELD"], NOTES=facts["NOTES"], TRAVEL_UNIT=0)
            values.update({name: kept[output].id() for name, output in outputs.items()})
            origins = {name: (road_step, output) for name, output in outputs.items()}
            return replace(step, values=values, origins=origins)

        return list(map(reading, steps))

    def _step(self) -> RunStep:
        copy = None if self._form["ID_FIELD"] else QgsProcessing.TEMPORARY_OUTPUT
        return RunStep.of(TRAVEL_TIMES, {**self._form.values(), "OUTPUT_UNITS": copy})

    def _kept(self) -> dict[str, QgsVectorLayer]:
        """The layers for the latest run, by output. A temporary one is empty once reopened."""
        return {
            facts["output"]: layer
            for layer in QgsProject.instance().mapLayers().values()
            if (facts := _facts(layer)).get("digest") == self._digest
            and layer.isValid()
            and layer.featureCount() == facts["rows"]
        }


def _facts(layer: QgsVectorLayer) -> dict[str, Any]:
    return dict(json.loads(layer.customProperty(_PROPERTY, "{}")))


def _digest(step: RunStep, folder: str | None) -> str:
    """A text that changes with all that the table depends on; a new one if that is slow to know."""
    layers = step.layers()
    settings = {name: value for name, value in step.values.items() if name not in layers}
    digest = hashlib.sha256(json.dumps([VERSION, folder, settings]).encode())
    for name, layer in layers.items():
        request = QgsFeatureRequest()
        if not isinstance(step.values[name], str):
            request.setFilterFids(layer.selectedFeatureIds())
        elif not 0 <= layer.featureCount() <= _MOST_FEATURES_COMPARED:
            return uuid4().hex
        # Demand may change freely, unless it is read from the copy of the units.
        only_id = name == "INPUT" and settings.get("ID_FIELD")
        digest.update(repr([layer.crs().toWkt(), only_id or layer.fields().names()]).encode())
        for feature in sorted(layer.getFeatures(request), key=lambda each: each.id()):
            cells = [feature[only_id]] if only_id else [feature.id(), *feature.attributes()]
            digest.update(repr(cells).encode() + bytes(feature.geometry().asWkb()))
    return digest.hexdigest()
