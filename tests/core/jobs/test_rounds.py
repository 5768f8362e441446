"""A plan on the road: its figures against days that can be worked out by hand."""

import numpy as np
import pandas as pd
import pytest
import shapely

from care_districts.core.common.errors import CareDistrictsError, InputError
from care_districts.core.common.reporter import Reporter
from care_districts.core.jobs.dispatch import run_job
from care_districts.core.solvers.routing import sectors
from support.maps import Run, evaluate, grid, layer, square

USUAL = {"ID_FIELD": "name", "VISITS_FIELD": "load", "DISTRICT_FIELD": "plan", "ROUTED_DAYS": 2}
A_MINUTE_A_KM = {"SPEED": 60, "DETOUR": 1}
AT_U0 = pd.DataFrame({"name": ["North"], "district": [1], "base": ["u0"]})


def rounds(units, **values):
    return Run("rounds", **{"INPUT": units, **USUAL, **A_MINUTE_A_KM, **values})


def far_village(visits):
    """A base, and all visits 30 km from it. Both units are a metre wide."""
    return layer([square(0, side=1), square(30_000, side=1)], load=[0, visits], plan=[1, 1])


def homes(*places, **columns):
    return layer(shapely.points(places), **columns).drop(columns=["name", "load"])


def lines(run):
    return shapely.from_wkb(run.result.layers["OUTPUT_ROUTES"].shapes)


@pytest.mark.parametrize(
    ("visits", "values", "trips"),
    [
        (18, {}, 1),  # 18 × 23 + 60 minutes fit a day
        (19, {}, 2),
        (18, {"INDIRECT": 10}, 2),
        (18, {"STAFF_MINUTES": 200}, 3),
        (19, {"STOP_MINUTES": 1}, 1),
        (95, {"DAYS": 5}, 10),
        (3, {"DAYS": 20}, 3),
        (18, {"TRAVEL": 0}, 1),
    ],
)
def test_each_round_drives_to_the_village_and_back(visits, values, trips):
    run = rounds(far_village(visits), TEAMS=AT_U0, **values)
    stops, days = visits * values.get("STOP_MINUTES", 3), values.get("DAYS", 1)
    care = 20 * visits * (1 + values.get("INDIRECT", 0) / 100)
    for name, expected in {
        "routed_drv": 60 * trips,
        "routed_min": 60 * trips + stops,
        "routed_tot": 60 * trips + stops + care,
        "rounds_day": trips / days,
    }.items():
        assert run.column("OUTPUT", name) == pytest.approx([expected], rel=1e-3), name


def test_days_with_more_or_fewer_visits_than_the_mean_do_not_move_the_figure():
    lone = {"TEAMS": AT_U0, "STAFF_MINUTES": 90, "ROUTED_DAYS": 3}  # a round for each visit
    for seed in range(4):
        run = rounds(far_village(2.5), SEED=seed, **lone)
        assert run.column("OUTPUT", "routed_drv") == pytest.approx([150], rel=1e-3)


def test_driving_follows_the_table_and_the_factor():
    table = pd.DataFrame({"from_id": ["u0"], "to_id": ["u1"], "minutes": [50.0]})
    run = rounds(far_village(5), TEAMS=AT_U0, TRAVEL=6, TRAVEL_TIMES=table, DRIVING_FACTOR=1.5)
    assert run.column("OUTPUT", "routed_drv") == pytest.approx([150], rel=1e-3)
    assert run["DRIVING_FACTOR"] == 1.5


def test_inside_a_unit_driving_goes_at_the_tables_pace():
    units = grid(2, load=[12, 12], plan=[1, 2])
    table = pd.DataFrame({"from_id": ["u0"], "to_id": ["u1"], "minutes": [3.0]})
    by_table, slow = rounds(units, TRAVEL_TIMES=table), rounds(units, SPEED=20)
    assert by_table["ROUTED_MIN"] == pytest.approx(slow["ROUTED_MIN"], rel=1e-3)


