"""What each change from today's plan buys."""

from itertools import product

import networkx as nx
import numpy as np
import pytest

from care_districts.core.common.errors import InputError
from care_districts.core.common.reporter import Reporter
from care_districts.core.jobs.dispatch import run_job
from support.maps import grid, real_layer
from support.studies import PLANS, UNITS, study, uneven, usual

BY_CHANGE = {"BY_CHANGE": True, "CURRENT_FIELD": "today", "TRAVEL": 0}


def by_change(units, **values):
    return study("tradeoff", units, **BY_CHANGE | values)


def figures(plan, today, loads):
    """The per cent of visits that move, and the largest deviation."""
    totals = np.bincount(plan, loads)
    return 100 * loads[plan != today].sum() / loads.sum(), 100 * abs(
        totals / totals.mean() - 1
    ).max()


@pytest.mark.parametrize("seed", range(3))
def test_each_step_is_the_smallest_change_that_is_so_even(seed):
    today = np.array([0, 0, 0, 1, 0, 0, 0, 2])
    units = uneven(4, 2, seed, today=today + 1)
    loads, squares = (
        units["load"].to_numpy(),
        nx.convert_node_labels_to_integers(nx.grid_2d_graph(2, 4)),
    )
    every = [
        figures(plan, today, loads)
        for plan in map(np.array, product(range(3), repeat=8))
        if len(set(plan)) == 3
        and all(nx.is_connected(squares.subgraph(np.flatnonzero(plan == j))) for j in range(3))
    ]
    run = by_change(units, TOLERANCE=25, OVERSIZE=False)
    moved, off = run.column(PLANS, "moved_pct"), run.column(PLANS, "max_dev")
    assert len(moved) > 2
    assert (np.diff(moved) > 0).all()
    assert (np.diff(off) < 0).all()
    assert off[-1] <= 25 < off[-2]
    for row, field in enumerate(run.column(PLANS, "field")):
        plan = np.array(run.column(UNITS, field)) - 1
        assert figures(plan, today, loads) == pytest.approx((moved[row], off[row]))
        least = min(share for share, own in every if own <= off[row] + 1e-9)
        assert moved[row] == pytest.approx(least)
    assert set(run.column(PLANS, "status")[1:-1]) == {"tolerance_missed"}
    assert run.column(PLANS, "bought")[1:] == pytest.approx(-np.diff(off) / np.diff(moved))
    assert run["ADVISED"] == len(moved) - 1


@pytest.mark.parametrize(
    ("today", "values", "moved", "advice"),
    [
        ("aabb", {}, [0], "Keep today's districts"),
        ("abab", {}, [0, 50], "Choose step 1: it moves 50.0 %"),  # even, but in pieces
        ("aab ", {}, [0, 0], "Choose step 1: it moves 0.0 %"),
        ("aaab", {"MAX_MOVED": 10}, [0], "No change was found"),
        ("aaab", {"MAX_WORKLOAD": 1}, [0, None], "No plan that meets the rules"),
        ("aaaab", {}, [0, 20], "No plan was found within the tolerance of 5 %. Choose step 1"),
    ],
)
def test_the_advice_fits_todays_plan(today, values, moved, advice):
    run = by_change(grid(len(today), today=list(today)), **values)
    assert run.column(PLANS, "moved_pct") == moved
    assert advice in run.log


def test_it_needs_a_current_plan_and_says_which_plan_it_works_on():
    units, news = grid(6, today=list("aaaaab")), []
    with pytest.raises(InputError, match="needs today's districts"):
        by_change(units, CURRENT_FIELD=None)
    run_job("tradeoff", usual("tradeoff", units) | BY_CHANGE, Reporter(news.append))
    stages = [each["text"] for each in news if each["kind"] == "stage"]
    assert stages[0] == "Working on plan 1 of 7…"
    assert stages == sorted(set(stages))


def test_on_liege_names_and_colours_stay_with_their_ground():
    units = real_layer("liege.gpkg", "communes")
    run = by_change(units, CURRENT_FIELD="arrond", CARE_FIELD="care_min", SOLVER=1, EFFORT=0.1)
    assert run.column(PLANS, "max_dev")[-1] <= 5
    assert run.column(PLANS, "moved_pct")[-1] <= 31
    assert run.column(UNITS, "team_0") == list(units["arrond"])
    for row, share in enumerate(run.column(PLANS, "moved_pct")):
        care = units["care_min"][units["arrond"] != run.column(UNITS, f"team_{row}")]
        assert 100 * care.sum() / units["care_min"].sum() == pytest.approx(share)
    offs = [
        abs(units["care_min"].groupby(np.array(teams)).sum() / units["care_min"].sum() - 0.25)
        for teams in (run.column(UNITS, f"team_{row}") for row in range(row + 1))
    ]
    assert len(offs) > 5
    assert all((each <= np.maximum(offs[0], 0.05 / 4) + 1e-9).all() for each in offs)
    assert not any(run.column(PLANS, "worse"))
    hatched = run.result.layers[UNITS].styles[0].hatched
    assert sum(run.column(UNITS, hatched)) == run.column(PLANS, "changes")[-1]
    legends = [style.shades for style in run.result.layers[UNITS].styles]
    assert legends == legends[:1] * len(legends)
    assert ">Today</text>" in run.result.files["REPORT"]
