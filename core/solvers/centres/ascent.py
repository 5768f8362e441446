"""Prices that raise the bound on some plans, by Barahona and Anbil's volume algorithm."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..shared.arrays import Floats, Ints
from .model import IN, OUT, Model, Plans, Rows, settle
from .pricing import least_to_hold, price

_WORK_A_TRY, _WORK_A_REVIEW, _WORK_A_SITE = 50_000, 200_000, 300  # outside the kernels
_BLUR = 0.06  # of a district's part of the gap
# The latest districts' weight in the average that gives the direction is 4 / (8 + tries).
_MEMORY, _HEAD_START = 4, 8
_FIRST_STRIDE, _LONGER, _SHORTER, _LONGEST_STRIDE = 0.1, 1.2, 0.95, 2.0  # as shares of the gap
_BEYOND, _LEAST_AIM = 1.05, 1e-6  # a stride aims past the cutoff, or it would never get there
_ROUNDING = 1e-14  # of all that is added up in a bound
_SLACK_OF_THE_GAP, _LEAST_SLACK = 0.1, 1e-6  # a square that loses more of the bound is divided
MOST_PAIRS = 30_000_000  # of a site and a unit: one try then takes a few tenths of a second
_CORNERS = np.array([[-1, -1, 1, 1], [-1, 1, -1, 1]])


class Ascent:
    """The best prices so far for some plans, and their bound. It drops what a cutoff rules out.

    Unless it is `whole`, districts may take parts of units and be in pieces, which is quicker.
    """

    def __init__(self, model: Model, rows: Rows, plans: Plans, prices: Floats, whole: bool) -> None:
        self.plans, self.prices, self.whole = plans, prices, whole
        self.bound, self.stride = -np.inf, _FIRST_STRIDE
        self.cover = np.zeros(plans.stands.shape)  # each group's part of each unit, on average
        self.sizes = model.weights / model.weights.sum() + model.low / (model.low.sum() or 1)
        self._model, self._rows, self._tried, self._tries = model, rows, prices, 0
        self._lowest, self._latest = np.zeros(len(plans.counts)), self.cover.copy()

    def step(self, cutoff: float) -> None:
        """Try other prices: higher for the units that no district wants, lower where several do."""
        gap, lack = cutoff - self.bound, 1 - self.cover.sum(axis=0)
        direction = self.sizes * lack
        length = self.stride * (_BEYOND * gap + _LEAST_AIM) / max(lack @ direction, _LEAST_AIM)
        prices = self.prices + length * direction
        bound, use = self._try(prices, gap, 0.0)
        self._tries += 1
        weight = _MEMORY / (_HEAD_START + self._tries)
        self.cover += weight * (self._latest - self.cover)
        self.plans.sites["use"] += weight * (use - self.plans.sites["use"])
        if bound <= self.bound:
            self.stride *= _SHORTER
            return
        self.bound, self.prices = bound, prices
        if (1 - self._latest.sum(axis=0)) @ direction > 0:
            self.stride = min(self.stride * _LONGER, _LONGEST_STRIDE)

    def latest_plan(self) -> Ints | None:
        """Each unit's group, if the latest districts happen to hold each unit that counts once."""
        is_plan = ((self._latest > 0.5).sum(axis=0) == 1)[self.sizes > 0].all()
        return self._latest.argmax(axis=0) if is_plan else None

    def review(self, cutoff: float, is_spent: Callable[[], bool]) -> None:
        """Value every site at the best prices. Drop those that are too dear, and divide squares."""
        while True:
            gap = min(cutoff - self.bound, 1.0)
            self.bound, use = self._try(self.prices, gap, gap)
            sites, gap = self.plans.sites, cutoff - self.bound
            self._rows.work[0] += _WORK_A_REVIEW + _WORK_A_SITE * len(sites)
            if self._tries == 0:
                self.cover[:], sites["use"] = self._latest, use
            if gap <= 0:
                return
            behind = sites["value"] - self._lowest[sites["group"]]
            slack = 2 * sites["half_side"] ** 2 * self._model.weights.sum()
            coarse = slack > _SLACK_OF_THE_GAP * min(gap, 1) + _LEAST_SLACK
            coarse &= behind < np.minimum(slack / self.plans.counts.sum(), gap)
            is_full = (len(sites) + 3 * coarse.sum()) * len(self.prices) > MOST_PAIRS
            if is_full or not coarse.any() or is_spent():
                self.plans = self.plans._replace(sites=sites[behind < gap])
                return
            parts = sites[coarse].repeat(4)
            parts["half_side"] /= 2
            parts["use"] /= 4
            parts["value"] = -np.inf
            for axis, signs in zip("xy", _CORNERS, strict=True):
                parts[axis] += np.tile(signs, coarse.sum()) * parts["half_side"]
            self.plans = self.plans._replace(
                sites=np.append(sites[(behind < gap) & ~coarse], parts)
            )

    def rule_out(self, cutoff: float) -> None:
        """Just after a review, bar each unit from the groups in which it is too dear."""
        least, stands = np.full(self.cover.shape, np.inf), self.plans.stands
        least_to_hold(self._model, self.plans, self._rows, self.prices, least)
        stands[least - self._lowest[:, None] >= cutoff - self.bound] = OUT
        if not settle(self.plans):
            self.bound = np.inf
        self.cover[stands == OUT], self.cover[stands == IN] = 0, 1

    def _try(self, prices: Floats, gap: float, margin: float) -> tuple[float, Floats]:
        """The bound at some prices, and the use of each site."""
        plans, drift = self.plans, np.maximum(prices - self._tried, 0).sum()
        use, self._tried, districts = np.empty(len(plans.sites)), prices, plans.counts.sum()
        blur = _BLUR * min(gap, 1) / districts + _ROUNDING
        results = self._lowest, self._latest, use
        price(self._model, plans, self._rows, prices, drift, blur, margin, self.whole, *results)
        self._rows.work[0] += _WORK_A_TRY
        rounding = _ROUNDING * districts * np.abs(prices).sum()
        return float(prices.sum() + plans.counts @ self._lowest - rounding), use