def test_the_estimate_is_that_of_evaluate_and_the_balance_that_of_the_routes():
    units = grid(4, 2, load=np.arange(1.0, 9), plan=[1, 1, 2, 3] * 2)
    run = rounds(units, TRAVEL=6, REPORT=True)
    given = evaluate(units, CARE_FIELD=None, VISITS_FIELD="load", TRAVEL=6, **A_MINUTE_A_KM)
    for column in given.result.layers["OUTPUT"].columns:
        assert run.column("OUTPUT", column.name) == column.values
    assert (run["TRAVEL_MIN"], run["MAX_DEVIATION"]) == (
        given["TRAVEL_MIN"],
        given["MAX_DEVIATION"],
    )
    workloads = np.add(run.column("OUTPUT", "care_min"), run.column("OUTPUT", "routed_min"))
    off = 100 * (workloads / workloads.mean() - 1)
    assert run.column("OUTPUT", "routed_dev") == pytest.approx(off)
    assert run["ROUTED_DEVIATION"] == pytest.approx(abs(off).max())
    assert f"District 2 is furthest from its target, with {-off[1]:.1f} % too little" in run.log
    assert run.log.splitlines()[-1] in run.result.files["REPORT"]
    assert "The balance holds on the road" in rounds(units, TOLERANCE=30).log


def test_a_seed_repeats_whatever_the_order_of_the_rows():
    units = grid(3, 2, load=[3, 4, 5, 0, 2, 6], plan=[1, 1, 2] * 2)
    patients = homes(*np.random.default_rng(0).uniform(0, 2000, (20, 2)))
    for one, other in ((None, None), (patients, patients[::-1])):
        first = rounds(units, PATIENTS=one, OUTPUT_ROUTES=True).result
        assert rounds(units[::-1], PATIENTS=other, OUTPUT_ROUTES=True).result.layers == first.layers
        assert rounds(units, PATIENTS=one, SEED=1).result.values != first.values


@pytest.mark.parametrize("crs", [None, "EPSG:4326"])
def test_the_lines_are_the_rounds_that_were_counted(crs):
    units = grid(3, 2, load=[9, 4, 5, 0, 12, 6], plan=[1, 1, 2] * 2)
    given = units.to_crs(crs or units.crs)
    run = rounds(given, ROUTED_DAYS=1, STAFF_MINUTES=200, OUTPUT_ROUTES=True)
    drawn = layer(lines(run), given.crs).to_crs(units.crs)
    driving = run.column("OUTPUT_ROUTES", "drive_min")
    assert (drawn.length / 1000).tolist() == pytest.approx(driving, rel=1e-3)
    assert sum(driving) == pytest.approx(sum(run.column("OUTPUT", "routed_drv")))
    assert sum(run.column("OUTPUT_ROUTES", "visits")) == 36
    assert max(run.column("OUTPUT_ROUTES", "total_min")) <= 200.05
    assert not shapely.contains_xy(square(0, 1), *drawn.get_coordinates().to_numpy().T).any()


def test_visits_are_made_at_the_patients_but_no_output_shows_them():
    units = layer([square(0, side=10_000)], load=[2], plan=[1])
    wanted = {"OUTPUT_ROUTES": True, "REPORT": True, "ROUTED_DAYS": 6}
    both = rounds(units, PATIENTS=homes((1000, 5000), (8000, 5000)), **wanted)
    assert both.column("OUTPUT", "routed_drv") == pytest.approx([14], rel=1e-3)
    patients = homes((2000, 5000), (9000, 9000), (-50, 0), visits=[4, 0, 1], patient=list("abc"))
    one = rounds(units, PATIENTS=patients, **wanted)
    assert one.column("OUTPUT", "routed_drv") == pytest.approx([6], rel=1e-3)
    assert one.warnings.endswith("never visited: c.")
    assert one.result.layers["OUTPUT_ROUTES"] == both.result.layers["OUTPUT_ROUTES"]


