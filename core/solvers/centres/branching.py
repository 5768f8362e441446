"""Dividing plans into parts that between them hold every one: by their sites, or by one unit."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..shared.arrays import Bools, Floats
from .model import FREE, IN, OUT, Plans

_UNUSED = 1e-9  # the weight of a site or a unit that has none
_NO_DOUBT = 1e-3


def by_sites(plans: Plans, least_scatter: float) -> list[Plans]:
    """Cut one group's sites in two, with each way to share its districts between them.

    A group of several districts comes first. None is cut, and the list is empty, where the sites
    in use are no more scattered than `least_scatter`, a mean squared distance.
    """
    groups = [plans.sites[plans.sites["group"] == group] for group in range(len(plans.counts))]
    scatters, sides = zip(*map(_best_cut, groups), strict=True)
    worth = np.array(scatters) > least_scatter * (plans.counts == 1)
    if not worth.any():
        return []
    group = int(np.lexsort([scatters, plans.counts > 1, worth])[-1])
    sites, side, count = groups[group], sides[group], plans.counts[group]
    return [
        _regrouped(plans, group, (sites[side], first), (sites[~side], count - first))
        for first in range(count + 1)
    ]


def by_unit(plans: Plans, cover: Floats, sizes: Floats) -> list[Plans]:
    """Bar the unit that is most in doubt from a group, or put it in one district of that group."""
    doubt = (np.minimum(cover, 1 - cover).clip(0) + _NO_DOUBT) * (sizes + _UNUSED)
    group, unit = divmod(int(np.where(plans.stands == FREE, doubt, -1).argmax()), len(sizes))
    sites, count = plans.sites[plans.sites["group"] == group], plans.counts[group]
    barred = _regrouped(plans, group, (sites, count))
    held = _regrouped(plans, group, (sites, count - 1), (sites, 1))
    barred.stands[-1, unit], held.stands[-1, unit] = OUT, IN
    return [barred, held]


def _best_cut(sites: Any) -> tuple[float, Bools]:
    """The straight cut that best parts the sites in use: the scatter that it ends, and one side."""
    side = np.zeros(len(sites), dtype=bool)
    if len(sites) == 1:
        return 0.0, side
    use, points = sites["use"] + _UNUSED, np.column_stack([sites["x"], sites["y"]])
    points -= use @ points / use.sum()
    along = points @ np.linalg.eigh((points.T * use) @ points)[1][:, -1]
    order = np.argsort(along, kind="stable")
    before, moment = use[order].cumsum()[:-1], (use * along)[order].cumsum()[:-1]
    scatter = moment**2 * use.sum() / (before * (use.sum() - before))
    side[order[: scatter.argmax() + 1]] = True
    return float(scatter.max()), side


def _regrouped(plans: Plans, group: int, *parts: tuple[Any, int]) -> Plans:
    """The plans with a group replaced by others, which come last: their sites and their counts."""
    others = np.flatnonzero(np.arange(len(plans.counts)) != group)
    sites, counts = [plans.sites[plans.sites["group"] != group]], plans.counts[others].tolist()
    sites[0]["group"] -= sites[0]["group"] > group
    for own, count in parts:
        if count:
            sites.append(own.copy())
            sites[-1]["group"] = len(counts)
            counts.append(count)
    rows = np.append(others, [group] * (len(counts) - len(others)))
    return Plans(np.concatenate(sites), np.array(counts), plans.kinds[rows], plans.stands[rows])
