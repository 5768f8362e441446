"""The four studies, as jobs."""

import numpy as np
import pytest
from scipy.stats import norm

from care_districts.core.common.errors import CareDistrictsError, InputError
from care_districts.core.common.reporter import Reporter
from care_districts.core.jobs.dispatch import run_job
from care_districts.core.solvers.studies.frontier import knee
from support.maps import Run, evaluate, grid, layer, real_layer, square
from support.studies import PLANS, UNITS, study, uneven, usual


def test_counts_gives_the_figures_of_each_plan_and_of_todays():
    units = uneven(today=["a"] * 8 + ["b"] * 12)
    run = study("counts", units, MAX_DISTRICTS=4, CURRENT_FIELD="today", STAFF_MINUTES=400)
    assert run.column(PLANS, "districts") == [1, 2, 3, 4, 2]
    assert run.column(PLANS, "current") == [0, 0, 0, 0, 1]
    assert run.column(PLANS, "field") == ["plan_1", "plan_2", "plan_3", "plan_4", "plan_today"]
    assert run.column(UNITS, "plan_today") == [1] * 8 + [2] * 12
    for row, field in enumerate(run.column(PLANS, "field")):
        plan = run.column(UNITS, field)
        alone = evaluate(units.assign(plan=plan), TRAVEL=1)
        totals = np.array(alone.column("OUTPUT", "total_min"))
        assert run.column(PLANS, "travel_min")[row] == pytest.approx(alone["TRAVEL_MIN"])
        assert run.column(PLANS, "max_dev")[row] == pytest.approx(alone["MAX_DEVIATION"])
        assert run.column(PLANS, "staff")[row] == np.ceil(totals / 400).sum()
        share = 100 * alone["TRAVEL_MIN"] / units["load"].sum()
        assert run.column(PLANS, "travel_pct")[row] == pytest.approx(share)
    assert ">Today</text>" in run.result.files["REPORT"]


def test_an_impossible_count_is_a_row_that_says_so():
    run = study("counts", grid(4), MAX_DISTRICTS=5, MAX_WORKLOAD=2, TRAVEL=0, TOLERANCE=50)
    assert run.column(PLANS, "status") == ["impossible", *["optimal"] * 3, "impossible"]
    assert "Districts: 1: The rules are proved impossible" in run.log
    assert "Districts: 5: 5 districts cannot be made of 4 units" in run.log
    assert run.column(UNITS, "plan_1") == [None] * 4
    none = study("counts", grid(4), MAX_DISTRICTS=1, MAX_WORKLOAD=2, TRAVEL=0)
    assert "No plan" in none.log


@pytest.mark.parametrize(
    ("algorithm", "values", "words"),
    [
        ("counts", {"MIN_DISTRICTS": 5, "MAX_DISTRICTS": 2}, "MIN_DISTRICTS"),
        ("counts", {"CARE_FIELD": "name"}, "name"),
        ("tradeoff", {"ALLOWANCES": "1,-2"}, "must be percentages"),
        ("tradeoff", {"TRAVEL": 0}, "no travel to trade"),
        ("years", {"CARE_FIELDS": ["load", "later"]}, "no field called later"),
        ("years", {"CARE_FIELDS": "load", "MAX_WORKLOAD": 1}, "In the period load"),
    ],
)
def test_bad_settings_are_named(algorithm, values, words):
    with pytest.raises(InputError, match=words):
        study(algorithm, uneven(), **values)


@pytest.mark.parametrize("seed", range(2))
def test_more_room_never_gives_a_worse_plan_however_poor_the_search(seed):
    units, poor = uneven(8, 6, seed), {"EFFORT": 0.001, "SOLVER": 1, "SEED": seed, "DISTRICTS": 5}
    run = study("tradeoff", units, TRAVEL=3, ALLOWANCES="30,0,1,2,5,10,20", **poor)
    assert run.column(PLANS, "allowance") == [0, 1, 2, 5, 10, 20, 30]
    deviations = run.column(PLANS, "deviation")
    assert (np.diff(deviations) <= 1e-6).all()
    assert deviations[-1] < deviations[0]
    assert (
        np.subtract(run.column(PLANS, "extra_pct"), run.column(PLANS, "allowance")) < 1e-6
    ).all()
    run = study("tradeoff", units, GOAL=0, **poor)
    assert run.column(PLANS, "status")[0] == "tolerance_missed"
    met = np.array(run.column(PLANS, "status")) == "feasible"
    assert met.sum() > 1
    assert (np.diff(np.array(run.column(PLANS, "objective"))[met]) <= 1e-9).all()
    assert (np.subtract(run.column(PLANS, "max_dev"), run.column(PLANS, "tolerance")) < 1e-6)[
        met
    ].all()


