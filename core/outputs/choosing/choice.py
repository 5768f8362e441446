"""Several plans on the same units, each with what moves from the first to it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...inputs.problem.renaming import displaced, displaced_in_words
from ...inputs.problem.two_plans import Side
from ...interface.results import OTHER_COLOUR
from ...solvers.districting.breaches import Breach
from ...solvers.districting.score import Score
from ...solvers.shared.arrays import Bools, Ints
from .. import summary
from ..colours import PALETTE
from ..moves import Move
from ..shades import shades


@dataclass(frozen=True, eq=False)
class Choice:
    """One of the plans, as it is shown beside the `first`, which may be itself."""

    title: str
    side: Side
    first: Side
    letter: str = ""  # of an option. Data has this, as its title depends on the language

    @property
    def score(self) -> Score:
        """The plan's figures."""
        return self.side.score

    @property
    def oversize(self) -> int:
        """The number of oversize districts, without the one that holds the units in no district."""
        return int(self.score.oversize[: len(self.side.kin)].sum())

    @property
    def breaches(self) -> list[Breach]:
        """The rules that its districts break."""
        return [each for each in self.score.breaches if each.district != len(self.side.kin)]

    @cached_property
    def warnings(self) -> list[str]:
        """What is wrong with its districts."""
        case, score = self.side.case, self.score
        texts = summary.warnings(case, score)
        del texts[self.oversize : score.oversize.sum()]  # they begin with one for each of those
        stray = [each for each in score.breaches if each.district == len(self.side.kin)]
        idle = {summary.breach_in_words(case, each) for each in stray}
        texts += [displaced_in_words(case, score, each) for each in displaced(score)]
        return [text for text in texts if text not in idle]

    @cached_property
    def moved(self) -> Bools:
        """The units that are in another district than in the first plan."""
        plan, was, kin = self.score.plan, self.first.score.plan, self.side.kin
        placed = (plan < len(kin)) & (was < len(self.first.kin))
        return placed & (np.append(kin, -1)[plan] != was)

    @property
    def moved_pct(self) -> float:
        """Their share of all visits."""
        return self.share_pct(np.flatnonzero(self.moved))

    def share_pct(self, units: Ints | Sequence[int]) -> float:
        """The share of all visits that some units have."""
        weights = self.score.problem.weights
        return float(100 * weights[units].sum() / weights.sum())

    @cached_property
    def flows(self) -> list[list[Move]]:
        """The moves, in a list for each two districts. Most visits come first."""
        units, flows = self.score.problem.units, dict[tuple[int, int], list[Move]]()
        for unit in np.argsort(-units.visits, kind="stable").tolist():
            if self.moved[unit]:
                left, joined = self.first.score.plan[unit], self.score.plan[unit]
                titles = self.first.case.roster.title(left), self.side.case.roster.title(joined)
                move = Move(unit, units.names[unit], *titles, float(units.visits[unit]))
                flows.setdefault((left, joined), []).append(move)
        return sorted(flows.values(), key=lambda flow: -sum(move.visits for move in flow))

    @cached_property
    def colours(self) -> list[str]:
        """A district has the colour of its kin, or else one that is rare and not a neighbour's."""
        usual = [shade.colour for shade in shades(self.first.case, self.first.score)]
        colours = [usual[j] if j >= 0 else "" for j in self.side.kin]
        touching = self.score.plan[self.score.problem.units.links]
        colours += [OTHER_COLOUR] * (
            len(self.side.case.roster) - len(colours)
        )  # units in no district
        for district in np.flatnonzero(self.side.kin < 0):
            beside = {colours[j] for j in touching[(touching == district).any(axis=1)].ravel()}
            colours[district] = min(
                PALETTE, key=lambda colour: (colour in beside, (colours + usual).count(colour))
            )
        return colours
