"""A map on which straight lines are about as long as the trips of a travel table.

Spread by a table takes a scan of a district at each move, and is crude for merged nodes. On this
map it comes from sums, as it does without a table, so most of the annealing is done here.
"""

from __future__ import annotations

import numpy as np

from ...shared.arrays import Floats, Ints
from ..problem import Problem
from .problem_data import ProblemData
from .travel import choose_scans

_LANDMARKS = 100


def road_points(problem: Problem) -> Floats:
    """Each unit's place, in straight km, by de Silva and Tenenbaum's landmark scaling."""
    everyone = np.arange(len(problem.units))
    landmarks = np.unique(np.linspace(0, everyone[-1], _LANDMARKS).astype(np.int64))
    squares = (problem.minutes(everyone, landmarks) / problem.travel.minutes_per_straight_km) ** 2
    squares -= squares[landmarks].mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    values, vectors = np.linalg.eigh(-squares[landmarks] / 2)
    points = np.zeros((len(everyone), 3))
    for axis, (value, vector) in enumerate(zip(values[:-4:-1], vectors.T[:-4:-1], strict=True)):
        if value > 1e-9 * values[-1] > 0:
            points[:, axis] = -squares @ vector / (2 * np.sqrt(value))
    return np.asarray(points - np.average(points, axis=0, weights=problem.masses))


def on_road_map(data: ProblemData) -> ProblemData:
    """The level with its spread, and any rounds from a base, measured on that map."""
    spec, nodes, teams = data.spec.copy(), data.nodes.copy(), data.teams.copy()
    spec["by_table"] = spec["tracks_spread"] = False
    choose_scans(spec[0])
    nodes["moment_squared"] = 0
    for axis in "xyz":
        along = nodes[f"road_{axis}"]
        nodes[f"moment_{axis}"] = along * nodes["mass"]
        nodes["moment_squared"] += along**2 * nodes["mass"]
        teams[axis] = teams[f"road_{axis}"]
    return data._replace(spec=spec, nodes=nodes, teams=teams)


def with_centres(data: ProblemData, plan: Ints, noise: Floats) -> ProblemData:
    """A level `on_road_map`, with its spread measured by the table from centres that stay put.

    A district with no base takes its best centre, by spreads that are times each node's `noise`.
    """
    spec, teams = data.spec.copy(), data.teams.copy()
    spec["by_table"] = True
    for district in np.unique(plan[teams["base"][plan] < 0]):
        members = plan == district
        sites = data.nodes["site"][members]
        spreads = data.minutes[np.ix_(sites, sites)] ** 2 @ data.nodes["weight"][members]
        teams["centre"][district] = sites[np.argmin(spreads * noise[members])]
    return data._replace(spec=spec, teams=teams)
