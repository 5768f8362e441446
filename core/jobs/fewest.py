"""DISTRICTS=0 with a ceiling: find the fewest districts, then run as if that count was typed."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Generic, TypeVar

from ..common.errors import StoppedError
from ..common.i18n import tr, trn
from ..common.reporter import Reporter
from ..inputs.problem.settings import ProblemSettings
from ..solvers.districting.infeasibility import RulesError
from ..solvers.shared.deadline import Deadline
from ..solvers.shared.options import Options, Solver
from .splitting import Splitter

Plans = TypeVar("Plans")
# An algorithm's work for a number of districts. It raises `RulesError` where it finds no plan.
Attempt = Callable[[int, Options, Reporter], Plans]

_EFFORT_OF_A_QUICK_TRY, _TIME_OF_A_TRY = 0.1, 0.15  # of the run's effort, and of its time left


def asks_for_fewest(districts: int, settings: ProblemSettings) -> bool:
    """Whether the number of districts is to be found from the ceiling on workload."""
    return districts == 0 and bool(settings.rules.max_workload) and settings.roster.teams is None


def with_count(
    attempt: Attempt[Plans],
    splitter: Splitter,
    districts: int,
    options: Options,
    reporter: Reporter,
) -> Plans:
    """Run `attempt` for the number of districts that was given, or for the fewest that work."""
    if not asks_for_fewest(districts, splitter.builder.settings):
        return attempt(districts, options, reporter)
    tries = _Tries(attempt, options, reporter)
    count = tries.fewest(splitter.possible_counts(), splitter.current_count)
    reporter.info(
        trn(
            "{count} district is enough to keep under the ceiling.",
            "The fewest districts found to keep under the ceiling are {count}.",
            count,
        )
    )
    if tries.deadline.has_passed:
        if not reporter.stop.is_set():
            reporter.warn(
                tr(
                    "The time limit ran out while numbers of districts were being tried. With more "
                    "time (TIME_LIMIT), fewer districts or a better plan may be found."
                )
            )
        splitter.reported_case(count, reporter)  # for its notes, as the tries were quiet
        return tries.found[count]
    try:
        return attempt(count, tries.deadline.share(), reporter)
    except (RulesError, StoppedError):
        return tries.found[count]


class _Tries(Generic[Plans]):
    """What came of each count that was tried."""

    def __init__(self, attempt: Attempt[Plans], options: Options, reporter: Reporter) -> None:
        self._attempt, self._reporter = attempt, reporter
        self.deadline = Deadline(options, reporter.stop)
        self._failed: dict[int, RulesError] = {}
        self.found: dict[int, Plans] = {}

    def fewest(self, counts: range, likely: int) -> int:
        """The fewest districts that gave a plan.

        Quick tries rise until one works, and bisect their way back. Full ones go on down.
        """
        deadline, count = self.deadline, self._first_that_works(counts, likely)
        too_few = max((each for each in self._failed if each < count), default=count - 1)
        while count > too_few + 1 and not deadline.has_passed:
            middle = (too_few + count) // 2
            if self._works(middle, quick=True):
                count = middle
            else:
                too_few = middle
        while (
            count - 1 in counts and not deadline.has_passed and self._works(count - 1, quick=False)
        ):
            count -= 1
        return count

    def _first_that_works(self, counts: range, likely: int) -> int:
        """If no quick try does, the count that came nearest gets a full one."""
        for count in _rising(counts, likely):
            if self._works(count, quick=True):
                return count
            if self._must_end:
                break
        nearest = min(self._failed, key=lambda each: (self._failed[each].breaches, each != likely))
        if self._must_end or not self._works(nearest, quick=False):
            raise self._refusal(nearest)
        return nearest

    @property
    def _must_end(self) -> bool:
        return self._reporter.stop.is_set() or self.deadline.is_overdue

    def _works(self, count: int, *, quick: bool) -> bool:
        if count in self._failed and self._failed[count].proved:
            return False
        self._reporter.info(tr("Number of districts being tried: {count}.", count=count))
        options = replace(self.deadline.share(_TIME_OF_A_TRY), solver=Solver.SEARCH)
        if quick:
            options = replace(options, effort=options.effort * _EFFORT_OF_A_QUICK_TRY)
        quiet = Reporter()
        quiet.stop = self._reporter.stop
        try:
            self.found[count] = self._attempt(count, options, quiet)
        except RulesError as error:
            self._failed[count] = error
        except StoppedError:
            if not self.found:
                raise
        return count in self.found

    def _refusal(self, nearest: int) -> RulesError:
        """More districts may fail for another cause than fewer, so the next count's follows."""
        faults: dict[str, int] = {}
        for count in sorted(each for each in self._failed if each >= nearest)[:2]:
            faults.setdefault(str(self._failed[count]), count)
        sentences = [
            tr(
                "None of the numbers of districts that were tried, from {low} to {high}, gave a "
                "plan.",
                low=min(self._failed),
                high=max(self._failed),
            ),
            *(tr("With {count}: {fault}", count=n, fault=fault) for fault, n in faults.items()),
        ]
        if self.deadline.is_overdue and not self._reporter.stop.is_set():
            sentences.insert(1, tr("The time limit then ran out: allow more time (TIME_LIMIT)."))
        return RulesError(" ".join(sentences), proved=False)


def _rising(counts: range, likely: int) -> Iterator[int]:
    """Steps grow slowly and never pass over `likely`, as too many districts can fail too."""
    count = counts.start
    while count < counts[-1]:
        yield count
        after = count + 1 + (count - counts.start) // 3
        count = likely if count < likely < after else after
    yield counts[-1]
