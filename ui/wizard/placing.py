"""Where a run's results go: their files, and their place in the project."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from qgis.core import QgsProcessing, QgsProject, QgsVectorLayer

from ...core.common.i18n import tr
from ...core.interface.parameters import LayerOutput
from ..layers import tree
from ..layers.colours import colours_of
from ..layers.plans import plan_name, plans
from . import plan_files
from .runner import RunOutcome
from .steps import RunStep, file_name

_LONG_LEGEND = 12  # entries, beyond which a layer's legend starts folded
_SPECK = 0.02  # of the map's area


class Destination(NamedTuple):
    """The name of a run's group of layers, and its folder; None for temporary layers."""

    name: str = ""
    folder: Path | None = None

    @classmethod
    def unused(cls, name_of: Callable[[int], str], parent: str | None) -> Destination:
        """The first whose name no plan or group of the project has, nor anything in `parent`."""
        root, named = QgsProject.instance().layerTreeRoot(), set(map(plan_name, plans()))
        tried = (cls(n, Path(parent) / n if parent else None) for n in map(name_of, count(1)))
        return next(
            each
            for each in tried
            if each.name not in named
            and root.findGroup(each.name) is None
            and not (each.folder and each.folder.exists())
        )

    def discard(self) -> None:
        """Remove the folder of a run that failed, if it is empty."""
        if self.folder is not None:
            with suppress(OSError):
                self.folder.rmdir()


def relative(folder: str | None) -> str | None:
    """A folder as the project stores it: one within the project's own moves with that."""
    home = QgsProject.instance().absolutePath()
    if folder and home and Path(folder).is_relative_to(home):
        return Path(folder).relative_to(home).as_posix()
    return folder


def absolute(stored: str | None) -> str | None:
    """The folder that `relative` stored."""
    return str(Path(QgsProject.instance().absolutePath(), str(stored))) if stored else None


def with_destinations(steps: list[RunStep], folder: Path | None) -> list[RunStep]:
    """The steps, with their outputs in `folder`, which is made.

    What one step only hands to the next is always temporary.
    """
    placed = []
    for step in steps:
        home = folder if step is steps[-1] else None
        outputs = {
            output.name: str(home / file_name(output)) if home else QgsProcessing.TEMPORARY_OUTPUT
            for output in step.outputs()
        }
        placed.append(replace(step, values={**step.values, **outputs}))
    if folder is not None:
        plan_files.make_folder(folder)
    return placed


def add_to_project(outcome: RunOutcome, task: str, name: str) -> dict[str, QgsVectorLayer]:
    """Put a run's layers in the project, and give all but offices by the names of their outputs.

    They go in a new group at the top, under the teams' offices alone. The task's earlier groups
    stay but are switched off, and so are patients and tracts, which would show through.
    """
    project = QgsProject.instance()
    tree.hide_groups(task)
    group = project.layerTreeRoot().insertGroup(0, name)
    group.setExpanded(False)  # the panel hears only of changes
    group.setCustomProperty(tree.TASK_PROPERTY, task)
    layers: dict[str, QgsVectorLayer] = {}
    for output in outcome.steps[-1].outputs():
        if isinstance(output, LayerOutput) and (source := outcome.results.get(output.name)):
            layer = outcome.context.takeResultLayer(source)
            if layer is None:
                layer = plan_files.opened(source)
            layer.setName(tr("{plan}: {layer}", plan=name, layer=tr(output.label)))
            project.addMapLayer(layer, False)
            group.insertLayer(0 if output.name == "OUTPUT_OFFICES" else -1, layer)
            layers[output.name] = layer
    group.setExpanded(True)
    first = next(iter(layers.values()), None)
    for node in group.findLayers():
        node.setExpanded(True)
        node.setExpanded(node.layer() is first and len(colours_of(first)) <= _LONG_LEGEND)
    plan_files.adopt(outcome, layers, name)
    layers.pop("OUTPUT_OFFICES", None)  # nothing depends on them
    for step in outcome.steps:
        for under in ("PATIENTS", "TRACTS", "UNIT_POINTS"):
            tree.switch_off(step.layers().get(under))
        if (offices := step.layers().get("TEAMS")) is not None and offices.isSpatial():
            tree.raise_to_top(offices)
    return layers


def bring_out(iface: Any, units: QgsVectorLayer, *, whole: bool = False) -> None:
    """Show a plan in place of the others, and zoom to it if it is out of sight or a mere speck.

    If it is wanted `whole`, it is enough that a part is out of sight.
    """
    tree.show_layer(units)
    canvas = iface.mapCanvas()
    view = canvas.extent()
    extent = canvas.mapSettings().layerExtentToOutputExtent(units, units.extent())
    is_seen = view.contains(extent) if whole else view.intersects(extent)
    if not is_seen or extent.area() < _SPECK * view.area():
        zoom_to(iface, units)


def zoom_to(iface: Any, layer: QgsVectorLayer | None) -> None:
    """Fit the map to a layer, whatever its coordinate system."""
    if layer is not None:
        canvas = iface.mapCanvas()
        canvas.zoomToFeatureExtent(
            canvas.mapSettings().layerExtentToOutputExtent(layer, layer.extent())
        )
