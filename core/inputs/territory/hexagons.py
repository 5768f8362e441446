"""Hexagons that cover weighted points, on a flat map in metres.

The lattice starts at the map's origin, so no corner or centre depends on where a point is.
"""

from __future__ import annotations

import itertools
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from ...interface.demand import SMALLEST_CELL_M
from ...solvers.shared.arrays import Floats, Ints, Shapes
from .ground import hulls, voronoi_cells, without_holes

# A cell's size is its width from side to side, which is also the step from centre to centre.
_SIZES_M = (50_000, 20_000, 10_000, 7500, 5000, 4000, 3000, 2500, 2000, 1500, 1250, 1000, 750, 500)
_ENOUGH_CELLS, _MOST_CELLS = 300, 4000
# So that no cell points to a house: below the first size, few homes may be alone in theirs, and
# below the second, none may lie that far from the next.
_ANY_PLACE_M, _MOST_ALONE = 2000, 0.25
_COUNTRYSIDE_M = 1000
_HOME_M = 25  # patients within a square of this side share a home
_FEWEST_TO_DIVIDE = 8  # homes in a cell
_ROW = np.sqrt(3) / 2  # the step from row to row, in sizes
_OFF_THE_BORDER_M = np.array([1e-3, 2e-3])  # gives a point between two cells to one of them
_AROUND = np.array([(1, 0), (0, 1), (-1, 1), (-1, 0), (0, -1), (1, -1)])  # the six neighbours


