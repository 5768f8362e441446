"""Random maps with random mixes of rules, which are drawn around a planted plan.

Most rules suit that plan and some are too tight for it, so both plans and refusals come up.
"""

from itertools import combinations

import numpy as np
import pandas as pd
import shapely

from care_districts.core.common.goals import Goal
from care_districts.core.common.travel_models import TravelModel
from support.maps import layer
from support.referee import Ground

ALGORITHMS = ("design", "evaluate", "design", "counts", "design", "tradeoff", "years", "stress")
PERIODS = ["load", "later", "last"]


def mix(seed):
    """An algorithm, its values, and the planted district of each unit."""
    rng, algorithm = np.random.default_rng(seed), ALGORITHMS[seed % len(ALGORITHMS)]
    units = _map(rng)
    values = {"INPUT": units, "ID_FIELD": "name", "NAME_FIELD": "name", "OUTPUT_UNITS": True}
    values |= {"CARE_FIELD": "load", "REPORT": rng.random() < 0.15} | _model(rng, units)
    planted = _planted(rng, units, int(rng.integers(2, 7)))
    if algorithm not in ("evaluate", "stress") and rng.random() < 0.35:
        values |= _tracts(rng, units)
    elif rng.random() < 0.15:
        values["TRAVEL_TIMES"] = _table(rng, units)
    if algorithm != "evaluate":
        solver = int(rng.choice(4, p=[0.12, 0.75, 0.05, 0.08]))
        values |= {"SOLVER": solver, "EFFORT": 0.005, "SEED": seed, "SHAPE": 30 * (seed % 2)}
    often = rng.choice([0.1, 0.25, 0.5])
    if values.get("SOLVER") == 3 and rng.random() < 0.8:
        values |= {"GOAL": 1, "CONTIGUOUS": True, "CITY_FIELD": "city"}
        often = 0.02
    values |= _rules(rng, values, planted, often)
    if Goal(values["GOAL"]).traits.uses_current_plan:
        values["CURRENT_FIELD"] = "today"
    if algorithm != "counts" and rng.random() < often:
        values["TEAMS"] = _teams(rng, units, planted)
    _fit_to(algorithm, rng, values, planted)
    return algorithm, {name: value for name, value in values.items() if value is not None}, planted


