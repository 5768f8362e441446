"""One chain of annealing passes over all periods, each from the best plans so far."""

from __future__ import annotations

import numpy as np

from ...shared.arrays import Ints, Records
from ...shared.deadline import Deadline
from ...shared.options import Options
from ...shared.random_generator import new_random_state
from ..rank import HistoryRank, better
from ..search.anneal import Annealing, as_records
from ..search.budget import default_work
from ..search.build import build_data
from ..search.objective import EnergyWeights
from ..search.state import new_state
from ..search.tuning import draw_parameters
from ..search.v_cycle import ranked_plan
from ..solution import Watch
from .anneal import anneal_periods
from .horizon import Horizon
from .stack import stack_of

_WORK_PER_UNIT, _LEAST_WORK = 2500, 1e5  # of a pass, for each period
_FEWEST_PASSES = 4
_WORK_A_SECOND = 1e7  # about; it only sizes the passes when there is a time limit
_POLISH_WORK_PER_UNIT = 60
_POLISH_PARTS = 4  # a polish gets at most one part in so many of a pass's work
_CHANCE_TO_REFINE = 0.5


def search_periods(horizon: Horizon, start: Ints, options: Options, watch: Watch) -> Ints:
    """Plans at least as good as `start`, whose districts are whole and whose changes are capped."""
    deadline, chain = Deadline(options, watch.stop), _Chain(horizon, options)
    with deadline.halting(chain.stop):
        return chain.run(start)


class _Chain:
    """Passes of annealing and polishing, until the work is done or `stop[0]` is set."""

    def __init__(self, horizon: Horizon, options: Options) -> None:
        self.stop = np.zeros(1, np.int64)
        self._horizon, self._random = horizon, np.random.default_rng(options.seed)
        self._data = [build_data(period) for period in horizon.periods]
        periods, units = len(horizon.periods), len(horizon.periods[0].units)
        budget = options.effort * default_work(units) * periods
        if options.seconds:
            budget = options.seconds * _WORK_A_SECOND
        work = max(_LEAST_WORK, _WORK_PER_UNIT * units) * periods
        self._work = min(work, budget / _FEWEST_PASSES)
        self._passes = np.inf if options.seconds else round(budget / self._work)

    def run(self, start: Ints) -> Ints:
        """The best plans that the passes reach from `start`."""
        for each in self._horizon.periods[0].reserved:  # the kernels know these by their numbers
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
        """Parameters drawn for each period with one seed: alike, with weights that suit each."""
        seed, refining = (
            self._random.integers(2**63),
            done == 0 or self._random.random() < _CHANCE_TO_REFINE,
        )
        runs = []
        for period, problem in enumerate(self._horizon.periods):
            parent = ranked_plan(self._data[period], plans[period], new_random_state(self._random))
            random = np.random.default_rng(seed)
            runs.append(
                draw_parameters(problem, parent, self._work, random, refining=refining).annealing
            )
        return as_records(*runs)

    def _polished(self, plans: Ints) -> tuple[Ints, HistoryRank]:
        work = min(_POLISH_WORK_PER_UNIT * plans.size * len(plans), self._work / _POLISH_PARTS)
        descent = Annealing(EnergyWeights(), work, by_rank=True)
        return self._annealed(plans, as_records(*[descent] * len(plans)))

    def _annealed(self, plans: Ints, settings: Records) -> tuple[Ints, HistoryRank]:
        states = [
            new_state(data, plan, new_random_state(self._random))
            for data, plan in zip(self._data, plans, strict=True)
        ]
        stack, best = stack_of(self._data, states, self._horizon.max_changes), plans.copy()
        return best, anneal_periods(stack, settings, best, self.stop)
