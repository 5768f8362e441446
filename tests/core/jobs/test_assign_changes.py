"""What an assignment says of the patients who change hands."""

from datetime import date

import pandas as pd

from support.maps import Run, grid


def assign(nurses, needs):
    return Run(
        "assign",
        INPUT=grid(2),
        ID_FIELD="name",
        NURSES=pd.DataFrame({"nurse": ["n1", "n2"], "hours": 10, "skills": ["", "iv"]}),
        PATIENTS=pd.DataFrame(
            {
                "patient": ["p1", "p2"],
                "visits": [4, 400],
                "unit": "u0",
                "nurse": nurses,
                "needs": needs,
            }
        ),
        TRAVEL_LOAD=1,
        SOLVER=1,
        EFFORT=0.1,
        SURPLUS_TEAM="Bank",
        REPORT="report.html",
    )


def test_who_stays_with_the_surplus_team_is_not_new():
    run = assign(["Bank", "Bank"], "")
    assert (run.column("OUTPUT", "change"), run["PLACED"]) == (["new", "kept"], 1)
    assert "From Bank" in run.result.files["REPORT"]


def test_the_dated_report_says_why_a_change_was_forced():
    report = assign(["n1", "Bank"], ["iv", ""]).result.files["REPORT"]
    assert "is ruled out: 1." in report
    assert "Their nurse may not care for them" in report
    assert f"List of {date.today().year}-" in report
