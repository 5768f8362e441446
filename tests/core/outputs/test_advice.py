"""The sentence that a study ends in follows from its table."""

import numpy as np
import pytest

from care_districts.core.common.reporter import Reporter
from care_districts.core.inputs.problem.builder import read_inputs
from care_districts.core.inputs.problem.settings import ProblemSettings
from care_districts.core.interface.districts import DESIGN
from care_districts.core.jobs.values import checked
from care_districts.core.outputs.studies.counts import counts_study
from care_districts.core.solvers.districting.score import score
from care_districts.core.solvers.districting.solution import Solution
from care_districts.core.solvers.studies.rows import Row
from support.maps import grid
from support.studies import PLANS, study, uneven

ROUNDS = {"TRAVEL": 6, "SOLVER": 1}


def columns(run, *names):
    return (np.array(run.column(PLANS, name)) for name in names)


@pytest.mark.parametrize(("seed", "speed"), [(0, 50), (1, 15), (2, 6)])
def test_the_advised_number_is_the_first_from_which_more_save_little(seed, speed):
    run = study("counts", uneven(6, 4, seed), MAX_DISTRICTS=4, TOLERANCE=30, SPEED=speed, **ROUNDS)
    driving, people = columns(run, "drive_day", "fte")
    enough = [
        all((driving[k] - driving[m]) / (m - k) < 2 for m in range(k + 1, 4)) for k in range(4)
    ]
    count = enough.index(True) + 1
    assert run.log.endswith(run["ADVICE"])
    if count == 1:
        assert run["ADVICE"].startswith(
            f"Choose by the size of team that you want, from {people[0]:.1f}"
        )
        return
    assert run["ADVISED"] == count == run.column(PLANS, "advised").index(1) + 1
    assert run["ADVICE"].startswith(f"Choose {count} district")
    assert f"{people[count - 1]:.1f} people" in run["ADVICE"]


def test_a_number_too_wide_for_a_day_is_marked_and_not_advised():
    run = study("counts", grid(12, load=[60] * 12), MAX_DISTRICTS=2, SPEED=1.3, **ROUNDS)
    assert run.column(PLANS, "too_wide") == [1, 0]
    assert "Districts: 1: District 1 is too wide" in run.warnings
    assert run["ADVISED"] is None


@pytest.mark.parametrize(
    ("algorithm", "values"),
    [
        ("tradeoff", {"DISTRICTS": 1, "ALLOWANCES": "1,2"}),
        ("years", {"DISTRICTS": 1, "CARE_FIELDS": "load"}),
        ("stress", {"DRAWS": 2}),
    ],
)
def test_the_other_studies_warn_of_a_district_too_wide(algorithm, values):
    run = study(algorithm, grid(12, plan=[1] * 12), SPEED=1, **ROUNDS, **values)
    assert "District 1 is too wide" in run.warnings
    assert "have districts that are too wide" in run.log.replace("has d", "have d")
    assert not run.result.values.get("ADVICE")


@pytest.mark.parametrize(
    ("values", "words"),
    [({"TRAVEL": 0}, "no travel"), ({"TRAVEL": 1}, "hardly"), ({"MIN_DISTRICTS": 2}, "two plans")],
)
def test_figures_that_give_no_advice_say_why(values, words):
    run = study("counts", grid(4), MAX_DISTRICTS=2, **ROUNDS | values)
    assert (run["ADVICE"], run["ADVISED"]) == (None, None)
    assert words in run.log.splitlines()[-1]


def test_a_stopped_study_gives_no_advice():
    values = checked(DESIGN, {"INPUT": grid(4), "CARE_FIELD": "load", "TRAVEL": 6})
    builder = read_inputs(ProblemSettings.of(values), Reporter())
    cases = {count: builder.case(count) for count in (1, 2, 3)}
    plans = {1: [0, 0, 0, 0], 2: [0, 0, 1, 1]}
    rows = {k: Row(Solution(score(cases[k].problem, plan))) for k, plan in plans.items()}
    assert counts_study(cases, rows).returned["ADVISED"]
    stopped = counts_study(cases, rows | {3: Row.of(cases[3].problem, None)})
    assert stopped.returned["ADVISED"] is None
    assert stopped.finding.endswith("had finished (Districts: 3), so it gives no advice.")


@pytest.mark.parametrize("seed", range(2))
def test_the_advised_step_is_the_cheapest_that_gives_most(seed):
    units, values = uneven(6, 4, seed), {"DISTRICTS": 3, "SPEED": 8, **ROUNDS}
    run = study("tradeoff", units, ALLOWANCES="0,1,3,30", **values)
    (gains,) = columns(run, "gain_pct")
    place = (gains >= 0.8 * gains.max()).argmax()
    assert run["ADVISED"] == place + 1
    assert f"removes {gains[place]:.0f} %" in run["ADVICE"]
    assert "knee" not in run.log.lower()

    run = study("tradeoff", units, GOAL=0, ALLOWANCES="3,10,60", **values)
    driving, people = columns(run, "drive_day", "fte")
    assert run["ADVISED"] == (driving - driving[(driving * people).argmin()] < 5).argmax() + 1
