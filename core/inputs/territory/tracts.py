"""Which tracts lie in which unit, and territories in which some units are split into them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import shapely

from ...common.reporter import Reporter
from ...solvers.shared.arrays import Bools, Floats, Ints, Shapes
from .borders import outlines_of, shared_borders
from .cutting import cut
from .neighbours import linked
from .parts import Part, with_parts_named
from .territory import Territory, centres_and_areas

# With less than this share of a tract in it, or of itself in the tract, a unit holds only a sliver.
_SLIVER = 0.2
# A point this close to the territory belongs to it: outlines are simplified, and coasts differ.
_STRAY_M = 250
_HAIR_M = 1e-5


class Overlay(NamedTuple):
    """One entry for each tract in each unit, with the fraction of the tract that it stands for."""

    tract: Ints
    unit: Ints
    fraction: Floats


class _Pieces(NamedTuple):
    """One unit cut into its tracts, the heaviest first."""

    shapes: Shapes
    map_xy: Floats
    area_km2: Floats
    shares: Floats
    carried: dict[str, Floats]
    tract: Ints  # the one that each piece is named after


def overlay(whole: Territory, tracts: Shapes) -> Overlay:
    """Find which tracts lie in which units. One mostly in the territory is counted in full."""
    tree = shapely.STRtree(whole.shapes)
    if (shapely.get_dimensions(tracts) == 0).all():
        reach = _STRAY_M / whole.projection.metres_per_unit().mean()
        tract, unit = tree.query_nearest(tracts, max_distance=reach, all_matches=False)
        return Overlay(tract, unit, np.ones(len(tract)))
    tract, unit = tree.query(tracts, "intersects")
    area = shapely.area(shapely.intersection(tracts[tract], whole.shapes[unit]))
    fraction = area / shapely.area(tracts)[tract]
    mostly_in = np.bincount(tract, fraction)[tract] >= 0.5
    largest = np.zeros(len(tracts))
    np.maximum.at(largest, tract, fraction)
    kept = (fraction >= _SLIVER) | (area >= _SLIVER * shapely.area(whole.shapes)[unit])
    kept |= mostly_in & (fraction == largest[tract])
    tract, unit, fraction = tract[kept], unit[kept], fraction[kept]
    return Overlay(
        tract, unit, fraction / np.where(mostly_in[kept], np.bincount(tract, fraction)[tract], 1)
    )


@dataclass(frozen=True, eq=False)
class Tracts:
    """A layer of tracts laid over the `whole` units, which can split any of them.

    `weights` and each of `carried` have one number a tract. Without weights, area counts.
    `labels` has each tract's code and name.
    """

    whole: Territory
    shapes: Shapes
    overlay: Overlay
    weights: Floats | None
    carried: Mapping[str, Floats]
    labels: Sequence[tuple[str, str]]
    _cut: dict[int, _Pieces] = field(default_factory=dict)

    @property
    def divisible(self) -> Bools:
        """Which units hold more than one tract."""
        return np.bincount(self.overlay.unit, minlength=len(self.whole)) > 1

    def summed(self, amounts: Floats) -> Floats:
        """A quantity of the tracts, for each whole unit."""
        tract, unit, fraction = self.overlay
        return np.bincount(unit, amounts[tract] * fraction, len(self.whole)).astype(float)

    def split(self, units: Iterable[int]) -> Territory:
        """These units replaced by their tracts. The heaviest comes first and keeps the id."""
        carried = {name: self.summed(amounts) for name, amounts in self.carried.items()}
        whole = replace(self.whole, carried=carried)
        pieces = {unit: self._pieces(unit) for unit in units}
        if not pieces:
            return whole
        counts = np.ones(len(whole), dtype=np.int64)
        counts[list(pieces)] = [len(each.shapes) for each in pieces.values()]
        parent, starts = np.repeat(np.arange(len(whole)), counts), np.cumsum(counts) - counts
        shapes, map_xy, area_km2 = (
            whole.shapes[parent],
            whole.map_xy[parent],
            whole.area_km2[parent],
        )
        shares, carried = whole.shares[parent], {k: sums[parent] for k, sums in carried.items()}
        ids, names = [whole.ids[unit] for unit in parent], [whole.names[unit] for unit in parent]
        parts = {int(starts[unit]): part for unit, part in whole.parts.items()}
        for unit, each in pieces.items():
            at = slice(starts[unit], starts[unit] + counts[unit])
            shapes[at], map_xy[at], area_km2[at], shares[at] = each[:4]
            for name, amounts in each.carried.items():
                carried[name][at] = amounts
            for k, tract in enumerate(each.tract):
                part = Part(whole.ids[unit], whole.names[unit], k + 1, *self.labels[tract])
                parts[int(at.start + k)], ids[at.start + k] = part, part.id
        self._stitch(shapes, counts[parent] > 1)
        territory = replace(
            whole,
            rows=whole.rows[parent],
            ids=ids,
            names=with_parts_named(names, parts),
            parts=parts,
            shapes=shapes,
            area_km2=area_km2,
            shares=shares,
            carried=carried,
            borders=shared_borders(
                outlines_of(shapes, whole.projection), whole.projection, whole.rules.snap_m
            ),
            rules=replace(whole.rules, link_detached=True),  # the whole map has passed that check
        )
        return linked(territory.placed_at(map_xy), Reporter())

    def _pieces(self, unit: int) -> _Pieces:
        if unit in self._cut:
            return self._cut[unit]
        mine = self.overlay.unit == unit
        tract, fraction = self.overlay.tract[mine], self.overlay.fraction[mine]
        shapes, piece = cut(self.whole.shapes[unit], self.shapes[tract], self.whole.projection)
        map_xy, area_km2 = centres_and_areas(shapes, self.whole.projection)

        def held(amounts: Floats) -> Floats:
            return np.bincount(piece, amounts[tract] * fraction, len(shapes)).astype(float)

        weights = area_km2 if self.weights is None else held(self.weights)
        weights = weights if weights.any() else area_km2
        order = np.argsort(-weights, kind="stable")
        carried = {name: held(amounts)[order] for name, amounts in self.carried.items()}
        # Tracts at one spot share a piece, which is named after the largest or else the heaviest.
        heavy = fraction if self.weights is None else self.weights[tract]
        ranked = np.lexsort([-heavy, -shapely.area(self.shapes[tract]) * fraction])
        named = tract[ranked[np.unique(piece[ranked], return_index=True)[1]]]
        shares = weights[order] / weights.sum()
        self._cut[unit] = _Pieces(
            shapes[order], map_xy[order], area_km2[order], shares, carried, named[order]
        )
        return self._cut[unit]

    def _stitch(self, shapes: Shapes, new: Bools) -> None:
        """Give the units beside a cut its vertices, or districts would show hairline cracks."""
        hair = _HAIR_M / self.whole.projection.metres_per_unit().mean()
        vertices = shapely.points(np.unique(shapely.get_coordinates(shapes[new]), axis=0))
        unit, vertex = shapely.STRtree(vertices).query(shapes, "dwithin", hair)
        for each in np.unique(unit):
            sewn = shapely.snap(
                shapes[each], shapely.multipoints(vertices[vertex[unit == each]]), hair
            )
            if sewn.is_valid and sewn.area > 0:
                shapes[each] = sewn
