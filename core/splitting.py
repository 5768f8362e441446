"""Plans that keep units whole where they can, and split them into tracts where they must."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .arrays import Ints
from .districting.oversize import expected_total_min
from .districting.problem import SLACK, Goal, Problem
from .districting.score import score
from .districting.solution import Options, Solution, Watch
from .districting.solve import solve
from .districting.workload import lone_workloads_min
from .graphs import members_of
from .reading import Values
from .reading.problem import Case, read_case
from .reading.tracts import read_tracts, with_demand_of
from .reporter import Reporter
from .territory.territory import Territory
from .words import some, tr

_MOST_ROUNDS = 6
_NO_NAMED_DISTRICTS = dict.fromkeys(("TEAMS", "LOCK_FIELD", "CURRENT_FIELD", "MAX_MOVED"))


class Splitter:
    """Reads cases for a territory and its TRACTS. Without tracts, units always stay whole.

    Sets of units are numbers in the whole territory.
    """

    def __init__(self, whole: Territory, values: Values, reporter: Reporter) -> None:
        self._whole, self._tracts = whole, read_tracts(whole, values, reporter)
        self._values = with_demand_of(self._tracts, values)
        self._territories: dict[frozenset[int], Territory] = {}
        self._divisible = np.zeros(len(whole), dtype=bool)
        if self._tracts is None:
            return
        plain = {**self._values, **_NO_NAMED_DISTRICTS}
        self._problem = read_case(self.territory(frozenset()), plain, 1, Reporter()).problem
        self._alone_min = lone_workloads_min(self._problem)
        self._divisible = self._tracts.divisible
        for name in ("LOCK_FIELD", "GROUP_FIELD"):  # their tracts would have to stay together
            if values.get(name):
                self._divisible &= np.array(whole.texts(values[name])) == ""

    def territory(self, split: frozenset[int]) -> Territory:
        if self._tracts is None:
            return self._whole
        if split not in self._territories:
            self._territories[split] = self._tracts.split(split)
        return self._territories[split]

    def oversize(self, districts: int) -> frozenset[int]:
        """The units to split for that many districts, or with 0 for as many as the values imply."""
        if self._tracts is None:
            return frozenset()
        problem, values = self._problem, self._values
        if values.get("TEAMS") is not None:
            districts = len(values["TEAMS"])
        elif not districts and values.get("CURRENT_FIELD"):
            districts = len(set(self._whole.texts(values["CURRENT_FIELD"])) - {""})
        limit = problem.rules.ceiling_min or np.inf
        if districts and (problem.goal != Goal.TRAVEL_THEN_BALANCE or districts > len(self._whole)):
            mean = expected_total_min(problem, np.arange(len(self._whole)), districts) / districts
            limit = min(limit, mean * (1 + (problem.tolerance if problem.has_tolerance else 0)))
        heavy = self._divisible & (self._alone_min > limit * (1 + SLACK))
        return frozenset(np.flatnonzero(heavy).tolist())

    def case(self, districts: int, reporter: Reporter, split: frozenset[int] | None = None) -> Case:
        """With the units in `split` replaced by their tracts: by default, the oversize ones."""
        territory = self.territory(self.oversize(districts) if split is None else split)
        case = read_case(territory, self._values, districts, reporter)
        rules = case.problem.rules
        if not (territory.is_tract.any() and len(rules.apart)):
            return case
        # What is to be kept apart from a unit is kept apart from all its tracts.
        units = members_of(territory.rows, len(territory.layer))
        apart = [(a, b) for i, k in territory.rows[rules.apart] for a in units[i] for b in units[k]]
        rules = replace(rules, apart=np.unique(np.sort(apart, axis=1), axis=0))
        return replace(case, problem=replace(case.problem, rules=rules))

    def solve(
        self, districts: int, options: Options, watch: Watch, reporter: Reporter
    ) -> tuple[Case, Solution]:
        """Splits more units, round by round, while the tolerance is missed."""
        split = needed = self.oversize(districts)
        case = self.case(districts, reporter, split)
        if self._tracts is None or not case.problem.has_tolerance:
            return case, solve(case.problem, options, self.watching(case, watch))
        starts: list[Ints] = []
        best = None
        for turn in range(_MOST_ROUNDS):
            left = 0.5**turn  # each round takes half of the time and of the progress that is left
            share = replace(options, seconds=options.seconds and options.seconds * left / 2)
            news = self.watching(case, watch.between(1 - left, 1 - left / 2))
            solution = solve(case.problem, share, news, starts)
            if best is None or _miss(solution) < _miss(best[1]):
                best = case, solution
            more = self._in_the_way(case, solution, split, 2**turn)
            if not more or watch.stop.is_set() or turn == _MOST_ROUNDS - 1:
                break
            names = some(self._whole.names[unit] for unit in sorted(more))
            reporter.info(
                tr("The tolerance was missed. Trying with tracts in {units}.", units=names)
            )
            split |= more
            finer = self.case(districts, Reporter(), split)
            case, starts = finer, [_carried_over(solution.score.plan, case, finer)]
        return self._rejoined(districts, needed, *(best or (case, solution)))

    def watching(self, case: Case, watch: Watch) -> Watch:
        """Tells of plans by whole units, each in the district of its heaviest tract."""
        if self._tracts is None:
            return watch
        first = _first_units(case.territory)[self._whole.rows]

        def improved(problem: Problem, plan: Ints, rank: tuple[float, ...]) -> None:
            watch.improved(replace(problem, units=self._problem.units), plan[first], rank)

        return replace(watch, improved=improved)

    def report(self, case: Case, reporter: Reporter) -> None:
        if self._tracts is None:
            return
        territory = case.territory
        units = np.flatnonzero(np.isin(self._whole.rows, territory.rows[territory.is_tract]))
        names = self._whole.names
        if len(units) == 0:
            reporter.info(tr("No unit was split."))
            return
        reporter.info(
            tr(
                "Split into {count:,} tracts: {units}.",
                count=territory.is_tract.sum(),
                units=some((names[unit] for unit in units), most=20),
            )
        )
        weights = self._tracts.weights
        if weights is not None and len(bare := units[self._tracts.summed(weights)[units] == 0]):
            reporter.warn(
                tr(
                    "The tracts of {units} all weigh zero, so demand was shared out by area.",
                    units=some(names[unit] for unit in bare),
                )
            )

    def _parents(self, case: Case) -> Ints:
        return np.argsort(self._whole.rows)[case.territory.rows]

    def _in_the_way(
        self, case: Case, solution: Solution, split: frozenset[int], count: int
    ) -> frozenset[int]:
        """The heaviest whole units in or beside the districts that miss the tolerance."""
        if not solution.score.tolerance_missed:
            return frozenset()
        plan, links = solution.score.plan, case.problem.units.links
        off = np.abs(solution.score.deviation_pct) > 100 * case.problem.tolerance
        near = off[plan]
        near[links[near[links].any(axis=1)]] = True
        free = self._divisible & ~np.isin(np.arange(len(self._whole)), list(split))
        free &= self._alone_min > 0
        beside = np.isin(np.arange(len(self._whole)), self._parents(case)[near])
        ranked = np.lexsort([-self._alone_min, ~beside])
        return frozenset(ranked[free[ranked]][: count * max(1, off.sum() // 4)].tolist())

    def _rejoined(
        self, districts: int, needed: frozenset[int], case: Case, solution: Solution
    ) -> tuple[Case, Solution]:
        """Units that were split in vain, their tracts all in one district, are whole again."""
        plan, parents = solution.score.plan, self._parents(case)
        shared = plan != plan[_first_units(case.territory)[case.territory.rows]]
        split = needed | frozenset(parents[shared].tolist())
        if split >= set(parents[case.territory.is_tract].tolist()):
            return case, solution
        coarser = self.case(districts, Reporter(), split)
        joined = Solution(score(coarser.problem, _carried_over(plan, case, coarser)))
        if joined.score.breaches or _miss(joined) > _miss(solution) + SLACK:
            return case, solution
        return coarser, joined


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
