"""A plan in words: how good it is, and what is wrong with it."""

from __future__ import annotations

from typing import assert_never

import numpy as np

from ..common.amounts import duration
from ..common.deviations import decimals_beside
from ..common.goals import Goal
from ..common.i18n import aligned, short_list, tr, trn
from ..inputs.problem.case import Case
from ..solvers.districting.breaches import Breach
from ..solvers.districting.infeasibility import busiest_unit
from ..solvers.districting.problem import Problem
from ..solvers.districting.reach import out_of_reach
from ..solvers.districting.score import Score
from ..solvers.districting.solution import Obstacle, Solution
from ..solvers.shared.arrays import Floats, Ints
from ..solvers.studies.staffing import Staffing
from .change import former_deviations
from .reach import reach_in_words
from .staffing import hours_columns, people_columns, readable

_LISTED_DISTRICTS = 30
_LOOSE_GAP_PCT = 10  # a wider gap says more about the bound than about the plan
_FEWEST_VISITS_A_DAY = 6  # below which rounds from a base count legs that are not driven


def furthest_from_target(deviation_pct: Floats, most: int) -> Ints:
    """The districts to show where there is room for only so many, in the order of their numbers."""
    return np.sort(np.argsort(-np.abs(deviation_pct), kind="stable")[:most])


def workload_table(case: Case, score: Score) -> str:
    """The log's table of the districts, or on a large map of those furthest from the target."""
    listed = furthest_from_target(score.deviation_pct, _LISTED_DISTRICTS)
    titles = case.roster.short_titles
    columns = readable([*people_columns(case, score), *hours_columns(score)])
    header = [tr("District"), tr("Units"), *(each.alias for each in columns), tr("Deviation")]
    rows = [
        [
            titles[j],
            str(len(score.members[j])),
            *(each.values[j] for each in columns),
            tr("oversize") if score.oversize[j] else tr("{off:+.2f} %", off=score.deviation_pct[j]),
        ]
        for j in listed
    ]
    if (former := former_deviations(case, score)) is not None:
        header.insert(-1, tr("Before"))
        for row, was in zip(rows, (former[j] for j in listed), strict=True):
            row.insert(-1, "" if was is None else tr("{off:+.2f} %", off=was))
    table = tr("Visits and hours are those of one working day.") + "\n" + aligned(header, rows)
    if len(listed) < len(case.roster):
        count = len(case.roster) - len(listed)
        table += "\n" + trn(
            "and {count} more, nearer to the target",
            "and {count} more, nearer to the target",
            count,
        )
    return table


def shortfall(solution: Solution) -> str:
    """What is wrong with the plan as a whole, and the way out; "" where nothing is."""
    score, sentences = solution.score, []
    if score.tolerance_missed:
        sentences.append(
            tr(
                "The plan is not balanced: a district is {off:.{decimals}f} % from its target, and "
                "the tolerance is {tolerance:g} %.",
                decimals=decimals_beside(100 * score.problem.tolerance, score.max_deviation_pct),
                off=score.max_deviation_pct,
                tolerance=100 * score.problem.tolerance,
            )
        )
    if score.breaches:
        sentences.append(
            trn(
                "The plan breaks a hard rule in {count:,} place.",
                "The plan breaks a hard rule in {count:,} places.",
                len(score.breaches),
            )
        )
    if solution.obstacle:
        sentences.append(advice(solution.obstacle))
    return " ".join(sentences)


def advice(obstacle: Obstacle) -> str:
    """What to change so that the tolerance can be met."""
    if not obstacle.rules:
        return tr("Widen the tolerance, or use smaller units.")
    return tr(
        "For a better balance, relax {rules}. Without that, a plan within {off:.2f} % was found.",
        rules=short_list(obstacle.rules, most=9),
        off=obstacle.deviation_pct,
    )


def achieved(solution: Solution) -> str:
    """The goal's figure, the balance, and how far the plan is proved to be from the best."""
    score = solution.score
    problem, off = score.problem, score.max_deviation_pct
    balance = tr(
        "Every district is within {off:.{decimals}f} % of its target.",
        off=off,
        decimals=decimals_beside(100 * problem.tolerance, off),
    )
    sentences = [goal_in_words(score) + "."]
    if not score.tolerance_missed:  # or else `shortfall` gives that figure
        sentences.append(balance)
    if score.oversize.any():
        a_day = Staffing(score).a_day
        sentences.append(
            tr(
                "The balance leaves out the oversize districts; with them, workloads run from "
                "{low} to {high} a day.",
                low=duration(a_day(score.workload_min.min())),
                high=duration(a_day(score.workload_min.max())),
            )
        )
    unchanged = np.all(score.plan == problem.rules.current)
    if unchanged and solution.status == "optimal" and problem.goal == Goal.LEAST_CHANGE:
        sentences[0] = tr("The current plan already meets the tolerance, so it stays as it is.")
    elif solution.status == "optimal":
        sentences.append(tr("No better plan exists: this is proved."))
    elif room := room_left(solution):
        sentences.append(room)
    if solution.stopped:
        sentences.append(tr("The search was stopped early: a full run may find a better plan."))
    return " ".join(sentences)


