"""People and hours on the districts, in the log and in the reports."""

import re

import numpy as np
import pandas as pd
import pytest

from care_districts.core.common.amounts import amount, duration
from support.maps import Run, design, evaluate, grid, layer, square
from support.studies import PLANS, study, uneven

HALVES = [1, 1, 2, 2]


def cells(run, name):
    return np.array(run.column("OUTPUT", name))


@pytest.mark.parametrize("seed", range(7))
def test_the_parts_of_the_work_add_up_to_the_people(seed):
    rng = np.random.default_rng(seed)
    days, day, indirect, stop = rng.uniform([1, 300, 0, 0], [250, 600, 40, 8])
    units = uneven(seed=seed, plan=[1] * 10 + [2] * 10, safe=rng.uniform(0.5, 1, 20))
    units["load"] *= days
    units["nurse"] = units["load"] * rng.uniform(0, 0.9, 20)
    values = {"DAYS": days, "STAFF_MINUTES": day, "INDIRECT": indirect, "STOP_MINUTES": stop}
    run = evaluate(units, TRAVEL=seed, STAFF_FIELDS="nurse", ACCESS_FIELD="safe", **values)
    total, fte, drive = (cells(run, name) for name in ("total_min", "fte", "drive_min"))
    stops = cells(run, "visits") * stop * (seed == 6)
    assert cells(run, "care_min") + cells(run, "indir_min") + drive + stops == pytest.approx(total)
    assert fte * day * days == pytest.approx(total)
    assert cells(run, "day_h") * 60 * days == pytest.approx(total)
    assert cells(run, "drive_day") * fte * days == pytest.approx(drive)
    assert cells(run, "drive_vis") * cells(run, "visits") == pytest.approx(drive)
    nursing = (units["nurse"] * units["safe"]).groupby(units["plan"]).sum().to_numpy()
    assert cells(run, "kind1_fte") == pytest.approx(fte * nursing / cells(run, "care_min"))
    assert cells(run, "kind1_fte") + cells(run, "other_fte") == pytest.approx(fte)
    assert run["FTE"] == pytest.approx(fte.sum())
    assert "shown as 'other'" in run.guesses
    assert max(len(each.name) for each in run.result.layers["OUTPUT"].columns) <= 10


def test_kinds_that_exceed_the_care_are_warned_of():
    run = evaluate(grid(4, plan=HALVES, nurse=[1, 1, 2, 1]), STAFF_FIELDS="nurse")
    assert "more than the care, by 25.0 %, most of all in u2" in run.warnings


def test_the_groups_of_demand_are_kinds_of_staff_also_on_tracts():
    profiles = ["load", 1, 30, "Nurse", "load", 1, 10, "Aide"]
    demand = Run("demand", INPUT=grid(2, load=[1, 3]), PROFILES=profiles)
    assert demand["STAFF_FIELDS"] == "care_nurse;care_aide"
    units = grid(2, **{c.name: c.values for c in demand.result.layers["OUTPUT"].columns})
    tracts = layer([square(x, y, 500) for x in (2, 3) for y in (0, 1)])
    values = {"CARE_FIELD": "care_min", "STAFF_FIELDS": demand["STAFF_FIELDS"], "DISTRICTS": 2}
    run = design(units, TRACTS=tracts, TOLERANCE=20, STAFF_MINUTES=10, **values)
    assert cells(run, "kind1_fte") == pytest.approx(0.75 * cells(run, "fte"))
    assert "By kind: nurse 12.0 and aide 4.0." in run["STAFFING"]
    shared = run.result.layers["OUTPUT_UNITS"].replaced["care_aide"]
    assert sum(filter(None, shared)) == pytest.approx(30)


@pytest.mark.parametrize(
    ("sizes", "day", "surplus", "words"),
    [
        ([3, 6], 120, [-1, 2], "The teams have 9.0 people. Short of people: a (1.0)."),
        ([4, 4], 120, [0, 0], "none is short"),
        ([1, 2], 120, [None] * 2, "add up to 3, so they are read as shares"),
        ([0.5, 0.5], 720, [None] * 2, "read as shares"),
        ([40, 60], 8, [None] * 2, "read as shares"),
        ([40, 60], 10, [-8, 12], "Short of people: a (8.0)."),
    ],
)
def test_teams_are_short_only_if_their_sizes_are_people(sizes, day, surplus, words):
    teams = pd.DataFrame({"name": ["a", "b"], "size": sizes})
    run = evaluate(grid(4, plan=HALVES, load=[240] * 4), TEAMS=teams, STAFF_MINUTES=day)
    assert run.column("OUTPUT", "surplus") == surplus
    assert words in run["STAFFING"]


def test_a_further_field_keeps_its_name_against_a_field_on_staff():
    run = evaluate(grid(4, plan=HALVES, fte=[7] * 4), FURTHER_FIELDS="fte", STAFF_MINUTES=4)
    assert (run.column("OUTPUT", "fte"), run.column("OUTPUT", "fte_2")) == ([14] * 2, [0.5] * 2)
    label = run.result.layers["OUTPUT"].styles[0].label
    assert {"column": "fte_2", "decimals": 2} in label


def test_no_amount_reads_as_nothing():
    for value in 10 ** np.random.default_rng(0).uniform(-5, 4, 300):
        assert float(amount(value).replace(",", "")) == pytest.approx(value, rel=0.051)
        figure, unit = duration(value).split()
        assert float(figure) * {"h": 60, "min": 1}[unit] == pytest.approx(value, rel=0.051)


@pytest.mark.parametrize("algorithm", ["evaluate", "counts", "tradeoff", "years", "stress"])
def test_every_report_states_its_assumptions(algorithm):
    units = grid(4, plan=HALVES, load=[500] * 4)
    values = {"TRAVEL": 6, "DAYS": 5, "STOP_MINUTES": 4, "DRIVING_FACTOR": 1.5, "INDIRECT": 12}
    own = {
        "counts": {"MAX_DISTRICTS": 1},
        "tradeoff": {"DISTRICTS": 1, "ALLOWANCES": "5"},
        "years": {"DISTRICTS": 1, "CARE_FIELDS": "load"},
        "stress": {"DRAWS": 2},
    }
    if algorithm == "evaluate":
        run = evaluate(units, REPORT=True, **values)
    else:
        run = study(algorithm, units, SOLVER=1, **values, **own[algorithm])
    section = run.result.files["REPORT"].split("<h2>Assumptions")[1].split("</section>")[0]
    for words in ("5 working days", "Assumed to take 4 min", "by 1.5", "12 %", "8 h", "sickness"):
        assert words in section


def test_years_gives_each_districts_people_by_period():
    units = grid(4, load=[240] * 4, later=[480] * 4)
    run = study("years", units, CARE_FIELDS="load;later", DISTRICTS=2, TRAVEL=0, SOLVER=1)
    assert run.column(PLANS, "fte") == [2, 4]
    assert re.search(r"District 2 +1.0 +2.0\n", run.log)
