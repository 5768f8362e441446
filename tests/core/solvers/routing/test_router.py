"""The router's rounds: whole, within the day, and near the least driving."""

import threading
from itertools import pairwise, permutations, product

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from care_districts.core.solvers.routing.router import route


def random_day(seed, visits):
    rng = np.random.default_rng(seed)
    places = rng.uniform(0, 60, (visits + 1, 2))
    return cdist(places, places), rng.uniform(5, 90, visits)


def driving(minutes, visits):
    return sum(minutes[a + 1, b + 1] for a, b in pairwise([-1, *visits, -1]))


@pytest.mark.parametrize("seed", range(12))
def test_every_visit_is_made_once_and_only_a_lone_one_overruns_the_day(seed):
    (minutes, lengths), day = random_day(seed, 2 * seed), (100, 200, 480)[seed % 3]
    routes = route(minutes, lengths, day)
    assert sorted(visit for each in routes.rounds for visit in each) == list(range(2 * seed))
    assert routes.rounds_min == pytest.approx([driving(minutes, each) for each in routes.rounds])
    over = [r for r in routes.rounds if driving(minutes, r) + lengths[list(r)].sum() > day + 0.05]
    assert over == [(visit,) for visit in routes.too_long]
    assert routes == route(minutes, lengths, day)


def test_small_days_are_near_the_least_driving():
    def least(minutes, lengths):
        for order, cuts in product(permutations(range(5)), product([0, 1], repeat=4)):
            rounds = np.split(order, np.flatnonzero(cuts) + 1)
            times = [driving(minutes, each) for each in rounds]
            if all(t + lengths[r].sum() <= 280 for t, r in zip(times, rounds, strict=True)):
                yield sum(times)

    days = [random_day(seed, 5) for seed in range(4)]
    gaps = [route(*day, 280).driving_min / min(least(*day)) for day in days]
    assert min(gaps) > 1 - 1e-9
    assert np.mean(gaps) < 1.01


def test_a_stop_gives_whole_rounds_that_are_less_good():
    day, stop = random_day(0, 120), threading.Event()
    stop.set()
    stopped = route(*day, 480, stop)
    assert sum(map(len, stopped.rounds)) == 120
    assert stopped.driving_min > route(*day, 480).driving_min
