"""The polygons that meet at a vertex, by libpysal's queen contiguity."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import Any

import geopandas as gpd
import numpy as np
import shapely

from ...solvers.shared.arrays import Floats, Ints

_ALIAS = "_libpysal_graph"


def sharing_a_vertex(xy: Floats, owner: Ints) -> Ints:
    """The pairs of polygons that have one of these vertices in common. `owner` is in order."""
    if len(xy) == 0:
        return np.empty((0, 2), dtype=np.int64)
    polygons, line = np.unique(owner, return_inverse=True)
    lines = shapely.linestrings(xy.repeat(2, axis=0), indices=line.repeat(2))  # a line needs two
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # islands are reported later, by name
        one, other, _ = vertex_contiguity()(gpd.GeoSeries(lines), rook=False)
    return polygons[np.column_stack([one, other]).astype(np.int64)]


@cache
def vertex_contiguity() -> Callable[..., Any]:
    """The function behind `libpysal.graph.Graph.build_contiguity`, from its own file alone.

    To import the package is to load scikit-learn and most of SciPy, which takes longer than a
    province's design. A release that keeps the function elsewhere is imported whole.
    """
    try:
        spec: Any = find_spec("libpysal")
        folder = sys.modules[_ALIAS] = ModuleType(_ALIAS)
        folder.__path__ = [str(Path(spec.origin).with_name("graph"))]
        found: Callable[..., Any] = import_module(f"{_ALIAS}._contiguity")._vertex_set_intersection
    except (ImportError, AttributeError):
        from libpysal.graph import Graph

        def found(lines: gpd.GeoSeries, *, rook: bool) -> Any:
            return Graph.build_contiguity(lines, rook=rook).adjacency.reset_index().to_numpy().T

    return found
