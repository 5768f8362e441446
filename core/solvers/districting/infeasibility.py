"""Why the hard rules cannot be met, in the planner's words. Each check here is a proof."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy.sparse.csgraph import breadth_first_order

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from ..shared.arrays import Bools, Ints
from ..shared.graphs import adjacency, components, members_of, within
from .breaches import Breach
from .parts import clashes, parts_of, usable_links
from .problem import SLACK, Problem
from .score import Score
from .workload import blocks, lone_workloads_min

_UNITS_TRIED_AS_CLIQUE = 1500
_CLIQUE_STARTS = 200


class RulesError(InputError):
    """No plan that meets the hard rules was found. With `proved`, none exists.

    `breaches` counts those of the nearest plan, where there is one.
    """

    def __init__(self, text: str, *, proved: bool, breaches: float = np.inf) -> None:
        super().__init__(text)
        self.proved, self.breaches = proved, breaches


def impossible(cause: str) -> RulesError:
    return RulesError(tr("The rules are proved impossible. {cause}", cause=cause), proved=True)


def not_found(nearest: Score) -> RulesError:
    text = tr(
        "No plan that meets every rule was found in time, though one may exist. In the nearest: "
        "{breaches} Relax that rule, change the number of districts, or raise the effort.",
        breaches=" ".join(_placed(nearest, breach) for breach in nearest.breaches[:3]),
    )
    text += oversize_caveat(nearest.problem)
    return RulesError(text, proved=False, breaches=len(nearest.breaches))


def oversize_caveat(problem: Problem) -> str:
    """To follow a refusal that holds only for the units that were left to share out."""
    if not problem.reserved:
        return ""
    return " " + tr(
        "That is with {units} set apart as oversize. OVERSIZE=false may allow a plan.",
        units=short_list(problem.units.names[each.unit] for each in problem.reserved),
    )


def _placed(score: Score, breach: Breach) -> str:
    """No plan is written, so a district's number would tell nothing."""
    if breach.district is None or len(score.members[breach.district]) == 0:
        return breach.text
    unit = busiest_unit(score, breach.district)
    return tr("The district around {unit}: {fault}", unit=unit, fault=breach.text)


def busiest_unit(score: Score, district: int) -> str:
    """A name to find a district by. It must have a unit."""
    members = score.members[district]
    return score.problem.units.names[members[score.problem.weights[members].argmax()]]


def check_possible(problem: Problem) -> None:
    """Raise the smallest cause that can be found without solving."""
    for cause in _causes(problem):
        raise impossible(cause)


def may_be_possible(problem: Problem) -> bool:
    return not any(_causes(problem))


def _causes(problem: Problem) -> Iterator[str]:
    for check in (_too_heavy, _bound_together, _too_many_parts, _too_many_moved, _too_far_apart):
        yield from check(problem)


def fewest_districts(problem: Problem) -> int:
    """A true lower bound on the number of districts, from the ceiling and the parts."""
    ceiling = problem.rules.ceiling_min or np.inf
    loads = np.bincount(parts_of(problem), lone_workloads_min(problem))
    return int(np.maximum(np.ceil(loads / ceiling / (1 + SLACK)), 1).sum())


def too_heavy_alone(problem: Problem) -> Iterator[str]:
    """A cause that no number of districts removes."""
    ceiling, alone = problem.rules.ceiling_min, lone_workloads_min(problem)
    if ceiling is not None and (over := np.flatnonzero(alone > ceiling * (1 + SLACK))).size:
        yield tr(
            "The ceiling of {ceiling:,g} minutes is passed by {units} alone, with up to "
            "{minutes:,.0f}. Raise the ceiling, or add tracts.",
            ceiling=ceiling,
            units=_names(problem, over[np.argsort(-alone[over])]),
            minutes=alone.max(),
        )


def _names(problem: Problem, units: Ints) -> str:
    return short_list(problem.units.names[unit] for unit in units)


