"""Keeping an assignment with its project, to carry on from it another day."""

from __future__ import annotations

import hashlib
from pathlib import Path
from typing import Any

from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtWidgets import QFileDialog, QWidget

from ....core.common.i18n import tr
from ....core.interface.assign import ASSIGN
from ....core.interface.parameters import FileOutput, Output
from ...layers import tree
from ...layers.record import added_field
from ...layers.stored import file_of
from .. import plan_files
from ..runner import RunOutcome, project_context
from ..steps import RunStep, file_name
from ..task import FinishedRun

_NOTE = "care_districts/assignment"
_OUTPUTS = {each.name: each for each in ASSIGN.parameters if isinstance(each, Output)}


def keep(finished: FinishedRun) -> None:
    """Note a run's settings and figures, but not its warnings, which may name patients."""
    step, results = finished.outcome.steps[-1], finished.outcome.results
    _forget_leavers(step, finished.layers["OUTPUT"])
    values = {**step.values, **{name: layer.id() for name, layer in step.layers().items()}}
    note = {
        "values": values,
        "unwanted": step.unwanted,
        "results": {each.name: results.get(each.name) for each in ASSIGN.returned},
        "layers": {name: layer.id() for name, layer in finished.layers.items()},
        "digest": _digest(finished),
    }
    tree.set_note(finished.layers["OUTPUT"], _NOTE, note)


def _forget_leavers(step: RunStep, result: QgsVectorLayer) -> None:
    """An absent nurse who had patients, and has none in the result, has left the table."""

    def nurses(layer: QgsVectorLayer | None) -> set[str]:
        if layer is None:
            return set()
        field = added_field(layer, "usual", 0) or added_field(layer, "assigned", 0)
        return {str(row[field]) for row in layer.getFeatures()} if field else set()

    if (absent := step.values.get("ABSENT")) and isinstance(step.values["PATIENTS"], str):
        left = nurses(step.layers().get("PATIENTS")) - nurses(result)
        step.values["ABSENT"] = "; ".join(key for key in absent.split("; ") if key not in left)


def latest(iface: Any) -> FinishedRun | None:
    """The topmost assignment of the project whose files are still there."""
    project = QgsProject.instance()
    for node in project.layerTreeRoot().findLayers():
        if not (note := tree.note_of(node.layer(), _NOTE)):
            continue
        found = {name: project.mapLayer(key) for name, key in note["layers"].items()}
        layers = {name: each for name, each in found.items() if each is not None and each.isValid()}
        if {"OUTPUT", "OUTPUT_NURSES"} <= set(layers) and (file := file_of(layers["OUTPUT"])):
            papers = {
                name: str(file.with_name(file_name(output)))
                for name, output in _OUTPUTS.items()
                if isinstance(output, FileOutput)
            }
            step = RunStep(ASSIGN, note["values"], unwanted=tuple(note["unwanted"]))
            outcome = RunOutcome(project_context(), [step], {**note["results"], **papers})
            return FinishedRun(iface, outcome, layers)
    return None


def was_edited(finished: FinishedRun) -> bool:
    """Whether the patients' nurses are no longer those of the run."""
    return tree.note_of(finished.layers["OUTPUT"], _NOTE).get("digest") != _digest(finished)


def is_temporary(finished: FinishedRun) -> bool:
    """Whether a result would be lost with its project."""
    return bool(finished.layers["OUTPUT"].providerType() == "memory")


def ask_to_save(parent: QWidget, finished: FinishedRun) -> str | None:
    """Write a temporary result to a new folder, within one that the user chooses."""
    home = QgsProject.instance().homePath()
    if not (chosen := QFileDialog.getExistingDirectory(parent, tr("Save the result in"), home)):
        return None
    group = tree.group_of(finished.layers["OUTPUT"])
    folder = plan_files.new_folder(Path(chosen), "" if group is None else group.name())
    files = {name: folder / file_name(output) for name, output in _OUTPUTS.items()}
    plan_files.save_run(finished.layers, finished.outcome.results, files)
    return tr("The result is saved in {folder}. Save the project too.", folder=folder)


def _digest(finished: FinishedRun) -> str:
    patients = finished.layers["OUTPUT"]
    field = added_field(patients, "assigned", 0)
    nurses = [str(row[field]) for row in patients.getFeatures()] if field else []
    return hashlib.sha256(str(nurses).encode()).hexdigest()
