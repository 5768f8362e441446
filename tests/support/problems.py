"""Seeded random problems, and their best plans by brute force."""

from dataclasses import fields, replace
from functools import cache

import numpy as np
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import Delaunay
from scipy.spatial.distance import cdist

from care_districts.core.common.goals import Goal
from care_districts.core.common.travel_models import TravelModel
from care_districts.core.solvers.districting.problem import Further, Problem, Rules, Travel, Units
from care_districts.core.solvers.districting.score import better, score

# The variations of a problem that the tests try with every goal and travel estimate.
RULES = (
    "none",
    "pieces",
    "distance",
    "apart",
    "zones",
    "groups",
    "locks",
    "further",
    "ceiling",
    "moved",
    "sizes",
    "bases",
    "table",
    "oversize",
)


def random_units(random, count):
    """Points in a 20 km square, linked by most of their triangulation. Some have no demand."""
    xy = random.uniform(0, 20, (count, 2))
    sides = Delaunay(xy).simplices[:, [[0, 1], [1, 2], [0, 2]]].reshape(-1, 2)
    sides = np.unique(np.sort(sides, axis=1), axis=0)
    tree = np.sort(np.column_stack(minimum_spanning_tree(cdist(xy, xy)).nonzero()), axis=1)
    links = np.unique(np.vstack([tree, sides[random.random(len(sides)) < 0.7]]), axis=0)
    visits = random.uniform(1, 9, count) * (random.random(count) > 0.1)
    return Units(
        names=[f"u{unit}" for unit in range(count)],
        care_min=visits * random.uniform(30, 60, count),
        visits=visits,
        area_km2=random.uniform(5, 40, count),
        points=np.column_stack([xy, np.zeros(count)]),
        links=links.astype(np.int64),
        rows=random.permutation(count),
    )


def row_of(*loads):
    """Units of 1 km² in a line, with one visit for each minute of care."""
    at, loads = np.arange(len(loads)), np.array(loads, dtype=float)
    points, links = np.outer(at, [1.0, 0, 0]), np.column_stack([at[:-1], at[1:]])
    return Units([f"u{unit}" for unit in at], loads, loads, np.ones(len(at)), points, links, at)


def random_problem(seed, count, districts, goal, travel, *rules):
    """A seeded problem of `count` units, with the variations in `RULES` that are named."""
    random = np.random.default_rng(seed)
    problem = Problem(
        random_units(random, count),
        districts,
        Goal(goal),
        tolerance=random.choice([0.1, 0.25, 0.5]),
        travel=Travel(TravelModel(travel), days=random.choice([1.0, 3.0])),
        balance_weight=random.choice([0.1, 0.5]),
        oversize_rule=False,
    )
    if problem.travel.model.traits.starts_at_base:  # from under one round a day to too far a base
        day_min, scale = random.choice([60.0, 480.0, 1440.0]), random.choice([1.0, 1.7])
        days = problem.travel.days * random.choice([1, 10])
        problem = replace(
            problem,
            indirect=0.2 * (seed % 2),
            travel=replace(problem.travel, days=days, day_min=day_min, scale=scale),
        )
    if problem.goal.traits.uses_current_plan:
        problem = replace(problem, rules=Rules(current=_strips(problem)))
    for rule in rules:
        problem = _with_rule(problem, rule, random)
    return problem


def _strips(problem):
    """A plan of equally many units a district, from west to east."""
    units = problem.units
    return np.argsort(np.argsort(units.points[:, 0])) * problem.districts // len(units)


