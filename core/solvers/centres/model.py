"""What the kernels read: a map, the sites that may be centres, and some of its plans."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..shared.arrays import Floats, Ints

FREE, IN, OUT = 0, 1, -1  # how a unit stands to a district
NEVER = 1e6  # a cost that rules a district out, where a whole plan costs about 1

# A site is a unit of the table or, with `unit` at -1, a square that holds a district's centroid.
SITE = np.dtype(
    [
        *((name, "f8") for name in ("x", "y", "half_side", "up", "down")),
        *((name, "i8") for name in ("unit", "part", "group")),
        ("value", "f8"),  # no district round it costs less, net of its units' prices
        ("load_price", "f8"),  # of its most load if above 0, and of its least if below
        ("surplus", "f8"),  # what whole units in one piece last cost, beyond parts of units
        ("use", "f8"),  # how many districts it has had of late, on average
    ]
)


class Model(NamedTuple):
    """Units cost their weight times their squared distance from their district's site.

    A district's `low` loads add up to at most the `most` of its kind, and its high loads to at
    least the `least`. A high load is `fixed + up * rising + down * (falling + far * square)`,
    with the site's own `up` and `down`.
    """

    weights: Floats
    x: Floats
    y: Floats
    table: Floats  # of distances; empty where they are straight lines
    parts: Ints  # a district keeps to that of its site
    starts: Ints  # of each unit's run in `neighbours`; empty if districts may be in pieces
    neighbours: Ints
    low: Floats
    fixed: Floats
    rising: Floats
    falling: Floats  # (kinds, units)
    far: Floats  # (kinds, units)
    least: Floats  # (kinds,)
    most: Floats  # (kinds,)


class Plans(NamedTuple):
    """The plans that have so many districts in each group, each round one of the group's sites."""

    sites: Any  # of `SITE`
    counts: Ints
    kinds: Ints
    stands: Any  # (groups, units): `FREE`, `IN` or `OUT`


class Rows(NamedTuple):
    """Scratch for one site, with one entry a unit."""

    net: Floats  # its cost less its price
    open_net: Floats  # the same, but far above `NEVER` unless it is free
    low: Floats
    high: Floats
    stand: Any
    share: Floats  # how much of it the best district takes
    trial: Any  # as `stand`, in the search for whole units
    taken: Any
    seen: Any
    queue: Ints
    order: Ints
    keys: Floats
    path: Ints
    sums: Floats  # (units + 1, 3)
    work: Ints  # one entry: the units looked at so far

    @classmethod
    def of(cls, model: Model) -> Rows:
        """Scratch for a model's units."""
        count = len(model.low)
        net, open_net, high, share, keys = np.zeros((5, count))
        stand, trial, taken, seen = np.zeros((4, count), np.int8)
        queue, order, path = np.zeros((3, count), np.int64)
        lists = queue, order, keys, path, np.zeros((count + 1, 3)), np.zeros(1, np.int64)
        return cls(net, open_net, model.low, high, stand, share, trial, taken, seen, *lists)


def settle(plans: Plans) -> bool:
    """Put each unit in the one district that is left for it. False if some unit has none."""
    stands = plans.stands
    stands[(stands == FREE) & (stands == IN).any(axis=0)] = OUT
    places = plans.counts @ (stands != OUT)
    stands[(stands == FREE) & (places == 1)] = IN
    return bool(places.all() and ((stands == IN).sum(axis=0) <= 1).all())
