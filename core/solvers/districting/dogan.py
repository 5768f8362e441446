"""Dogan's four phases (2023, section 4.2), with the district that gives up a unit kept whole."""

from __future__ import annotations

import time
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...common.errors import InputError
from ...common.goals import Goal
from ...common.i18n import aligned, tr
from ..shared.arrays import Ints
from ..shared.deadline import Deadline
from ..shared.graphs import adjacency
from ..shared.options import Options
from ..shared.random_generator import new_random_state
from .parts import parts_of, usable_links
from .problem import Problem
from .score import score
from .search.build import build_data
from .search.dogan_kernels import anneal_by_handovers, descend
from .search.state import new_state
from .solution import Watch
from .workload import blocks, expected_total_min, lone_workloads_min, workload_min

MOST_UNITS = 2000
# His figures for the Province of Liège: the index of incompatibility, and the seeds' spacing.
_PER_KM, _NOT_NEIGHBOURS, _OTHER_CITY, _INCOMPATIBLE_ABOVE = 0.1, 2.0, 1.0, 4.0
_SEEDS_APART_KM = 22.0
_TABLES = 4  # held at once, to work out that index
_LEAST_GAP_PARTS = 100  # annealing starts as if at least one part in so many could be gained
_MOVES_A_PAIR = 2  # on each plateau, for each unit and district


class Phase(NamedTuple):
    """The plan at the end of one of the phases, and how long that took."""

    name: str
    plan: Ints
    objective: float
    seconds: float


def solve_by_phases(problem: Problem, options: Options, watch: Watch) -> list[Phase]:
    """Run Dogan's method, and give the plan after balancing, the descent and annealing."""
    deadline = Deadline(options, watch.stop)
    _check_suited(problem)
    phases: list[Phase] = []
    clock = time.perf_counter()

    def record(name: str, plan: Ints) -> None:
        nonlocal clock
        seconds, checked = time.perf_counter() - clock, score(problem, plan)
        phases.append(Phase(name, checked.plan, checked.objective, seconds))
        watch.improved(problem, checked.plan, checked.rank)
        watch.progress(len(phases) / 3)
        clock = time.perf_counter()

    record(tr("Pre-assignment and balancing"), _balance(problem, _preassign(problem), deadline))
    data = build_data(problem)
    state = new_state(data, phases[0].plan, new_random_state(np.random.default_rng(options.seed)))
    stop = np.zeros(1, np.int64)
    with deadline.halting(stop):
        descend(data, state, stop)
    record(tr("Descent"), state.plan)
    best, estimate = state.plan.copy(), rough_bound(problem)
    temperature = (
        max(phases[1].objective - estimate, phases[1].objective / _LEAST_GAP_PARTS)
        / problem.districts
    )
    plateau = int(np.ceil(_MOVES_A_PAIR * len(best) * problem.districts * options.effort))
    with deadline.halting(stop):
        anneal_by_handovers(data, state, temperature, plateau, best, stop)
    if deadline.seconds_left <= 0:
        watch.note(tr("The time limit ran out before Dogan's four phases had ended."))
    record(tr("Annealing"), best)
    rows = [
        [name, tr("{range:,.1f}", range=objective), tr("{seconds:.2f}", seconds=seconds)]
        for name, _, objective, seconds in phases
    ]
    watch.table(aligned([tr("Phase"), tr("Range (min)"), tr("Time (s)")], rows))
    watch.note(_estimate_in_words(problem, best))
    return phases


def _estimate_in_words(problem: Problem, plan: Ints) -> str:
    """His estimate is for all districts, so the range that it is to be compared with is too."""
    as_printed = replace(problem, settled=())
    estimate = rough_bound(as_printed)
    if not problem.reserved:
        return tr(
            "Dogan's estimate of the least range, no proof, is {range:,.0f} min.", range=estimate
        )
    return tr(
        "Dogan's estimate of the least range, no proof, is {range:,.0f} min. It counts the "
        "oversize districts too, with which this plan's range is {own:,.0f} min.",
        range=estimate,
        own=score(as_printed, plan).range_min,
    )


