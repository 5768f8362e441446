"""Judges a plan from its layer's geometry and the manual's formulas, with none of the product."""

from functools import cached_property
from itertools import combinations, zip_longest

import numpy as np
import pandas as pd
import pytest
import shapely
from scipy.sparse.csgraph import connected_components, minimum_spanning_tree
from scipy.spatial.distance import cdist

TOUR, ROUNDS = 5, 6
BETWEEN_VISITS, EDGE, ROUND_TRIP = 0.56, 1.3, 1.85
_ROUNDING = 1e-4  # a flat map's lengths are nearly those on the ground


def written(output, units):
    """An output that extends the units, as a layer."""
    frame = units.iloc[output.rows].reset_index(drop=True)
    for name, cells in output.replaced.items():
        frame[name] = pd.Series(cells, dtype=float).fillna(frame[name])
    frame = frame.assign(**{column.name: column.values for column in output.columns})
    if output.shapes is None:
        return frame
    return frame.set_geometry(shapely.from_wkb(output.shapes), crs=units.crs)


class Ground:
    """A layer of units or tracts under a run's values, at the default speed and detour."""

    def __init__(self, units, values):
        self.units, self.values, self.shapes = units, values, units.geometry.to_numpy()
        points = shapely.get_coordinates(shapely.centroid(self.shapes))
        self.km = 1.3 * cdist(points, points) / 1000
        self.minutes, self.straight = self.km * 60 / 50, self.km / 1.3
        if (table := values.get("TRAVEL_TIMES")) is not None:
            one, other = (self.rows_of(table[name]) for name in ("from_id", "to_id"))
            for square, name in ((self.km, "km"), (self.minutes, "minutes")):
                square[one, other] = square[other, one] = table[name]
        nearest = np.argsort(self.straight, axis=1, kind="stable")[:, :7]
        minutes, km = (
            np.take_along_axis(x, nearest, 1).sum(1) for x in (self.minutes, self.straight)
        )
        self.pace = minutes / km

    def rows_of(self, names):
        """Each unit's own row, or that of its first tract."""
        rows = {name: row for row, name in reversed(list(enumerate(self.units["name"])))}
        return [rows[name] for name in names]

    @cached_property
    def touch(self):
        """Whether two units have more in common than a corner."""
        one, other = shapely.STRtree(self.shapes).query(self.shapes, "dwithin", 1e-3)
        edges, near = shapely.boundary(self.shapes), shapely.buffer(self.shapes, 1e-3, quad_segs=1)
        touch = np.zeros((len(self.shapes),) * 2, dtype=bool)
        touch[one, other] = shapely.length(shapely.intersection(edges[one], near[other])) > 0.05
        return touch

    def workload(self, members, field, base=None):
        """The least and the most that it can be, which differ only for a tour."""
        values, care = self.values, self.units[field].to_numpy()[members]
        visits, area = care / values["VISIT_MINUTES"], shapely.area(self.shapes[members]) / 1e6
        days, minutes = values["DAYS"], self.minutes[np.ix_(members, members)]

        def rounds(area, visits):
            return days * 0.75 * np.sqrt(area * visits / days).sum() * 60 / 50

        if values["TRAVEL"] == ROUNDS:
            return (self.rounds_workload(members, care, visits, area, base),) * 2
        if values["TRAVEL"] == TOUR:
            inside, tree = care.sum() + rounds(area, visits), minimum_spanning_tree(minutes).sum()
            return inside + days * tree, inside + 2.5 * days * tree
        nearest = np.sort(minutes, axis=1)[:, 1:2].sum()
        travel = (
            0,
            rounds(area.sum(), visits.sum()),
            rounds(area, visits) + days * nearest,
            np.triu((visits[:, None] + visits) / 2 * minutes).sum(),
            np.triu(visits[:, None] * minutes).sum(),
        )
        return (care.sum() + travel[values["TRAVEL"]],) * 2

    def rounds_workload(self, members, care, visits, area, base):
        """Rounds from a base, with the default working day and stop."""
        if not visits.any():
            return care.sum()
        days, share, pace = self.values["DAYS"], visits / visits.sum(), self.pace[members]
        squares = self.minutes[np.ix_(members, members)] ** 2
        by_table = self.values.get("TRAVEL_TIMES") is not None
        centre = (squares @ share).min() if by_table else share @ squares @ share / 2
        away = centre if base is None else share @ self.minutes[base, members] ** 2
        own, out = share @ (pace**2 * area / (2 * np.pi)), min(visits.sum(), days)
        on_site = (
            care.sum() + 3 * visits.sum() + BETWEEN_VISITS * pace @ np.sqrt(days * area * visits)
        )
        on_site += out * EDGE * np.sqrt(centre + own)
        trip = ROUND_TRIP * np.sqrt(away + own)
        return on_site + trip * max(on_site / (480 - trip), out)


