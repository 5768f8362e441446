"""The plan in a layer's fields, read once and then kept up with the layer's changes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...common.errors import InputError
from ...common.i18n import tr
from ...common.labels import Labels, in_order, whole_number
from ...common.reporter import Reporter
from ...inputs.problem.builder import read_inputs
from ...inputs.problem.case import Case
from ...inputs.problem.partial_plan import with_leftovers
from ...inputs.problem.settings import ProblemSettings
from ...inputs.solver_settings import SolverSettings
from ...inputs.tables import fields
from ...interface.districts import EVALUATE
from ...interface.editing import EDIT
from ...interface.messages import LockCells
from ...interface.parameters import Values
from ...interface.settings import Settings
from ...solvers.districting.score import Score
from ...solvers.shared.arrays import Ints
from ..values import checked, with_preset


@dataclass(frozen=True, kw_only=True)
class EditSettings(Settings):
    """The parameters that an editing session is opened with."""

    problem: ProblemSettings
    district_field: str
    solving: SolverSettings
    title: str | None


class Draft:
    """A plan that is being edited, with its case and its score.

    `plan` is -1 where a unit has no district. `cells` is what stands for each in the field.
    """

    def __init__(self, given: Values, reporter: Reporter) -> None:
        values = with_preset(checked(EDIT, given), reporter)
        self.settings = EditSettings.of(values)
        self.listing = EVALUATE.paired({**values, "NOTES": None})
        reporter.guesses += (values["NOTES"] or "").splitlines()
        self._named = self.settings.problem.roster
        layer, field = self.settings.problem.territory.input, self.settings.district_field
        if len(layer) and not any(fields.texts(layer, field)):
            raise InputError(tr("{field} is empty: it holds no plan.", field=field))
        builder = read_inputs(self.settings.problem, reporter)
        case = builder.case()
        builder.report_roster(case, reporter)
        self.case = replace(case, problem=case.problem.as_reported())
        self.ids: Ints = layer.index.to_numpy()[case.territory.rows]
        self._unit_of = {key: unit for unit, key in enumerate(self.ids.tolist())}
        roster, labels = case.roster, case.territory.texts(field)
        self._reading = self._reading_of(labels)
        self.plan = roster.districts(labels, self._reading)
        lock_field = self._named.lock_field
        self._lock_labels = case.territory.texts(lock_field) if lock_field else []
        if (unknown := np.flatnonzero(self.plan >= len(roster))).size:
            raise InputError(
                tr(
                    "{field} puts {unit} in '{label}', which is not one of the teams.",
                    field=field,
                    unit=case.territory.names[unknown[0]],
                    label=labels[unknown[0]],
                )
            )
        self.cells = self._cells(layer[field].to_numpy(object)[case.territory.rows].tolist())
        self.now = self.scored(self.plan)

    def units(self, ids: Sequence[int]) -> Ints:
        """The units that have these feature ids."""
        return np.array([self._unit_of[key] for key in ids if key in self._unit_of], np.int64)

    def districts(self, cells: Sequence[Any]) -> Ints:
        """The districts that these cells of the district field stand for."""
        return self.case.roster.districts(list(map(fields.text_of, cells)), self._reading)

    def scored(self, plan: Ints) -> tuple[Case, Score]:
        """The figures of a plan, in which units may lack a district."""
        return with_leftovers(self.case, plan)

    def update(self, changes: Mapping[str, Sequence[tuple[int, Any]]]) -> bool:
        """Take new cells, by field. False if they need the layer to be read again."""
        problem = self.case.problem
        plan, locks = self.plan.copy(), self.locks
        if any(key not in self._unit_of for cells in changes.values() for key, _ in cells):
            return False
        if moves := changes.get(self.settings.district_field):
            ids, cells = zip(*moves, strict=True)
            plan[self.units(ids)] = self.districts(cells)
        if relocked := changes.get(self._named.lock_field or ""):
            for key, cell in relocked:
                self._lock_labels[self._unit_of[key]] = fields.text_of(cell)
            locks = self.case.roster.districts(self._lock_labels)
        if max(plan.max(), locks.max()) >= problem.districts:
            return False
        if not np.array_equal(locks, self.locks):
            problem = replace(problem, rules=replace(problem.rules, locks=locks))
            self.case = replace(self.case, problem=problem)
        self.plan, self.now = plan, self.scored(plan)
        return True

    def paint(self, colours: Mapping[int, str]) -> None:
        """Give the districts these colours, by their numbers."""
        if colours != self.case.roster.colours:
            self.case = replace(self.case, roster=replace(self.case.roster, colours=dict(colours)))
            self.now = self.scored(self.plan)

    @property
    def locks(self) -> Ints:
        """The district that the lock field gives each unit, or -1."""
        locks = self.case.problem.rules.locks
        return np.full(len(self.plan), -1) if locks is None else locks

    def lock_cells(self, district: int) -> LockCells:
        """What names a district in a lock field of text, and of numbers; None if nothing can."""
        labels = self._spellings(district, self.case.roster.by_name)
        numbers = (number for number in map(whole_number, labels) if number is not None)
        return {"text": next(iter(labels), None), "number": next(numbers, None)}

    def _reading_of(self, labels: list[str]) -> Labels:
        """A field that has the teams' names beside it does not hold them itself."""
        roster = self.case.roster
        if self._named.teams is None:
            return Labels.of(in_order(labels))
        numbered = all(label in roster.by_number for label in labels if label)
        return roster.by_number if self._named.team_field and numbered else roster.reading(labels)

    def _spellings(self, district: int, reading: Labels) -> list[str]:
        labels = self.case.roster.names[district], str(self.case.roster.numbers[district])
        return [label for label in labels if reading.find(label) == district]

    def _cells(self, of_units: list[Any]) -> list[Any]:
        """As the layer spells each district, or would."""
        spelled = dict(zip(self.plan.tolist(), of_units, strict=True))
        as_text = any(isinstance(cell, str) for cell in of_units)

        def unused(district: int) -> Any:
            labels = self._spellings(district, self._reading)
            numbers = [n for n in map(whole_number, labels) if n is not None and not as_text]
            return next(iter([*numbers, *labels]), None)

        return [spelled[j] if j in spelled else unused(j) for j in range(len(self.case.roster))]