def _with_rule(problem, rule, random):
    units, districts, count = problem.units, problem.districts, len(problem.units)
    chosen = random.permutation(count)
    strips = _strips(problem)

    def marked(labels):
        marks = np.full(count, -1)
        marks[chosen[: len(labels)]] = labels
        return marks

    def ruled(**rules):
        return replace(problem, rules=replace(problem.rules, **rules))

    match rule:
        case "pieces":
            return ruled(contiguous=False)
        case "distance":
            return ruled(max_distance_km=0.72 * problem.km(chosen, chosen).max())
        case "apart":
            return ruled(apart=np.sort(chosen[:4].reshape(2, 2), axis=1))
        case "zones":
            return ruled(zones=(strips > 0).astype(np.int64))
        case "groups":
            return ruled(groups=marked([0, 0, 1, 1]))
        case "locks":
            return ruled(locks=marked([0, 0, 1]))
        case "further":
            return ruled(further=(Further("nursing", random.uniform(1, 9, count), 0.3),))
        case "ceiling":
            return ruled(ceiling_min=1.15 * score(problem, strips).workload_min.mean())
        case "moved":
            return ruled(current=strips, max_moved=0.3)
        case "sizes":
            return replace(problem, team_sizes=random.choice([1.0, 1.5, 2.0], districts))
        case "bases":
            return replace(problem, bases=np.append(chosen[: districts - 1], -1))
        case "table":
            noise = random.uniform(0.5, 1, (count, count))
            km = problem.km(np.arange(count), np.arange(count)) * (noise + noise.T)
            travel = replace(problem.travel, km=km, minutes=km**0.9 * 2, pace=1 + noise[0])
            return replace(problem, travel=travel)
        case "oversize":
            heavy = np.where(np.arange(count) == chosen[0], units.care_min.sum(), units.care_min)
            return replace(problem, units=replace(units, care_min=heavy), oversize_rule=True)
    assert rule == "none"
    return problem


def fields_set(rules):
    """The names of the fields in which rules differ from the default ones."""
    return {
        field.name
        for field in fields(Rules)
        if not np.array_equal(getattr(rules, field.name), getattr(Rules(), field.name))
    }


@cache
def _all_plans(count, districts, labelled):
    plans = np.indices((districts,) * count).reshape(count, -1).T
    firsts = (plans[:, :, None] == np.arange(districts)).argmax(axis=1)
    wanted = (np.take_along_axis(plans, firsts, axis=1) == np.arange(districts)).all(axis=1)
    return plans[wanted & (labelled | (np.diff(firsts) > 0).all(axis=1))]


def valid_scores(problem):
    """Every plan that meets the hard rules, judged by the scorer."""
    rules, count = problem.rules, len(problem.units)
    labelled = any(x is not None for x in (rules.locks, rules.current, problem.bases))
    plans = _all_plans(count, problem.districts, labelled or problem.team_sizes is not None)
    locked = problem.locks >= 0
    plans = plans[(plans[:, locked] == problem.locks[locked]).all(axis=1)]
    if rules.contiguous:  # only to save time: a least label spreads within each district
        piece = np.tile(np.arange(count), (len(plans), 1))
        for one, other in np.tile(problem.units.links, (count, 1)):
            same = plans[:, one] == plans[:, other]
            piece[same, one] = piece[same, other] = piece[same][:, [one, other]].min(axis=1)
        plans = plans[(piece == np.arange(count)).sum(axis=1) == problem.districts]
    scores = [score(problem, plan) for plan in plans]
    for each in scores if rules.contiguous else ():  # counting them again is half of the work
        vars(each)["pieces"] = np.ones(problem.districts, dtype=np.int64)
    return [s for s in scores if s.oversize.sum() == len(problem.reserved) and not s.breaches]


def brute_force(problem):
    """The score of the best plan, or None if no plan meets the rules."""
    scores = valid_scores(problem)
    if problem.seeks_least_travel and scores:
        cap = min(each.objective for each in scores) * (1 + problem.allowance)
        capped = replace(problem, travel_cap_min=cap)
        scores = [score(capped, s.plan) for s in scores if s.objective <= cap * (1 + 1e-9)]
    if problem.goal == Goal.LEAST_CHANGE:  # where today's plan will do, it wins every tie
        scores = [
            s for s in scores if s.is_feasible and np.array_equal(s.plan, problem.rules.current)
        ] or scores
    best = None
    for each in scores:
        if best is None or better(each.rank, best.rank):
            best = each
    return best
