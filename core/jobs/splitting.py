"""Plans that keep units whole where they can, and split them into tracts where they must."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..common.i18n import short_list, tr
from ..common.reporter import Reporter
from ..inputs.problem.builder import UNSPLIT, CaseBuilder, Split
from ..inputs.problem.case import Case
from ..inputs.territory.territory import Territory
from ..outputs.progress import telling_plans
from ..outputs.tract_fields import sharing_in_words
from ..solvers.districting.infeasibility import (
    RulesError,
    fewest_districts,
    impossible,
    may_be_possible,
    too_heavy_alone,
)
from ..solvers.districting.problem import SLACK, Problem
from ..solvers.districting.score import score
from ..solvers.districting.solution import Solution, Watch
from ..solvers.districting.solve import solve_within_reach
from ..solvers.districting.workload import expected_total_min, lone_workloads_min
from ..solvers.shared.arrays import Bools, Floats, Ints
from ..solvers.shared.deadline import Deadline
from ..solvers.shared.options import Options

_MOST_ROUNDS = 6


class _Round(NamedTuple):
    """One choice of units to split, and the plan that it gave."""

    split: Split
    case: Case
    solution: Solution


class Splitter:
    """Chooses which units to split into tracts. Without tracts, units always stay whole.

    A unit is split if it is too heavy with the chosen care, or with any field of `later_care`.
    """

    def __init__(self, builder: CaseBuilder, later_care: Sequence[str] = ()) -> None:
        self.builder, self._whole, self._tracts = builder, builder.whole, builder.tracts
        if self._tracts is None:
            return
        self._problem = builder.as_one_district()
        self._later = [self._with_care(field) for field in later_care]
        self._alone_min = lone_workloads_min(self._problem)
        self._divisible = self._tracts.divisible
        # The tracts of a unit that is locked, or in a group, would have to stay together.
        for field in (builder.settings.roster.lock_field, builder.settings.rules.group_field):
            if field:
                self._divisible &= np.array(self._whole.texts(field)) == ""

    @property
    def current_count(self) -> int:
        """The number of districts in the current plan."""
        return self._labels_in(self.builder.settings.roster.current_field)

    def possible_counts(self) -> range:
        """From the fewest districts that the ceiling and the locks allow, to one for each unit."""
        split = self._too_heavy(self._problem, 0) if self._tracts else UNSPLIT
        problem = self.builder.as_one_district(split)
        for cause in too_heavy_alone(problem):
            raise impossible(cause)
        locked = self._labels_in(self.builder.settings.roster.lock_field)
        return range(max(fewest_districts(problem), locked), len(problem.units) + 1)

    def oversize(self, districts: int) -> Split:
        """The units to split for that many districts; with 0, for the teams' or the plan's."""
        if self._tracts is None:
            return UNSPLIT
        teams = self.builder.teams
        count = len(teams.numbers) if teams else districts or self.current_count
        periods = (self._problem, *self._later)
        return UNSPLIT.union(*(self._too_heavy(problem, count) for problem in periods))

    def reported_case(self, districts: int, reporter: Reporter) -> Case:
        """Build and report the case for that many districts, with its oversize units split."""
        case = self.builder.case(districts, self.oversize(districts))
        self.builder.report_roster(case, reporter)
        return case

    def solve(
        self, districts: int, options: Options, watch: Watch, reporter: Reporter
    ) -> tuple[Case, Solution]:
        """The best lawful plan of any round of splitting. Failing that, one of whole units."""
        deadline = Deadline(options, watch.stop)
        needed, case = self.oversize(districts), self.reported_case(districts, reporter)
        if self._tracts is None:
            return case, solve_within_reach(case.problem, deadline.share(), watch)
        rounds, errors = self._rounds(needed, case, deadline, watch, reporter)
        if rounds:
            best = min(rounds, key=lambda each: _miss(each.solution))
            return self._rejoined(districts, needed, best.case, best.solution)
        may_go_on = not (watch.stop.is_set() or deadline.is_overdue)
        if needed and case.problem.districts <= len(self._whole) and may_go_on:
            reporter.info(tr("No plan with tracts met the rules. Trying with whole units."))
            case = self.builder.case(districts)
            try:
                return case, solve_within_reach(
                    case.problem, *self._share(_MOST_ROUNDS, case, deadline, watch, reporter)
                )
            except RulesError as error:
                errors.append(error)
        # A proof holds for one map, so it is given only if every map has one.
        raise min(errors, key=lambda error: error.breaches)

    def report_split(self, case: Case, reporter: Reporter) -> None:
        """Tell which units of a case were split."""
        if self._tracts is None:
            return
        territory = case.territory
        units = np.flatnonzero(np.isin(self._whole.rows, territory.rows[territory.is_tract]))
        names = self._whole.names
        if len(units) == 0:
            reporter.info(tr("No unit was split."))
            return
        reporter.guess(
            tr(
                "Split into {count:,} tracts: {units}.",
                count=territory.is_tract.sum(),
                units=short_list((names[unit] for unit in units), most=20),
            )
            + f" {self._sharing()}"
        )
        for sentence in sharing_in_words(case):
            reporter.info(sentence)
        weights = self._tracts.weights
        if weights is not None and len(bare := units[self._tracts.summed(weights)[units] == 0]):
            reporter.warn(
                tr(
                    "The tracts of {units} all weigh zero, so demand was shared out by area.",
                    units=short_list(names[unit] for unit in bare),
                )
            )

    def _sharing(self) -> str:
        given = self.builder.settings.splitting
        if given.tract_care_field or given.tract_visits_field:
            return tr("Each tract has its own demand.")
        if field := given.tract_weight_field:
            return tr("A unit's demand is shared among its tracts by {field}.", field=field)
        return tr(
            "With no field for their population, a unit's demand is shared among its tracts by "
            "area, as if people lived evenly over it."
        )

    def _labels_in(self, field: str | None) -> int:
        labels = self._whole.texts(field) if field else []
        return len({label.casefold() for label in labels if label})

    def _with_care(self, field: str) -> Problem:
        demand = self.builder.fields.demand(self._whole, field)
        units = replace(self._problem.units, care_min=demand.care_min, visits=demand.visits)
        return replace(self._problem, units=units)

    def _too_heavy(self, problem: Problem, districts: int) -> Split:
        """The units over the ceiling or, if `districts` is not 0, over one district's share."""
        limit = problem.rules.ceiling_min or np.inf
        if districts and (problem.goal.traits.sets_oversize_apart or districts > len(self._whole)):
            mean = expected_total_min(problem, np.arange(len(self._whole)), districts) / districts
            limit = min(limit, mean * (1 + (problem.tolerance if problem.has_tolerance else 0)))
        heavy = lone_workloads_min(problem) > limit * (1 + SLACK)
        for further in problem.rules.further if districts else ():
            most = further.amounts.sum() / districts * (1 + further.tolerance + SLACK)
            heavy |= further.amounts > most
        return frozenset(np.flatnonzero(heavy & self._divisible).tolist())

    def _rounds(
        self, split: Split, case: Case, deadline: Deadline, watch: Watch, reporter: Reporter
    ) -> tuple[list[_Round], list[RulesError]]:
        """Splits more units while that may help. A split that breaks a lawful plan is undone."""
        rounds: list[_Round] = []
        errors: list[RulesError] = []
        tried = split
        for turn in range(_MOST_ROUNDS):
            starts = [
                _carried_over(last.solution.score.plan, last.case, case) for last in rounds[-1:]
            ]
            try:
                solution = solve_within_reach(
                    case.problem, *self._share(turn, case, deadline, watch, reporter), starts
                )
                rounds.append(_Round(split, case, solution))
            except RulesError as error:
                errors.append(error)
            if rounds:
                split, more = rounds[-1].split, self._in_the_way(rounds[-1], tried, 2**turn)
            else:
                more = self._too_coarse(case.problem, tried, 2**turn)
            if not more or deadline.has_passed or turn == _MOST_ROUNDS - 1:
                break
            names = short_list(self._whole.names[unit] for unit in sorted(more))
            reporter.info(
                tr("The tolerance was missed. Trying with tracts in {units}.", units=names)
                if rounds
                else tr("No plan met the rules. Trying with tracts in {units}.", units=names)
            )
            split, tried = split | more, tried | more
            case = self.builder.case(case.problem.districts, split)
        return rounds, errors

    def _share(
        self, turn: int, case: Case, deadline: Deadline, watch: Watch, reporter: Reporter
    ) -> tuple[Options, Watch]:
        """Where more may follow, a round takes half of the time and of the progress left."""
        share = 1.0
        if case.problem.has_tolerance or _limited_amounts(case.problem):
            share, left = 0.5, 0.5**turn
            watch = watch.between(1 - left, 1 - left / 2)
        return deadline.share(share), telling_plans(watch, reporter, _first_units(case.territory))

    def _parents(self, case: Case) -> Ints:
        return np.argsort(self._whole.rows)[case.territory.rows]

    def _in_the_way(self, last: _Round, tried: Split, count: int) -> Split:
        """The heaviest whole units in or beside the districts that miss the tolerance."""
        found, problem = last.solution.score, last.case.problem
        if not found.tolerance_missed:
            return UNSPLIT
        off, links = np.abs(found.deviation_pct) > 100 * problem.tolerance, problem.units.links
        near = off[found.plan]
        near[links[near[links].any(axis=1)]] = True
        free = self._untried(tried) & (self._alone_min > 0)
        beside = np.isin(np.arange(len(self._whole)), self._parents(last.case)[near])
        ranked = np.lexsort([-self._alone_min, ~beside])
        return frozenset(ranked[free[ranked]][: count * max(1, off.sum() // 4)].tolist())

    def _too_coarse(self, problem: Problem, tried: Split, count: int) -> Split:
        """With no lawful plan yet: the units with the largest share of what the rules limit."""
        if not may_be_possible(problem):  # smaller units remove none of those causes
            return UNSPLIT
        shares = np.zeros(len(self._whole))
        for amounts in _limited_amounts(self._problem):
            shares = np.maximum(shares, amounts / (amounts.sum() or 1))
        ranked = np.argsort(-shares, kind="stable")
        free = self._untried(tried) & (shares > 0)
        return frozenset(ranked[free[ranked]][: count * max(1, problem.districts // 4)].tolist())

    def _untried(self, tried: Split) -> Bools:
        return self._divisible & ~np.isin(np.arange(len(self._whole)), list(tried))

    def _rejoined(
        self, districts: int, needed: Split, case: Case, solution: Solution
    ) -> tuple[Case, Solution]:
        """Units that were split in vain, their tracts all in one district, are whole again."""
        plan, parents = solution.score.plan, self._parents(case)
        shared = plan != plan[_first_units(case.territory)[case.territory.rows]]
        split = needed | frozenset(parents[shared].tolist())
        if split >= set(parents[case.territory.is_tract].tolist()):
            return case, solution
        coarser = self.builder.case(districts, split)
        joined = Solution(score(coarser.problem, _carried_over(plan, case, coarser)))
        if joined.score.breaches or _miss(joined) > _miss(solution) + SLACK:
            return case, solution
        return coarser, joined


def _limited_amounts(problem: Problem) -> list[Floats]:
    """The units' quantities that a hard rule limits in each district."""
    workloads = [lone_workloads_min(problem)] if problem.rules.ceiling_min else []
    return workloads + [further.amounts for further in problem.rules.further]


def _miss(solution: Solution) -> float:
    return solution.score.max_deviation_pct if solution.score.tolerance_missed else 0.0


def _first_units(territory: Territory) -> Ints:
    """For each row, its unit or its heaviest tract."""
    return np.unique(territory.rows, return_index=True)[1]


def _carried_over(plan: Ints, old: Case, new: Case) -> Ints:
    """The same plan, where other units are split."""
    unit_of = {key: unit for unit, key in enumerate(old.territory.ids)}
    first = _first_units(old.territory)[new.territory.rows]
    return plan[[unit_of.get(*each) for each in zip(new.territory.ids, first, strict=True)]]
