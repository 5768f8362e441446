"""The hard rules that a plan breaks, each with the units concerned."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...common.i18n import tr
from ..shared.arrays import Ints
from ..shared.graphs import components, within
from .figures import Figures
from .rank import SLACK
from .workload import blocks

BrokenRule = Literal[
    "empty",
    "pieces",
    "distance",
    "apart",
    "zone",
    "group",
    "lock",
    "ceiling",
    "further",
    "moved",
    "travel",
]


@dataclass(frozen=True, eq=False)
class Breach:
    """One hard rule, broken in one place.

    `text` names places but not the district, whose number is the caller's to give.
    """

    rule: BrokenRule
    district: int | None
    units: Ints
    text: str


def find_breaches(figures: Figures) -> list[Breach]:
    """Every breach of a plan, rule by rule."""
    checks = (_empty, _pieces, _distance, _apart, _zones, _groups, _locks, _loads, _totals)
    return [breach for check in checks for breach in check(figures)]


def _empty(figures: Figures) -> Iterator[Breach]:
    for district, members in enumerate(figures.members):
        if len(members) == 0:
            yield Breach("empty", district, members, tr("It has no units."))


def _pieces(figures: Figures) -> Iterator[Breach]:
    if not figures.problem.rules.contiguous or figures.pieces.max() <= 1:
        return
    piece = components(len(figures.plan), within(figures.problem.units.links, figures.plan))
    for district in np.flatnonzero(figures.pieces > 1).tolist():
        members = figures.members[district]
        strays = members[piece[members] != np.bincount(piece[members]).argmax()]
        text = tr(
            "It is in {count} pieces. Cut off from the rest: {units}.",
            count=figures.pieces[district],
            units=figures.problem.units.listed(strays),
        )
        yield Breach("pieces", district, strays, text)


def _distance(figures: Figures) -> Iterator[Breach]:
    problem, limit = figures.problem, figures.problem.rules.max_distance_km
    if limit is None:
        return
    for district in np.flatnonzero(figures.diameter_km > limit * (1 + SLACK)).tolist():
        members = figures.members[district]
        reach = [problem.km(block, members).max(axis=1) for block in blocks(members, len(members))]
        one = members[[np.concatenate(reach).argmax()]]
        pair = np.append(one, members[problem.km(one, members).argmax()])
        text = tr(
            "{units} are {km:.1f} km apart, over the limit of {limit:g} km.",
            units=figures.problem.units.listed(pair),
            km=figures.diameter_km[district],
            limit=limit,
        )
        yield Breach("distance", district, pair, text)


def _apart(figures: Figures) -> Iterator[Breach]:
    for pair in within(figures.problem.rules.apart, figures.plan):
        text = tr("{units} must not share a district.", units=figures.problem.units.listed(pair))
        yield Breach("apart", int(figures.plan[pair[0]]), pair, text)


def _zones(figures: Figures) -> Iterator[Breach]:
    zones = figures.problem.rules.zones
    for district, members in enumerate(figures.members):
        if zones is not None and len(set(zones[members])) > 1:
            strays = members[zones[members] != np.bincount(zones[members]).argmax()]
            text = tr(
                "It reaches into another zone at {units}.",
                units=figures.problem.units.listed(strays),
            )
            yield Breach("zone", district, strays, text)


def _groups(figures: Figures) -> Iterator[Breach]:
    for members in figures.problem.rules.group_members:
        if len(set(figures.plan[members])) > 1:
            text = tr(
                "{units} must be in one district.", units=figures.problem.units.listed(members)
            )
            yield Breach("group", None, members, text)


def _locks(figures: Figures) -> Iterator[Breach]:
    locks = figures.problem.locks
    astray = (locks >= 0) & (locks != figures.plan)
    for district in np.unique(locks[astray]).tolist():
        units = np.flatnonzero(astray & (locks == district))
        yield Breach(
            "lock",
            district,
            units,
            tr("It must hold {units}.", units=figures.problem.units.listed(units)),
        )


def _loads(figures: Figures) -> Iterator[Breach]:
    rules = figures.problem.rules
    if rules.ceiling_min is not None:
        for district in np.flatnonzero(figures.workload_min > rules.ceiling_min * (1 + SLACK)):
            text = tr(
                "Its workload of {minutes:.0f} minutes is over the ceiling of {ceiling:g}.",
                minutes=figures.workload_min[district],
                ceiling=rules.ceiling_min,
            )
            yield Breach("ceiling", int(district), figures.members[district], text)
    for further in rules.further:
        off = figures.relative(figures.total(further.amounts))
        for district in np.flatnonzero(
            (np.abs(off) > further.tolerance + SLACK) & ~figures.oversize
        ):
            text = tr(
                "Its {field} is {off:+.1f} % from the target, outside the {tolerance:g} % allowed.",
                field=further.name,
                off=100 * off[district],
                tolerance=100 * further.tolerance,
            )
            yield Breach("further", int(district), figures.members[district], text)


def _totals(figures: Figures) -> Iterator[Breach]:
    cap = figures.problem.rules.max_moved
    if cap is not None and figures.moved_share > cap + SLACK:
        text = tr(
            "{moved:.1f} % of visits change district, over the cap of {cap:g} %.",
            moved=100 * figures.moved_share,
            cap=100 * cap,
        )
        yield Breach("moved", None, np.flatnonzero(figures.moved), text)
    cap = figures.problem.travel_cap_min
    if cap is not None and figures.travel_min.sum() > cap * (1 + SLACK):
        text = tr("Travel is over its allowance of {cap:.0f} minutes.", cap=cap)
        yield Breach("travel", None, np.arange(len(figures.plan)), text)
