"""The polygons that meet at a vertex, by libpysal's queen contiguity."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable
from contextlib import suppress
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
    province's design. The function is private, so it is tried on two lines that meet. A release
    that has moved or changed it is imported whole.
    """
    with suppress(Exception):
        spec: Any = find_spec("libpysal")
        folder = sys.modules[_ALIAS] = ModuleType(_ALIAS)
        folder.__path__ = [str(Path(spec.origin).with_name("graph"))]
        found: Callable[..., Any] = import_module(f"{_ALIAS}._contiguity")._vertex_set_intersection
        meeting = gpd.GeoSeries(shapely.linestrings([[(0, 0), (1, 1)], [(1, 1), (2, 0)]]))
        one, other, _ = found(meeting, rook=False)
        if sorted(zip(one, other, strict=True)) == [(0, 1), (1, 0)]:
            return found
    from libpysal.graph import Graph

    def public(lines: gpd.GeoSeries, *, rook: bool) -> Any:
        return Graph.build_contiguity(lines, rook=rook).adjacency.reset_index().to_numpy().T

    return public