def rough_bound(problem: Problem) -> float:
    """The heaviest unit's care above the workload of an ideal district (his section 5.2.1)."""
    shared = np.flatnonzero(problem.balanced_units)
    districts = problem.districts - len(problem.reserved)
    ideal = expected_total_min(problem, shared, districts) / districts
    return max(float(problem.service_min[shared].max()) - ideal, 0.0)


def _check_suited(problem: Problem) -> None:
    """Raise `InputError` for a problem that his method cannot take."""
    rules = problem.rules
    if problem.goal == Goal.RANGE and not rules.contiguous:
        raise InputError(
            tr(
                "Dogan's four phases keep each district in one piece, and this model does not: it "
                "is Ozturk's (PRESET 4), or CONTIGUOUS is off. Choose the automatic solver for "
                "it, or one of Dogan's presets (5 or 6) for his phases."
            )
        )
    if problem.goal != Goal.RANGE:
        raise InputError(
            tr(
                "Dogan's four phases minimise the range of contiguous districts. Choose that goal "
                "(GOAL 1) or one of his presets, or else another solver."
            )
        )
    if build_data(problem).spec[0].has_rules or rules.current is not None:
        raise InputError(
            tr("Dogan's four phases keep no rule but contiguity and zones. Choose another solver.")
        )
    if len(problem.units) > MOST_UNITS:
        raise InputError(
            tr(
                "Dogan's four phases take up to {most} units. Choose another solver.",
                most=MOST_UNITS,
            )
        )


def _preassign(problem: Problem) -> Ints:
    """One unit for each district: those incompatible with most others, well apart."""
    order, parts = _most_incompatible_first(problem), parts_of(problem)
    plan, spacing = np.full(len(order), -1), np.full(len(order), _SEEDS_APART_KM)
    for each in problem.reserved:
        plan[each.members] = each.district
    seeds: list[int] = []
    for district in np.setdiff1d(np.arange(problem.districts), plan):
        free = order[plan[order] < 0]
        if (unserved := ~np.isin(parts[free], parts[seeds])).any():
            free = free[unserved]
        # Where his spacing leaves no room for another seed, the farthest unit is taken.
        seeds.append(int(free[spacing[free].argmax()]))
        plan[seeds[-1]] = district
        spacing = np.minimum(spacing, problem.km(np.arange(len(plan)), np.array(seeds[-1:]))[:, 0])
    return plan


def _most_incompatible_first(problem: Problem) -> Ints:
    everyone, sums, counts = np.arange(len(problem.units)), [], []
    cities = problem.zones if problem.cities is None else problem.cities
    links = adjacency(len(everyone), problem.units.links)
    for block in blocks(everyone, _TABLES * len(everyone)):
        km, strangers = problem.km(block, everyone), links[block].toarray() == 0
        index = _PER_KM * km + _NOT_NEIGHBOURS * strangers
        index += _OTHER_CITY * (cities[block, None] != cities)
        sums.append(index.sum(axis=1))
        counts.append((index > _INCOMPATIBLE_ABOVE).sum(axis=1))
    return np.lexsort([-np.concatenate(sums), -np.concatenate(counts)])


def _balance(problem: Problem, plan: Ints, deadline: Deadline) -> Ints:
    """The heaviest free unit beside any district joins the lightest one that it touches.

    Once the time is up, the travel between units is no longer worked out for each that joins.
    """
    links, alone = adjacency(len(plan), usable_links(problem)), lone_workloads_min(problem)
    order = np.argsort(-alone, kind="stable")

    def load(district: int) -> float:
        return workload_min(problem, np.flatnonzero(plan == district)) / problem.shares[district]

    loads = [load(district) for district in range(problem.districts)]
    while (plan < 0).any():
        unit = order[((plan < 0) & (links @ (plan >= 0) > 0))[order]][0]
        beside = plan[links.indices[links.indptr[unit] : links.indptr[unit + 1]]]
        plan[unit] = lightest = min(sorted(set(beside) - {-1}), key=loads.__getitem__)
        roughly = loads[lightest] + alone[unit] / problem.shares[lightest]
        loads[lightest] = roughly if deadline.has_passed else load(lightest)
    return plan
