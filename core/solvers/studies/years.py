"""Several periods, from start to finish: each alone, then together, then a proof."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...common.i18n import tr, trn
from ..districting.exact.certificate import Certificate
from ..districting.exact.conflict import rules_only
from ..districting.exact.prove import LEAST_EFFORT, ModelLimits
from ..districting.infeasibility import (
    RulesError,
    check_possible,
    impossible,
    not_found,
    oversize_caveat,
)
from ..districting.oversize_numbers import has_other_numbers
from ..districting.periods.exact import solve_periods
from ..districting.periods.horizon import History, Horizon
from ..districting.solution import Obstacle, Status, Watch, status_of
from ..shared.arrays import Ints
from ..shared.cp_sat import Budget
from ..shared.deadline import Deadline
from ..shared.options import Options, Solver
from .pool import Pool, stopped_too_soon
from .runs import Anneal, RunResult, Solve

_CHAINS = 6  # of annealing over all periods, each from its own start
_MENDING_CHAINS, _LOWER_AIMS = 2, (0.9, 0.7)  # the aims are shares of the tolerance
_SHARE_ALONE, _SHARE_TOGETHER = 0.3, 0.5  # the rest is for the proof
# What the model may hold, and CP-SAT's units of repeatable work.
_QUICK, _THOROUGH = (
    (ModelLimits(200_000, 4000, False), 1.0),
    (ModelLimits(5_000_000, 60_000, False), 12.0),
)


@dataclass(frozen=True)
class Years:
    """The plans of all periods: as a `Solution`, for the sum of their objectives."""

    history: History
    lower_bound: float | None = None
    proved: bool = False
    obstacle: Obstacle | None = None  # in the worst period

    @property
    def worst(self) -> int:
        """The period with the largest deviation."""
        return int(np.argmax([each.max_deviation_pct for each in self.history.scores]))

    @property
    def status(self) -> Status:
        """The public word for how the plans stand."""
        return status_of(self.history, self.proved)


def solve_years(
    horizon: Horizon, names: Sequence[str], options: Options, pool: Pool, watch: Watch
) -> Years:
    """Find the best plans for all periods, whose `names` are for messages.

    Raises `RulesError` if the hard rules are not met in every period. TRAVEL_THEN_BALANCE finds the
    least travel of all periods, and then allows each its share more.
    """
    deadline = Deadline(options)
    for period, name in zip(horizon.periods, names, strict=True):
        try:
            check_possible(period)
        except RulesError as error:
            raise _in_period(name, error) from None
    if not horizon.periods[0].seeks_least_travel:
        return _OneObjective(horizon, names, deadline.share(), pool, watch).solve()
    least = _OneObjective(
        horizon, names, deadline.part(0.5, work=0.5), pool, watch.between(0, 0.5)
    ).solve()
    capped = tuple(
        each.problem.but(travel_cap_min=each.objective * (1 + each.problem.allowance))
        for each in least.history.scores
    )
    horizon = replace(horizon, periods=capped)
    rest = deadline.part(1, work=0.5)
    balancing = _OneObjective(horizon, names, rest, pool, watch.between(0.5, 1))
    years = balancing.solve(least.history.plans)
    return replace(years, proved=years.proved and least.proved)


def _in_period(name: str, error: RulesError) -> RulesError:
    text = tr("In the period {name}: {fault}", name=name, fault=error)
    return RulesError(text, proved=error.proved, breaches=error.breaches)


@dataclass(frozen=True)
class _OneObjective:
    """The work of minimising one objective over all periods."""

    horizon: Horizon
    names: Sequence[str]
    options: Options
    pool: Pool
    watch: Watch

    def solve(self, start: Ints | None = None) -> Years:
        """Solve each period alone, anneal them together, and try for a proof."""
        deadline = Deadline(self.options)
        alone = self._alone(start, deadline)
        best = self._together(self._starts(alone, start), deadline)
        if not self.options.seconds:  # or else the time is spent
            best = self._mended(best, deadline)
        years = Years(best)
        if self.options.solver in (Solver.AUTOMATIC, Solver.EXACT):
            floors = [(each and each.lower_bound) or 0.0 for each in alone[: len(self.names)]]
            years = self._prove(best, floors, deadline.at)
        if any(map(has_other_numbers, self.horizon.periods)):  # the proof is for one numbering only
            years = Years(years.history)
        for each, name in zip(years.history.scores, self.names, strict=True):
            if each.breaches:
                raise _in_period(name, not_found(each))
        return replace(years, history=years.history.in_stable_order())

    def _alone(self, start: Ints | None, deadline: Deadline) -> list[RunResult | None]:
        """Solve each period, and last their mean. None can do better with the others than alone."""
        problems = [*self.horizon.periods, *[self.horizon.mean] * (start is None)]
        # Only the model of all periods is worth a long proof.
        exact = self.options.solver == Solver.EXACT
        options = deadline.part(_SHARE_ALONE, work=_SHARE_ALONE)
        options = replace(options, solver=Solver.AUTOMATIC) if exact else options
        runs = [
            Solve(each, options, () if start is None else (start[place],), each.seeks_least_travel)
            for place, each in enumerate(problems)
        ]
        results = self.pool.perform(runs, len(runs), self.watch.between(0, _SHARE_ALONE))
        for result, name in zip(results, self.names, strict=False):
            if result and result.plan is None and result.proved:
                raise _in_period(name, RulesError(result.fault, proved=True))
        return results

    def _starts(self, alone: list[RunResult | None], start: Ints | None) -> list[Ints]:
        """Half the chains begin with plans that change, and half with one plan for all periods."""
        count, rng = len(self.names), np.random.default_rng(self.options.seed)
        plans = [each.plan if each else None for each in alone]
        found = [plan for plan in plans if plan is not None]
        if start is None and not found:
            if self.watch.stop.is_set() or alone[0] is None:
                raise stopped_too_soon()
            raise _in_period(self.names[0], RulesError(alone[0].fault, proved=False))
        steady = start if start is not None else np.array([found[-1]] * count)
        own = [steady[place] if plan is None else plan for place, plan in enumerate(plans[:count])]
        changing = [self.horizon.schedule(own, rng) for _ in range(_CHAINS // 2 - 1)]
        return [*[steady] * (_CHAINS // 2), *changing, self.horizon.following(own)]

    def _mended(self, best: History, deadline: Deadline) -> History:
        """The goal can hold plans just outside the tolerance. Aiming lower brings them in."""
        done = _SHARE_ALONE + _SHARE_TOGETHER
        for aim in _LOWER_AIMS:
            if best.tolerance_missed and not self.watch.stop.is_set():
                periods = tuple(p.but(tolerance=aim * p.tolerance) for p in self.horizon.periods)
                horizon = replace(self.horizon, periods=periods)
                again = replace(self, horizon=horizon, watch=self.watch.between(done, done))
                mended = again._together([best.plans] * _MENDING_CHAINS, deadline)
                best = best.or_better(mended.plans)
        return best

    def _together(self, starts: list[Ints], deadline: Deadline) -> History:
        effort = self.options.effort * _SHARE_TOGETHER / _CHAINS
        options = replace(deadline.share(_SHARE_TOGETHER / (1 - _SHARE_ALONE)), effort=effort)
        runs = [
            Anneal(self.horizon, replace(options, seed=options.seed * len(starts) + chain), start)
            for chain, start in enumerate(starts)
        ]
        watch = self.watch.between(_SHARE_ALONE, _SHARE_ALONE + _SHARE_TOGETHER)
        best = History(self.horizon, starts[0])
        if deadline.is_overdue:
            return best
        results = self.pool.perform(runs, len(runs), watch)
        for start, result in zip(starts, results, strict=True):
            best = best.or_better(start if not result or result.plan is None else result.plan)
        return best

    def _prove(self, best: History, floors: list[float], deadline: float | None) -> Years:
        """Prove, improve or bound the plans. `floors` are true bounds on each period alone."""
        options, known = self.options, Certificate(best, sum(floors))
        limits, work = _THOROUGH if options.solver == Solver.EXACT else _QUICK
        budget = Budget(
            work * max(options.effort, LEAST_EFFORT), deadline, options.seed, self.watch.stop
        )
        if known.proved:
            return Years(best, known.lower_bound, known.proved)
        objective = best.objective if best.is_feasible else np.inf
        answer = solve_periods(self.horizon, objective, floors, limits, budget)
        if answer is None and options.solver == Solver.EXACT and not budget.is_spent:
            self.watch.note(
                tr(
                    "The model of all periods is too large for a proof. The plans are the best "
                    "found, and the bound is that of each period on its own."
                )
            )
        if answer and answer.bound == np.inf and not best.is_feasible:
            return Years(self._without_tolerance(best, limits, budget))
        known = known.with_answer(answer) if answer else known
        return Years(known.best, known.lower_bound, known.proved)

    def _without_tolerance(self, best: History, limits: ModelLimits, budget: Budget) -> History:
        """Where it is proved that rules and tolerance cannot both be met: which is to blame."""
        horizon = self.horizon
        if best.breaks_rules:
            loose = replace(horizon, periods=tuple(map(rules_only, horizon.periods)))
            answer = solve_periods(loose, np.inf, [0.0] * len(self.names), limits, budget)
            if answer and answer.bound == np.inf:
                raise impossible(
                    trn(
                        "No plans meet them in every period with at most {count} change of "
                        "district for each unit. Allow more changes, or relax a rule.",
                        "No plans meet them in every period with at most {count} changes of "
                        "district for each unit. Allow more changes, or relax a rule.",
                        horizon.max_changes,
                    )
                    + oversize_caveat(horizon.periods[0])
                )
            if answer and answer.plan is not None:
                best = best.or_better(answer.plan)
        if not best.breaks_rules:
            self.watch.note(
                tr("It is proved that no plans with so few changes meet the tolerance throughout.")
            )
        return best
