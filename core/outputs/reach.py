"""Districts that a working day does not cover, as warnings or as an error."""

from __future__ import annotations

from ..common.errors import InputError
from ..common.i18n import tr
from ..inputs.problem.case import Case
from ..solvers.districting.reach import OutOfReach, out_of_reach
from ..solvers.districting.score import Score
from .unit_tables import are_cells


def check_reach(case: Case, score: Score) -> None:
    """Raise `InputError` for the first district that cannot be served from its base."""
    for each in out_of_reach(score):
        if each.is_unworkable:
            raise InputError(reach_in_words(case, each))


def reach_in_words(case: Case, far: OutOfReach) -> str:
    """Which units of a district are too far, and the ways out."""
    words = _too_far(case, far)
    if are_cells(case.territory):
        words += " " + tr(
            "If no patient should live that far out, correct the coordinates in the list of "
            "patients."
        )
    return words


def _too_far(case: Case, far: OutOfReach) -> str:
    problem = case.problem
    figures = {
        "district": case.roster.title(far.district),
        "units": problem.units.listed(far.units),
        "minutes": far.farthest_min,
        "day": problem.travel.day_min,
    }
    if (base := problem.base_of(far.district)) >= 0:
        return tr(
            "{district}: its base in {base} is too far from {units}, at up to {minutes:,.0f} "
            "minutes each way, for a working day of {day:,g} minutes (STAFF_MINUTES). Move the "
            "base, add a team, or check the speed.",
            base=problem.units.names[base],
            **figures,
        )
    return tr(
        "{district} is too wide for a working day of {day:,g} minutes (STAFF_MINUTES): the way to "
        "{units} takes up to {minutes:,.0f} minutes from its centre, and the visit comes on top. "
        "Use more districts, or check the speed.",
        **figures,
    )
