"""Runs that carry on from a result, which reaches the engine as it does from the dialog."""

import re

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest

from care_districts.core.common.errors import InputError
from care_districts.core.common.reporter import Reporter
from care_districts.core.frontends.library.layers import to_frame
from care_districts.core.inputs.tables.frames import own_columns
from care_districts.core.inputs.tables.provenance import Provenance, set_provenance
from care_districts.core.jobs.dispatch import run_job
from support.maps import Run, workbook


def clients(numbers):
    xy = np.array([np.random.default_rng(k).random(2) / 10 for k in numbers])
    columns = {"Client": [f"C{k}" for k in numbers], "Visits per week": 2}
    return pd.DataFrame(columns | {"Lat": 50.6 + xy[:, 0], "Long": 5.5 + xy[:, 1]})


class Agency:
    """Its nurses, those who are away, and its latest result."""

    def __init__(self, patients, **values):
        self.nurses, self.away, self.patients = [f"N{k}" for k in range(5)], set(), patients
        self._values = {"TRAVEL_LOAD": 1, "SOLVER": 1, "EFFORT": 0.02} | values

    def values(self):
        """QGIS sends a chosen field first."""
        nurses = pd.DataFrame({"nurse": self.nurses, "hours": 9})
        field = [name for name in ("usual", "assigned") if name in self.patients][:1]
        patients = self.patients[list(dict.fromkeys([*field, *self.patients]))]
        set_provenance(patients, Provenance("Result", fields=own_columns(self.patients)))
        return self._values | {
            "NURSES": nurses,
            "PATIENTS": patients,
            "PATIENT_NURSE_FIELD": "".join(field),
            "ABSENT": "; ".join(sorted(self.away)),
        }

    def assign(self, **more):
        values = self.values() | more
        run = Run("assign", **values, REPORT=True, WORKBOOK=True, OUTPUT_NURSES=True)
        self.patients = to_frame(run.result.layers["OUTPUT"], values).frame
        return run

    def take_in(self, table, path, is_whole):
        more = {"NEW_PATIENTS": table, "PATH": str(path), "IS_WHOLE_LIST": is_whole}
        reporter = Reporter()
        found = run_job("add_patients", self.values() | more, reporter).values
        self.patients = gpd.read_file(path)
        return found["FINDING"], " ".join(reporter.warnings)

    def of_each(self, field="assigned"):
        return dict(zip(self.patients["Client"], self.patients[field], strict=True))


@pytest.mark.parametrize("seed", range(3))
def test_in_a_random_week_nobody_moves_unasked_or_unreported_and_nobody_is_lost(tmp_path, seed):
    rng, numbers = np.random.default_rng(seed), list(range(24))
    agency = Agency(clients(numbers), SURPLUS_TEAM="Bank" * (seed % 2))
    agency.assign()
    usual, fields = agency.of_each(), set(agency.patients)
    events = ["sick", *rng.permutation(["sick", "list", "list", "leaves", "back"]), "back"]
    for day, event in enumerate(events):
        before, at_work = agency.of_each(), sorted({*agency.nurses} - agency.away)
        if event == "sick":
            agency.away.add(rng.choice(at_work))
        elif event == "back" and agency.away:
            agency.away.remove(rng.choice(sorted(agency.away)))
        elif event == "leaves":
            agency.nurses.remove(rng.choice(agency.nurses))
        elif event == "list":
            numbers = [*rng.permutation(numbers)[1:], 100 + day, 200 + day]
            agency.take_in(clients(numbers), tmp_path / f"{day}.gpkg", is_whole=True)
        run = agency.assign()
        agency.away &= {*agency.nurses}
        now, at_work = agency.of_each(), {*agency.nurses} - agency.away
        assert sorted(now) == sorted(f"C{k}" for k in numbers)
        assert set(agency.patients) - {"usual"} == fields
        notes = {row["Patient"]: row["Note"] or "" for row in workbook(run)["Patients"]}
        report = run.result.files["REPORT"]
        changes = dict(re.findall(r"<tr><td>(C\d+)</td><td>[^<]*</td><td>([^<]*)", report))
        for patient, nurse in now.items():
            had = before.get(patient)
            assert nurse in {*at_work, "Bank"}
            if usual.get(patient) not in agency.nurses:
                usual[patient] = nurse
            elif usual[patient] in at_work:
                assert nurse == usual[patient]
            elif had in at_work:
                assert nurse == had
                assert patient not in changes
            if had and had != nurse:
                assert changes[patient] == had
                assert had in notes[patient]


@pytest.fixture
def agency():
    agency = Agency(clients(range(15)))
    agency.assign()
    return agency


@pytest.mark.parametrize("away", [set(), {"N0"}])
def test_a_nurse_who_has_left_is_named(agency, away):
    agency.away = away
    agency.assign()
    agency.nurses.remove("N0")
    assert "no longer has N0" in agency.assign().warnings


def test_a_table_with_none_of_the_nurses_is_refused(agency):
    agency.nurses = ["X1", "X2"]
    with pytest.raises(InputError, match="has no such nurse"):
        agency.assign()


def test_those_who_are_missing_from_a_full_list_are_named(agency, tmp_path):
    assert agency.take_in(clients([20]), tmp_path / "a.gpkg", is_whole=False)[1] == ""
    later = clients([*range(14), 20])
    assert "kept: C14." in agency.take_in(later, tmp_path / "b.gpkg", is_whole=False)[1]
    assert "lists: C14." in agency.take_in(later, tmp_path / "c.gpkg", is_whole=True)[0]


def test_a_return_is_counted_and_admissions_meanwhile_are_warned_of(agency, tmp_path):
    hers = [*agency.of_each().values()].count("N0")
    agency.away = {"N0"}
    assert not agency.assign().warnings
    agency.take_in(clients([20]), tmp_path / "a.gpkg", is_whole=False)
    assert "after the absence too: C20." in agency.assign().warnings
    agency.away = set()
    run = agency.assign()
    assert f"Back with their nurse: {hers}." in run.log
    assert run.column("OUTPUT", "change").count("back") == hers
    assert "Not used" not in run.guesses


def test_the_surplus_teams_patients_count_once_and_it_has_no_row_without_any(agency):
    assert "Bank" not in agency.assign(SURPLUS_TEAM="Bank").column("OUTPUT_NURSES", "nurse")
    agency.away = {"N0", "N1", "N2"}
    run = agency.assign(SURPLUS_TEAM="Bank")
    assert f"N2: {run['COVERED'] - run['SURPLUS']}. With Bank: {run['SURPLUS']}." in run.log


def test_the_users_own_fields_outlast_those_of_a_result():
    agency = Agency(clients(range(6)).assign(change="dressing", steps=3))
    agency.assign()
    first = agency.patients
    agency.assign()
    assert list(agency.patients) == list(first)
    own = ["Client", "Lat", "change", "steps"]
    assert agency.patients[own].to_numpy().tolist() == first[own].to_numpy().tolist()
