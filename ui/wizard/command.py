"""A run as the qgis_process commands that repeat it."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsApplication, QgsProcessingUtils, QgsVectorLayer

from ...core.common.i18n import short_list, tr
from ...core.interface.parameters import Matrix, Output, Parameter
from ..layers.read import table_file
from ..qgis_host import PROVIDER_ID
from ..shell import command_line, qgis_process
from .steps import RunStep, file_name


def commands(steps: list[RunStep]) -> str:
    """One line a step, with the outputs in the current folder. Defaults are left out."""
    folders = Path(QgsApplication.prefixPath()), Path(QgsApplication.applicationDirPath())
    program = qgis_process(*folders)
    lines = []
    files: dict[str, str] = {}
    for step in _with_origins(steps):
        given = {**step.values, **{name: _source(layer) for name, layer in step.layers().items()}}
        for name, (origin, output) in _made_again(step).items():
            given[name] = next(file_name(each) for each in origin.outputs() if each.name == output)
        given.update(
            {name: files[output] for name, output in step.taken.items() if output in files}
        )
        given.pop("NOTES", None)  # they tell of this run's files, which may have changed by then
        files = {output.name: file_name(output) for output in step.outputs()}
        words = [*program, "run", f"{PROVIDER_ID}:{step.algorithm.id}", "--"]
        for parameter in step.algorithm.parameters:
            value = (files if isinstance(parameter, Output) else given).get(parameter.name)
            if value not in (None, "", parameter.default):
                words += [f"{parameter.name}={text}" for text in _texts(parameter, value)]
        lines.append(command_line(words))
    return "\n".join(lines)


def caveat(steps: list[RunStep]) -> str:
    """Why the commands would not read what this run did, if they would not."""
    unsaved = [
        layer.name()
        for step in _with_origins(steps)
        for name, layer in step.layers().items()
        if name not in _made_again(step)
        and (
            layer.providerType() == "memory"
            or layer.isModified()
            or len(layer.fields()) != len(layer.dataProvider().fields())
            or not isinstance(step.values[name], str)
        )
    ]
    if not unsaved:
        return ""
    return tr(
        "The command reads files, so it cannot see the selection, the edits, the joined fields or "
        "the temporary data of {layers}. Export that to a file, and put its path in the command.",
        layers=short_list(dict.fromkeys(unsaved)),
    )


def _made_again(step: RunStep) -> dict[str, tuple[RunStep, str]]:
    """The origins of those of its layers that no file holds."""
    layers = step.layers()
    return {
        name: origin
        for name, origin in step.origins.items()
        if name not in layers or layers[name].providerType() == "memory"
    }


def _with_origins(steps: list[RunStep]) -> list[RunStep]:
    origins = {o.algorithm.id: o for step in steps for o, _ in _made_again(step).values()}
    return [*origins.values(), *steps]


def _source(layer: QgsVectorLayer) -> str:
    if layer.providerType() == "ogr":
        return layer.publicSource()
    if layer.providerType() == "memory":
        return layer.name()
    if table := table_file(layer):
        return str(table.path)
    return QgsProcessingUtils.encodeProviderKeyAndUri(layer.providerType(), layer.publicSource())


def _texts(parameter: Parameter, value: Any) -> list[str]:
    if not isinstance(value, list):
        return [_text(value)]
    cells, separator = list(map(_text, value)), "," if isinstance(parameter, Matrix) else ";"
    # A parameter that is given several times is a list, whatever its cells hold.
    return cells if any(separator in cell for cell in cells) else [separator.join(cells)]


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)
