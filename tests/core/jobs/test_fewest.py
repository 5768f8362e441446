"""DISTRICTS=0 with a ceiling gives what the number that it finds would have given."""

import re

import numpy as np
import pytest
import shapely

from care_districts.core.common.errors import InputError
from care_districts.core.common.reporter import Reporter
from care_districts.core.jobs.dispatch import run_job
from support.maps import design, grid, layer
from support.studies import PLANS, UNITS, study, uneven, usual


def halves(width):
    """Two tract points in each square of a row."""
    return layer(shapely.points(np.arange(250, 1000 * width, 500), 500))


def both_ways(run, count, **values):
    found, typed = run(DISTRICTS=0, **values), run(DISTRICTS=count, **values)
    assert f"under the ceiling are {count}." in found.log
    assert (found.result.layers, found.result.values) == (typed.result.layers, typed.result.values)
    return found


@pytest.mark.parametrize(
    ("units", "values", "count"),
    [
        (uneven(), {"MAX_WORKLOAD": 700, "SOLVER": 1}, 4),
        (grid(6, lock=[1, "", "", "", "", 2]), {"MAX_WORKLOAD": 3, "LOCK_FIELD": "lock"}, 2),
        (grid(6, lock=[1, "", 3, "", "", 2]), {"MAX_WORKLOAD": 9, "LOCK_FIELD": "lock"}, 3),
        (grid(6, now=list("aaaabb")), {"MAX_WORKLOAD": 3, "CURRENT_FIELD": "now"}, 2),
        (grid(12), {"MAX_WORKLOAD": 99, "MAX_DISTANCE": 1.4}, 6),
    ],
)
def test_design_runs_as_if_the_count_had_been_typed(units, values, count):
    both_ways(lambda **given: design(units, **given), count, **values)


@pytest.mark.parametrize("ceiling", [2, 1.5])
def test_tracts_are_used_to_meet_the_tolerance_or_the_ceiling(ceiling):
    values = {"MAX_WORKLOAD": ceiling, "TRACTS": halves(3), "TRACT_WEIGHT_FIELD": "load"}
    run = both_ways(lambda **given: design(grid(3), **given), 2, **values)
    assert run.column("OUTPUT", "total_min") == pytest.approx([1.5, 1.5])


def test_the_one_count_that_a_cap_on_change_allows_is_not_passed_over():
    units = grid(22, now=np.arange(22) // 2 + 1)
    run = design(units, DISTRICTS=0, MAX_WORKLOAD=99, CURRENT_FIELD="now", MAX_MOVED=0)
    assert run.plan == units["now"].tolist()
    assert "Closing" not in run.log


def test_years_needs_as_many_districts_as_its_heaviest_period():
    units = grid(6, later=[1.5] * 6)
    values = {"CARE_FIELDS": ["load", "later"], "MAX_WORKLOAD": 3, "TRAVEL": 0}
    run = both_ways(lambda **given: study("years", units, **given), 3, **values)
    assert len(set(run.column(UNITS, "period_1"))) == 3


@pytest.mark.parametrize("goal", [0, 5])
def test_tradeoff_finds_a_count_that_has_plans(goal):
    values = {"GOAL": goal, "ALLOWANCES": "5,20", "MAX_WORKLOAD": 170}
    units = grid(6, load=[60] * 6)
    run = both_ways(lambda **given: study("tradeoff", units, **given), 3, **values)
    assert run.column(PLANS, "status") == ["optimal"] * 2


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"MAX_WORKLOAD": 0.5}, r"proved impossible\. The ceiling of 0.5 minutes is passed by"),
        (
            {"MAX_WORKLOAD": 3, "GROUP_FIELD": "ends", "MAX_DISTANCE": 3},
            r"from 2 to 6, gave a plan\. With 2: .* u\d and u\d together, but they are 6.5 km",
        ),
        (
            {"MAX_WORKLOAD": 3, "FURTHER_FIELDS": "aides", "SOLVER": 1},
            r"With 2: .* With 3: .* u0 alone has 5 of aides",
        ),
    ],
)
def test_where_no_count_works_the_cause_is_named(values, cause):
    units = grid(6, ends=["g", "", "", "", "", "g"], aides=[5, 1, 1, 1, 1, 1])
    with pytest.raises(InputError, match=cause):
        design(units, DISTRICTS=0, **values)


def test_a_stop_keeps_the_plans_of_the_fewest_districts_so_far():
    """Two districts fail and three work. The stop comes as two are tried again, in earnest."""

    def stop_at_third_try(message):
        tries.extend(re.findall(r"being tried: (\d)", message.get("text", "")))
        if len(tries) == 3:
            reporter.stop.set()

    tries, reporter = [], Reporter(stop_at_third_try)
    values = {"CARE_FIELDS": ["load"] * 2, "DISTRICTS": 0, "MAX_WORKLOAD": 3, "TRAVEL": 0}
    result = run_job("years", usual("years", grid(3, load=[2, 2, 2])) | values, reporter)
    assert tries == ["2", "3", "2"]
    assert result.values["MAX_DEVIATION"] == pytest.approx(0)
    assert "stopped early" in reporter.warnings[0]
