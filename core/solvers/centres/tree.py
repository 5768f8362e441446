"""Dividing the plans, lowest bound first, until none is left that could beat the best one."""

from __future__ import annotations

import heapq
from collections.abc import Callable
from itertools import count
from typing import NamedTuple

import numpy as np

from ..shared.arrays import Floats, Ints
from .ascent import Ascent
from .branching import by_sites, by_unit
from .model import FREE, OUT, Model, Plans, Rows, settle

_TRIES = 15  # between two reviews
# A round of tries must close this share of the gap to earn another.
_PROGRESS, _FIRST_PROGRESS = 0.15, 0.02
_SETTLED_STRIDE = 0.02  # with a longer one, the first prices have not begun to settle
_SCATTER = 0.3  # of the gap: centres that are scattered by less are not worth a cut
_HEAVY = 0.05  # of a district: with such units, it matters that they are whole
_WORK_TO_JUDGE, _WORK_A_NODE = 50_000, 100_000  # each district of a plan; a node
_MOST_BYTES = 200_000_000  # of the nodes that wait


class _Node(NamedTuple):
    bound: float
    order: int  # of two with one bound, the later comes first
    plans: Plans
    prices: Floats
    whole: bool

    @property
    def bytes(self) -> int:
        return int(self.plans.sites.nbytes + self.plans.stands.nbytes + self.prices.nbytes)


class Tree:
    """A search among the plans that cost less than a cutoff.

    `offer` is given each plan that is met, as each unit's group and each group's kind. It answers
    with the cutoff from then on, which must not be above that plan's cost if the plan is valid.
    `squares` is about the mean squared straight line from a unit to its centre.
    """

    def __init__(
        self,
        model: Model,
        plans: Plans,
        prices: Floats,
        squares: float,
        cutoff: float,
        offer: Callable[[Ints, Ints], float],
    ) -> None:
        self._model, self._squares, self.cutoff, self._offer = model, squares, cutoff, offer
        self._rows, self._order = Rows.of(model), count(step=-1)
        self._waiting: list[_Node] = []
        self._bytes, self.first_prices = 0, prices
        self._add(0.0, plans, prices, whole=False)

    @property
    def bound(self) -> float:
        """What no plan costs less than."""
        return min(self._waiting[0].bound, self.cutoff) if self._waiting else self.cutoff

    @property
    def work(self) -> int:
        """The work done so far, in steps of about a nanosecond."""
        return int(self._rows.work[0])

    @property
    def is_full(self) -> bool:
        """Whether the nodes that wait take all the memory that they may."""
        return self._bytes > _MOST_BYTES

    def grow(self, is_spent: Callable[[], bool]) -> None:
        """Take the node of the lowest bound, and keep what is left of it."""
        node = heapq.heappop(self._waiting)
        self._bytes -= node.bytes
        ascent = Ascent(self._model, self._rows, node.plans, node.prices, node.whole)
        self._raise(ascent, node.bound == 0, is_spent)
        if node.bound == 0:
            self.first_prices = ascent.prices
        bound, plans, whole = max(node.bound, ascent.bound), ascent.plans, node.whole
        if bound < self.cutoff and plans.counts.max() == 1:
            self._judge(np.where(plans.stands == OUT, -1, ascent.cover).argmax(axis=0), plans)
        is_one_plan = not (plans.stands == FREE).any()
        if bound >= self.cutoff or is_one_plan:
            return
        has_room_for_parts = plans.counts.max() * plans.sites.nbytes <= _MOST_BYTES
        if is_spent() or not has_room_for_parts:
            self._add(bound, plans, ascent.prices, whole)
            return
        low, districts = self._model.low, plans.counts.sum()
        is_heavy = districts * (low @ low) > _HEAVY * low.sum() ** 2
        parts = by_sites(plans, _SCATTER * (self.cutoff - bound) * self._squares * districts)
        if not whole and (is_heavy or not parts):
            parts, whole = [plans], True
        for part in parts or by_unit(plans, ascent.cover, ascent.sizes):
            self._add(bound, part, ascent.prices, whole)

    def _add(self, bound: float, plans: Plans, prices: Floats, whole: bool) -> None:
        self._rows.work[0] += _WORK_A_NODE + plans.sites.nbytes
        if settle(plans):
            plans.sites["value"] = -np.inf
            node = _Node(bound, next(self._order), plans, prices, whole)
            heapq.heappush(self._waiting, node)
            self._bytes += node.bytes

    def _judge(self, groups: Ints, plans: Plans) -> None:
        self.cutoff = min(self.cutoff, self._offer(groups, plans.kinds))
        self._rows.work[0] += _WORK_TO_JUDGE * len(plans.kinds)

    def _raise(self, ascent: Ascent, is_first: bool, is_spent: Callable[[], bool]) -> None:
        """Raise a node's bound for as long as that pays."""
        ascent.review(self.cutoff, is_spent)
        while ascent.bound < self.cutoff and not is_spent():
            before = ascent.bound
            for _ in range(_TRIES):
                ascent.step(self.cutoff)
                is_parted = ascent.plans.counts.max() == 1
                if is_parted and (plan := ascent.latest_plan()) is not None:
                    self._judge(plan, ascent.plans)
                if ascent.bound >= self.cutoff or is_spent():
                    return
            ascent.review(self.cutoff, is_spent)
            if ascent.bound < self.cutoff:
                ascent.rule_out(self.cutoff)
            progress = (ascent.bound - before) / max(self.cutoff - before, 1e-300)
            if is_first and (progress > _FIRST_PROGRESS or ascent.stride > _SETTLED_STRIDE):
                continue
            if progress < _PROGRESS:
                return
