"""Exact covers against trying every choice of sets."""

from itertools import combinations

import numpy as np
import pytest

from care_districts.core.solvers.districting.exact.candidates import Candidates
from care_districts.core.solvers.districting.search.cover import cheapest_covers

COUNTS, GO = np.array([2, 1]), np.zeros(1, np.int64)


def random_sets(random, units):
    """The parts of several partitions, of which some share a part."""
    blocks = random.integers(0, 6, units)
    blocks[:6] = range(6)
    plans = [random.permutation(np.arange(6) % 3)[blocks] for _ in range(7)]
    members = np.vstack([plan == np.arange(3)[:, None] for plan in plans])
    return members, random.integers(0, 2, len(members)), random.random(len(members))


@pytest.mark.parametrize("seed", range(30))
def test_the_cheapest_cover_is_found(seed):
    units = (7, 64, 65, 130)[seed % 4]
    members, kinds, costs = random_sets(np.random.default_rng(seed), units)
    covers = [
        rows
        for rows in map(list, combinations(range(len(costs)), 3))
        if (members[rows].sum(axis=0) == 1).all() and kinds[rows].sum() == 1
    ]
    bits = Candidates.of(members).bits
    found, is_done = cheapest_covers(bits, units, kinds, COUNTS, costs, np.inf, 1e9, GO)
    assert is_done
    assert all(sorted(rows) in covers for rows in found.tolist())
    least = min((costs[rows].sum() for rows in covers), default=np.inf)
    assert costs[found].sum(axis=1).min(initial=np.inf) == pytest.approx(least)
    assert len(cheapest_covers(bits, units, kinds, COUNTS, costs, least - 1e-9, 1e9, GO)[0]) == 0


def test_no_sets_have_no_cover():
    nothing = np.zeros(0, np.int64)
    found, is_done = cheapest_covers(
        np.zeros((0, 1), np.uint8), 5, nothing, COUNTS, np.zeros(0), 1, 9, GO
    )
    assert (len(found), is_done) == (0, True)


@pytest.mark.parametrize(("work", "stop"), [(1, GO), (1e9, GO + 1)])
def test_a_search_that_is_out_of_work_or_stopped_says_so(work, stop):
    members, kinds, costs = random_sets(np.random.default_rng(0), 7)
    bits = Candidates.of(members).bits
    assert not cheapest_covers(bits, 7, kinds, COUNTS, costs, np.inf, work, stop)[1]