def test_a_frontier_row_is_the_plan_that_design_proves():
    units, model = uneven(4, 3), {"TRAVEL": 3, "DISTRICTS": 3, "GOAL": 5}
    run = study("tradeoff", units, ALLOWANCES="0,10,40", **model)
    assert run.column(PLANS, "status") == ["optimal"] * 3
    for row, allowance in enumerate((0, 10, 40)):
        alone = Run("design", INPUT=units, CARE_FIELD="load", ALLOWANCE=allowance, **model)
        figure = run.column(PLANS, "deviation" if allowance else "travel_min")[row]
        assert figure == pytest.approx(alone["OBJECTIVE"])
        assert run.column(PLANS, "range_min")[row] == pytest.approx(alone["RANGE"])


def test_the_knee_is_where_the_frontier_bends():
    assert knee([0, 1, 2, 10], [100, 60, 10, 0]) == 2
    assert knee([0, 1, 2], [2, 1, 0]) is None
    assert knee([5, 5, 5], [3, 3, 3]) is None


@pytest.mark.parametrize("algorithm", ["counts", "tradeoff", "years"])
def test_heavy_units_are_split_into_tracts(algorithm):
    units = grid(3, load=[10.0, 40, 10], later=[10.0, 70, 10])
    tracts = layer([square(x, y, 500) for x in (2, 3) for y in (0, 1)])
    own = {
        "counts": {"MIN_DISTRICTS": 2, "MAX_DISTRICTS": 3},
        "tradeoff": {"GOAL": 0, "ALLOWANCES": "20,30", "DISTRICTS": 2},
        "years": {"CARE_FIELDS": ["load", "later"], "DISTRICTS": 2},
    }
    run = study(algorithm, units, TRACTS=tracts, TRAVEL=0, **own[algorithm])
    assert sum(run.column(UNITS, "split")) == 4
    assert max(run.column(PLANS, "max_dev")) == pytest.approx(0, abs=1e-3)
    if algorithm == "years":
        later = run.result.layers[UNITS].replaced["later"]
        assert sum(filter(None, later)) == pytest.approx(70)


def test_years_moves_a_border_only_if_it_may():
    units = grid(4, load=[1.0, 1, 1, 1], later=[3.0, 1, 1, 1])
    values = {"CARE_FIELDS": ["load", "later"], "DISTRICTS": 2, "TRAVEL": 0}
    run = study("years", units, MAX_CHANGES=1, **values)
    one, two = (np.array(run.column(UNITS, name)) for name in ("period_1", "period_2"))
    assert (one == one[0]).tolist() == [True, True, False, False]
    assert (two == one[0]).tolist() == [True, False, False, False]
    assert (run["STATUS"], run["CHANGES"]) == ("optimal", 1)
    assert run.column(UNITS, "changes") == [0, 1, 0, 0]
    run = study("years", units, MAX_CHANGES=0, **values)
    assert run.column(UNITS, "period_1") == run.column(UNITS, "period_2")
    assert run["STATUS"] == "tolerance_missed"
    assert "It is proved that no plans" in run.log


@pytest.mark.parametrize(("districts", "cap"), [(8, 1), (4, 0)])
def test_years_on_liege_with_uneven_growth(districts, cap):
    units = real_layer("liege.gpkg", "communes")
    east = units.centroid.x.rank(pct=True)
    growth = 0.95 + 0.25 * east + np.random.default_rng(0).normal(0, 0.03, len(units))
    fields = {f"care_{year}": units["care_min"] * growth**year for year in range(3)}
    units = units.assign(**fields)
    values = {"CARE_FIELDS": list(fields), "DISTRICTS": districts, "MAX_CHANGES": cap}
    run = study("years", units, EFFORT=0.03, SOLVER=1, **values)
    plans = np.array([run.column(UNITS, f"period_{k}") for k in (1, 2, 3)])
    assert (plans[1:] != plans[:-1]).sum(axis=0).max() == cap
    for field, plan in zip(fields, plans, strict=True):
        alone = evaluate(units.assign(plan=plan), CARE_FIELD=field, TRAVEL=1)
        assert alone.column("OUTPUT", "pieces") == [1] * districts
        assert alone["MAX_DEVIATION"] <= 5


CALM = dict.fromkeys(("VARY_DEMAND", "VARY_SERVICE", "VARY_ACCESS", "VARY_SPEED"), 0)


@pytest.mark.parametrize("varied", ["VARY_DEMAND", "VARY_SERVICE", "VARY_ACCESS"])
def test_the_risk_is_that_of_the_formula(varied):
    # Two equal units leave ±5 % when the log of their ratio passes ln(1.05 / 0.95), and that log
    # is normal, with twice the variance of either.
    units = grid(2, plan=[1, 2], access=[0.3, 0.3])
    values = {**CALM, varied: 10, "ACCESS_FIELD": "access", "TRAVEL": 0, "DRAWS": 3000}
    run = study("stress", units, **values)
    expected = 200 * norm.sf(np.log(1.05 / 0.95) / np.sqrt(2 * np.log(1.01)))
    assert run.column("OUTPUT", "risk_pct") == pytest.approx([expected] * 2, abs=3)
    assert run.column("OUTPUT", "over_pct") == run.column("OUTPUT", "under_pct")[::-1]


