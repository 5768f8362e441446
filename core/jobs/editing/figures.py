"""What the panel shows of a plan, and of a move that is not yet made."""

from __future__ import annotations

import numpy as np

from ...common.amounts import duration, people
from ...common.deviations import decimals_beside
from ...common.i18n import short_list, tr, trn
from ...interface.messages import DistrictFigures, Finding, MovePreview, PlanFigures
from ...outputs.reach import reach_in_words
from ...outputs.summary import breach_in_words
from ...solvers.districting.breaches import Breach
from ...solvers.districting.problem import SLACK
from ...solvers.districting.reach import out_of_reach
from ...solvers.districting.score import Score
from ...solvers.shared.arrays import Ints
from ...solvers.studies.staffing import Staffing
from .draft import Draft


def figures(draft: Draft) -> PlanFigures:
    """The bars, the warnings and the locks of the plan as it stands."""
    case, score = draft.now
    staff = Staffing(score)
    summary = tr(
        "Largest deviation {deviation:.{decimals}f} %. {people} in all, each driving {time} a day.",
        decimals=decimals_beside(100 * score.problem.tolerance, score.max_deviation_pct),
        deviation=score.max_deviation_pct,
        people=people(staff.people),
        time=duration(staff.mean_driving_a_person_min),
    )
    warnings = [
        _finding(draft, breach_in_words(case, breach), breach.units)
        for breach in breaches_of(draft, score)
    ]
    warnings += [
        _finding(draft, reach_in_words(case, far), far.units)
        for far in out_of_reach(score)
        if far.district < len(draft.cells)
    ]
    warnings += _misses(draft)
    if (left := np.flatnonzero(draft.plan < 0)).size:
        text = tr("In no district: {units}.", units=names_of(draft, left))
        warnings.insert(0, _finding(draft, text, left))
    return {
        "bars": _bars(draft, score),
        "tolerance": score.problem.tolerance * score.problem.has_tolerance,
        "summary": summary,
        "warnings": warnings,
        "locked": draft.ids[draft.locks >= 0].tolist(),
    }


def preview(draft: Draft, units: Ints, district: int) -> MovePreview:
    """The bars after a move, the move in words, and a rule that it would break."""
    title, foreign = draft.case.roster.title(district), units[draft.plan[units] != district]
    moving = foreign[draft.locks[foreign] < 0]
    if foreign.size and not moving.size:
        return no_move(tr("Locked: {units}.", units=names_of(draft, foreign)))
    if not moving.size:
        text = tr("Already in {district}: {units}.", district=title, units=names_of(draft, units))
        return no_move(text)
    case, after = draft.scored(moved(draft.plan, moving, district))
    old = {(breach.rule, breach.district): breach for breach in draft.now[1].breaches}
    worse = [
        breach_in_words(case, breach)
        for breach in breaches_of(draft, after)
        if (same := old.get((breach.rule, breach.district))) is None
        or len(breach.units) > len(same.units)
    ]
    return {
        "text": move_in_words(draft, moving, district, after),
        "warning": worse[0] if worse else None,
        "bars": _bars(draft, after),
    }


def no_move(why: str) -> MovePreview:
    """The preview of a move that would change nothing."""
    return {"text": why, "warning": None, "bars": []}


def move_in_words(draft: Draft, units: Ints, district: int, after: Score) -> str:
    """A sentence that says what goes where, and what that does to the largest deviation."""
    return tr(
        "{units} to {district}: largest deviation {before:.1f} → {after:.1f} %.",
        units=names_of(draft, units),
        district=draft.case.roster.title(district),
        before=draft.now[1].max_deviation_pct,
        after=after.max_deviation_pct,
    )


def tidying_in_words(plan: Ints, after: Score) -> str:
    """How much re-optimising has moved, and why it may have stopped short of the tolerance."""
    weights, moves = after.problem.weights, after.plan != plan
    text = tr("No better plan was found close to this one.")
    if moves.any():
        text = trn(
            "Moved one unit, with {share:.1f} % of the visits. Undo takes it back.",
            "Moved {count:,} units, with {share:.1f} % of the visits. Undo takes them all back.",
            int(moves.sum()),
            share=100 * weights[moves].sum() / weights.sum(),
        )
    if after.tolerance_missed:
        text += " " + tr(
            "Districts stay on their ground. To meet the tolerance, free some units or make a new "
            "plan."
        )
    return text


def moved(plan: Ints, units: Ints, district: int | Ints) -> Ints:
    """A copy of the plan, with these units in that district, or each in its own."""
    plan = plan.copy()
    plan[units] = district
    return plan


def names_of(draft: Draft, units: Ints) -> str:
    """The first names of some units, and how many more there are."""
    return short_list((draft.case.problem.units.names[unit] for unit in units), most=2)


def _bars(draft: Draft, score: Score) -> list[DistrictFigures]:
    indirect_min, needed = score.indirect_min, score.fte
    driving_min = Staffing(score).driving_a_person_min
    return [
        {
            "units": len(score.members[j]),
            "care_min": score.care_min[j],
            "travel_min": score.travel_min[j],
            "indirect_min": indirect_min[j],
            "days": score.problem.travel.days,
            "people": needed[j],
            "driving_a_person_min": driving_min[j],
            "target_min": score.target_min[j],
            "deviation_pct": None if score.oversize[j] else score.deviation_pct[j],
        }
        for j in range(len(draft.cells))
    ]


def breaches_of(draft: Draft, score: Score) -> list[Breach]:
    """The breaches, but for those of the units that are in no district."""
    return [breach for breach in score.breaches if breach.district != len(draft.cells)]


def _finding(draft: Draft, text: str, units: Ints) -> Finding:
    return {"text": text, "ids": draft.ids[units].tolist()}


def _misses(draft: Draft) -> list[Finding]:
    """The districts that are beyond the tolerance, the furthest first."""
    case, score = draft.now
    off, tolerance = np.where(score.oversize, 0, score.deviation_pct), score.problem.tolerance
    return [
        _finding(
            draft,
            tr(
                "{district} is {off:+.{decimals}f} % from its target; {tolerance:g} % is allowed.",
                decimals=decimals_beside(100 * tolerance, off[j]),
                district=case.roster.title(j),
                off=off[j],
                tolerance=100 * tolerance,
            ),
            score.members[j],
        )
        for j in np.argsort(-np.abs(off), kind="stable")
        if score.problem.has_tolerance and abs(off[j]) > 100 * (tolerance + SLACK)
    ]
