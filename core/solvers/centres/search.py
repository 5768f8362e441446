"""A tree over all plans that could be better, by turns with one that bets on far better ones.

A cutoff near the bound rules out much more, and makes prices finer. So where the plan in hand is
poor, the bet finds the best one soon; and a bet that is lost has raised the bound.
"""

from __future__ import annotations

from collections.abc import Callable

from ..shared.arrays import Floats, Ints
from .model import Model, Plans
from .tree import Tree

_HEAD_START = 500_000_000  # the work on all plans before the first bet
_BET = 0.3  # of the gap


class Search:
    """It can be left and taken up again. The arguments are those of `Tree`."""

    def __init__(
        self,
        model: Model,
        plans: Plans,
        prices: Floats,
        squares: float,
        cutoff: float,
        offer: Callable[[Ints, Ints], float],
    ) -> None:
        def tree(prices: Floats, cutoff: float) -> Tree:
            own = plans._replace(sites=plans.sites.copy(), stands=plans.stands.copy())
            return Tree(model, own, prices, squares, cutoff, offered)

        def offered(groups: Ints, kinds: Ints) -> float:
            self._all.cutoff = offer(groups, kinds)
            self._bet.cutoff = min(self._bet.cutoff, self._all.cutoff)
            return self._all.cutoff

        self._tree, self._all, self._bet = tree, tree(prices, cutoff), tree(prices, 0.0)
        self._lost, self._work_lost = 0.0, 0

    @property
    def bound(self) -> float:
        """What no plan costs less than."""
        return min(max(self._all.bound, self._bet.bound, self._lost), self._all.cutoff)

    @property
    def work(self) -> int:
        """The work done so far, in steps of about a nanosecond."""
        return self._all.work + self._work_on_bets

    @property
    def _work_on_bets(self) -> int:
        return self._bet.work + self._work_lost

    def run(self, is_spent: Callable[[], bool]) -> None:
        """Go on until the bound meets the cutoff, or the work or the memory is spent."""
        while self.bound < self._all.cutoff and not (is_spent() or self._all.is_full):
            if self._all.work < _HEAD_START + self._work_on_bets or self._bet.is_full:
                self._all.grow(is_spent)
            elif self._bet.bound < self._bet.cutoff:
                self._bet.grow(is_spent)
            else:
                self._lost, self._work_lost = self.bound, self._work_on_bets
                aim = self._lost + _BET * (self._all.cutoff - self._lost)
                self._bet = self._tree(self._all.first_prices, aim)