class Referee:
    """For a plan that gives each row of the ground a district's number."""

    def __init__(self, ground, plan, field="load"):
        self.ground, self.plan, self.field = ground, np.asarray(plan), field
        self.units, self.values = ground.units, ground.values
        self.numbers = np.unique(self.plan)
        self.districts = [np.flatnonzero(self.plan == number) for number in self.numbers]
        bases = ground.rows_of(self.values.get("TEAMS", {}).get("base", []))
        own = (ground.workload(d, field, base) for d, base in zip_longest(self.districts, bases))
        self.least, self.most = np.array(list(own)).T

    def deviation_pct(self, totals, oversize=()):
        """The largest, among the districts that are not oversize."""
        sizes = np.asarray(self.values.get("TEAMS", {}).get("size", np.ones(len(totals))))
        totals, sizes = (np.delete(each, list(oversize)) for each in (totals, sizes))
        return 100 * np.abs(totals / sizes * sizes.sum() / totals.sum() - 1).max()

    def faults_on_the_map(self):
        """The broken rules that do not depend on demand."""
        values, units, plan, ground = self.values, self.units, self.plan, self.ground
        together = plan[:, None] == plan
        pieces = connected_components(ground.touch & together)[0]
        if values["CONTIGUOUS"] and pieces > len(self.numbers):
            yield "pieces"
        if ground.km[together].max() > values.get("MAX_DISTANCE", np.inf) * (1 + _ROUNDING):
            yield "distance"
        for pair in np.asarray(values.get("INCOMPATIBLE", [])):
            if set.intersection(*(set(plan[units["name"] == name]) for name in pair)):
                yield "apart"
        if "ZONE_FIELD" in values and units.groupby(plan)["zone"].nunique().max() > 1:
            yield "zone"
        if "GROUP_FIELD" in values and len(set(plan[units["group"] != ""])) > 1:
            yield "group"
        locked = units["lock"] != ""
        if "LOCK_FIELD" in values and (units["lock"][locked].astype(int) != plan[locked]).any():
            yield "lock"
        for number, base in enumerate(values.get("TEAMS", {}).get("base", []), 1):
            if number not in plan[units["name"] == base]:
                yield "base"

    def faults(self, oversize=()):
        """Every broken rule, given the districts that are oversize."""
        yield from self.faults_on_the_map()
        values, care = self.values, self.units[self.field]
        if self.least.max() > values.get("MAX_WORKLOAD", np.inf) * (1 + _ROUNDING):
            yield "ceiling"
        moved = 100 * care[self.units["today"] != self.plan].sum() / care.sum()
        if moved > values.get("MAX_MOVED", np.inf) + _ROUNDING:
            yield "moved"
        if "FURTHER_FIELDS" in values:
            totals = self.units.groupby(self.plan)["aides"].sum().to_numpy()
            limit = float(values["FURTHER_TOLERANCES"]) + _ROUNDING
            if self.deviation_pct(totals, oversize) > limit:
                yield "further"

    def oversize_sets(self, count, deviation_pct):
        """The sets of `count` districts that, set apart, give that largest deviation."""
        heaviest = self.units.groupby(self.plan)[self.field].max().to_numpy()
        for oversize in combinations(np.argsort(-heaviest)[: count + 4], count):
            own = self.deviation_pct(self.least, oversize)
            if self.values["TRAVEL"] == TOUR or own == pytest.approx(deviation_pct, abs=0.01):
                yield oversize
