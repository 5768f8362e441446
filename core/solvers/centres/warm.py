"""A small problem that calls every kernel of this package."""

from __future__ import annotations

import numpy as np

from .ascent import Ascent
from .model import SITE, Model, Plans, Rows


def warm() -> None:
    """Compile the kernels, or load them from the cache."""
    one, table, zero = np.ones(1), np.ones((1, 1)), np.zeros(1, np.int64)
    model = Model(one, one, one, table, zero, zero[:0], zero, one, one, one, table, table, one, one)
    plans = Plans(np.zeros(1, SITE), zero + 1, zero, np.zeros((1, 1), np.int8))
    ascent = Ascent(model, Rows.of(model), plans, one, whole=False)
    ascent.review(2.0, lambda: True)
    ascent.rule_out(2.0)
