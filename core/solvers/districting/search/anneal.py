"""Simulated annealing on one level of the map."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ...shared.arrays import Ints, Records
from ...shared.compiled import inner, kernel, subroutine
from ...shared.random_generator import random_uniform
from ..rank import Rank
from .apply import apply_move, commit_move, is_valid, undo_move
from .bands import Adaption, adapt_bands, measure_further, reset_bands
from .harvest import Harvest, gather
from .incremental import recompute
from .moves import propose_flips, propose_recom
from .objective import EnergyWeights, breaks_a_rule, comes_before, district_cost, mean_min, rank_of
from .problem_data import ProblemData, record, table
from .state import PlanState

TEMPERATURE_STEPS = 100
SETTLING_STEPS = 15  # the last ones, in which every miss of the band raises its penalty
SAMPLED_MOVES = 48  # to find the energy of a typical one
HOPELESS_RISE = 16  # in temperatures: such a move is refused without a draw
# Ranking reads every district and saving copies every node, so large maps do it less often: one
# more accepted move lies between two looks for each this many districts, or nodes.
_DISTRICTS_A_LOOK, _NODES_A_LOOK = 16, 600
_LEAST_BORDER = 0.1  # of the mean length, as links such as bridges have none
_FEW_NODES = 32  # these leave so few flips that each temperature begins with a ReCom move
_WORK_A_PRICE = 30  # between two changes of the prices, for each district
# Penalties, as multiples of a typical move's energy.
_FIRST_RULE_PENALTY, _MOST_RULE_PENALTY, _MOST_BAND_PENALTY = 4, 1e7, 1e4
# What a penalty is multiplied by at each step: where its limit is broken, and where it holds.
_RULE_FACTORS, _SETTLING_RULE_FACTORS = (1.2, 0.8), (2.0, 1.0)
_BAND_FACTORS, _SETTLING_BAND_FACTORS = (1.25, 0.75), (2.0, 1.2)


class Annealing(NamedTuple):
    """The parameters of one run. Temperatures are multiples of a typical move's energy."""

    weights: EnergyWeights
    work: float
    first_temperature: float = 1.0
    last_temperature: float = 1.0
    least_band_penalty: float = 0.0  # for a node's worth of workload outside it, in temperatures
    swap_chance: float = 0.3  # how often a move has a second flip
    recom_share: float = 0.03  # of the work, spent on ReCom moves
    settles: bool = False  # whether it ends by driving every district into the band
    price_step: float = 0.0  # see `Adaption`; here it is in typical moves
    gathers_within_min: float = 0.0  # for a harvest: minutes beyond the band's share
    by_rank: bool = False  # plain descent: a move is taken only if it improves the rank


# An `Annealing` and its weights as the kernels read them, and four figures that they set:
# the weight of cut borders with smoothing, the penalty of a breach, and the nodes' worth of a
# minute and of a visit.
_PARAMS = record(
    f8=" ".join(EnergyWeights._fields)
    + " first_temperature last_temperature least_band_penalty swap_chance recom_share"
    + " price_step gathers_within_min"
    + " cut_now rule_penalty per_minute per_visit",
    i8="work",
    b1="settles by_rank",
)


def as_records(*runs: Annealing) -> Records:
    """The parameters in the form that the kernels take, one record for each."""
    records = table(len(runs), _PARAMS)
    for place, run in enumerate(runs):
        values = run._asdict()
        for name, value in (values.pop("weights")._asdict() | values).items():
            records[name][place] = value
    return records


@kernel
def anneal(
    data: ProblemData, state: PlanState, settings: Records, best: Ints, stop: Ints, harvest: Harvest
) -> Rank:
    """Anneal `state.plan`, leave the best plan seen in `best`, and give its rank.

    `settings` is one `Annealing`, from `as_records`. Setting `stop[0]` ends the run early.
    `harvest`, unless it is empty, takes the balanced districts that come up.
    """
    params, totals = settings[0], state.totals[0]
    recompute(data, state, params.trip_scale)
    rank = rank_of(data, state)
    best[:] = state.plan
    if totals.borders == 0 and data.spec[0].contiguous:
        return rank
    changes = np.zeros(SAMPLED_MOVES)
    scale = calibrate(data, state, params, changes)
    border_weight = max(totals.cut / totals.borders if totals.borders else 1.0, _LEAST_BORDER)
    start = totals.work
    districts = state.districts["open"].sum()
    pricing = Adaption(1.0, 1.0, 0.0, np.inf, True, params.price_step * scale)
    for step in range(TEMPERATURE_STEPS):
        if stop[0]:
            break
        temperature = temperature_at(params, scale, step)
        params.cut_now = params.cut + params.smoothing * temperature / border_weight
        settling = params.settles and step >= TEMPERATURE_STEPS - SETTLING_STEPS
        adapt_penalties(data, state, params, temperature, scale, settling)
        until = start + params.work * (step + 1) // TEMPERATURE_STEPS
        if len(state.plan) <= _FEW_NODES:
            totals.next_recom = totals.work
        while totals.work < until and not stop[0]:
            end = totals.work + _WORK_A_PRICE * districts if params.price_step > 0 else until
            rank = _metropolis(
                data, state, params, temperature, min(end, until), rank, best, harvest
            )
            if end < until:
                adapt_bands(data, state, params, pricing)
                totals.work += districts
        if totals.unseen > 0:
            rank = _look(data, state, rank, best)
    return rank


