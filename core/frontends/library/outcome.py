"""What a run gives to Python."""

from __future__ import annotations

import json
from base64 import b64decode
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import geopandas as gpd
import pandas as pd

from ...interface.parameters import Algorithm
from ...interface.results import Result
from .layers import ResultFrame

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Outcome:
    """The outputs of a run, each by the name that Processing gives it.

    `layers` are frames, `files` texts, `binaries` the bytes of a workbook, `values` the returned
    figures, and `paths` the outputs that were written. `guesses` say what was assumed of the
    inputs, and `record` holds the version and the settings.
    """

    def __init__(
        self, result: Result, layers: Mapping[str, ResultFrame], warnings: list[str]
    ) -> None:
        self._result_frames = layers
        self.layers: dict[str, pd.DataFrame] = {name: each.frame for name, each in layers.items()}
        self.files: dict[str, str] = result.files
        self.binaries: dict[str, bytes] = {k: b64decode(v) for k, v in result.binaries.items()}
        self.record: dict[str, Any] = _plain(result.record)
        self.values: dict[str, Any] = _plain(result.values)
        self.warnings: list[str] = warnings
        self.guesses: list[str] = []
        self.paths: dict[str, str] = {}

    def __repr__(self) -> str:
        results = self.record["results"].items()
        figures = (f"{name}={value!r}" for name, value in results if value is not None)
        return f"<{type(self).__name__} of {self.record['algorithm']}: {', '.join(figures)}>"

    def plot(self, output: str | None = None, *, style: int = 0, ax: Axes | None = None) -> Axes:
        """Draw a layer, by default the first that has geometry, in one of its styles in QGIS."""
        from .plotting import draw

        return draw(self._result_frames, output, style, ax)


class Plan(Outcome):
    """The outcome of `design` or `evaluate`."""

    @property
    def districts(self) -> gpd.GeoDataFrame:
        """The districts, one row each."""
        return self.layers["OUTPUT"]

    @property
    def units(self) -> gpd.GeoDataFrame:
        """The input's rows, with their index and their district."""
        return self.layers["OUTPUT_UNITS"]

    @property
    def status(self) -> str:
        """How the plan stands.

        One of "optimal", "feasible", "tolerance_missed" and, if evaluated, "rules_broken".
        """
        return self.values["STATUS"]

    @property
    def objective(self) -> float:
        """The plan's value for the goal that was chosen."""
        return self.values["OBJECTIVE"]

    @property
    def lower_bound(self) -> float | None:
        """A value that no plan can better, where one was proved."""
        return self.values["LOWER_BOUND"]

    def plot(self, output: str | None = None, *, style: int = 0, ax: Axes | None = None) -> Axes:
        """Draw the districts over the borders of their units. Style 1 shows the deviations."""
        ax = super().plot(output, style=style, ax=ax)
        if output is None and "OUTPUT_UNITS" in self.layers:
            self.units.boundary.plot(ax=ax, color="#4a5560", linewidth=0.2, zorder=0)
        return ax


def _plain(data: dict[str, Any]) -> Any:
    return json.loads(json.dumps(data, default=lambda value: value.tolist()))


def outcome_type(algorithm: Algorithm) -> type[Outcome]:
    """The class of an algorithm's outcome."""
    return Plan if algorithm.id in ("design", "evaluate") else Outcome