def _map(rng):
    """Rows of uneven quadrilaterals. Some have no demand, and at times one has a great deal."""
    count = int(rng.integers(15, rng.choice([30, 91])))
    width = int(rng.integers(3, 10))
    corners = np.stack(np.meshgrid(range(width + 1), range(count // width + 2)), axis=-1)
    corners = 2000 * (corners + rng.uniform(-0.3, 0.3, corners.shape))
    cells = (divmod(cell, width) for cell in rng.permutation(count))
    shapes = [
        shapely.Polygon(corners[[y, y, y + 1, y + 1], [x, x + 1, x + 1, x]]) for y, x in cells
    ]
    load = rng.lognormal(5, rng.choice([0.2, 0.8]), count) * (rng.random(count) > 0.05)
    if rng.random() < 0.25:
        load[0] = load.sum() * rng.uniform(0.2, 0.8)
    later, last, aides = load * rng.lognormal(0, 0.15, (3, count))
    return layer(
        shapes, load=load, later=later, last=last, aides=aides, city=rng.integers(0, 3, count)
    )


def _model(rng, units):
    return {
        "GOAL": int(rng.integers(len(Goal))),
        "TRAVEL": int(rng.integers(len(TravelModel))),
        "TOLERANCE": float(rng.choice([1, 5, 10, 30])),
        "ALLOWANCE": float(rng.choice([0, 10])),
        "CONTIGUOUS": rng.random() < 0.8,
        "OVERSIZE": rng.random() < 0.7,
        "DAYS": float(rng.choice([1, 5])),
        "VISIT_MINUTES": 60.0 if len(units) > 40 else 20.0,
    }


def _planted(rng, units, count):
    """The lightest district that can grow takes a free neighbour. Districts count from 1."""
    touch, plan = Ground(units, {}).touch, np.zeros(len(units), dtype=int)
    plan[rng.choice(len(units), count, replace=False)] = range(1, count + 1)
    while not plan.all():
        for district in np.argsort(np.bincount(plan, units["load"])[1:]) + 1:
            if len(free := np.flatnonzero(touch[plan == district].any(axis=0) & (plan == 0))):
                plan[rng.choice(free)] = district
                break
    return plan


def _tracts(rng, units):
    west, south, east, north = units.total_bounds
    points = shapely.points(rng.uniform((west, south), (east, north), (3 * len(units), 2)))
    tracts = layer(points, people=rng.uniform(1, 9, len(points)))
    return {"TRACTS": tracts, "TRACT_WEIGHT_FIELD": rng.choice(["people", None])}


def _table(rng, units):
    one, other = np.triu_indices(len(units), 1)
    km = Ground(units, {}).km[one, other] * rng.uniform(0.8, 1.3, len(one))
    names = units["name"].to_numpy()
    return pd.DataFrame({"from_id": names[one], "to_id": names[other], "minutes": 2 * km, "km": km})


def _rules(rng, values, planted, often):
    """Adds the fields that the rules name to the units."""
    units, count = values["INPUT"], planted.max()
    ground, chosen = Ground(units, values), rng.permutation(len(units))
    districts = [np.flatnonzero(planted == district) for district in range(1, count + 1)]
    units["zone"] = planted % 2
    units["lock"] = [str(planted[u]) if u in chosen[:3] else "" for u in range(len(units))]
    mates = rng.permutation(max(districts, key=len))[:2]
    units["group"] = ["g" if unit in mates else "" for unit in range(len(units))]
    units["today"] = planted
    if rng.random() < 0.5:
        units["today"] = _planted(rng, units, max(count + int(rng.integers(-1, 2)), 1))
    pairs = [pair for pair in combinations(chosen[2:7], 2) if np.ptp(planted[list(pair)])]
    names = units["name"].to_numpy()[np.array(pairs or [chosen[:2]])[:3]]
    rules = [
        {"MAX_DISTANCE": max(ground.km[np.ix_(each, each)].max() for each in districts)},
        {"MAX_WORKLOAD": max(ground.workload(each, "load")[1] for each in districts)},
        {"INCOMPATIBLE": pd.DataFrame(names, columns=["from_id", "to_id"])},
        {"ZONE_FIELD": "zone"},
        {"GROUP_FIELD": "group"},
        {"LOCK_FIELD": "lock"},
        {"FURTHER_FIELDS": ["aides"], "FURTHER_TOLERANCES": str(rng.choice([3, 15, 50]))},
        {"CURRENT_FIELD": "today", "MAX_MOVED": rng.choice([None, 0, 10, 40, 80])},
    ]
    for rule in rules[:2]:
        rule |= {name: limit * rng.uniform(0.8, 1.4) for name, limit in rule.items()}
    return {name: value for rule in rules if rng.random() < often for name, value in rule.items()}


def _teams(rng, units, planted):
    numbers = range(1, planted.max() + 1)
    teams = pd.DataFrame({"name": [f"Team {number}" for number in numbers]})
    if rng.random() < 0.6:
        teams["size"] = rng.integers(2, 5, len(teams))
    if rng.random() < 0.6:
        teams["base"] = [rng.choice(units["name"][planted == number]) for number in numbers]
    return teams


def _fit_to(algorithm, rng, values, planted):
    units, count = values["INPUT"], int(planted.max())
    if algorithm in ("evaluate", "stress"):
        strays = rng.random(len(units)) < rng.choice([0, 0.1])
        units["plan"] = np.where(strays, rng.permutation(planted), planted)
        values["DISTRICT_FIELD"] = "plan"
    elif algorithm == "counts":
        values |= {"MIN_DISTRICTS": count - 1, "MAX_DISTRICTS": count + 1, "OUTPUT_PLANS": True}
    elif rng.random() < 0.3:
        whole = Ground(units, values).workload(np.arange(len(units)), "load")[1]
        ceiling = min(whole, 2 * units["load"].sum()) / count * rng.uniform(1, 1.5)
        values |= {"DISTRICTS": 0, "MAX_WORKLOAD": values.get("MAX_WORKLOAD", ceiling)}
    else:
        values["DISTRICTS"] = count
    if algorithm == "stress":
        values |= {"DRAWS": 10, "SOLVED_DRAWS": int(rng.integers(3)), "OUTPUT_PLANS": True}
    if algorithm == "tradeoff":
        values |= {
            "TOLERANCE": None,
            "SHAPE": None,
            "ALLOWANCE": None,
            "ALLOWANCES": "3,20",
            "OUTPUT_PLANS": True,
        }
    if algorithm == "years":
        values |= {"CARE_FIELD": None, "CARE_FIELDS": PERIODS[: rng.integers(2, 4)]}
        values |= {"MAX_CHANGES": int(rng.integers(3)), "OUTPUT_PLANS": True}