def test_speed_matters_only_through_travel_and_a_seed_repeats():
    units = layer([square(0), square(1), square(0, 1)], plan=[1, 1, 2])
    units["load"] = [5.0, 5.0, 10.0]
    values = {**CALM, "VARY_SPEED": 50, "DRAWS": 100}
    assert study("stress", units, TRAVEL=0, **values)["RISK"] == 0
    risks = [study("stress", units, TOLERANCE=1, SEED=s, **values)["RISK"] for s in (0, 0, 1)]
    assert 0 < risks[0] == risks[1] != risks[2]


def test_a_current_plan_only_adds_a_field_to_the_districts_of_a_stress_test():
    def names(**values):
        run = study("stress", grid(4, plan=[1, 1, 2, 2]), TRAVEL=0, DRAWS=1, **values)
        return [column.name for column in run.result.layers["OUTPUT"].columns]

    assert names(CURRENT_FIELD="plan") == [*names(), "former_pct"]


def test_stress_names_the_first_period_outside_and_the_stable_units():
    years = {"y1": [1.0] * 6, "y2": [1.1, 1.1, 1, 1, 1, 1], "y3": [1.3, 1.3, 1, 1, 1, 1]}
    units = grid(6, plan=["c", "c", "a", "a", "b", "b"], **years)
    run = study("stress", units, CARE_FIELDS=list(years), TRAVEL=0, DRAWS=1, **CALM)
    assert run.column("OUTPUT", "first_out") == ["y3", "y3", "y2"]
    assert (run["FIRST_PERIOD"], run["RISK"]) == ("y2", 0)
    units = grid(8, plan=[2] * 4 + [1] * 4)
    run = study("stress", units, TRAVEL=0, VARY_DEMAND=60, SOLVED_DRAWS=12, OVERSIZE=False)
    stable = run.column(UNITS, "stable_pct")
    assert stable[0] == stable[-1] == 100 > min(stable[3:5])
    plans = np.array([run.column(UNITS, f"plan_{k}") for k in range(1, 13)])
    assert stable == pytest.approx(100 * (plans == units["plan"].to_numpy()).mean(axis=0))


def test_a_stopped_study_keeps_the_runs_that_finished():
    values = usual("counts", uneven(8, 6)) | {"MAX_DISTRICTS": 48, "SOLVER": 1}
    reporter = Reporter(lambda message: message.get("fraction", 0) > 0.05 and reporter.stop.set())
    result = run_job("counts", values, reporter)
    columns = {each.name: each.values for each in result.layers[PLANS].columns}
    kept = [row for row, status in enumerate(columns["status"]) if status != "stopped"]
    assert 3 <= len(kept) == 48 - result.values["UNFINISHED"] < 48
    count = columns["districts"][kept[-1]]
    whole = Run("counts", **values | {"MIN_DISTRICTS": count, "MAX_DISTRICTS": count})
    assert whole.column(PLANS, "objective") == [columns["objective"][kept[-1]]]
    with pytest.raises(CareDistrictsError, match="Stopped before any run"):
        run_job("counts", values, reporter)


@pytest.mark.parametrize(
    ("algorithm", "values", "output", "released"),
    [
        (
            "counts",
            {"MAX_DISTRICTS": 2},
            "OUTPUT_PLANS",
            "plan districts current total_min mean_min travel_pct fte staff travel_min "
            "deviation max_dev range_min oversize objective bound status field ",
        ),
        (
            "tradeoff",
            {"DISTRICTS": 2, "ALLOWANCES": "5"},
            "OUTPUT_PLANS",
            "plan allowance extra_pct gain_pct travel_min deviation max_dev range_min "
            "oversize objective bound status field knee ",
        ),
        (
            "stress",
            {"DRAWS": 2},
            "OUTPUT",
            "district units visits care_min travel_min total_min dev_pct oversize area_km2 "
            "diam_km pieces polsby target_min risk_pct over_pct under_pct low_pct high_pct "
            "first_out ",
        ),
    ],
)
def test_new_fields_come_after_the_released_ones(algorithm, values, output, released):
    run = study(algorithm, grid(4, plan=[1, 1, 2, 2]), TRAVEL=1, **values)
    names = [column.name for column in run.result.layers[output].columns]
    assert names[: len(released.split())] == released.split()


@pytest.mark.parametrize(
    ("loads", "vary", "advice"),
    [
        ([1.0, 1.0], 2, "Keep the plan for now"),
        ([1.045, 0.955], 2, "make it again with a tolerance of 2."),
        ([1.0, 1.0], 20, "Even equal workloads would often leave the tolerance"),
    ],
)
def test_the_stress_test_ends_in_advice(loads, vary, advice):
    # Of two equal units, nine trials in ten leave each within 1.645 / √2 times the variation.
    values = {**CALM, "VARY_DEMAND": vary, "TRAVEL": 0, "DRAWS": 300}
    assert advice in study("stress", grid(2, plan=[1, 2], load=loads), **values).log
