"""The figures on each team's page, for the plan as its layer now holds it."""

from __future__ import annotations

from ..common.reporter import Reporter
from ..interface.atlas import DistrictFigures
from ..interface.parameters import Values
from ..interface.results import Result
from ..outputs.staffing import hours_columns
from ..solvers.studies.staffing import Staffing
from .editing.draft import Draft


def run(values: Values, reporter: Reporter) -> Result:
    """Score the plan as the editing panel does, so that units may lack a district."""
    draft = Draft(values, reporter)
    case, score = draft.now
    day = hours_columns(score)
    offices = {j: [point.x, point.y] for j, point in case.roster.offices.items()}
    driving = Staffing(score).driving_a_person_min
    districts: list[DistrictFigures] = [
        {
            "ids": draft.ids[members].tolist(),
            "number": case.roster.numbers[j],
            "team": case.roster.names[j],
            "people": float(score.fte[j]),
            "day": {column.name: column.values[j] for column in day},
            "driving_a_person_min": float(driving[j]),
            "deviation_pct": float(score.deviation_pct[j]),
            "oversize": bool(score.oversize[j]),
            "office": offices.get(j),
        }
        for j, members in enumerate(score.members[: len(draft.case.roster)])
        if len(members)
    ]
    travel = score.problem.travel
    return Result(
        values={"DISTRICTS": districts, "DAY_MIN": travel.day_min, "TRAVEL": int(travel.model)}
    )
