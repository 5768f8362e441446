"""Simulated annealing on one level of the map."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...shared.arrays import Ints, Records
from ...shared.compiled import inner, kernel, subroutine
from ...shared.random_generator import random_uniform
from .energy import band_min, district_cost
from .figures import recount
from .model import Model
from .moves import propose_flips, propose_redraw
from .rank import Rank, comes_before, mean_min, rank_of
from .state import State
from .trial import is_valid, keep, make, take_back

STAGES = 100
SETTLING_STAGES = 15  # the last ones, in which every miss of the band raises its price
_SAMPLES = 48


@kernel
def anneal(model: Model, state: State, settings: Records, best: Ints, stop: Ints) -> Rank:
    """Anneal `state.plan` by the dials in `settings`. The best plan seen is left in `best`."""
    dials, totals = settings[0], state.totals[0]
    recount(model, state, dials.per_trip)
    rank = rank_of(model, state)
    best[:] = state.plan
    if totals.borders == 0 and model.spec[0].contiguous:
        return rank
    changes = np.zeros(_SAMPLES)
    scale = calibrate(model, state, dials, changes)
    border_weight = totals.cut / totals.borders if totals.borders else 1.0
    start = totals.work
    for stage in range(STAGES):
        if stop[0]:
            break
        temperature = scale * dials.hot * (dials.cold / dials.hot) ** (stage / (STAGES - 1))
        dials.border_price = dials.cut + dials.smoothing * temperature / border_weight
        settling = dials.settles and stage >= STAGES - SETTLING_STAGES
        adapt(model, state, dials, temperature, scale, settling)
        until = start + dials.work * (stage + 1) // STAGES
        rank = _walk(model, state, dials, temperature, until, rank, best)
    return rank


@subroutine
def _walk(
    model: Model, state: State, dials: Any, temperature: float, until: int, rank: Rank, best: Ints
) -> Rank:
    """Metropolis steps at one temperature or, `by_rank`, only those that improve the rank."""
    totals = state.totals[0]
    # Ranking reads every district and saving copies every node, so large maps do it less often.
    look_every = 1 + max(len(state.districts) // 16, len(state.plan) // 600)
    unseen, next_redraw = 0, totals.work
    while totals.work < until:
        redraws, before = totals.work >= next_redraw and totals.borders > 0, totals.work
        totals.work += 1
        flips = (
            propose_redraw(model, state) if redraws else propose_flips(model, state, dials.swaps)
        )
        if flips > 0:
            trial = make(model, state, dials, flips)
            if dials.by_rank:
                totals.work += len(state.districts) // 4
                wanted = comes_before(rank_of(model, state), rank)
            else:
                wanted = trial.rise <= 0 or (
                    trial.rise < 16 * temperature
                    and random_uniform(state.random_state) < np.exp(-trial.rise / temperature)
                )
            if wanted and is_valid(model, state, trial):
                keep(model, state, trial)
                unseen += 1
            else:
                take_back(model, state, dials, trial)
        if redraws:
            next_redraw = totals.work + int((totals.work - before) / dials.redraws)
        if unseen >= look_every or (unseen > 0 and (dials.by_rank or totals.work >= until)):
            unseen, now = 0, rank_of(model, state)
            totals.work += 1 + len(state.districts) // 4
            if comes_before(now, rank):
                rank = now
                for node in range(len(best)):
                    best[node] = state.plan[node]
    return rank


@subroutine
def calibrate(model: Model, state: State, dials: Any, changes: Any) -> float:
    """The energy of a typical move, by the goal alone; penalties start from it."""
    workload = weight = 0.0
    for district in range(len(state.districts)):
        sums = state.districts[district]
        if sums.open:
            workload, weight = workload + sums.workload_min, weight + sums.weight
    dials.per_minute = len(state.plan) / (workload + 1e-12)
    dials.per_visit = len(state.plan) / weight
    dials.border_price, dials.strictness = dials.cut, 0.0
    _reprice(model, state, dials, 0.0)
    count = 0
    for _ in range(0 if dials.by_rank else len(changes)):
        flips = propose_flips(model, state, 0.0)
        if flips > 0:
            trial = make(model, state, dials, flips)
            take_back(model, state, dials, trial)
            changes[count] = abs(trial.rise)
            count += abs(trial.rise) > 1e-12
    # A mean of square roots: a few very heavy nodes do not set the temperature for all.
    roots = 0.0
    for place in range(count):
        roots += np.sqrt(changes[place])
    scale = (roots / count) ** 2 if count else 1.0
    dials.strictness = 4 * scale
    _reprice(model, state, dials, scale)
    return scale


@inner
def _reprice(model: Model, state: State, dials: Any, pressure: float) -> None:
    state.totals[0].mean_min = mean_min(model, state)
    for district in range(len(state.districts)):
        state.districts[district].pressure = pressure
        state.districts[district].cost = district_cost(model, state, dials, district)


@subroutine
def adapt(
    model: Model, state: State, dials: Any, temperature: float, scale: float, settling: bool
) -> None:
    """Raise the price of whatever stays broken, and lower that of what holds.

    A district that misses the band now above and now below is not pressed: the band is narrow
    beside its nodes, and a high price would only freeze it.
    """
    totals = state.totals[0]
    totals.mean_min = mean_min(model, state)
    if model.spec[0].has_rules:
        broken = rank_of(model, state)[0] > 0
        factor = (2.0 if settling else 1.2) if broken else (1.0 if settling else 0.8)
        dials.strictness = min(max(dials.strictness * factor, temperature), 1e7 * scale)
    for district in range(len(state.districts)):
        sums, share = state.districts[district], model.teams[district].share
        if not sums.open:
            continue
        deviation = sums.workload_min - share * totals.mean_min
        side = int(np.sign(deviation)) if abs(deviation) > band_min(state, dials, share) else 0
        if settling:
            factor = 2.0 if side else 1.2
        else:
            factor = 1.25 if side and side == sums.side else 0.75
        sums.side = side
        sums.pressure = min(max(sums.pressure * factor, dials.stiffness * temperature), 1e4 * scale)
        sums.cost = district_cost(model, state, dials, district)
