"""The colour and the name by which each district of a plan is shown."""

from __future__ import annotations

import numpy as np

from ..inputs.problem.case import Case
from ..interface.results import Shade
from ..solvers.districting.score import Score
from .colours import colours_for


def shades(case: Case, score: Score) -> list[Shade]:
    """Each district's entry in a legend, in a colour that its neighbours do not have."""
    touching = np.vstack([case.problem.units.links, case.territory.borders.pairs])
    colours = colours_for(len(case.roster), np.unique(score.plan[touching], axis=0))
    return [
        Shade(number, case.roster.title(district), colours[district])
        for district, number in enumerate(case.roster.numbers)
    ]
