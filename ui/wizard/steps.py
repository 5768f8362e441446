"""What the wizard runs: algorithms, one after another."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any

from qgis.core import QgsProcessingFeatureSourceDefinition, QgsProject, QgsVectorLayer

from ...core.interface.parameters import Algorithm, FileOutput, Layer, LayerOutput, Output
from ...core.interface.rounds import ROUNDS


@dataclass
class RunStep:
    """One algorithm, with its values.

    `taken` names, for a parameter, the result of the step before that is its value.

    Layers are given by their id in the project. For one that an earlier run made, `origins` has
    the step and the output that would make it again.
    """

    algorithm: Algorithm
    values: dict[str, Any] = field(default_factory=dict)
    taken: dict[str, str] = field(default_factory=dict)
    origins: dict[str, tuple[RunStep, str]] = field(default_factory=dict)
    unwanted: tuple[str, ...] = ()  # of the usual outputs

    @classmethod
    def of(cls, algorithm: Algorithm, values: dict[str, Any], **taken: str) -> RunStep:
        """A step with those of `values` that the algorithm has a use for."""
        names = (parameter.name for parameter in algorithm.parameters)
        return cls(algorithm, {n: values[n] for n in names if values.get(n) is not None}, taken)

    def outputs(self) -> list[Output]:
        """The outputs that the wizard asks for: the usual layers, documents, and any given.

        Offices are drawn for teams that are not on the map already.
        """
        asked = [*self.values, "REPORT", "WORKBOOK"]
        if self.values.get("TEAMS"):
            teams = self.layers().get("TEAMS")
            asked += ["OUTPUT_OFFICES"] * (teams is None or not teams.isSpatial())
        return [
            p
            for p in self.algorithm.parameters
            if isinstance(p, Output)
            and p.name not in self.unwanted
            and (p.name in asked or (isinstance(p, LayerOutput) and p.by_default))
        ]

    def layers(self) -> dict[str, QgsVectorLayer]:
        """The project's layers that it reads, by parameter."""
        given = {p.name: self.values.get(p.name) for p in self.algorithm.parameters}
        found = {
            p.name: layer_of(given[p.name])
            for p in self.algorithm.parameters
            if isinstance(p, Layer) and given[p.name] and p.name not in self.taken
        }
        return {name: layer for name, layer in found.items() if layer is not None}


def layer_of(value: Any) -> QgsVectorLayer | None:
    """The project's layer that a parameter's value stands for, whole or by its selection."""
    if isinstance(value, QgsProcessingFeatureSourceDefinition):
        value = value.source.staticValue()
    return QgsProject.instance().mapLayer(value)


def patients_in(steps: list[RunStep]) -> dict[str, Any]:
    """Those values of some steps by which the road test finds where the visits are made."""
    names = {each.name for each in ROUNDS.parameters if each.name.startswith("PATIENT")}
    return {name: value for step in steps for name, value in step.values.items() if name in names}


def file_name(output: Output) -> str:
    """What an output's file is called. It is in English, whatever the user's language."""
    stem = re.sub(r"\W+", "_", output.label.lower()).strip("_")
    return stem + ((output.suffix or ".html") if isinstance(output, FileOutput) else ".gpkg")
