"""The figures on each team's page, for the plan as its layer now holds it."""

from __future__ import annotations

import geopandas as gpd
import shapely

from ..common.reporter import Reporter
from ..inputs.problem.teams import read_teams
from ..inputs.territory.projection import points_in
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
    day, offices = hours_columns(score), _offices(draft)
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


def _offices(draft: Draft) -> dict[int, list[float]]:
    """The point of each team that has a base, or else a point within the base's unit."""
    territory, bases = draft.case.territory, draft.case.roster.bases
    table = draft.settings.problem.roster.teams
    if bases is None or table is None:
        return {}
    teams = read_teams(territory, table, Reporter())
    if isinstance(teams.table, gpd.GeoDataFrame) and not teams.base_column:
        points = points_in(teams.table, territory.projection.crs)
    else:
        points = shapely.point_on_surface(territory.shapes[bases])
    return {j: [point.x, point.y] for j, point in enumerate(points) if bases[j] >= 0}
