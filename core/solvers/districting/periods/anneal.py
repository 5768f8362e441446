"""Simulated annealing of all periods together. No move takes a unit over its cap on changes."""

from __future__ import annotations

import numpy as np

from ...shared.arrays import Floats, Ints, Records
from ...shared.compiled import inner, kernel, subroutine
from ...shared.random_generator import random_uniform
from ..rank import HistoryRank
from ..search.anneal import (
    HOPELESS_RISE,
    SAMPLED_MOVES,
    SETTLING_STEPS,
    TEMPERATURE_STEPS,
    adapt_penalties,
    calibrate,
    moves_between_looks,
    temperature_at,
)
from ..search.incremental import recompute
from ..search.objective import comes_before, rank_of
from .spans import apply_span, propose_span, settle_span
from .stack import Stack, data_in, state_in

_CHANGE_PRICE = 0.5  # in temperatures: an idle change would use up the unit's allowance


@kernel
def anneal_periods(stack: Stack, settings: Records, best: Ints, stop: Ints) -> HistoryRank:
    """Anneal all periods' plans, leave the best seen in `best`, and give their rank.

    `settings` holds each period's parameters, and the first one's schedule serves for all.
    """
    # Only code without reference counting may call `data_in`: a kernel would free its arrays.
    return _anneal(stack, settings, best, stop, np.zeros(SAMPLED_MOVES))


@subroutine
def _anneal(
    stack: Stack, settings: Records, best: Ints, stop: Ints, samples: Floats
) -> HistoryRank:
    periods, params, plans = len(settings), settings[0], stack.states.plan
    for period in range(periods):
        recompute(data_in(stack, period), state_in(stack, period), settings[period].trip_scale)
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
        data, state = data_in(stack, period), state_in(stack, period)
        scale += calibrate(data, state, settings[period], samples) / periods
    start = _work(stack)
    for step in range(TEMPERATURE_STEPS):
        if stop[0]:
            break
        temperature = temperature_at(params, scale, step)
        settling = step >= TEMPERATURE_STEPS - SETTLING_STEPS
        for period in range(periods):
            own = settings[period]
            own.cut_now = own.cut + own.smoothing * temperature
            data, state = data_in(stack, period), state_in(stack, period)
            adapt_penalties(data, state, own, temperature, scale, settling)
        until = start + params.work * (step + 1) // TEMPERATURE_STEPS
        rank, changes = _metropolis(stack, settings, temperature, until, rank, changes, best)
    return rank


@subroutine
def _metropolis(
    stack: Stack,
    settings: Records,
    temperature: float,
    until: int,
    rank: HistoryRank,
    changes: int,
    best: Ints,
) -> tuple[HistoryRank, int]:
    """Metropolis steps or, `by_rank`, only those that improve the rank."""
    params, totals, random_state = (
        settings[0],
        stack.states.totals[0, 0],
        stack.states.random_state[0],
    )
    look_every = moves_between_looks(len(stack.joined), best.shape[1])
    unseen, work = 0, _work(stack)
    next_recom = work
    while work < until:
        recom, before = work >= next_recom, work
        totals.work += 2
        first, end, added = propose_span(stack, params.swap_chance, recom)
        if first < end:
            rise = apply_span(stack, settings, first, end) / temperature + _CHANGE_PRICE * added
            if params.by_rank:
                wanted = comes_before(_rank(stack, changes + added), rank)
            else:
                wanted = rise <= 0 or (
                    rise < HOPELESS_RISE and random_uniform(random_state) < np.exp(-rise)
                )
            if settle_span(stack, settings, first, end, wanted):
                unseen, changes = unseen + 1, changes + added
        work = _work(stack)
        if recom:
            next_recom = work + int((work - before) / params.recom_share)
        if unseen >= look_every or (unseen > 0 and (params.by_rank or work >= until)):
            unseen, now = 0, _rank(stack, changes)
            if comes_before(now, rank):
                rank = now
                _save(stack.states.plan, best)
    return rank, changes


@subroutine
def _rank(stack: Stack, changes: int) -> HistoryRank:
    breach = worst_miss = total_miss = objective = compactness = 0.0
    for period in range(len(stack.specs)):
        own = rank_of(data_in(stack, period), state_in(stack, period))
        breach, worst_miss = breach + own.breach, max(worst_miss, own.worst_miss)
        total_miss, objective = total_miss + own.total_miss, objective + own.objective
        compactness += own.compactness
        stack.states.totals[period, 0].work += 1 + len(stack.joined) // 4
    return HistoryRank(breach, worst_miss, total_miss, objective, float(changes), compactness)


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