def _too_heavy(problem: Problem) -> Iterator[str]:
    yield from too_heavy_alone(problem)
    ceiling, total = problem.rules.ceiling_min, lone_workloads_min(problem).sum()
    if ceiling is not None and total > problem.districts * ceiling * (1 + SLACK):
        yield tr(
            "The workload is at least {total:,.0f} minutes, so a ceiling of {ceiling:,g} needs at "
            "least {count} districts.",
            total=total,
            ceiling=ceiling,
            count=fewest_districts(problem),
        )
    shared = np.ones(len(problem.units), dtype=bool)
    shares = problem.shares.copy()
    for each in problem.reserved:
        shared[each.members], shares[each.district] = False, 0
    for further in problem.rules.further:
        amounts = further.amounts * shared
        most = amounts.sum() * shares.max() / shares.sum() * (1 + further.tolerance + SLACK)
        if amounts.max() > most:
            yield tr(
                "{unit} alone has {amount:,.0f} of {field}, and a district may have at most "
                "{most:,.0f}. Widen that tolerance, or add tracts.",
                unit=problem.units.names[amounts.argmax()],
                amount=amounts.max(),
                field=further.name,
                most=most,
            )


def _bound_together(problem: Problem) -> Iterator[str]:
    """What goes wrong within the sets of units that locks and groups put in one district."""
    count, locks, groups = len(problem.units), problem.locks, problem.rules.groups
    if groups is None and locks.max() < 0:
        return
    sets = members_of(locks, problem.districts)
    sets += [] if groups is None else members_of(groups, groups.max() + 1)
    block = components(count, np.vstack([np.column_stack([s[:-1], s[1:]]) for s in sets]))
    free, unlocked = (
        len(set(block) - set(block[locks >= 0])),
        problem.districts - len(set(locks) - {-1}),
    )
    if free < unlocked:
        yield tr(
            "Locks and groups leave {free} sets of units to start districts from, and {count} "
            "districts have nothing yet. Free some units, or ask for fewer districts.",
            free=free,
            count=unlocked,
        )
    for pair in within(problem.rules.apart, block):
        yield tr(
            "{units} must be kept apart, but locks or groups put them together.",
            units=_names(problem, pair),
        )
    parts, alone = parts_of(problem), lone_workloads_min(problem)
    for members in members_of(block, block.max() + 1):
        if len(members) > 1:
            yield from _within_one_set(problem, members, parts)
            if alone[members].sum() > (problem.rules.ceiling_min or np.inf) * (1 + SLACK):
                yield tr(
                    "Locks or groups put {units} together, and their {minutes:,.0f} minutes are "
                    "over the ceiling.",
                    units=_names(problem, members),
                    minutes=alone[members].sum(),
                )
    if problem.rules.contiguous:
        yield from _walled_off(problem, block)


def _within_one_set(problem: Problem, members: Ints, parts: Ints) -> Iterator[str]:
    locked = members[problem.locks[members] >= 0]
    firsts = locked[np.unique(problem.locks[locked], return_index=True)[1]]
    if len(firsts) > 1:
        yield tr(
            "{units} are locked to different districts, but groups keep them together.",
            units=_names(problem, firsts[:2]),
        )
    firsts = members[np.unique(parts[members], return_index=True)[1]]
    if len(firsts) > 1:
        yield tr(
            "Locks or groups put {units} together, but a zone, a barrier or an oversize unit lies "
            "between them.",
            units=_names(problem, firsts[:2]),
        )
    limit = problem.rules.max_distance_km
    for block in blocks(members, len(members)) if limit else ():
        km = problem.km(block, members)
        if limit and km.max() > limit * (1 + SLACK):
            one, other = np.unravel_index(km.argmax(), km.shape)
            yield tr(
                "Locks or groups put {units} together, but they are {km:.1f} km apart, over the "
                "limit of {limit:g} km.",
                units=_names(problem, np.array([block[one], members[other]])),
                km=km.max(),
                limit=limit,
            )


