"""Running CP-SAT within a budget, and stopping it on request."""

from __future__ import annotations

import threading
import time
from dataclasses import dataclass
from typing import Any

from ortools.sat.python import cp_model


@dataclass(frozen=True)
class Budget:
    """CP-SAT's own measure of work, which is repeatable, or else seconds on the clock."""

    work: float
    deadline: float | None
    seed: int
    stop: threading.Event

    @property
    def is_spent(self) -> bool:
        return self.stop.is_set() or (
            self.deadline is not None and time.monotonic() > self.deadline
        )


def new_solver(budget: Budget) -> Any:
    solver = cp_model.CpSolver()
    settings = solver.parameters
    settings.random_seed = budget.seed % 2**31
    settings.absolute_gap_limit = 0
    settings.catch_sigint_signal = False
    # With coefficients past 32 bits, the presolve of OR-Tools 9.15 loses solutions.
    settings.cp_model_presolve = False
    # On thousands of columns these cost far more than they save.
    settings.cp_model_probing_level = settings.symmetry_level = 0
    settings.linearization_level = 2
    settings.num_workers = 1
    if budget.deadline is None:
        settings.max_deterministic_time = budget.work
    else:
        settings.max_time_in_seconds = max(budget.deadline - time.monotonic(), 0.01)
    return solver


def solve_until_stopped(solver: Any, model: Any, stop: threading.Event) -> Any:
    done = threading.Event()

    def watch() -> None:
        while not done.wait(0.05):
            if stop.is_set():
                solver.stop_search()

    threading.Thread(target=watch, daemon=True).start()
    try:
        return solver.solve(model)
    finally:
        done.set()
