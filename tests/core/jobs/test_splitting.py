import numpy as np
import pandas as pd
import pytest
import shapely

from care_districts.core.common.errors import InputError
from care_districts.core.common.reporter import Reporter
from care_districts.core.frontends.library.layers import to_frame
from care_districts.core.jobs.dispatch import run_job
from support.maps import design, evaluate, grid, layer, real_layer
from support.referee import written


def strips(width, count, **columns):
    edges = np.linspace(0, 1000 * width, count + 1)
    return layer(shapely.box(edges[:-1] + 7, 12, edges[1:] + 5, 1030), **columns)


def check_nothing_lost(run, units, field, **values):
    frame = written(run.result.layers["OUTPUT_UNITS"], units)
    assert frame[field].sum() == pytest.approx(units[field].sum())
    assert shapely.area(frame.geometry.array).sum() == pytest.approx(
        shapely.area(units.geometry.array).sum(), rel=1e-9
    )
    again = evaluate(frame, DISTRICT_FIELD="district", CARE_FIELD=field, **values)
    for name in ("total_min", "area_km2", "pieces", "dev_pct"):
        assert again.column("OUTPUT", name) == pytest.approx(run.column("OUTPUT", name), abs=1e-2)


def test_only_the_oversize_unit_is_split():
    units = grid(3, load=[8, 2, 2])
    run = design(units, DISTRICTS=3, TRACTS=strips(3, 6), TRACT_WEIGHT_FIELD="load")
    assert run.column("OUTPUT", "total_min") == [4, 4, 4]
    assert run.column("OUTPUT_UNITS", "split") == [1, 1, 0, 0]
    assert "2 tracts: u0. A unit's demand is shared among its tracts by load." in run.guesses
    check_nothing_lost(run, units, "load")


def test_more_are_split_only_when_the_tolerance_needs_it():
    values = {"DISTRICTS": 2, "TRACTS": strips(3, 6), "TRACT_WEIGHT_FIELD": "load"}
    run = design(grid(3), **values)
    assert run.column("OUTPUT", "total_min") == [1.5, 1.5]
    assert run.column("OUTPUT_UNITS", "split") == [0, 1, 1, 0]
    assert len(design(grid(3), TOLERANCE=40, **values).plan) == 3


@pytest.mark.parametrize(
    ("loads", "districts", "totals"),
    [([130, 120, 100, 100], 2, [200, 250]), ([900, 100, 100, 100, 100], 3, [200, 200, 900])],
)
def test_tracts_that_break_a_rule_never_cost_the_plan_of_whole_units(loads, districts, totals):
    units, tracts = grid(len(loads), load=loads), strips(len(loads), 2 * len(loads))
    run = design(units, DISTRICTS=districts, MAX_DISTANCE=1.4, TRACTS=tracts)
    assert sorted(run.column("OUTPUT", "total_min")) == pytest.approx(totals)


def test_whole_units_serve_where_the_tracts_of_an_oversize_one_are_too_far_apart():
    values = {"DISTRICTS": 3, "MAX_DISTANCE": 0.5, "TRACTS": strips(3, 6)}
    assert sorted(design(grid(3, load=[9, 1, 1]), **values).plan) == [1, 2, 3]


@pytest.mark.parametrize("aides", [[1, 1, 1], [1, 6, 1]])
def test_units_are_split_to_meet_a_further_tolerance(aides):
    values = {"DISTRICTS": 2, "GOAL": 1, "FURTHER_FIELDS": "aides", "TRACTS": strips(3, 6)}
    run = design(grid(3, aides=aides), TRACT_WEIGHT_FIELD="load", **values)
    assert run.column("OUTPUT", "aides") == pytest.approx([sum(aides) / 2] * 2)
    assert run.column("OUTPUT_UNITS", "split") == [0, 1, 1, 0]


