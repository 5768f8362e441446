"""Dogan's method on his own province, and what the log says of the presets."""

import re

import pytest

from care_districts.core.common.errors import InputError
from support.maps import design, grid, real_layer


@pytest.fixture(scope="module")
def liege():
    return real_layer("liege.gpkg", "communes")


def by_dogan(units, **values):
    return design(units, CARE_FIELD="care_min", PRESET=5, SOLVER=3, EFFORT=1, **values)


def estimate(run):
    return int(re.search(r"no proof, is ([\d,]+) min", run.log)[1].replace(",", ""))


def test_cities_change_the_seeds_and_bind_no_district(liege):
    plain, run = (by_dogan(liege, DISTRICTS=6, CITY_FIELD=field) for field in (None, "arrond"))
    first_phases = (re.search(r"balancing +([\d,.]+)", each.log)[1] for each in (plain, run))
    assert len(set(first_phases)) == 2
    assert run["RANGE"] < 240  # his own
    assert liege.groupby(run.plan)["arrond"].nunique().max() > 1


def test_cities_are_said_to_count_for_no_other_solver():
    assert "only in Dogan's four phases" in design(grid(4), CITY_FIELD="name").log


@pytest.mark.parametrize("districts", [6, 10])
def test_the_phases_end_as_near_to_his_estimate_as_the_thesis_does(liege, districts):
    run = by_dogan(liege, DISTRICTS=districts, OVERSIZE=False)
    assert 0 < run["RANGE"] - estimate(run) < 850  # his table 4 has up to 733


def test_the_phases_go_on_when_the_heaviest_district_has_nothing_to_give():
    units = grid(31, care_min=[2000] + [100] * 30)
    run = by_dogan(units, DISTRICTS=7, OVERSIZE=False)
    assert sorted(run.column("OUTPUT", "units")) == [1] + [5] * 6


def test_his_estimate_counts_the_oversize_unit(liege):
    run = by_dogan(liege, DISTRICTS=8)
    totals = run.column("OUTPUT", "total_min")
    assert estimate(run) == estimate(by_dogan(liege, DISTRICTS=8, OVERSIZE=False)) > 2000
    assert f"this plan's range is {max(totals) - min(totals):,.0f} min" in run.log


@pytest.mark.parametrize(
    ("preset", "oversize", "said"), [(4, True, True), (4, False, False), (7, True, False)]
)
def test_a_preset_says_when_it_is_not_the_model_as_printed(preset, oversize, said):
    run = design(grid(3, load=[9, 1, 1]), DISTRICTS=3, PRESET=preset, OVERSIZE=oversize)
    assert ("For the model as printed, set OVERSIZE=false" in run.log) == said
    assert ("with them, workloads run from 1.0 min to 9.0 min a day" in run.log) == said


def test_ozturks_model_is_told_which_solver_suits_it():
    with pytest.raises(InputError, match=r"Ozturk's \(PRESET 4\).*Choose the automatic solver"):
        design(grid(4), PRESET=4, SOLVER=3)
