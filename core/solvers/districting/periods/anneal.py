"""Simulated annealing of all periods together. No move takes a unit over its cap on changes."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...shared.arrays import Floats, Ints, Records
from ...shared.compiled import inner, kernel, subroutine
from ...shared.random_generator import random_uniform
from ..search.anneal import SETTLING_STAGES, STAGES, adapt, calibrate
from ..search.figures import recount
from ..search.rank import comes_before, rank_of
from .spans import make_span, propose_span, settle_span
from .stack import Stack, model_in, state_in

Rank = Any  # six figures, where the search's own has five

_SAMPLES = 48
_CHANGE_PRICE = 0.5  # in temperatures: an idle change would use up the unit's allowance


@kernel
def anneal_periods(stack: Stack, settings: Records, best: Ints, stop: Ints) -> Rank:
    """`settings` holds each period's dials, and the first one's schedule serves for all.

    The best plans seen are left in `best`. Their rank is as `History.rank`.
    """
    # Only code without reference counting may call `model_in`: a kernel would free its arrays.
    return _anneal(stack, settings, best, stop, np.zeros(_SAMPLES))


@subroutine
def _anneal(stack: Stack, settings: Records, best: Ints, stop: Ints, samples: Floats) -> Rank:
    periods, dials, plans = len(settings), settings[0], stack.states.plan
    for period in range(periods):
        recount(model_in(stack, period), state_in(stack, period), settings[period].per_trip)
    changes = 0
    for period in range(1, periods):
        for node in range(plans.shape[1]):
            changes += plans[period - 1, node] != plans[period, node]
    rank = _rank(stack, changes)
    _save(plans, best)
    totals = stack.states.totals[0, 0]
    if totals.borders == 0 and stack.shared.spec[0].contiguous:
        return rank
    scale = 0.0
    for period in range(periods):
        model, state = model_in(stack, period), state_in(stack, period)
        scale += calibrate(model, state, settings[period], samples) / periods
    start = _work(stack)
    for stage in range(STAGES):
        if stop[0]:
            break
        temperature = scale * dials.hot * (dials.cold / dials.hot) ** (stage / (STAGES - 1))
        settling = stage >= STAGES - SETTLING_STAGES
        for period in range(periods):
            own = settings[period]
            own.border_price = own.cut + own.smoothing * temperature
            model, state = model_in(stack, period), state_in(stack, period)
            adapt(model, state, own, temperature, scale, settling)
        until = start + dials.work * (stage + 1) // STAGES
        rank, changes = _walk(stack, settings, temperature, until, rank, changes, best)
    return rank


@subroutine
def _walk(
    stack: Stack,
    settings: Records,
    temperature: float,
    until: int,
    rank: Rank,
    changes: int,
    best: Ints,
) -> tuple[Rank, int]:
    """Metropolis steps or, `by_rank`, only those that improve the rank."""
    dials, totals, random_state = (
        settings[0],
        stack.states.totals[0, 0],
        stack.states.random_state[0],
    )
    look_every = 1 + max(len(stack.joined) // 16, best.shape[1] // 600)
    unseen, work = 0, _work(stack)
    next_redraw = work
    while work < until:
        redraws, before = work >= next_redraw, work
        totals.work += 2
        first, end, added = propose_span(stack, dials.swaps, redraws)
        if first < end:
            rise = make_span(stack, settings, first, end) / temperature + _CHANGE_PRICE * added
            if dials.by_rank:
                wanted = comes_before(_rank(stack, changes + added), rank)
            else:
                wanted = rise <= 0 or (rise < 16 and random_uniform(random_state) < np.exp(-rise))
            if settle_span(stack, settings, first, end, wanted):
                unseen, changes = unseen + 1, changes + added
        work = _work(stack)
        if redraws:
            next_redraw = work + int((work - before) / dials.redraws)
        if unseen >= look_every or (unseen > 0 and (dials.by_rank or work >= until)):
            unseen, now = 0, _rank(stack, changes)
            if comes_before(now, rank):
                rank = now
                _save(stack.states.plan, best)
    return rank, changes


@subroutine
def _rank(stack: Stack, changes: int) -> Rank:
    breach = worst_miss = total_miss = objective = compactness = 0.0
    for period in range(len(stack.specs)):
        own = rank_of(model_in(stack, period), state_in(stack, period))
        breach, worst_miss = breach + own[0], max(worst_miss, own[1])
        total_miss, objective = total_miss + own[2], objective + own[3]
        compactness += own[4]
        stack.states.totals[period, 0].work += 1 + len(stack.joined) // 4
    return breach, worst_miss, total_miss, objective, float(changes), compactness


@inner
def _work(stack: Stack) -> int:
    work = 0
    for period in range(len(stack.specs)):
        work += stack.states.totals[period, 0].work
    return work


@inner
def _save(plans: Ints, best: Ints) -> None:
    for period in range(len(plans)):
        for node in range(plans.shape[1]):
            best[period, node] = plans[period, node]
