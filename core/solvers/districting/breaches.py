"""The hard rules that a plan breaks, each with the units concerned."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ...common.i18n import short_list, tr
from ..shared.arrays import Ints
from ..shared.graphs import components, members_of, within
from .problem import SLACK
from .workload import blocks

if TYPE_CHECKING:
    from .score import Score


@dataclass(frozen=True, eq=False)
class Breach:
    """`text` names places but not the district, whose number is the caller's to give."""

    rule: str
    district: int | None
    units: Ints
    text: str


def find_breaches(score: Score) -> list[Breach]:
    checks = (_empty, _pieces, _distance, _apart, _zones, _groups, _locks, _loads, _totals)
    return [breach for check in checks for breach in check(score)]


def _names(score: Score, units: Ints) -> str:
    return short_list(score.problem.units.names[unit] for unit in units)


def _empty(score: Score) -> Iterator[Breach]:
    for district, members in enumerate(score.members):
        if len(members) == 0:
            yield Breach("empty", district, members, tr("It has no units."))


def _pieces(score: Score) -> Iterator[Breach]:
    if not score.problem.rules.contiguous or score.pieces.max() <= 1:
        return
    piece = components(len(score.plan), within(score.problem.units.links, score.plan))
    for district in np.flatnonzero(score.pieces > 1).tolist():
        members = score.members[district]
        strays = members[piece[members] != np.bincount(piece[members]).argmax()]
        text = tr(
            "It is in {count} pieces. Cut off from the rest: {units}.",
            count=score.pieces[district],
            units=_names(score, strays),
        )
        yield Breach("pieces", district, strays, text)


def _distance(score: Score) -> Iterator[Breach]:
    problem, limit = score.problem, score.problem.rules.max_distance_km
    if limit is None:
        return
    for district in np.flatnonzero(score.diameter_km > limit * (1 + SLACK)).tolist():
        members = score.members[district]
        reach = [problem.km(block, members).max(axis=1) for block in blocks(members, len(members))]
        one = members[[np.concatenate(reach).argmax()]]
        pair = np.append(one, members[problem.km(one, members).argmax()])
        text = tr(
            "{units} are {km:.1f} km apart, over the limit of {limit:g} km.",
            units=_names(score, pair),
            km=score.diameter_km[district],
            limit=limit,
        )
        yield Breach("distance", district, pair, text)


def _apart(score: Score) -> Iterator[Breach]:
    for pair in within(score.problem.rules.apart, score.plan):
        text = tr("{units} must not share a district.", units=_names(score, pair))
        yield Breach("apart", int(score.plan[pair[0]]), pair, text)


def _zones(score: Score) -> Iterator[Breach]:
    zones = score.problem.rules.zones
    for district, members in enumerate(score.members):
        if zones is not None and len(set(zones[members])) > 1:
            strays = members[zones[members] != np.bincount(zones[members]).argmax()]
            text = tr("It reaches into another zone at {units}.", units=_names(score, strays))
            yield Breach("zone", district, strays, text)


def _groups(score: Score) -> Iterator[Breach]:
    groups = score.problem.rules.groups
    for members in [] if groups is None else members_of(groups, groups.max() + 1):
        if len(set(score.plan[members])) > 1:
            text = tr("{units} must be in one district.", units=_names(score, members))
            yield Breach("group", None, members, text)


def _locks(score: Score) -> Iterator[Breach]:
    locks = score.problem.locks
    astray = (locks >= 0) & (locks != score.plan)
    for district in np.unique(locks[astray]).tolist():
        units = np.flatnonzero(astray & (locks == district))
        yield Breach(
            "lock", district, units, tr("It must hold {units}.", units=_names(score, units))
        )


def _loads(score: Score) -> Iterator[Breach]:
    rules = score.problem.rules
    if rules.ceiling_min is not None:
        for district in np.flatnonzero(score.workload_min > rules.ceiling_min * (1 + SLACK)):
            text = tr(
                "Its workload of {minutes:.0f} minutes is over the ceiling of {ceiling:g}.",
                minutes=score.workload_min[district],
                ceiling=rules.ceiling_min,
            )
            yield Breach("ceiling", int(district), score.members[district], text)
    for further in rules.further:
        off = score.relative(score.total(further.amounts))
        for district in np.flatnonzero((np.abs(off) > further.tolerance + SLACK) & ~score.oversize):
            text = tr(
                "Its {field} is {off:+.1f} % from the target, outside the {tolerance:g} % allowed.",
                field=further.name,
                off=100 * off[district],
                tolerance=100 * further.tolerance,
            )
            yield Breach("further", int(district), score.members[district], text)


def _totals(score: Score) -> Iterator[Breach]:
    cap = score.problem.rules.max_moved
    if cap is not None and score.moved_share > cap + SLACK:
        text = tr(
            "{moved:.1f} % of visits change district, over the cap of {cap:g} %.",
            moved=100 * score.moved_share,
            cap=100 * cap,
        )
        yield Breach("moved", None, np.flatnonzero(score.moved), text)
    cap = score.problem.travel_cap_min
    if cap is not None and score.travel_min.sum() > cap * (1 + SLACK):
        text = tr("Travel is over its allowance of {cap:.0f} minutes.", cap=cap)
        yield Breach("travel", None, np.arange(len(score.plan)), text)
