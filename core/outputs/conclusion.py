"""What a manager reads first: whether a plan is balanced, its people, its changes, its faults."""

from __future__ import annotations

import numpy as np
from markupsafe import Markup

from ..common.amounts import amount, duration
from ..common.deviations import decimals_beside
from ..common.i18n import tr, trn
from ..inputs.problem.case import Case
from ..solvers.districting.score import Score
from ..solvers.districting.solution import Solution
from ..solvers.studies.staffing import Staffing
from . import summary
from .change import only_in, side_effects
from .demand_source import rates_caveat
from .html import page
from .html.markup import number
from .staffing import staff_in_words
from .unit_tables import part_of

Plan = tuple[Case, Score]

_MOST_WARNINGS = 8  # more would push the map off the first page


def conclusion(
    case: Case, solution: Solution, before: Plan | None, notes: int, demand_source: str
) -> list[Markup | None]:
    """The report's first blocks. `notes` counts those on the input, which come later."""
    score, fault = solution.score, summary.shortfall(solution)
    verdict = page.verdict(fault or _balance(score), is_good=not fault)
    people = staff_in_words(case, score)
    if (caveat := rates_caveat()) in demand_source:
        people += f" {caveat}"
    entries = [(tr("People"), people)]
    if before:
        entries.append((tr("What changes"), _change((case, score), before)))
    if notes:
        pointer = trn(
            "The figures rest on {count:,} note on the input, which follows the sources.",
            "The figures rest on {count:,} notes on the input, which follow the sources.",
            notes,
        )
        entries.append((tr("To check"), pointer))
    first, _ = attention(case, score)
    return [verdict, _headlines(score), page.warnings(first), page.definitions(entries)]


def attention(case: Case, score: Score) -> tuple[list[str], list[str]]:
    """The warnings for the first page, and those for which it has no room."""
    found = summary.warnings(case, score)
    if case.unserved_min > 0:
        unserved = tr(
            "Care that teams cannot reach is in no district: {time} a day.",
            time=duration(Staffing(score).a_day(case.unserved_min)),
        )
        found.insert(0, unserved)
    if len(found) <= _MOST_WARNINGS:
        return found, []
    first, rest = found[: _MOST_WARNINGS - 2], found[_MOST_WARNINGS - 2 :]
    more = trn(
        "{count:,} more warning follows the districts' figures.",
        "{count:,} more warnings follow the districts' figures.",
        len(rest),
    )
    return [*first, more], rest


def _balance(score: Score) -> str:
    off, problem = score.max_deviation_pct, score.problem
    if problem.has_tolerance:
        verdict = tr(
            "The plan is balanced: the furthest district is {off:g} % from its fair share of "
            "the work, and {tolerance:g} % is allowed.",
            off=round(off, decimals_beside(100 * problem.tolerance, off)),
            tolerance=100 * problem.tolerance,
        )
    else:
        verdict = tr(
            "The furthest district is {off:.1f} % from its fair share of the work.", off=off
        )
    if apart := int(score.oversize.sum()):
        verdict += " " + trn(
            "That leaves out {count} district that is too heavy to balance.",
            "That leaves out {count} districts that are too heavy to balance.",
            apart,
        )
    return verdict


def _headlines(score: Score) -> Markup:
    staff = Staffing(score)
    visits = staff.a_day(float(staff.visits.sum()))
    figures = [
        (tr("People needed (full-time)"), amount(staff.people)),
        (tr("Visits a day"), _visits(visits)),
    ]
    if score.travel_min.any():
        figures.append((tr("Driving in a person's day"), duration(staff.mean_driving_a_person_min)))
    figures.append((tr("Largest deviation"), tr("{share:.1f} %", share=score.max_deviation_pct)))
    if score.problem.rules.current is not None:
        figures.append((tr("Visits moved"), tr("{share:.1f} %", share=100 * score.moved_share)))
    return page.headlines(figures)


def _visits(count: float) -> str:
    return number(count) if count >= 100 else amount(count)


def _change(after: Plan, before: Plan) -> str:
    (case, score), (old_case, old) = after, before
    staff = Staffing(score)
    today = tr(
        "Today the furthest district is {off:.1f} % from its fair share.", off=old.max_deviation_pct
    )
    sentences = [] if old.oversize.any() else [today]  # or it would leave out the worst of them
    if count := len(
        {part_of(case.territory, u).unit_id for u in np.flatnonzero(score.moved).tolist()}
    ):
        moved = trn(
            "{share:.1f} % of visits change district: {visits} a day, in {count:,} unit.",
            "{share:.1f} % of visits change district: {visits} a day, in {count:,} units.",
            count,
            visits=_visits(staff.a_day(float(score.problem.units.visits[score.moved].sum()))),
            share=100 * score.moved_share,
        )
        sentences += [moved, *side_effects(case, score, before)]
    else:
        sentences.append(tr("No unit changes district."))
    if opened := only_in(case.roster, old_case.roster):
        sentences.append(tr("New: {districts}.", districts=opened))
    if closed := only_in(old_case.roster, case.roster):
        sentences.append(tr("Closed: {districts}.", districts=closed))
    return " ".join(sentences)
