"""Before and after: what a plan changes of the current one, for its layers and its log."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..common.amounts import amount, duration
from ..common.deviations import decimals_beside
from ..common.goals import Goal
from ..common.i18n import aligned, short_list, tr, trn
from ..inputs.problem.case import Case
from ..inputs.problem.current_plan import current_plan
from ..inputs.problem.roster import Roster
from ..interface.results import Column, OutputLayer
from ..solvers.districting.score import Score
from ..solvers.studies.staffing import Staffing
from .moves import Move, moves

_LOGGED_MOVES, _RETURNED_MOVES = 40, 200
_SPOILT = 0.7  # of its roundness today, below which a district is much less compact


def former_deviations(case: Case, score: Score) -> list[float | None] | None:
    """Each district's deviation today, in per cent; None for one that is new or was oversize.

    Where the targets have changed it is from the new one, so that before and now compare.
    """
    if (before := current_plan(case)) is None:
        return None
    then, today = before
    deviations: list[float | None] = [None] * len(case.roster)
    for now, was in _carried_on(case, today).items():
        if today.oversize[was]:
            continue
        deviations[now] = float(today.deviation_pct[was])
        if _has_other_targets(case, then) and score.target_min[now]:
            deviations[now] = float(100 * (today.workload_min[was] / score.target_min[now] - 1))
    return deviations


def former_columns(case: Case, score: Score) -> list[Column]:
    """The field of the districts that compares them with today's, if there is a current plan."""
    if (deviations := former_deviations(case, score)) is None:
        return []
    return [Column("former_pct", "float", tr("Deviation before (%)"), deviations)]


def with_former_districts(units: OutputLayer, case: Case) -> OutputLayer:
    """The layer of units with each one's district of today, and those that leave it hatched."""
    if (before := current_plan(case)) is None:
        return units
    roster, was = before[0].roster, before[1].plan[np.argsort(case.problem.units.rows)]
    titles = [roster.title(j) if roster.numbers[j] else None for j in was.tolist()]
    return replace(
        units,
        columns=[*units.columns, Column("former", "text", tr("Former district"), titles)],
        styles=[replace(style, hatched="moved") for style in units.styles],
    )


def change_values(case: Case, score: Score) -> dict[str, float | str | None]:
    """The returned values on the change, which are None with no current plan."""
    moved, before = moves(case, score), current_plan(case)
    values = {
        "FORMER_DEVIATION": before and before[1].max_deviation_pct,
        "MOVED_UNITS": len(moved),
        "CHANGE": change_in_words(case, score),
        "MOVES": "\n".join(map("\t".join, _rows(moved, _RETURNED_MOVES))),
    }
    return values if before else dict.fromkeys(values)


def change_in_words(case: Case, score: Score) -> str:
    """What closes, the imbalance before and after and what moves; "" with no current plan."""
    if (before := current_plan(case)) is None:
        return ""
    if not (moved := moves(case, score)):
        return tr("No unit changes district.")
    then, today = before
    was, now = today.max_deviation_pct, score.max_deviation_pct
    tolerance_pct, sentences = 100 * score.problem.tolerance, []
    if closed := only_in(then.roster, case.roster, most=8):
        sentences.append(tr("Closed: {districts}.", districts=closed))
    balance = tr(
        "The furthest district was {was:.{then}f} % from its target; now it is "
        "{now:.{decimals}f} %.",
        was=was,
        then=decimals_beside(tolerance_pct, was),
        now=now,
        decimals=decimals_beside(tolerance_pct, now),
    )
    sentences.append(balance)
    if count := int(score.moved.sum()):
        visits = float(case.problem.units.visits[score.moved].sum())
        text = trn(
            "{count:,} unit changes district, with {visits} visits: {share:.1f} % of all.",
            "{count:,} units change district, with {visits} visits: {share:.1f} % of all.",
            count,
            visits=tr("{value:,.0f}", value=visits) if visits >= 2 else amount(visits),
            share=100 * score.moved_share,
        )
        sentences.append(text)
    if placed := len(moved) - count:
        text = trn(
            "{count:,} unit that had no district gets one.",
            "{count:,} units that had no district get one.",
            placed,
        )
        sentences.append(text)
    sentences += side_effects(case, score, before)
    if _has_other_targets(case, then):
        sentences.append(tr("Each district's deviation before is measured from its new target."))
    return " ".join(sentences)


def side_effects(case: Case, score: Score, before: tuple[Case, Score]) -> list[str]:
    """Sentences on the driving before and after, and on shapes that the change has spoilt."""
    (then, today), sentences = before, []
    if score.travel_min.any():
        staff, real = Staffing(today), np.array(then.roster.numbers) > 0
        people = today.fte[real].sum()
        text = tr(
            "Driving in a person's day was {was}; now it is {now}.",
            was=duration(staff.a_day(staff.driving_min)[real].sum() / people if people else 0),
            now=duration(Staffing(score).mean_driving_a_person_min),
        )
        sentences.append(text)
    if score.problem.goal == Goal.LEAST_CHANGE:
        was = case.territory.roundness(today.plan, len(then.roster))
        now = case.territory.roundness(score.plan, len(case.roster))
        pairs = _carried_on(case, today).items()
        if winding := [case.roster.title(j) for j, k in pairs if now[j] < _SPOILT * was[k]]:
            text = tr(
                "Much less compact than today: {districts}. For tidier shapes, draw a fresh plan, "
                "with a cap on change if need be.",
                districts=short_list(winding),
            )
            sentences.append(text)
    return sentences


def only_in(roster: Roster, other: Roster, most: int = 4) -> str:
    """The districts that the other plan lacks. The number 0 stands for units that are in none."""
    own = (j for j, each in enumerate(roster.numbers) if each and each not in other.numbers)
    return short_list(map(roster.title, own), most=most)


def _carried_on(case: Case, today: Score) -> dict[int, int]:
    """For each district that there is today, its place in today's plan."""
    current = case.problem.rules.current
    pairs = () if current is None else zip(current.tolist(), today.plan.tolist(), strict=True)
    return {now: was for now, was in sorted(set(pairs)) if 0 <= now < len(case.roster)}


def _has_other_targets(case: Case, then: Case) -> bool:
    """Whether today's work is shared among another number of districts, or not all of it."""
    return len(then.roster) != len(case.roster) or 0 in then.roster.numbers


def moves_table(case: Case, score: Score) -> str:
    """The log's table of the units that move; "" if none does."""
    if not (moved := moves(case, score)):
        return ""
    table = aligned([tr("Unit"), tr("From"), tr("To"), tr("Visits")], _rows(moved, _LOGGED_MOVES))
    if (more := len(moved) - _LOGGED_MOVES) > 0:
        table += "\n" + trn(
            "and {count:,} more, with fewer visits", "and {count:,} more, with fewer visits", more
        )
    return table


def _rows(moved: list[Move], most: int) -> list[list[str]]:
    """The moves with most visits, in their own order, with no tab or line break in a cell."""
    largest = np.sort(np.argsort([-move.visits for move in moved], kind="stable")[:most])
    return [
        [*(" ".join(text.split()) for text in (m.name, m.source, m.target)), amount(m.visits)]
        for m in (moved[place] for place in largest)
    ]
