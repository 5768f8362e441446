"""Keeping to a budget with a model that takes long to build, or that CP-SAT is slow to leave."""

from __future__ import annotations

import threading
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, TypeVar

from .cp_sat import Budget, cp_model, solve_until_stopped

Item = TypeVar("Item")

_POLL_SECONDS = 0.05
_PATIENCE_SHARE, _LEAST_PATIENCE_SECONDS = 0.05, 0.4  # the share is of the time spent in solving


class SpentError(Exception):
    """The budget was spent before the model was built."""


def in_budget(budget: Budget, items: Iterable[Item]) -> Iterator[Item]:
    """The items of a loop that builds a model. Raises `SpentError` once the budget is spent."""
    for item in items:
        if budget.is_spent:
            raise SpentError
        yield item


def status_and_bound(solver: Any, model: Any, budget: Budget) -> tuple[Any, float]:
    """Minimise an objective that is never negative.

    Some of CP-SAT's steps look at no clock for many seconds. It is then left to end by itself, and
    the answer is UNKNOWN, with the last bound that it told of. The model must then not change.
    """
    bounds, stop, began = [0.0], threading.Event(), time.monotonic()
    solver.best_bound_callback = bounds.append
    aside = ThreadPoolExecutor(1)
    solving = aside.submit(solve_until_stopped, solver, model, stop)
    aside.shutdown(wait=False)
    try:
        while wait([solving], _POLL_SECONDS).not_done and not budget.is_spent:
            pass
    finally:
        stop.set()
    patience = max(_PATIENCE_SHARE * (time.monotonic() - began), _LEAST_PATIENCE_SECONDS)
    if wait([solving], _LEAST_PATIENCE_SECONDS if budget.stop.is_set() else patience).not_done:
        return cp_model().UNKNOWN, bounds[-1]
    return solving.result(), solver.best_objective_bound