def room_left(solution: Solution) -> str:
    """What a lower bound that is no proof says, in the measure of `goal_in_words`, if any."""
    score, bound, problem = solution.score, solution.lower_bound, solution.score.problem
    if not bound or solution.status != "feasible":
        return ""
    if problem.goal == Goal.LEAST_CHANGE:
        return tr(
            "No plan moves fewer than {share:.1f} % of the visits.",
            share=np.floor(1000 * bound) / 10,
        )
    share = (
        (bound / score.spread) ** 0.5 if problem.goal == Goal.COMPACT else bound / score.objective
    )
    gap = max(np.ceil(1000 * (1 - share) - 1e-6), 1) / 10
    if gap > _LOOSE_GAP_PCT and problem.goal == Goal.COMPACT:
        return tr(
            "A better plan may exist. All that is proved is that none brings visits more than "
            "{gap:.0f} % nearer to their centres.",
            gap=np.ceil(gap),
        )
    if gap > _LOOSE_GAP_PCT:
        return tr(
            "A better plan may exist. All that is proved is that none is more than {gap:.0f} % "
            "better.",
            gap=np.ceil(gap),
        )
    if problem.goal != Goal.COMPACT:
        return tr(
            "No plan can be more than {gap:.1f} % better at the goal that you chose.", gap=gap
        )
    if problem.border_price:
        return tr(
            "No plan with the same rules, however long its borders, can bring visits more than "
            "{gap:.1f} % nearer to their centres.",
            gap=gap,
        )
    return tr(
        "No plan with the same rules can bring visits more than {gap:.1f} % nearer to their "
        "centres.",
        gap=gap,
    )


def goal_in_words(score: Score) -> str:
    """As `objective_in_words`, with the spread and the borders apart where those have a price."""
    if not score.problem.border_price:
        return objective_in_words(score.problem, score.objective)
    return tr(
        "{distance}, and the borders between districts are {km:,.1f} km long",
        distance=objective_in_words(score.problem, score.spread),
        km=score.border_km,
    )


def objective_in_words(problem: Problem, value: float) -> str:
    """The goal's figure as a sentence, without its full stop. For COMPACT, give the spread."""
    value = max(value, 0.0)  # the search's running sums can round to just below
    match problem.goal:
        case Goal.COMPACT if problem.travel.minutes is None:
            return tr("Visits lie about {km:.2f} km from their district's centre", km=value**0.5)
        case Goal.COMPACT:
            return tr(
                "Visits lie about {minutes:.2f} min from their district's centre",
                minutes=value**0.5,
            )
        case Goal.RANGE:
            return tr("The heaviest and lightest differ by {value:,.2f} min", value=value)
        case Goal.LARGEST_DEVIATION:
            return tr("No district is over {value:,.2f} min from its target", value=value)
        case Goal.BALANCE_AND_TRIP:
            return tr("Deviation and longest trip, weighted, are {value:,.2f} min", value=value)
        case Goal.LONGEST_TRIP:
            return tr("The longest trip in a district is {value:,.2f} min", value=value)
        case Goal.CUT_BORDERS:
            return trn(
                "Districts cut {count:,} border between units",
                "Districts cut {count:,} borders between units",
                round(value),
            )
        case Goal.LEAST_CHANGE:
            return tr("{share:.1f} % of visits change district", share=100 * value)
        case Goal.TRAVEL_THEN_BALANCE if problem.seeks_least_travel:
            return tr("Travel adds up to {value:,.0f} min", value=value)
        case Goal.TRAVEL_THEN_BALANCE | Goal.TOTAL_DEVIATION:
            return tr("Deviations from the target add up to {value:,.2f} min", value=value)
        case _:
            assert_never(problem.goal)


def warnings(case: Case, score: Score) -> list[str]:
    """A sentence for each oversize district, missed tolerance, base too far and breach."""
    names, found = case.problem.units.names, []
    for each in score.problem.reserved:
        if score.oversize[score.plan[each.unit]]:
            text = tr(
                "{unit} alone exceeds one district's share, so it is a district of its own and the "
                "others are balanced among themselves. Add tracts to share it out.",
                unit=names[each.unit],
            )
            if enclosed := [names[unit] for unit in each.members if unit != each.unit]:
                text += " " + tr(
                    "It takes in {units}, which it encloses.", units=short_list(enclosed)
                )
            found.append(text)
    if score.tolerance_missed:
        off = np.where(score.oversize, 0, np.abs(score.deviation_pct))
        worst = int(np.where(np.bincount(score.plan, minlength=len(off)) > 0, off, -1).argmax())
        if off[worst] > 100 * score.problem.tolerance:  # or else only an empty district misses it
            found.append(
                tr(
                    "The tolerance of {tolerance:g} % is missed: {district}, around {unit}, is "
                    "{off:+.{decimals}f} % from its target.",
                    decimals=decimals_beside(100 * score.problem.tolerance, off[worst]),
                    tolerance=100 * score.problem.tolerance,
                    district=case.roster.title(worst),
                    unit=busiest_unit(score, worst),
                    off=score.deviation_pct[worst],
                )
            )
    found += [reach_in_words(case, each) for each in out_of_reach(score)]
    return (
        found
        + _too_sparse(case, score)
        + [breach_in_words(case, breach) for breach in score.breaches]
    )


def _too_sparse(case: Case, score: Score) -> list[str]:
    travel = score.problem.travel
    a_day = score.total(score.problem.units.visits) / travel.days
    sparse = np.flatnonzero((a_day > 0) & (a_day < _FEWEST_VISITS_A_DAY))
    if not (travel.model.traits.starts_at_base and sparse.size):
        return []
    text = tr(
        "With under {count} visits a day, the driving of {districts} is overestimated. Check the "
        "period (DAYS), or test the plan on the road.",
        count=_FEWEST_VISITS_A_DAY,
        districts=short_list(map(case.roster.title, sparse.tolist())),
    )
    return [text]


def breach_in_words(case: Case, breach: Breach) -> str:
    """A broken rule, with the name of its district."""
    if breach.district is None:
        return breach.text
    return tr("{district}: {fault}", district=case.roster.title(breach.district), fault=breach.text)
