"""The quality of plans on the one real map that is always there: 159 counties, in 8 districts."""

import geopandas as gpd
import pytest

from care_districts.core.jobs.sample_map import counties
from support.maps import Run, design, evaluate

# The fewest cut borders in 10,000 runs of METIS, made as in benchmarks/peers.py with seed 0.
CUT_BY_METIS = 72
# The best plan known, and the bound that came with it, from SOLVER=2 EFFORT=2.
BEST_KM2, BOUND_KM2 = 2772.4, 2572.4


def objective(**values):
    run = design(counties(), CARE_FIELD="care_min", DISTRICTS=8, SOLVER=1, EFFORT=0.1, **values)
    assert run.column("OUTPUT", "pieces") == [1] * 8
    assert run["MAX_DEVIATION"] <= 5
    return run["OBJECTIVE"]


@pytest.mark.parametrize("seed", range(2))
def test_a_tenth_of_the_effort_cuts_no_more_borders_than_metis(seed):
    assert objective(GOAL=7, TRAVEL=0, SEED=seed) <= CUT_BY_METIS


@pytest.mark.parametrize("seed", range(2))
def test_a_tenth_of_the_effort_is_within_half_a_per_cent_of_the_most_compact_plan_known(seed):
    assert BOUND_KM2 <= objective(GOAL=0, TRAVEL=1, SEED=seed) <= 1.005 * BEST_KM2


def test_the_samples_districts_are_whole_and_unbalanced_and_its_offices_allow_better(tmp_path):
    Run("sample", PATH=str(tmp_path / "sample.gpkg"))
    units, offices = (gpd.read_file(tmp_path / "sample.gpkg", layer=k) for k in range(2))
    values = {"CARE_FIELD": "care_min", "TEAMS": offices}
    today = evaluate(units, DISTRICT_FIELD="team_today", **values)
    assert today.column("OUTPUT", "pieces") == [1] * 8
    assert today["MAX_DEVIATION"] > 30
    assert list(offices.sjoin(units)["team_today"]) == list(offices["name"])
    assert design(units, SOLVER=1, EFFORT=0.1, **values)["MAX_DEVIATION"] <= 5
