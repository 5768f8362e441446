"""What a run of the assignment found, for the other files here to present."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...common.i18n import tr
from ...inputs.caseload.agency import Agency
from ...solvers.assignment import score as paper
from ...solvers.assignment.problem import NOBODY
from ...solvers.assignment.search.run import Alternatives
from ...solvers.assignment.solve import Solution as PaperSolution
from ...solvers.caseloads import score as minutes
from ...solvers.caseloads.solve import Solution as MinutesSolution
from ...solvers.shared.arrays import Bools, Floats, Ints
from ...solvers.shared.graphs import members_of


@dataclass(frozen=True)
class Assignment:
    """A solution of either model, with what it was made from and its figures in both."""

    agency: Agency
    solution: PaperSolution | MinutesSolution
    alternatives: Alternatives
    replayed: dict[int, paper.Score]  # by interval in days; empty without a replay

    @property
    def plan(self) -> Ints:
        """Each patient's nurse, or NOBODY for the surplus team."""
        return self.solution.score.plan

    @cached_property
    def holders(self) -> list[str]:
        """The ids of all who have a list: the nurses, and last any surplus team, as NOBODY is."""
        staff = self.agency.staff
        return [
            *staff.ids,
            *([staff.surplus.name] if staff.surplus and self.in_surplus.any() else []),
        ]

    @cached_property
    def caseloads(self) -> list[Ints]:
        """The patients of each of the `holders`."""
        return members_of(self.plan % len(self.holders), len(self.holders))

    def title(self, key: str) -> str:
        """What people call the nurse with that id, who may be absent."""
        name = self._names.get(key)
        return tr("{name} ({id})", name=name, id=key) if name else key

    def name(self, key: str) -> str:
        """The same in short: her name, or else her id."""
        return self._names.get(key) or key

    @cached_property
    def _names(self) -> dict[str, str]:
        roster = self.agency.staff.roster
        return dict(zip(roster.ids, roster.names, strict=True))

    @cached_property
    def week(self) -> minutes.Score:
        """The nurses' minutes."""
        if isinstance(self.solution, MinutesSolution):
            return self.solution.score
        return minutes.score(self.agency.week, self.plan)

    @cached_property
    def week_before(self) -> minutes.Score | None:
        """The same with the patients that they had; None if they had none."""
        nurses = {key: nurse for nurse, key in enumerate(self.agency.staff.ids)}
        current = np.array([nurses.get(key, NOBODY) for key in self.agency.caseload.last])
        return minutes.score(self.agency.week, current) if (current != NOBODY).any() else None

    @cached_property
    def score(self) -> paper.Score:
        """The paper's figures, which leave out the surplus team's patients."""
        return paper.score(self.agency.problem.only(~self.in_surplus), self.plan[~self.in_surplus])

    @cached_property
    def before(self) -> paper.Score | None:
        """The same with the patients that the nurses had; None if they had none."""
        return paper.score_before(self.agency.problem)

    @property
    def steps(self) -> Floats:
        """How far each patient lives from their nurse's own units; 0 with the surplus team."""
        problem = self.agency.problem
        return np.where(self.in_surplus, 0, problem.nurses.steps[self.plan, problem.patients.unit])

    @property
    def has_steps(self) -> Bools:
        """The nurses who have own units, on a map of the user's."""
        return self.agency.staff.bases.is_known & (self.agency.settings.territory.input is not None)

    @property
    def in_surplus(self) -> Bools:
        """The patients of the surplus team."""
        return self.plan == NOBODY

    @property
    def placed(self) -> Bools:
        """The patients who had no nurse, but for those who stay with the surplus team."""
        return (np.array(self.agency.caseload.usual) == "") & (self.moved | ~self.in_surplus)

    @cached_property
    def moved(self) -> Bools:
        """The patients who are on another list than until now, or were on none."""
        return np.asarray(np.array(self.holders)[self.plan] != np.array(self.agency.caseload.last))

    @property
    def forced(self) -> Bools:
        """The patients who change nurse because theirs may not care for them."""
        return self.changed & (self.agency.week.patients.current == NOBODY)

    @property
    def covered(self) -> Bools:
        """The patients who have another nurse only while theirs is absent."""
        return self.agency.caseload.needs_cover

    @property
    def changed(self) -> Bools:
        """The patients who leave their nurse for good."""
        return ~self.placed & ~self.covered & (self.plan != self.agency.problem.patients.current)

    @property
    def returned(self) -> Bools:
        """The patients who go back from a stand-in to their own nurse."""
        return self.moved & ~(self.placed | self.covered | self.changed)

    @property
    def is_given(self) -> Bools:
        """The patients who get their nurse, or the surplus team, in this run."""
        return self.placed | self.changed | self.moved
