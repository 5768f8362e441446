"""Why the hard rules cannot be met, in the planner's words. Each check here is a proof."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy.sparse.csgraph import breadth_first_order

from ...common.errors import InputError
from ...common.i18n import tr, trn
from ..shared.arrays import Bools, Ints
from ..shared.graphs import adjacency, chained, components, members_of, within
from .base_problem import BaseProblem
from .breaches import Breach, find_breaches
from .figures import Figures
from .parts import clashes, parts_of, usable_links
from .rank import SLACK
from .workload import blocks, least_workloads_min

_UNITS_TRIED_AS_CLIQUE = 1500
_FEWEST_CLIQUE_STARTS, _MOST_CLIQUE_STARTS = 3, 200
_CLIQUE_CELLS = 2_000_000  # of the table of clashes, read over all starts
_BREACHES_NAMED = 3


class RulesError(InputError):
    """No plan that meets the hard rules was found. With `proved`, none exists.

    `breaches` counts those of the nearest plan, where there is one.
    """

    def __init__(self, text: str, *, proved: bool, breaches: float = np.inf) -> None:
        super().__init__(text)
        self.proved, self.breaches = proved, breaches


def impossible(cause: str) -> RulesError:
    """The error for rules that are proved impossible, with the cause."""
    return RulesError(tr("The rules are proved impossible. {cause}", cause=cause), proved=True)


def not_found(nearest: Figures) -> RulesError:
    """The error for a search whose best plan still breaks rules, which names the first few."""
    breaches = find_breaches(nearest)
    text = tr(
        "No plan that meets every rule was found in time, though one may exist. In the nearest: "
        "{breaches} Relax that rule, change the number of districts, or raise the effort.",
        breaches=" ".join(_placed(nearest, breach) for breach in breaches[:_BREACHES_NAMED]),
    )
    text += oversize_caveat(nearest.problem)
    return RulesError(text, proved=False, breaches=len(breaches))


def oversize_caveat(problem: BaseProblem) -> str:
    """The sentence to follow a refusal that holds only with oversize units set apart."""
    if not problem.reserved:
        return ""
    return " " + tr(
        "That is with {units} set apart as oversize. OVERSIZE=false may allow a plan.",
        units=problem.units.listed(each.unit for each in problem.reserved),
    )


def _placed(figures: Figures, breach: Breach) -> str:
    """A breach in words, placed by a unit: no plan is written, so numbers would tell nothing."""
    if breach.district is None or len(figures.members[breach.district]) == 0:
        return breach.text
    unit = busiest_unit(figures, breach.district)
    return tr("The district around {unit}: {fault}", unit=unit, fault=breach.text)


def busiest_unit(figures: Figures, district: int) -> str:
    """The name of a district's unit with most visits, to find it by. It must have a unit."""
    members = figures.members[district]
    return figures.problem.units.names[members[figures.problem.weights[members].argmax()]]


def check_possible(problem: BaseProblem) -> None:
    """Raise the smallest cause that can be found without solving."""
    for cause in _causes(problem):
        raise impossible(cause)


def may_be_possible(problem: BaseProblem) -> bool:
    """Whether `check_possible` finds nothing against the rules."""
    return not any(_causes(problem))


def _causes(problem: BaseProblem) -> Iterator[str]:
    for check in (_too_heavy, _bound_together, _too_many_parts, _too_many_moved, _too_far_apart):
        yield from check(problem)


def fewest_districts(problem: BaseProblem) -> int:
    """A true lower bound on the number of districts, from the ceiling and the parts."""
    ceiling = problem.rules.ceiling_min or np.inf
    loads = np.bincount(parts_of(problem), least_workloads_min(problem))
    return int(np.maximum(np.ceil(loads / ceiling / (1 + SLACK)), 1).sum())


def too_heavy_alone(problem: BaseProblem) -> Iterator[str]:
    """The units that pass the ceiling on their own: no number of districts mends that."""
    ceiling, alone = problem.rules.ceiling_min, least_workloads_min(problem)
    if ceiling is not None and (over := np.flatnonzero(alone > ceiling * (1 + SLACK))).size:
        yield tr(
            "The ceiling of {ceiling:,g} minutes is passed by {units} alone, with up to "
            "{minutes:,.0f}. Raise the ceiling, or add tracts.",
            ceiling=ceiling,
            units=problem.units.listed(over[np.argsort(-alone[over])]),
            minutes=alone.max(),
        )


def _too_heavy(problem: BaseProblem) -> Iterator[str]:
    yield from too_heavy_alone(problem)
    ceiling, total = problem.rules.ceiling_min, least_workloads_min(problem).sum()
    if ceiling is not None and total > problem.districts * ceiling * (1 + SLACK):
        yield tr(
            "The workload is at least {total:,.0f} minutes, so a ceiling of {ceiling:,g} needs at "
            "least {count} districts.",
            total=total,
            ceiling=ceiling,
            count=fewest_districts(problem),
        )
    shares = problem.balanced_shares
    for further in problem.rules.further:
        amounts = further.amounts * problem.balanced_units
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


