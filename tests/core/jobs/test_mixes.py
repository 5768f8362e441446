"""Any mix of settings ends in a plan that the referee accepts, or in a refusal with its cause.

CARE_DISTRICTS_MIXES sets the number of cases.
"""

import os
import re

import numpy as np
import pytest
import shapely

from care_districts.core.common.errors import InputError
from care_districts.core.common.goals import Goal
from care_districts.core.jobs.caseload import made_up_frames
from support.maps import Run
from support.mixes import mix
from support.referee import Ground, Referee, written

CASES = int(os.environ.get("CARE_DISTRICTS_MIXES", "32"))
CAUSES = (
    r"proved impossible\. \w",
    r"In the nearest: (The district around u\d|u\d|[\d.]+ % of visits)",
    r"Dogan's four phases (keep|minimise)",
    r"There is no travel to trade",
    r"not one of the \d+ districts",
    "but the only district is",
)


@pytest.mark.parametrize("seed", range(CASES))
def test_a_mix_ends_in_a_lawful_plan_or_a_refusal_with_its_cause(seed, record_property):
    algorithm, values, planted = mix(seed)
    try:
        run = Run(algorithm, **values)
    except InputError as error:
        record_property("refusal", f"{algorithm}: {error}")
        check_refusal(str(error), values, planted)
        return
    units = written(run.result.layers["OUTPUT_UNITS"], values["INPUT"])
    for field in values.get("CARE_FIELDS", ["load"]):
        assert units[field].sum() == pytest.approx(values["INPUT"][field].sum())
    assert units.area.sum() == pytest.approx(values["INPUT"].area.sum())
    CHECKS[algorithm](run, Ground(units, values), planted)


def check_refusal(text, values, planted):
    """A proof is false if the planted plan meets every rule."""
    assert any(re.search(cause, text) for cause in CAUSES), text
    if "proved impossible" not in text or "OVERSIZE=false" in text:
        return
    ground = Ground(values["INPUT"], values)
    referees = [Referee(ground, planted, field) for field in values.get("CARE_FIELDS", ["load"])]
    ceiling = values.get("MAX_WORKLOAD", np.inf)
    assert any(list(each.faults()) or each.most.max() > ceiling for each in referees), text


def check_status(status, deviation_pct, goal, tolerance):
    missed = Goal(goal).traits.has_tolerance and deviation_pct > tolerance + 1e-6
    assert status in (["tolerance_missed"] if missed else ["feasible", "optimal"])


def check_districts(run, ground):
    """The layer of districts agrees with that of the units. Gives the rules that are broken."""
    referee = Referee(ground, ground.units["district"])
    assert run.column("OUTPUT", "district") == referee.numbers.tolist()
    totals = np.array(run.column("OUTPUT", "total_min"))
    assert np.clip(totals, referee.least, referee.most) == pytest.approx(totals, rel=1e-4)
    areas = shapely.area(shapely.from_wkb(run.result.layers["OUTPUT"].shapes))
    assert areas == pytest.approx(ground.units.area.groupby(referee.plan).sum().to_numpy())
    oversize = np.flatnonzero(run.column("OUTPUT", "oversize"))
    assert ground.values["OVERSIZE"] or not oversize.size
    assert run["MAX_DEVIATION"] == pytest.approx(referee.deviation_pct(totals, oversize), abs=1e-6)
    referee.least = totals
    return list(referee.faults(oversize))


def check_design(run, ground, planted):
    values = ground.values
    assert check_districts(run, ground) == []
    check_count(ground.units["district"], values, planted)
    check_status(run["STATUS"], run["MAX_DEVIATION"], values["GOAL"], values["TOLERANCE"])
    assert ("not balanced" in run.log) == (run["STATUS"] == "tolerance_missed")
    assert (run["LOWER_BOUND"] or 0) <= run["OBJECTIVE"] * (1 + 1e-9) + 1e-9
    if values["SEED"] % 8 == 0:
        check_what_follows(ground)


def check_count(plan, values, planted):
    if values["DISTRICTS"] or "TEAMS" in values:
        assert plan.nunique() == planted.max()


