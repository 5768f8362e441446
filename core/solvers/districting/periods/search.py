"""One chain of annealing passes over all periods, each from the best plans so far."""

from __future__ import annotations

import time
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np

from ...shared.arrays import Ints, Records
from ...shared.options import Options
from ...shared.random_generator import new_random_state
from ..score import better
from ..search.energy import DIALS
from ..search.model import build_model, table
from ..search.recipes import draw_recipe
from ..search.run import default_work
from ..search.state import new_state
from ..search.v_cycle import judged
from ..solution import Watch
from .anneal import Rank, anneal_periods
from .horizon import Horizon
from .stack import stack_of

_WORK_PER_UNIT, _LEAST_WORK = 2500, 1e5  # of a pass, for each period
_FEWEST_PASSES = 4
_POLISH_WORK_PER_UNIT = 60
_POLL_SECONDS = 0.05


def search_periods(horizon: Horizon, start: Ints, options: Options, watch: Watch) -> Ints:
    """Plans at least as good as `start`, whose districts are whole and whose changes are capped."""
    chain = _Chain(horizon, options)
    deadline = time.monotonic() + (options.seconds or np.inf)
    with ThreadPoolExecutor(1) as aside:
        future = aside.submit(chain.run, start)
        try:
            while wait([future], _POLL_SECONDS).not_done:
                if watch.stop.is_set() or time.monotonic() > deadline:
                    break
        finally:
            chain.stop[0] = 1
    return future.result()


class _Chain:
    def __init__(self, horizon: Horizon, options: Options) -> None:
        self.stop = np.zeros(1, np.int64)
        self._horizon, self._random = horizon, np.random.default_rng(options.seed)
        self._models = [build_model(period) for period in horizon.periods]
        periods, units = len(horizon.periods), len(horizon.periods[0].units)
        budget = options.effort * default_work(units) * periods
        work = max(_LEAST_WORK, _WORK_PER_UNIT * units) * periods
        self._work = min(work, budget / _FEWEST_PASSES)
        self._passes = np.inf if options.seconds else round(budget / self._work)

    def run(self, start: Ints) -> Ints:
        for each in self._horizon.periods[0].reserved:  # the models know these by their numbers
            now = start[0, each.unit]
            start = np.select([start == now, start == each.district], [each.district, now], start)
        best, rank = self._polished(start)
        done = 0
        while done < self._passes and not self.stop[0]:
            plans, _ = self._annealed(best, self._settings(best, done))
            plans, reached = self._polished(plans)
            if not better(rank, reached):
                best, rank = plans, reached
            done += 1
        return best

    def _settings(self, plans: Ints, done: int) -> Records:
        """One recipe, drawn for each period with one seed, so that its prices suit each."""
        seed, gentle = self._random.integers(2**63), done == 0 or self._random.random() < 0.5
        settings = table(len(plans), DIALS)
        for period, problem in enumerate(self._horizon.periods):
            parent = judged(self._models[period], plans[period], new_random_state(self._random))
            random = np.random.default_rng(seed)
            recipe = draw_recipe(problem, parent, self._work, random, gentle=gentle)
            schedule = {"work": recipe.work, "hot": recipe.hot, "cold": recipe.cold}
            for name, value in (recipe.dials | schedule).items():
                settings[name][period] = value
        return settings

    def _polished(self, plans: Ints) -> tuple[Ints, Rank]:
        settings = table(len(plans), DIALS)
        settings.by_rank = True
        settings.work = min(_POLISH_WORK_PER_UNIT * plans.size * len(plans), self._work / 4)
        settings.hot, settings.cold, settings.swaps, settings.redraws = 1, 1, 0.3, 0.03
        return self._annealed(plans, settings)

    def _annealed(self, plans: Ints, settings: Records) -> tuple[Ints, Rank]:
        states = [
            new_state(model, plan, new_random_state(self._random))
            for model, plan in zip(self._models, plans, strict=True)
        ]
        stack, best = stack_of(self._models, states, self._horizon.max_changes), plans.copy()
        return best, anneal_periods(stack, settings, best, self.stop)