def _bound_together(problem: BaseProblem) -> Iterator[str]:
    """What goes wrong within the sets of units that locks and groups put in one district."""
    count, locks, groups = len(problem.units), problem.locks, problem.rules.groups
    if groups is None and locks.max() < 0:
        return
    sets = members_of(locks, problem.districts) + problem.rules.group_members
    block = components(count, chained(sets))
    free, unlocked = (
        len(set(block) - set(block[locks >= 0])),
        problem.districts - len(set(locks) - {-1}),
    )
    if free < unlocked:
        yield trn(
            "Locks and groups leave {sets} to start districts from, and {count} district has "
            "nothing yet. Free some units, or ask for fewer districts.",
            "Locks and groups leave {sets} to start districts from, and {count} districts have "
            "nothing yet. Free some units, or ask for fewer districts.",
            unlocked,
            sets=trn("{count} set of units", "{count} sets of units", free),
        )
    for pair in within(problem.rules.apart, block):
        yield tr(
            "{units} must be kept apart, but locks or groups put them together.",
            units=problem.units.listed(pair),
        )
    parts, alone = parts_of(problem), least_workloads_min(problem)
    for members in members_of(block, block.max() + 1):
        if len(members) > 1:
            yield from _within_one_set(problem, members, parts)
            if alone[members].sum() > (problem.rules.ceiling_min or np.inf) * (1 + SLACK):
                yield tr(
                    "Locks or groups put {units} together, and their {minutes:,.0f} minutes are "
                    "over the ceiling.",
                    units=problem.units.listed(members),
                    minutes=alone[members].sum(),
                )
    if problem.rules.contiguous:
        yield from _walled_off(problem, block)


def _within_one_set(problem: BaseProblem, members: Ints, parts: Ints) -> Iterator[str]:
    locked = members[problem.locks[members] >= 0]
    firsts = locked[np.unique(problem.locks[locked], return_index=True)[1]]
    if len(firsts) > 1:
        yield tr(
            "{units} are locked to different districts, but groups keep them together.",
            units=problem.units.listed(firsts[:2]),
        )
    firsts = members[np.unique(parts[members], return_index=True)[1]]
    if len(firsts) > 1:
        yield tr(
            "Locks or groups put {units} together, but a zone, a barrier or an oversize unit lies "
            "between them.",
            units=problem.units.listed(firsts[:2]),
        )
    limit = problem.rules.max_distance_km
    for block in blocks(members, len(members)) if limit else ():
        km = problem.km(block, members)
        if limit and km.max() > limit * (1 + SLACK):
            one, other = np.unravel_index(km.argmax(), km.shape)
            yield tr(
                "Locks or groups put {units} together, but they are {km:.1f} km apart, over the "
                "limit of {limit:g} km.",
                units=problem.units.listed(np.array([block[one], members[other]])),
                km=km.max(),
                limit=limit,
            )


def _walled_off(problem: BaseProblem, block: Ints) -> Iterator[str]:
    """Units locked to one district, with no way between them but through others' locks."""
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
                    units=problem.units.listed(np.array([members[0], cut_off[0]])),
                )


def _too_many_parts(problem: BaseProblem) -> Iterator[str]:
    parts = parts_of(problem)
    locked = problem.locks >= 0
    # Each part needs a district, and as many as its units are locked to.
    needed = len(set(parts) - set(parts[locked])) + len(set(problem.locks[locked]))
    if needed > problem.districts:
        firsts = np.unique(parts, return_index=True)[1]
        yield tr(
            "{units} lie in parts that no district can join, because of zones, barriers or "
            "oversize units, so at least {count} districts are needed.",
            units=problem.units.listed(firsts[np.argsort(np.bincount(parts), kind="stable")]),
            count=needed,
        )


def _too_many_moved(problem: BaseProblem) -> Iterator[str]:
    current, cap, locks = problem.rules.current, problem.rules.max_moved, problem.locks
    if current is None or cap is None:
        return
    forced = (current >= problem.districts) | ((current >= 0) & (locks >= 0) & (locks != current))
    share = problem.weights[forced].sum() / problem.weights.sum()
    if share > cap + SLACK:
        yield tr(
            "{units} must change district, as theirs closes or a lock says so. That is "
            "{share:.1f} % of visits, over the cap of {cap:g} %.",
            units=problem.units.listed(np.flatnonzero(forced)),
            share=100 * share,
            cap=100 * cap,
        )


def _too_far_apart(problem: BaseProblem) -> Iterator[str]:
    """Units of which no two can share a district, and more of them than there are districts."""
    limit, apart = problem.rules.max_distance_km, problem.rules.apart
    if limit is None and len(apart) == 0:
        return
    step = -(-len(problem.units) // _UNITS_TRIED_AS_CLIQUE)
    tried = np.union1d(
        np.arange(0, len(problem.units), step), apart.ravel()[:_UNITS_TRIED_AS_CLIQUE]
    )
    if limit:
        rows = [problem.km(each, tried) > limit * (1 + SLACK) for each in blocks(tried, len(tried))]
        if len(clique := tried[_large_clique(np.vstack(rows))]) > problem.districts:
            yield tr(
                "{units} are all over {limit:g} km from each other, so at least {count} districts "
                "are needed.",
                units=problem.units.listed(clique),
                limit=limit,
                count=len(clique),
            )
    clique = tried[_large_clique(clashes(problem, tried))]
    if len(clique) > problem.districts:
        yield tr(
            "No two of {units} may share a district, so at least {count} districts are needed.",
            units=problem.units.listed(clique),
            count=len(clique),
        )


def _large_clique(barred: Bools) -> Ints:
    """Many units that all clash, found greedily from several starts.

    The one that clashes with most of those left comes next.
    """
    best: list[int] = []
    starts = max(_FEWEST_CLIQUE_STARTS, min(_MOST_CLIQUE_STARTS, _CLIQUE_CELLS // len(barred) ** 2))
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
