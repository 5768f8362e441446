"""Before and after: what a plan changes of the current one, for its layers and its log."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..common.amounts import amount
from ..common.deviations import decimals_beside
from ..common.i18n import aligned, tr, trn
from ..inputs.problem.case import Case
from ..inputs.problem.current_plan import current_plan
from ..interface.results import Column, OutputLayer
from ..solvers.districting.score import Score
from .moves import Move, moves

_LOGGED_MOVES, _RETURNED_MOVES = 40, 200


def former_deviations(case: Case) -> list[float | None] | None:
    """Each district's deviation today, in per cent; None for one that is new or was oversize."""
    if (before := current_plan(case)) is None or (current := case.problem.rules.current) is None:
        return None
    today = before[1]
    known = {
        now: float(today.deviation_pct[was])
        for now, was in zip(current.tolist(), today.plan.tolist(), strict=True)
        if not today.oversize[was]
    }
    return [known.get(district) for district in range(len(case.roster))]


def former_columns(case: Case) -> list[Column]:
    """The field of the districts that compares them with today's, if there is a current plan."""
    if (deviations := former_deviations(case)) is None:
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
    """The imbalance before and after and how much moves; "" with no current plan."""
    if (before := current_plan(case)) is None:
        return ""
    was, now = before[1].max_deviation_pct, score.max_deviation_pct
    moved = moves(case, score)
    if not moved:
        return tr("No unit changes district.")
    tolerance_pct = 100 * score.problem.tolerance
    balance = tr(
        "The furthest district was {was:.{then}f} % from its target; now it is "
        "{now:.{decimals}f} %.",
        was=was,
        then=decimals_beside(tolerance_pct, was),
        now=now,
        decimals=decimals_beside(tolerance_pct, now),
    )
    return f"{balance} " + trn(
        "{count:,} unit changes district, with {visits} visits: {share:.1f} % of all.",
        "{count:,} units change district, with {visits} visits: {share:.1f} % of all.",
        len(moved),
        visits=amount(sum(move.visits for move in moved)),
        share=100 * score.moved_share,
    )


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
