"""What routed days show, in sentences and in a table."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...common.amounts import amount
from ...common.i18n import tr, trn
from ...inputs.problem.case import Case
from ...interface.results import Column
from ...solvers.districting.rank import SLACK
from ...solvers.routing.sectors import MOST_WHOLE, sector_count
from ...solvers.studies.days import RoadTest
from ...solvers.studies.staffing import Staffing
from ..staffing import teams_in_words, titles_column

_MOST_ROUNDS_A_PERSON = 1.15  # of well-filled days, apart from the last round of each district


def finding(case: Case, test: RoadTest) -> str:
    """The conclusion: first the balance on the road, and then the travel and the people."""
    score, hours = test.score, Staffing(test.score).hours_a_day
    travel = tr(
        "Travel takes {routed} hours a day, against an estimate of {estimated}, and the work needs "
        "{people} full-time people.",
        routed=amount(hours(test.travel_min).sum()),
        estimated=amount(hours(score.travel_min).sum()),
        people=amount(test.fte.sum()),
    )
    balance = _balance(case, test) if (~score.oversize).sum() > 1 else ()
    sentences = [*balance, travel, _unfilled_days(test), teams_in_words(case, score)]
    return " ".join(filter(None, [*sentences, _advice(case, test)]))


def _advice(case: Case, test: RoadTest) -> str:
    problem = test.score.problem
    if (~test.score.oversize).sum() < 2:
        return ""
    if _holds(test):
        return tr("Keep the plan, and staff it for the routed hours.")
    if not problem.travel.model.traits.starts_at_base:
        return tr("For a better balance on the road, design with rounds from a base (TRAVEL 6).")
    return tr(
        "For a better balance on the road, move a unit at the border of {district} by hand, or "
        "make the plan again with a tighter tolerance.",
        district=case.roster.title(test.furthest),
    )


def _holds(test: RoadTest) -> bool:
    return bool(test.max_deviation_pct <= 100 * (test.score.problem.tolerance + SLACK))


def _unfilled_days(test: RoadTest) -> str:
    """That many more people set out than the hours need; "" if not."""
    rounds = test.rounds_a_day.sum()
    if rounds <= _MOST_ROUNDS_A_PERSON * test.fte.sum() + len(test.fte):
        return ""
    return tr(
        "But the visits do not fill whole days, so they take {rounds} rounds a day, and as many "
        "people.",
        rounds=amount(rounds),
    )


def _balance(case: Case, test: RoadTest) -> Iterator[str]:
    problem, off, planned = test.score.problem, test.max_deviation_pct, test.score.max_deviation_pct
    tolerance, district = 100 * problem.tolerance, case.roster.title(test.furthest)
    holds = _holds(test)
    if problem.has_tolerance and holds:
        yield tr(
            "The balance holds on the road: the largest deviation from the target is {off:.1f} %, "
            "within the tolerance of {tolerance:g} %.",
            off=off,
            tolerance=tolerance,
        )
    elif test.deviation_pct[test.furthest] > 0:
        yield tr(
            "On the road, {district} is furthest from its target, with {off:.1f} % too much work; "
            "by the estimate, the largest deviation is {planned:.1f} %.",
            district=district,
            off=off,
            planned=planned,
        )
    else:
        yield tr(
            "On the road, {district} is furthest from its target, with {off:.1f} % too little "
            "work; by the estimate, the largest deviation is {planned:.1f} %.",
            district=district,
            off=off,
            planned=planned,
        )
    if problem.has_tolerance and not holds:
        yield tr("Your tolerance is {tolerance:g} %.", tolerance=tolerance)
    if test.score.oversize.any():
        yield tr("That leaves out oversize districts.")


def warnings(case: Case, test: RoadTest) -> list[str]:
    """The visits that no round can make within a day, and the days that a stop left out."""
    found = []
    for district, days in enumerate(test.days):
        if units := [unit for each in days for unit in each.too_long]:
            found.append(
                tr(
                    "{district}: {share:.3g} % of visits, in {units}, do not fit a working day of "
                    "{day:,g} minutes (STAFF_MINUTES) with the way there and back. Each is counted "
                    "as a longer round of its own.",
                    district=case.roster.title(district),
                    share=100 * len(units) / sum(each.day.visits for each in days),
                    units=case.problem.units.listed(np.unique(units)),
                    day=case.problem.travel.day_min,
                )
            )
    if test.unfinished:
        found.append(
            tr(
                "The test was stopped, so its figures are less steady. Days not routed: {count:,}.",
                count=test.unfinished,
            )
        )
    return found


def on_sectors(test: RoadTest) -> str:
    """That only parts of the largest days were routed; "" if none was that large."""
    if count := sum(any(sector_count(each.day.visits) > 1 for each in own) for own in test.days):
        return trn(
            "{count:,} district has more than {most} visits a day. Only some sectors of such a "
            "day are routed and drawn, and their driving is scaled to the whole day.",
            "{count:,} districts have more than {most} visits a day. Only some sectors of such a "
            "day are routed and drawn, and their driving is scaled to the whole day.",
            count,
            most=MOST_WHOLE,
        )
    return ""


def comparison(case: Case, test: RoadTest) -> list[Column]:
    """The table of the log and of the report."""
    score, days = test.score, test.score.problem.travel.days
    hours = Staffing(score).hours_a_day
    figures = [
        ("visits_day", tr("Visits a day"), test.visits / days),
        ("estimate_h", tr("Estimated travel (h a day)"), hours(score.travel_min)),
        ("routed_h", tr("Routed travel (h a day)"), hours(test.travel_min)),
        ("driving_h", tr("Of that, driving (h a day)"), hours(test.driving_min)),
        ("routed_fte", tr("People needed, routed"), test.fte),
        ("rounds_day", tr("Rounds a day"), test.rounds_a_day),
    ]
    columns = [Column(name, "float", alias, values.tolist()) for name, alias, values in figures]
    for name, alias, values in (
        ("dev_pct", tr("Estimated deviation (%)"), score.deviation_pct),
        ("routed_dev", tr("Routed deviation (%)"), test.deviation_pct),
    ):
        cells = [
            tr("oversize") if big else each
            for each, big in zip(values, score.oversize, strict=True)
        ]
        columns.append(Column(name, "float", alias, cells))
    return [titles_column(case), *columns]