def _walled_off(problem: Problem, block: Ints) -> Iterator[str]:
    links, locks = usable_links(problem), np.full(block.max() + 1, -1)
    np.maximum.at(locks, block, problem.locks)
    locks = locks[block]
    piece = components(len(locks), within(links, locks))
    for district, members in enumerate(members_of(locks, problem.districts)):
        if len(set(piece[members])) > 1:
            passable = links[np.isin(locks[links], (-1, district)).all(axis=1)]
            graph = adjacency(len(locks), passable)
            reached = breadth_first_order(graph, members[0], return_predecessors=False)
            if (cut_off := np.setdiff1d(members, reached)).size:
                yield tr(
                    "{units} are locked to one district, but every way between them is locked to "
                    "another. Unlock a way, or allow districts in pieces.",
                    units=_names(problem, np.array([members[0], cut_off[0]])),
                )


def _too_many_parts(problem: Problem) -> Iterator[str]:
    parts = parts_of(problem)
    locked = problem.locks >= 0
    # Each part needs a district, and as many as its units are locked to.
    needed = len(set(parts) - set(parts[locked])) + len(set(problem.locks[locked]))
    if needed > problem.districts:
        firsts = np.unique(parts, return_index=True)[1]
        yield tr(
            "{units} lie in parts that no district can join, because of zones, barriers or "
            "oversize units, so at least {count} districts are needed.",
            units=_names(problem, firsts[np.argsort(np.bincount(parts), kind="stable")]),
            count=needed,
        )


def _too_many_moved(problem: Problem) -> Iterator[str]:
    current, cap, locks = problem.rules.current, problem.rules.max_moved, problem.locks
    if current is None or cap is None:
        return
    forced = (current >= problem.districts) | ((current >= 0) & (locks >= 0) & (locks != current))
    share = problem.weights[forced].sum() / problem.weights.sum()
    if share > cap + SLACK:
        yield tr(
            "{units} must change district, as theirs closes or a lock says so. That is "
            "{share:.1f} % of visits, over the cap of {cap:g} %.",
            units=_names(problem, np.flatnonzero(forced)),
            share=100 * share,
            cap=100 * cap,
        )


def _too_far_apart(problem: Problem) -> Iterator[str]:
    """Units of which no two can share a district, and more of them than there are districts."""
    limit, apart = problem.rules.max_distance_km, problem.rules.apart
    if limit is None and len(apart) == 0:
        return
    step = -(-len(problem.units) // _UNITS_TRIED_AS_CLIQUE)
    tried = np.union1d(
        np.arange(0, len(problem.units), step), apart.ravel()[:_UNITS_TRIED_AS_CLIQUE]
    )
    far = problem.km(tried, tried) > (limit or np.inf) * (1 + SLACK)
    if len(clique := tried[_large_clique(far)]) > problem.districts:
        yield tr(
            "{units} are all over {limit:g} km from each other, so at least {count} districts are "
            "needed.",
            units=_names(problem, clique),
            limit=limit,
            count=len(clique),
        )
    clique = tried[_large_clique(clashes(problem, tried))]
    if len(clique) > problem.districts:
        yield tr(
            "No two of {units} may share a district, so at least {count} districts are needed.",
            units=_names(problem, clique),
            count=len(clique),
        )


def _large_clique(barred: Bools) -> Ints:
    """Greedily, from several starts: the one that clashes with most of those left comes next."""
    best: list[int] = []
    starts = max(3, min(_CLIQUE_STARTS, 2_000_000 // len(barred) ** 2))
    for start in np.argsort(-barred.sum(axis=1), kind="stable")[:starts]:
        clique, left = [int(start)], np.flatnonzero(barred[start])
        degrees = barred[:, left].sum(axis=1)
        while len(left):
            clique.append(int(left[degrees[left].argmax()]))
            stay = barred[clique[-1], left]
            degrees -= barred[:, left[~stay]].sum(axis=1)
            left = left[stay]
        best = max(best, clique, key=len)
    return np.array(best)
