"""The search's incremental figures against the scorer, on random maps."""

from contextlib import suppress
from itertools import product

import numpy as np
import pytest

from care_districts.core.solvers.districting.infeasibility import RulesError, check_possible
from care_districts.core.solvers.districting.score import score
from care_districts.core.solvers.districting.search.anneal import anneal
from care_districts.core.solvers.districting.search.coarsen import contract, lifted, match
from care_districts.core.solvers.districting.search.energy import DIALS
from care_districts.core.solvers.districting.search.model import build_model, table
from care_districts.core.solvers.districting.search.start import first_plan
from care_districts.core.solvers.districting.search.state import new_state
from care_districts.core.solvers.districting.search.v_cycle import judged
from care_districts.core.solvers.shared.random_generator import new_random_state
from support.problems import GOALS, RULES, TRAVELS, random_problem


def possible_problem(rng, goal, travel, rule):
    for _ in range(100):
        seed, count, districts = rng.integers([0, 12, 4], [2**31, 60, 7]).tolist()
        problem = random_problem(seed, count, districts, goal, travel, rule)
        with suppress(RulesError):
            check_possible(problem)
            return problem
    pytest.fail("every map is called impossible")


@pytest.mark.parametrize(("goal", "travel", "rule"), list(product(GOALS, TRAVELS, RULES)))
def test_after_thousands_of_moves_the_figures_are_the_scorers(goal, travel, rule):
    rng = np.random.default_rng([goal, travel, RULES.index(rule)])
    problem = possible_problem(rng, goal, travel, rule)
    model = build_model(problem)
    start = first_plan(model, rng)
    state, best, dials = (
        new_state(model, start, new_random_state(rng)),
        start.copy(),
        table(1, DIALS),
    )
    dials.cut, dials.hot, dials.cold, dials.work = 1, 3, 1, 30_000
    dials.swaps, dials.redraws, dials.band_min = 0.4, 0.3, np.inf
    rank = anneal(model, state, dials, best, np.zeros(1, np.int64))

    last, checked = score(problem, state.plan), score(problem, best)
    assert state.totals[0].tried > 50
    assert state.districts.workload_min == pytest.approx(last.workload_min, rel=1e-8, abs=1e-6)
    assert state.totals[0].travel_min == pytest.approx(last.travel_min.sum(), abs=1e-5)
    assert state.totals[0].moved == pytest.approx(problem.weights[last.moved].sum(), abs=1e-6)
    for each in (last, checked):
        assert not {breach.rule for breach in each.breaches} & {"pieces", "empty", "zone"}
    edges = model.links.edges
    borders = np.flatnonzero(state.plan[edges.one] != state.plan[edges.other])
    assert sorted(state.borders[: state.totals[0].borders]) == borders.tolist()
    # The kernels leave out the links that no district can hold, and so are always cut.
    always_cut = (len(problem.units.links) - len(edges)) * (problem.goal == 7)
    assert (rank[0] > 0) == bool(checked.breaches)
    assert (*rank[1:3], rank[3] + always_cut, rank[4]) == pytest.approx(
        checked.rank[1:], rel=1e-4 if problem.goal == 0 else 1e-8, abs=1e-6
    )


@pytest.mark.parametrize("rule", ["groups", "moved", "further", "locks"])
@pytest.mark.parametrize("travel", [0, 1])
@pytest.mark.parametrize("goal", [0, 1, 7])
def test_a_coarser_model_gives_a_plan_the_same_rank(goal, travel, rule):
    rng = np.random.default_rng([goal, travel, RULES.index(rule)])
    model = build_model(random_problem(rng.integers(2**31), 200, 4, goal, travel, rule))
    plan, random_state = first_plan(model, rng), new_random_state(rng)
    into = match(model.nodes, model.links, plan, np.inf, random_state)
    assert into.max() < 140
    coarse = judged(contract(model, into), lifted(plan, into), random_state)
    assert coarse.rank == pytest.approx(judged(model, plan, random_state).rank)
