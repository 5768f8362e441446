"""The colour and the name by which each district of a plan is shown."""

from __future__ import annotations

import numpy as np

from ..common.labels import in_order
from ..inputs.problem.case import Case
from ..inputs.problem.current_plan import current_plan
from ..interface.results import OTHER_COLOUR, Shade
from ..solvers.districting.score import Score
from ..solvers.shared.arrays import Ints
from .colours import PALETTE, colours_for


def shades(case: Case, score: Score) -> list[Shade]:
    """Each district's entry in a legend, in a colour that its neighbours do not have.

    A district that holds some of its present ground has the colour that today's plan gives it.
    Colours that were given come before all that.
    """
    kept: dict[int, str] = {}
    today: list[str] = []
    if before := current_plan(case):
        today = _colours(*before, {}, [])
        staying = np.flatnonzero(score.plan == case.problem.rules.current)
        # Where two of one colour have become neighbours, the one that has kept more keeps that too.
        held = np.bincount(score.plan[staying], case.problem.masses[staying])
        staying = staying[np.argsort(-held[score.plan[staying]], kind="stable")]
        kept = {int(score.plan[unit]): today[before[1].plan[unit]] for unit in staying}
    numbers, given = case.roster.numbers, case.roster.colours
    kept = {j: colour for j, colour in kept.items() if colour not in given.values()}
    kept |= {j: given[n] for j, n in enumerate(numbers) if given.get(n) in PALETTE}
    colours = _colours(case, score, kept, [*today, *given.values()])
    return [
        Shade(number, case.roster.title(district), given.get(number, colours[district]))
        for district, number in enumerate(numbers)
    ]


def neighbours_in(case: Case, score: Score) -> Ints:
    """The districts on the two sides of each link or border between units that have one."""
    pairs = score.plan[np.vstack([case.problem.units.links, case.territory.borders.pairs])]
    return pairs[(pairs < np.count_nonzero(case.roster.numbers)).all(axis=1)]


def _colours(case: Case, score: Score, kept: dict[int, str], used: list[str]) -> list[str]:
    """Districts are taken by title, so that their order in a table of teams changes nothing.

    The units with no district, whose number is 0, come last and take no part.
    """
    roster = case.roster
    titles = [roster.title(j) for j, number in enumerate(roster.numbers) if number]
    rank = {title.casefold(): place for place, title in enumerate(in_order(titles))}
    place = np.argsort(np.argsort([rank[title.casefold()] for title in titles], kind="stable"))
    neighbours = np.unique(place[neighbours_in(case, score)], axis=0)
    wanted = {int(place[j]): colour for j, colour in kept.items() if j < len(titles)}
    colours = colours_for(len(titles), neighbours, wanted, used)
    return [colours[each] for each in place] + [OTHER_COLOUR] * (len(roster) - len(titles))
