"""Moves evaluated a second on Liège, by the annealer compiled and by the same code uncompiled."""

from __future__ import annotations

import os
import subprocess
import sys
import time

import numpy as np
from territories import layer, problem_of, source

from care_districts.core.solvers.districting.search.anneal import Annealing, anneal, as_records
from care_districts.core.solvers.districting.search.build import build_data
from care_districts.core.solvers.districting.search.harvest import NO_HARVEST
from care_districts.core.solvers.districting.search.objective import EnergyWeights
from care_districts.core.solvers.districting.search.start import first_plan
from care_districts.core.solvers.districting.search.state import new_state
from care_districts.core.solvers.shared.random_generator import new_random_state


def moves_a_second(work: int, travel: int = 1) -> float:
    """The rate of one annealing run of that much work, by processor time."""
    liege = layer("liege", "communes")
    data = build_data(problem_of(liege, CARE_FIELD="care_min", DISTRICTS=8, TRAVEL=travel))
    random, weights = np.random.default_rng(0), EnergyWeights(spread=1, band_share=0.05, band_min=0)
    for each in (1, work):  # the first call loads the machine code
        params = as_records(Annealing(weights, each, 2, 0.01, least_band_penalty=1))
        state = new_state(data, first_plan(data, random), new_random_state(random))
        started = time.process_time()
        anneal(data, state, params, state.plan.copy(), np.zeros(1, np.int64), NO_HARVEST)
    return state.totals[0].tried / (time.process_time() - started)


def main() -> None:
    """Print both rates. The uncompiled one comes from a second process."""
    if os.environ.get("NUMBA_DISABLE_JIT"):
        print(moves_a_second(10_000))
        return
    source("liege", "communes")
    compiled = moves_a_second(50_000_000)
    variables = {**os.environ, "NUMBA_DISABLE_JIT": "1"}
    plain = float(subprocess.check_output([sys.executable, __file__], env=variables))
    print(
        f"Moves evaluated a second on Liège, on one core: {compiled:,.0f} compiled, "
        f"{plain:,.0f} uncompiled; {compiled / plain:,.0f} times as many"
    )


if __name__ == "__main__":
    main()
