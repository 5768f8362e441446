"""The search's incremental figures against the scorer, on random maps."""

from contextlib import suppress
from itertools import product

import numpy as np
import pytest

from care_districts.core.common.goals import Goal
from care_districts.core.common.travel_models import TravelModel
from care_districts.core.solvers.districting.infeasibility import RulesError, check_possible
from care_districts.core.solvers.districting.score import score
from care_districts.core.solvers.districting.search.anneal import Annealing, anneal, as_records
from care_districts.core.solvers.districting.search.build import build_data
from care_districts.core.solvers.districting.search.coarsen import coarse_labels, contract, match
from care_districts.core.solvers.districting.search.harvest import NO_HARVEST
from care_districts.core.solvers.districting.search.objective import EnergyWeights
from care_districts.core.solvers.districting.search.start import first_plan
from care_districts.core.solvers.districting.search.state import new_state
from care_districts.core.solvers.districting.search.v_cycle import ranked_plan
from care_districts.core.solvers.shared.random_generator import new_random_state
from support.problems import RULES, random_problem


@pytest.mark.parametrize("goal", Goal)
def test_the_kernels_have_a_branch_for_each_goal(goal):
    assert np.isfinite(first_rank(goal, TravelModel.NONE).objective), "see search/objective.py"


@pytest.mark.parametrize("travel", TravelModel)
def test_the_kernels_have_a_branch_for_each_travel_estimate(travel):
    assert np.isfinite(first_rank(Goal.TOTAL_DEVIATION, travel).objective), "see search/travel.py"


def first_rank(goal, travel):
    data, rng = build_data(random_problem(0, 12, 3, goal, travel)), np.random.default_rng(0)
    return ranked_plan(data, first_plan(data, rng), new_random_state(rng)).rank


def possible_problem(rng, goal, travel, rule):
    for _ in range(100):
        seed, count, districts = rng.integers([0, 12, 4], [2**31, 60, 7]).tolist()
        problem = random_problem(seed, count, districts, goal, travel, rule)
        with suppress(RulesError):
            check_possible(problem)
            return problem
    pytest.fail("every map is called impossible")


@pytest.mark.parametrize(("goal", "travel", "rule"), list(product(Goal, TravelModel, RULES)))
def test_after_thousands_of_moves_the_figures_are_the_scorers(goal, travel, rule):
    rng = np.random.default_rng([goal, travel, RULES.index(rule)])
    problem = possible_problem(rng, goal, travel, rule)
    data = build_data(problem)
    start = first_plan(data, rng)
    state, best = new_state(data, start, new_random_state(rng)), start.copy()
    hot = Annealing(
        EnergyWeights(cut=1), 30_000, first_temperature=3, swap_chance=0.4, recom_share=0.3
    )
    rank = anneal(data, state, as_records(hot), best, np.zeros(1, np.int64), NO_HARVEST)

    last, checked = score(problem, state.plan), score(problem, best)
    assert state.totals[0].tried > 50
    assert state.districts.workload_min == pytest.approx(last.workload_min, rel=1e-8, abs=1e-6)
    assert state.totals[0].travel_min == pytest.approx(last.travel_min.sum(), abs=1e-5)
    assert state.totals[0].moved == pytest.approx(problem.weights[last.moved].sum(), abs=1e-6)
    for each in (last, checked):
        assert not {breach.rule for breach in each.breaches} & {"pieces", "empty", "zone"}
    edges = data.links.edges
    borders = np.flatnonzero(state.plan[edges.one] != state.plan[edges.other])
    assert sorted(state.borders[: state.totals[0].borders]) == borders.tolist()
    # The kernels leave out the links that no district can hold, and so are always cut.
    always_cut = (len(problem.units.links) - len(edges)) * (goal == Goal.CUT_BORDERS)
    assert (rank.breach > 0) == checked.breaks_rules
    rank = rank._replace(breach=checked.rank.breach, objective=rank.objective + always_cut)
    assert rank == pytest.approx(checked.rank, rel=1e-4 if goal == Goal.COMPACT else 1e-8, abs=1e-6)


@pytest.mark.parametrize("rule", ["groups", "moved", "further", "locks"])
@pytest.mark.parametrize("travel", [TravelModel.NONE, TravelModel.AREA])
@pytest.mark.parametrize("goal", [Goal.COMPACT, Goal.RANGE, Goal.CUT_BORDERS])
def test_a_coarser_model_gives_a_plan_the_same_rank(goal, travel, rule):
    rng = np.random.default_rng([goal, travel, RULES.index(rule)])
    data = build_data(random_problem(rng.integers(2**31), 200, 4, goal, travel, rule))
    plan, random_state = first_plan(data, rng), new_random_state(rng)
    into = match(data.nodes, data.links, plan, np.inf, random_state)
    assert into.max() < 140
    coarse = ranked_plan(contract(data, into), coarse_labels(plan, into), random_state)
    assert coarse.rank == pytest.approx(ranked_plan(data, plan, random_state).rank)
