"""The figures of the studies, against their formulas."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

from care_districts.core.solvers.districting.problem import Problem, Travel
from care_districts.core.solvers.studies.frontier import knee
from care_districts.core.solvers.studies.stress import Uncertainty
from support.maps import grid
from support.problems import row_of
from support.studies import PLANS, study, uneven

CALM = Uncertainty(demand=0, service=0, access=0, speed=0, seed=0, levels=None)


def test_staff_work_on_every_day_of_the_period():
    values = {"MIN_DISTRICTS": 2, "MAX_DISTRICTS": 2, "DAYS": 5, "STAFF_MINUTES": 400, "TRAVEL": 0}
    run = study("counts", grid(2, load=[2500, 2500]), **values)
    assert (run.column(PLANS, "fte"), run.column(PLANS, "staff")) == ([2.5], [4])


def test_gains_and_extra_travel_are_shares_of_the_plan_of_least_travel():
    run = study("tradeoff", uneven(4, 2), TRAVEL=3, DISTRICTS=3, ALLOWANCES="0,40")
    travel, deviation = run.column(PLANS, "travel_min"), run.column(PLANS, "deviation")
    gain = 100 * (deviation[0] - deviation[1]) / deviation[0]
    assert gain > 10
    assert run.column(PLANS, "gain_pct") == pytest.approx([0, gain])
    assert run.column(PLANS, "extra_pct") == pytest.approx([0, 100 * (travel[1] / travel[0] - 1)])


def test_the_knee_does_not_depend_on_where_the_axes_start():
    assert knee([500, 501, 502, 510], [1100, 1060, 1010, 1000]) == 2


def test_every_tolerance_has_the_oversize_districts_of_the_narrowest():
    values = {"GOAL": 0, "TRAVEL": 0, "DISTRICTS": 2, "ALLOWANCES": "5,50"}
    run = study("tradeoff", grid(3, load=[12, 4, 4]), **values)
    assert run.column(PLANS, "oversize") == [1, 1]


def test_the_share_that_moves_between_periods_is_of_the_later_visits():
    values = {"CARE_FIELDS": ["load", "later"], "DISTRICTS": 2, "TRAVEL": 0, "MAX_CHANGES": 1}
    run = study("years", grid(4, later=[3, 1, 1, 1]), **values)
    assert run.column(PLANS, "moved_pct") == pytest.approx([0, 100 / 6])


@pytest.mark.parametrize(("varied", "of_visits"), [("demand", 0.5), ("service", 0)])
def test_draws_have_the_estimate_for_their_mean_and_the_spread_that_was_asked(varied, of_visits):
    units = replace(CALM, **{varied: 0.5}).draw(Problem(row_of(*[1] * 20_000), 1), 0).units
    assert (units.care_min.mean(), units.care_min.std()) == pytest.approx((1, 0.5), abs=0.015)
    assert (units.visits.mean(), units.visits.std()) == pytest.approx((1, of_visits), abs=0.015)


def test_a_faster_draw_shortens_the_table_of_travel_times_too():
    travel = Travel(speed_kmh=50, minutes=np.array([[0.0, 6], [6, 0]]))
    drawn = replace(CALM, speed=0.3).draw(Problem(row_of(1, 1), 1, travel=travel), 0).travel
    assert drawn.speed_kmh != pytest.approx(50)
    assert drawn.minutes[0, 1] * drawn.speed_kmh == pytest.approx(6 * 50)


def test_stress_gives_the_percentiles_and_the_side_of_each_risk():
    # The log of the two loads' ratio is normal, and the deviation is the tanh of half of it.
    log_ratio = norm(np.log(1.1), np.sqrt(2 * np.log(1.01)))
    values = {"VARY_DEMAND": 10, "VARY_SERVICE": 0, "VARY_ACCESS": 0, "DRAWS": 2000}
    run = study("stress", grid(2, plan=[1, 2], load=[1.1, 1]), TRAVEL=0, **values)
    low, high, over, under = (
        run.column("OUTPUT", f"{name}_pct")[0] for name in ("low", "high", "over", "under")
    )
    assert [low, high] == pytest.approx(100 * np.tanh(log_ratio.ppf([0.05, 0.95]) / 2), abs=1)
    edge = np.log(1.05 / 0.95)
    assert over == pytest.approx(100 * log_ratio.sf(edge), abs=3)
    assert under == pytest.approx(100 * log_ratio.cdf(-edge), abs=3)