class Crowd(NamedTuple):
    """The points to cover: first the patients, and then the offices."""

    xy: Floats
    region: Ints
    care: Floats  # of each patient
    heavy_share: float  # of all care: a cell with more is hard to balance with

    def homes(self) -> tuple[Floats, Floats]:
        """The places where patients live, and each one's share of the care.

        No smaller cell could divide a heavy one, such as a care home, so it counts as less.
        """
        xy, home = np.unique(self.xy[: len(self.care)] // _HOME_M, axis=0, return_inverse=True)
        shares = np.bincount(home, self.care) / self.care.sum()
        return (xy + 0.5) * _HOME_M, np.minimum(shares, self.heavy_share / 2)


class Cells(NamedTuple):
    """The cells, row by row from the north-west."""

    shapes: Shapes
    ids: list[str]  # the same wherever a lattice of that size is used
    names: list[str]  # as on a street map: F12
    smallest_m: float
    with_one_patient: int


def fitting_size(crowd: Crowd) -> float:
    """The largest round size that gives enough cells and no heavy one, or the least allowed."""
    xy, shares = crowd.homes()
    chosen, loneliest_m = _SIZES_M[0], KDTree(xy).query(xy, 2)[0][:, 1].max()
    for size in _SIZES_M:
        _, cell = np.unique(_nearest(xy, size), axis=0, return_inverse=True)
        alone, count = (np.bincount(cell) == 1).sum() / len(xy), cell_count(crowd, size)
        if (
            count > _MOST_CELLS
            or (size < _ANY_PLACE_M and alone > _MOST_ALONE)
            or size < _COUNTRYSIDE_M < loneliest_m
        ):
            break
        chosen = size
        if count >= _ENOUGH_CELLS and np.bincount(cell, shares).max() <= crowd.heavy_share:
            break
    return chosen


def cell_count(crowd: Crowd, size: float) -> float:
    """About how many cells of a size would cover the points."""
    return float(_ground(crowd, size).area / (_ROW * size**2))


def hexagons(crowd: Crowd, size: float, *, divide: bool) -> Cells:
    """Cells of one size, in one piece a region. With `divide`, crowded ones become smaller."""
    lattice = _lattice_in(_ground(crowd, size), size)
    lattice = _lattice_in(without_holes(_outlines(lattice, size)), size)
    sites, smallest = _divided(crowd, lattice, size) if divide else (_centres(lattice, size), size)
    shapes = _outlines(lattice, size) if smallest == size else _cells_among(sites, lattice, size)
    parent = KDTree(_centres(lattice, size)).query(sites + _OFF_THE_BORDER_M)[1]
    order = np.lexsort([sites[:, 0], -sites[:, 1], parent])
    columns, rows = lattice[:, 0] + lattice[:, 1] // 2, lattice[:, 1]
    ids, names = [], []
    for cell, group in itertools.groupby(parent[order].tolist()):
        count = len(list(group))
        ends = [f"-{k + 1}" for k in range(count)] if count > 1 else [""]
        name = f"{_letters(columns[cell] - columns.min())}{rows.max() - rows[cell] + 1}"
        ids += [f"H{size:g}x{columns[cell]}y{rows[cell]}{end}".replace("x-", "w") for end in ends]
        names += [name + end for end in ends]
    patients = np.bincount(KDTree(sites).query(crowd.xy[: len(crowd.care)])[1])
    return Cells(shapes[order], ids, names, smallest, int((patients == 1).sum()))


def _centres(lattice: Floats | Ints, size: float) -> Floats:
    """Places in the lattice, which are steps to the east and to the north-east, in metres."""
    east, north_east = lattice.T
    return np.column_stack([(east + north_east / 2) * size, north_east * (_ROW * size)])


def _nearest(xy: Floats, size: float) -> Ints:
    """The place in the lattice of the cell that holds each point."""
    north_east = xy[:, 1] / (_ROW * size)
    east = xy[:, 0] / size - north_east / 2
    exact = np.column_stack([east, north_east, -east - north_east])
    rounded = exact.round()
    rounded[np.arange(len(xy)), np.abs(rounded - exact).argmax(axis=1)] -= rounded.sum(axis=1)
    return rounded[:, :2].astype(np.int64)


def _ground(crowd: Crowd, size: float) -> shapely.Geometry:
    """The cells that have points, those between them, and a rim of one cell around."""
    centres = _centres(_nearest(crowd.xy, size), size)
    return shapely.union_all(shapely.buffer(hulls(centres, crowd.region), 1.1 * size))


def _lattice_in(ground: shapely.Geometry, size: float) -> Ints:
    """The cells whose centres are on the ground, row by row from the north-west."""
    shapely.prepare(ground)
    found = []
    west, south, east, north = ground.bounds
    for row in range(int(north // (_ROW * size)), int(south // (_ROW * size)), -1):
        steps = np.arange(int(west // size), int(east // size) + 2) - row // 2 - 1
        places = np.column_stack([steps, np.full(len(steps), row)])
        found.append(places[shapely.contains_xy(ground, *_centres(places, size).T)])
    return np.vstack(found)


def _outlines(lattice: Ints, size: float) -> Shapes:
    """Corners are counted in whole thirds of a step, so that neighbours share them exactly."""
    thirds = 3 * lattice[:, None] + _AROUND + np.roll(_AROUND, -1, axis=0)
    return shapely.polygons(_centres(thirds.reshape(-1, 2), size / 3).reshape(-1, 6, 2))


def _divided(crowd: Crowd, lattice: Ints, size: float) -> tuple[Floats, float]:
    """The cells' centres, with those of a lattice twice as fine in and around crowded cells.

    Also the smallest size that this comes to.
    """
    xy, shares = crowd.homes()
    while size / 2 >= SMALLEST_CELL_M:
        cell = KDTree(_centres(lattice, size)).query(xy)[1]
        heavy = np.bincount(cell, shares) > 2 * crowd.heavy_share
        if not (crowded := np.flatnonzero(heavy & (np.bincount(cell) >= _FEWEST_TO_DIVIDE))).size:
            break
        finer = (2 * lattice[crowded, None] + _AROUND).reshape(-1, 2)
        lattice, size = np.unique(np.vstack([2 * lattice, finer]), axis=0), size / 2
    return _centres(lattice, size), size


def _rim(lattice: Ints) -> Ints:
    """The places that touch the lattice's cells from outside."""
    around = {tuple(place) for place in (lattice[:, None] + _AROUND).reshape(-1, 2).tolist()}
    return np.array(sorted(around - set(map(tuple, lattice.tolist()))))


def _cells_among(sites: Floats, lattice: Ints, size: float) -> Shapes:
    """The ground nearest to each site, within the outline of the lattice's cells."""
    bounded = np.vstack([sites, _centres(_rim(lattice), size)])
    return voronoi_cells(bounded, shapely.multipoints(bounded))[: len(sites)]


def _letters(column: int) -> str:
    """A column's name as in a spreadsheet: A to Z, then AA."""
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