def test_tracts_may_carry_the_demand():
    tracts = strips(4, 8, load=[5, 5, 1, 1, 2, 1, 9, 9])
    values = {"DISTRICTS": 3, "TRACTS": tracts, "TRACT_CARE_FIELD": "load"}
    run = design(grid(3), CARE_FIELD=None, **values)
    assert run.column("OUTPUT_UNITS", "care_min") == [5, 5, 2, 3]
    assert "18.0 of load lies outside" in run.log
    with pytest.raises(InputError, match="both the units and the tracts"):
        design(grid(3), **values)


def test_there_may_be_more_districts_than_whole_units():
    assert sorted(design(grid(1), DISTRICTS=4, TRACTS=strips(1, 4)).plan) == [1, 2, 3, 4]


@pytest.mark.parametrize("seed", range(4))
def test_random_tracts_lose_nothing_in_any_order(seed):
    random = np.random.default_rng(seed)
    units = grid(3, 2, load=[30, 1, 2, 25, 3, 1]).to_crs([4326, 3857][seed // 2])
    points = shapely.points(random.uniform(0, 2000, (40, 2)).round(-2))
    tracts = layer(shapely.buffer(points, 150) if seed % 2 else points, load=random.random(40))
    values = {"TRACT_WEIGHT_FIELD": "load", "TOLERANCE": 25, "TRAVEL": 1, "SOLVER": 1}
    run = design(units, TRACTS=tracts, **values)
    check_nothing_lost(run, units, "load", TRAVEL=1, TOLERANCE=25)
    assert design(units, TRACTS=tracts[::-1], **values).plan == run.plan


@pytest.mark.parametrize(
    ("file", "whole", "finer", "weight", "districts", "tolerance"),
    [
        ("liege.gpkg", "communes", "sector_points", "pop_2024", 12, 1),
        ("montreal.gpkg", "boroughs", "island_tracts", "pop_2016", 16, 5),
        ("cali.gpkg", "comunas", "barrios", None, 14, 3),
    ],
)
def test_real_territories_meet_the_tolerance(file, whole, finer, weight, districts, tolerance):
    units, tracts = real_layer(file, whole), real_layer(file, finer)
    values = {"TOLERANCE": tolerance, "TRAVEL": 1, "NAME_FIELD": None}
    demand = {"CARE_FIELD": "care_min", "TRACT_WEIGHT_FIELD": weight}
    if "care_min" not in units:
        demand = {"CARE_FIELD": None, "TRACT_CARE_FIELD": weight}
    run = design(units, TRACTS=tracts, DISTRICTS=districts, EFFORT=0.1, **demand, **values)
    assert max(map(abs, run.column("OUTPUT", "dev_pct"))) <= tolerance
    assert run.column("OUTPUT", "pieces") == [1] * districts
    if "care_min" in units:
        check_nothing_lost(run, units, "care_min", **values)
    else:
        assert sum(run.column("OUTPUT", "care_min")) == pytest.approx(tracts[weight].sum())


def test_a_split_plan_is_judged_by_the_table_of_whole_units():
    units = grid(3, load=[8, 2, 2])
    times = pd.DataFrame({"from": ["u0", "u0", "u1"], "to": ["u1", "u2", "u2"], "min": [4, 9, 3]})
    values = {"TRAVEL_TIMES": times, "TRAVEL": 3, "VISIT_MINUTES": 10}
    run = design(units, ID_FIELD="name", DISTRICTS=2, TRACTS=strips(3, 9), **values)
    assert any(run.column("OUTPUT_UNITS", "split"))
    assert run["TRAVEL_MIN"] > 0
    check_nothing_lost(run, units, "load", ID_FIELD="unit_id", **values)


def units_of(run, units):
    return to_frame(run.result.layers["OUTPUT_UNITS"], {"INPUT": units}).frame


@pytest.mark.parametrize(
    ("naming", "heaviest"),
    [
        ({"TRACT_ID_FIELD": "code"}, "u0, 02"),
        ({"TRACT_ID_FIELD": "code", "TRACT_NAME_FIELD": "place"}, "u0, Mill (02)"),
        ({"TRACT_NAME_FIELD": "same"}, "u0, Centre #1"),
        ({}, "u0, tract 1"),
    ],
)
def test_tracts_are_called_by_their_codes_also_when_the_plan_is_read_again(naming, heaviest):
    units = grid(3, load=[20, 2, 2])
    tracts = strips(1, 2, load=[1, 9], code=["01", "02"], place=["Quay", "Mill"], same="Centre")
    values = {"DISTRICTS": 3, "TOLERANCE": 60, "TRACT_WEIGHT_FIELD": "load"}
    run = design(units, ID_FIELD="name", TRACTS=tracts, **values, **naming)
    frame = units_of(run, units)
    assert list(frame["unit_id"]) == ["u0", "u0#2", "u1", "u2"]
    if "TRACT_ID_FIELD" in naming:
        assert list(frame["tract_id"].fillna("")) == ["02", "01", "", ""]
    again = evaluate(frame, DISTRICT_FIELD="district", ID_FIELD="unit_id", TOLERANCE=60)
    for log in (run.log, again.log):
        assert f"{heaviest} alone exceeds" in log


def test_codes_that_tracts_share_are_warned_of():
    tracts = strips(1, 2, nis="62063")
    run = design(grid(1), DISTRICTS=2, TRACTS=tracts, TRACT_ID_FIELD="nis")
    assert "Several tracts have the same code in nis: 62063." in run.log


@pytest.mark.parametrize("seed", range(3))
def test_no_field_of_a_split_unit_adds_up_to_more_than_it_had(seed):
    random = np.random.default_rng(seed)
    load = np.append(900, random.integers(2, 40, 8))
    counts = {"Population": random.integers(9, 999, 9), "f_65p": load * 7 + 1, "hours": load / 7}
    others = {
        "pop_density": load * 3,
        "PctEld": random.random(9) * 30,
        "year": [2024] * 9,
        "postcode": 4000 + np.arange(9),
        "net": -load,
    }
    read = {"nis": 62000 + np.arange(9), "zone": [1] * 9, "today": [1] * 4 + [2] * 5}
    units = grid(9, load=load, **counts, **others, **read)
    tracts = strips(1, 7, load=random.random(7))
    rules = {"ID_FIELD": "nis", "ZONE_FIELD": "zone", "CURRENT_FIELD": "today", "TOLERANCE": 40}
    run = design(units, DISTRICTS=2, TRACTS=tracts, TRACT_WEIGHT_FIELD="load", **rules)
    frame = units_of(run, units)
    split = frame[frame["split"] == 1]
    assert len(split) == 7
    for name in (*counts, *others):
        assert frame[name].sum() == pytest.approx(units[name].sum())
        assert frame[name].dtype.kind == units[name].dtype.kind
    for name in counts:
        assert (abs(split[name] - split["share"] * units[name].iloc[0]) < 1).all()
    for name in others:
        assert list(split[name].dropna()) == [units[name].iloc[0]]
    for name in read:
        assert (split[name] == units[name].iloc[0]).all()
    assert "like its demand: load, Population, f_65p and hours." in run.log


@pytest.mark.parametrize("rule", [{}, {"LOCK_FIELD": "lock"}, {"FURTHER_FIELDS": ["load"]}])
def test_a_split_plan_is_told_by_whole_units_with_the_figures_of_its_tracts(rule):
    units, news = grid(4, load=[2, 8, 1, 1], lock=[None, None, None, 1]), []
    values = {"INPUT": units, "CARE_FIELD": "load", "TRACTS": strips(4, 8), "DISTRICTS": 2}
    values |= {"TRAVEL": 0, "EFFORT": 0.02, "SOLVER": 1, "SHAPE": 30}
    run_job("design", values | rule, Reporter(news.append))
    best = [each for each in news if each["kind"] == "best"][-1]
    assert len(best["plan"]) == 4
    assert best["plan"][0] != best["plan"][2] == best["plan"][3]
    assert any(best["text"] in each["text"] for each in news if each["kind"] == "info")