def test_a_unit_with_no_patient_is_still_visited():
    run = rounds(far_village(4).assign(load=4), TEAMS=AT_U0, PATIENTS=homes((0.5, 0.5)))
    assert run.column("OUTPUT", "routed_drv") == pytest.approx([60], rel=1e-3)
    assert "No patient lives in u1. Visits there, 50.0 % of all" in run.guesses


def test_a_visit_that_fits_no_day_is_counted_and_named():
    units = far_village(2).assign(load=[2, 2], care=[20, 1000])
    run = rounds(units, CARE_FIELD="care", TEAMS=AT_U0, PATIENTS=homes((0.5, 0.5)))
    assert run.column("OUTPUT", "routed_drv") == pytest.approx([120], rel=1e-3)
    assert "North: 50 % of visits, in u1, do not fit a working day of 480" in run.warnings


def test_sectors_of_a_large_day_give_about_the_whole_days_driving(monkeypatch):
    units = grid(6, 2, load=[60, 5, 5, 20, 5, 5] * 2, plan=[1] * 12)
    values = {"TEAMS": AT_U0, "SPEED": 10, "ROUTED_DAYS": 1, "OUTPUT_ROUTES": True}
    whole = rounds(units, **values)
    monkeypatch.setattr(sectors, "MOST_WHOLE", 100)
    monkeypatch.setattr(sectors, "_SECTOR_VISITS", 40)
    parts = rounds(units, **values)
    assert sum(parts.column("OUTPUT_ROUTES", "visits")) == 120
    assert "Only some sectors" in parts.guesses
    assert "Only some sectors" not in whole.guesses
    for name in ("routed_drv", "rounds_day"):
        assert parts.column("OUTPUT", name) == pytest.approx(whole.column("OUTPUT", name), rel=0.3)


def test_small_districts_get_more_days_and_one_without_visits_none():
    run = rounds(grid(3, load=[0, 1, 100], plan=[1, 2, 3]), ROUTED_DAYS=None, REPORT=True)
    assert run.column("OUTPUT", "days") == [0, 60, 8]
    assert run.column("OUTPUT", "routed_min")[0] == 0


@pytest.mark.parametrize(
    ("visits", "values", "words"),
    [
        (5, {"TEAMS": AT_U0, "SPEED": 5}, "North: its base in u0 is too far from u1"),
        (1e6, {}, "District 1 has 1,000,000 visits a day"),
        (5, {"PATIENTS": homes((500, 500))}, "No patient of PATIENTS has visits and lies in"),
        (5, {"STAFF_MINUTES": 0}, "STAFF_MINUTES"),
    ],
)
def test_what_cannot_be_routed_is_named(visits, values, words):
    with pytest.raises(InputError, match=words):
        rounds(far_village(visits), **values)


def test_a_stop_keeps_the_days_that_were_routed():
    def stopped_at(share):
        def listen(news):
            if news["kind"] == "progress" and news["fraction"] >= share:
                reporter.stop.set()

        reporter, units = Reporter(listen), grid(2, load=[5, 5], plan=[1, 2])
        return run_job("rounds", {"INPUT": units, **USUAL, "ROUTED_DAYS": 10}, reporter)

    result = stopped_at(0.3)
    assert result.values["UNFINISHED"] == 14
    assert result.layers["OUTPUT"].columns[-1].values == [3, 3]
    with pytest.raises(CareDistrictsError, match="Stopped before"):
        stopped_at(0)


def test_visits_that_leave_days_unfilled_are_said_to_take_more_people():
    units = grid(2, load=[10] * 2, plan=[1, 1])
    assert "take 20.0 rounds a day" in rounds(units, VISIT_MINUTES=270, ROUTED_DAYS=1).log
    assert "do not fill" not in rounds(units, VISIT_MINUTES=60, ROUTED_DAYS=1).log