@inner
def temperature_at(params: Any, scale: float, step: int) -> float:
    """Geometric cooling, where `scale` is the energy of a typical move."""
    first, last = params.first_temperature, params.last_temperature
    return scale * first * (last / first) ** (step / (TEMPERATURE_STEPS - 1))


@inner
def moves_between_looks(districts: int, nodes: int) -> int:
    """How many accepted moves may pass before the plan is ranked, and saved if it is the best."""
    return 1 + max(districts // _DISTRICTS_A_LOOK, nodes // _NODES_A_LOOK)


@subroutine
def _metropolis(
    data: ProblemData,
    state: PlanState,
    params: Any,
    temperature: float,
    until: int,
    rank: Rank,
    best: Ints,
    harvest: Harvest,
) -> Rank:
    """Metropolis steps at one temperature or, `by_rank`, only those that improve the rank."""
    totals = state.totals[0]
    look_every = 1 if params.by_rank else moves_between_looks(len(state.districts), len(state.plan))
    while totals.work < until:
        recom, before = totals.work >= totals.next_recom and totals.borders > 0, totals.work
        totals.work += 1
        flips = (
            propose_recom(data, state) if recom else propose_flips(data, state, params.swap_chance)
        )
        if flips > 0:
            move = apply_move(data, state, params, flips)
            if params.by_rank:
                totals.work += len(state.districts) // 4
                wanted = comes_before(rank_of(data, state), rank)
            else:
                wanted = move.rise <= 0 or (
                    move.rise < HOPELESS_RISE * temperature
                    and random_uniform(state.random_state) < np.exp(-move.rise / temperature)
                )
            if wanted and is_valid(data, state, move):
                commit_move(data, state, move)
                totals.unseen += 1
                for place in range(move.districts if len(harvest) else 0):
                    gather(data, state, params, state.touched[place], harvest)
            else:
                undo_move(data, state, params, move)
        if recom:
            totals.next_recom = totals.work + int((totals.work - before) / params.recom_share)
        if totals.unseen >= look_every:
            rank = _look(data, state, rank, best)
    return rank


@subroutine
def _look(data: ProblemData, state: PlanState, rank: Rank, best: Ints) -> Rank:
    """Save the plan if it comes before the best so far, and give the rank of the best."""
    now, state.totals[0].unseen = rank_of(data, state), 0
    state.totals[0].work += 1 + len(state.districts) // 4
    if not comes_before(now, rank):
        return rank
    for node in range(len(best)):
        best[node] = state.plan[node]
    return now


@subroutine
def calibrate(data: ProblemData, state: PlanState, params: Any, changes: Any) -> float:
    """Measure the energy of a typical move by the goal alone, and start the penalties from it."""
    workload = mass = 0.0
    for district in range(len(state.districts)):
        sums = state.districts[district]
        if sums.open:
            workload, mass = workload + sums.workload_min, mass + sums.mass
    params.per_minute = len(state.plan) / (workload + 1e-12)
    params.per_visit = len(state.plan) / mass
    measure_further(state)
    params.cut_now, params.rule_penalty = params.cut, 0.0
    _reset_costs(data, state, params, 0.0)
    count = 0
    for _ in range(0 if params.by_rank else len(changes)):
        flips = propose_flips(data, state, 0.0)
        if flips > 0:
            move = apply_move(data, state, params, flips)
            undo_move(data, state, params, move)
            changes[count] = abs(move.rise)
            count += abs(move.rise) > 1e-12
    # A mean of square roots: a few very heavy nodes do not set the temperature for all.
    roots = 0.0
    for place in range(count):
        roots += np.sqrt(changes[place])
    scale = (roots / count) ** 2 if count else 1.0
    params.rule_penalty = _FIRST_RULE_PENALTY * scale
    _reset_costs(data, state, params, scale)
    return scale


@inner
def _reset_costs(data: ProblemData, state: PlanState, params: Any, band_penalty: float) -> None:
    state.totals[0].mean_min = mean_min(data, state)
    for district in range(len(state.districts)):
        reset_bands(state, district, band_penalty)
        state.districts[district].cost = district_cost(data, state, params, district)


@subroutine
def adapt_penalties(
    data: ProblemData,
    state: PlanState,
    params: Any,
    temperature: float,
    scale: float,
    settling: bool,
) -> None:
    """Raise the penalty of whatever stays broken, and lower that of what holds."""
    if data.spec[0].has_rules:
        up, down = _SETTLING_RULE_FACTORS if settling else _RULE_FACTORS
        penalty = params.rule_penalty * (up if breaks_a_rule(data, state) else down)
        params.rule_penalty = min(max(penalty, temperature), _MOST_RULE_PENALTY * scale)
    up, down = _SETTLING_BAND_FACTORS if settling else _BAND_FACTORS
    least, most = params.least_band_penalty * temperature, _MOST_BAND_PENALTY * scale
    adapt_bands(data, state, params, Adaption(up, down, least, most, settling, 0.0))
