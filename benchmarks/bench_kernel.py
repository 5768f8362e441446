"""Moves evaluated a second on Liège, by the annealer compiled and by the same code uncompiled."""

from __future__ import annotations

import os
import subprocess
import sys
import time

import numpy as np
from territories import layer, problem_of, source

from care_districts.core.solvers.districting.search.anneal import anneal
from care_districts.core.solvers.districting.search.energy import DIALS
from care_districts.core.solvers.districting.search.model import build_model, table
from care_districts.core.solvers.districting.search.start import first_plan
from care_districts.core.solvers.districting.search.state import new_state
from care_districts.core.solvers.shared.random_generator import new_random_state


def moves_a_second(work: int) -> float:
    model = build_model(problem_of(layer("liege", "communes"), CARE_FIELD="care_min", DISTRICTS=8))
    random, dials = np.random.default_rng(0), table(1, DIALS)
    dials.spread, dials.band_share, dials.stiffness = 1, 0.05, 1
    dials.hot, dials.cold, dials.swaps, dials.redraws = 2, 0.01, 0.3, 0.03
    for dials.work in (1, work):  # the first call loads the machine code
        state = new_state(model, first_plan(model, random), new_random_state(random))
        started = time.process_time()
        anneal(model, state, dials, state.plan.copy(), np.zeros(1, np.int64))
    return state.totals[0].tried / (time.process_time() - started)


def main() -> None:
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
