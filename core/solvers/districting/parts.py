"""Where districts cannot reach: across zones, into an oversize district, over a missing link."""

from __future__ import annotations

import numpy as np

from ..shared.arrays import Bools, Ints
from ..shared.graphs import adjacency, components
from .base_problem import BaseProblem
from .rank import SLACK


def usable_links(problem: BaseProblem) -> Ints:
    """The links that can lie inside a district."""
    return problem.units.links[are_usable(problem)]


def are_usable(problem: BaseProblem) -> Bools:
    """Whether each link can lie inside a district."""
    ends = _compartments(problem)[problem.units.links]
    return np.asarray(ends[:, 0] == ends[:, 1])


def parts_of(problem: BaseProblem) -> Ints:
    """A number from 0 for each unit, such that every district lies within one part."""
    if problem.rules.contiguous:
        return components(len(problem.units), usable_links(problem))
    return np.unique(_compartments(problem), return_inverse=True)[1]


def _compartments(problem: BaseProblem) -> Ints:
    labels = problem.zones.copy()
    for each in problem.reserved:
        labels[each.members] = -1 - each.district
    return labels


def clashes(problem: BaseProblem, units: Ints) -> Bools:
    """For each two of `units`, whether they can never share a district."""
    parts, rules = parts_of(problem)[units], problem.rules
    barred = adjacency(len(problem.units), rules.apart)[units][:, units].toarray() > 0
    if rules.max_distance_km is not None:
        barred |= problem.km(units, units) > rules.max_distance_km * (1 + SLACK)
    return barred | (parts[:, None] != parts)
