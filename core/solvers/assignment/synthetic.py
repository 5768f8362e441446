"""Made-up caseloads. The head counts and the range of visits are the paper's; the rest is not."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..shared.arrays import Floats, Ints
from ..shared.graphs import members_of
from .problem import FULL_TIME, NOBODY, Nurses, Patients, Problem, reach_of, steps_from
from .start import nearest_nurses

_PATIENTS, _NURSES = 1413, (19, 7)  # case managers and technicians
_MOST_VISITS = 57  # a month
_CATEGORY_SHARES = (0.14, 0.16, 0.17, 0.47, 0.06)
_MEDIAN_VISITS = np.array([1.5, 4.0, 3.0, 1.6, 3.0])  # by category
_VISITS_SPREAD = 0.9  # the standard deviation of their logarithm
_DRIFT = 0.2  # how far a district's demand has moved since it was staffed
_CROSSING = 3.0  # steps across a district border


@dataclass(frozen=True)
class SyntheticCaseload:
    """A made-up problem, with what its tables need beside it."""

    problem: Problem  # with open borders
    own_units: list[Ints]  # by nurse
    arrival: Ints  # the day of the month for a new patient, and 0 for the others


def synthetic_caseload(
    district: Ints,
    links: Ints,
    map_xy: Floats,
    population: Floats,
    *,
    count: int = _PATIENTS,
    new: int = 0,
    seed: int = 0,
) -> SyntheticCaseload:
    """Make up nurses and `count` patients, who are likelier to live where the population is.

    Each district has nurses of both types. All but the `new` patients have a local one.
    """
    rng = np.random.default_rng(seed)
    districts = members_of(district, district.max() + 1)
    weight = population + (population.mean() or 1) / 100
    sizes = np.bincount(district, weight)
    own_units, types = [], []
    for kind, usual in enumerate(_NURSES):
        teams = np.ones(len(districts), dtype=np.int64)
        for _ in range(round(usual * count / _PATIENTS) - len(districts)):
            teams[(sizes / (teams + 0.5)).argmax()] += 1
        for units, team in zip(districts, teams.tolist(), strict=True):
            own_units += _shared_out(units, team, map_xy, weight)
            types += [kind] * team
    nurses = Nurses(
        np.array(types),
        np.full(len(types), FULL_TIME),
        steps_from(own_units, links, district, _CROSSING),
        reach_of(own_units, district),
    )
    demand = weight * rng.lognormal(0, _DRIFT, len(districts))[district]
    category = rng.choice(len(_CATEGORY_SHARES), count, p=_CATEGORY_SHARES)
    visits = np.rint(_MEDIAN_VISITS[category] * rng.lognormal(0, _VISITS_SPREAD, count))
    visits = visits.clip(1, _MOST_VISITS)
    visits[visits.argmax()] = _MOST_VISITS
    unit = rng.choice(len(district), count, p=demand / demand.sum())
    patients = Patients(unit, category, visits, np.full(count, NOBODY))
    is_new = np.arange(count) >= count - new
    patients.current[~is_new] = nearest_nurses(Problem(nurses, patients).only(~is_new))
    arrival = np.zeros(count, dtype=np.int64)
    arrival[is_new] = np.sort(rng.integers(1, 32, is_new.sum()))
    problem = Problem(replace(nurses, reach=np.ones_like(nurses.reach)), patients)
    return SyntheticCaseload(problem, own_units, arrival)


def _shared_out(units: Ints, team: int, map_xy: Floats, weight: Floats) -> list[Ints]:
    """Strips of about equal weight, across the longer side. Two nurses may share a unit."""
    units = units[np.argsort(map_xy[units, np.ptp(map_xy[units], axis=0).argmax()], kind="stable")]
    ends = np.cumsum(weight[units]) / weight[units].sum() * team
    starts = np.concatenate([[0], ends[:-1]])
    return [units[(ends > nurse + 1e-9) & (starts < nurse + 1 - 1e-9)] for nurse in range(team)]
