"""What the wizard says of today's districts, before any plan is made."""

from __future__ import annotations

import numpy as np

from ..common.deviations import decimals_beside
from ..common.errors import InputError
from ..common.i18n import tr
from ..common.reporter import Reporter
from ..inputs.problem.builder import read_inputs
from ..inputs.problem.case import Case
from ..inputs.problem.current_plan import current_plan
from ..inputs.problem.settings import ProblemSettings
from ..inputs.problem.slips import slips_in_words
from ..interface.results import Result
from ..outputs.shades import shades
from ..outputs.summary import furthest_from_target
from ..solvers.districting.score import Score

_MOST_BARS = 30


def todays_balance(settings: ProblemSettings) -> Result:
    """A sentence as FINDING, and the figures of the districts' bars as DISTRICTS."""
    whole = read_inputs(settings, Reporter()).case()
    today = current_plan(whole)
    if today is None:
        field = settings.roster.current_field
        raise InputError(tr("{field} gives no unit a district.", field=field))
    case, score = today
    colours = [shade.colour for shade in shades(case, score)]
    deviation_pct = np.where(score.oversize, 0, score.deviation_pct)
    bars = [
        {
            "title": case.roster.title(j),
            "colour": colours[j],
            "parts": [score.care_min[j], score.workload_min[j] - score.care_min[j]],
            "target": score.target_min[j],
            "off": None if score.oversize[j] else deviation_pct[j],
        }
        for j in furthest_from_target(deviation_pct, _MOST_BARS).tolist()
    ]
    finding = "\n".join([*slips_in_words(whole), _in_words(case, score)])
    return Result(values={"FINDING": finding, "DISTRICTS": bars})


def _in_words(case: Case, score: Score) -> str:
    worst = int(np.where(score.oversize, -1, np.abs(score.deviation_pct)).argmax())
    district, off = case.roster.title(worst), score.deviation_pct[worst]
    tolerance_pct = round(100 * score.problem.tolerance, 9)
    decimals = decimals_beside(tolerance_pct, off)
    facts = {"district": district, "off": abs(off), "decimals": decimals}
    if round(abs(off), decimals) <= tolerance_pct:
        return tr("Today's districts are balanced: all are within {off:.{decimals}f} %.", **facts)
    if off > 0:
        return tr("Today, {district} has {off:.{decimals}f} % more work than its share.", **facts)
    return tr("Today, {district} has {off:.{decimals}f} % less work than its share.", **facts)