def check_what_follows(ground):
    """The plan's layer, tracts and all, serves the algorithms that come after it."""
    key = "unit_id" if "unit_id" in ground.units else "name"
    units = {"INPUT": ground.units, "ID_FIELD": key}
    links, row = Run("neighbours", **units), {name: k for k, name in enumerate(ground.units[key])}
    pairs = zip(links.column("OUTPUT", "from_id"), links.column("OUTPUT", "to_id"), strict=True)
    found = {frozenset((row[one], row[other])) for one, other in pairs}
    assert found == set(map(frozenset, np.argwhere(np.triu(ground.touch, 1)).tolist()))
    units["DISTRICT_FIELD"] = "district"
    nurses, patients = made_up_frames(units | {"PATIENT_COUNT": 60, "NEW_COUNT": 10})
    run = Run("assign", **units, NURSES=nurses, PATIENTS=patients, SOLVER=1, EFFORT=0.01)
    placed = written(run.result.layers["OUTPUT"], patients)
    types = placed["assigned"].map(nurses.set_index("nurse")["type"])
    assert (len(placed), run["PLACED"], types.isna().sum()) == (len(patients), 10, 0)
    assert set(types[placed["category"].isin([2, 3])]) <= {"technician"}
    assert set(types[placed["category"].isin([4, 5])]) <= {"manager"}


def check_evaluate(run, ground, _):
    assert (ground.units["district"] == ground.units["plan"]).all()
    faults, values = check_districts(run, ground), ground.values
    assert bool(faults) == (run["STATUS"] == "rules_broken") == (run["BREACHES"] > 0)
    if not faults:
        check_status(run["STATUS"], run["MAX_DEVIATION"], values["GOAL"], values["TOLERANCE"])


def plans_of(run, ground):
    """Each row of a study that has a new plan, with that plan. The others must say why not."""
    table = run.result.layers["OUTPUT_PLANS"].columns
    for cells in zip(*(column.values for column in table), strict=True):
        row = {column.name: cell for column, cell in zip(table, cells, strict=True)}
        if row["status"] in ("impossible", "not_found"):
            assert ground.units[row["field"]].isna().all()
            assert any(re.search(cause, run.log) for cause in CAUSES)
        elif row["status"] != "current":
            yield row, ground.units[row["field"]]


def check_study(run, ground, planted):
    values = ground.values
    for row, plan in plans_of(run, ground):
        referee = Referee(ground, plan, row.get("care_field", "load"))
        readings = referee.oversize_sets(row["oversize"], row["max_dev"])
        assert [] in [list(referee.faults(oversize)) for oversize in readings]
        tolerance = row.get("tolerance", values.get("TOLERANCE"))
        check_status(row["status"], row["max_dev"], values["GOAL"], tolerance)
        if "districts" in row:
            assert plan.nunique() == row["districts"]
        else:
            check_count(plan, values, planted)


def check_years(run, ground, planted):
    check_study(run, ground, planted)
    plans = np.array([plan for _, plan in plans_of(run, ground)])
    assert len(plans) == len(ground.values["CARE_FIELDS"])
    changes = np.count_nonzero(np.diff(plans, axis=0), axis=0)
    assert changes.max() <= ground.values["MAX_CHANGES"]
    assert changes.sum() == run["CHANGES"]


def check_stress(run, ground, _):
    risks = run.column("OUTPUT", "risk_pct")
    assert 0 <= max(risks) <= run["RISK"] <= min(sum(risks), 100) + 1e-9
    referee = Referee(ground, ground.units["plan"])
    totals = np.array(run.column("OUTPUT", "total_min"))
    assert np.clip(totals, referee.least, referee.most) == pytest.approx(totals, rel=1e-4)
    for _, plan in plans_of(run, ground):
        assert list(Referee(ground, plan).faults_on_the_map()) == []


CHECKS = {
    "design": check_design,
    "evaluate": check_evaluate,
    "counts": check_study,
    "tradeoff": check_study,
    "years": check_years,
    "stress": check_stress,
}
