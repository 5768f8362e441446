"""Running CP-SAT within a budget, and stopping it on request."""

from __future__ import annotations

import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .arrays import Floats, Ints

_POLL_SECONDS = 0.05


@dataclass(frozen=True)
class Budget:
    """What one run of CP-SAT may spend.

    `work` is in CP-SAT's own measure, which is repeatable. A `deadline`, by `time.monotonic`,
    replaces it.
    """

    work: float
    deadline: float | None
    seed: int
    stop: threading.Event

    @property
    def is_spent(self) -> bool:
        """Whether the run was stopped, or its deadline has passed."""
        return self.stop.is_set() or (
            self.deadline is not None and time.monotonic() > self.deadline
        )


def cp_model() -> Any:
    """OR-Tools' module of that name. It is slow to load, and most runs build no model."""
    from ortools.sat.python import cp_model as module

    return module


def new_solver(budget: Budget) -> Any:
    """A solver on one thread, limited by the budget, whose proofs can be trusted."""
    solver = cp_model().CpSolver()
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
    """Solve a model and give CP-SAT's status, ending early once `stop` is set."""
    done = threading.Event()

    def watch() -> None:
        while not done.wait(_POLL_SECONDS):
            if stop.is_set():
                solver.stop_search()

    threading.Thread(target=watch, daemon=True).start()
    try:
        return solver.solve(model)
    finally:
        done.set()


@dataclass(frozen=True)
class PlanAndBound:
    """What a model gives: its best plan, if it found one, and a lower bound.

    No plan that the model admits is below `bound`; it is infinite where none exists.
    """

    plan: Ints | None
    bound: float


def rounded_down(variables: Sequence[Any], ticks: Floats) -> Any:
    """At most the true weighted sum of Boolean variables."""
    return cp_model().LinearExpr.weighted_sum(variables, np.floor(ticks).astype(np.int64).tolist())


def rounded_up(variables: Sequence[Any], ticks: Floats) -> Any:
    """At least the true weighted sum of Boolean variables."""
    return cp_model().LinearExpr.weighted_sum(variables, np.ceil(ticks).astype(np.int64).tolist())
