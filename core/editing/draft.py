"""The plan in a layer's fields, read once and then kept up with the layer's changes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .. import fields, jobs
from ..arrays import Ints
from ..districting.score import Score
from ..errors import InputError
from ..interface.districts import EVALUATE
from ..presenting.partial import with_leftovers
from ..reading import Values
from ..reading.presets import with_preset
from ..reading.problem import Case, read_case
from ..reading.territory import read_territory
from ..reporter import Reporter
from ..words import tr
from .settings import SETTINGS


class Draft:
    """`plan` is -1 where a unit has no district. `cells` is what stands for each in the field."""

    def __init__(self, given: Values, reporter: Reporter) -> None:
        defaults = {parameter.name: parameter.default for parameter in EVALUATE.parameters}
        values = dict(with_preset(defaults | jobs.checked(SETTINGS, given), reporter))
        layer, field = values["INPUT"], values["DISTRICT_FIELD"]
        labels = fields.texts(layer, field)
        if len(layer) and not any(labels):
            raise InputError(tr("{field} is empty: it holds no plan.", field=field))
        teams = fields.texts(layer, values["TEAM_FIELD"]) if values["TEAM_FIELD"] else []
        team_of = _commonest(labels, teams)
        # A designed plan is in numbers, while its locks and its current plan may be in names.
        self._label_of = {team.casefold(): label for label, team in team_of.items() if team}
        for other in {values["LOCK_FIELD"], values["CURRENT_FIELD"]} - {None, field}:
            layer[other] = self._labels(layer[other].tolist())
        case = read_case(read_territory(values, reporter), values, 0, reporter)
        roster, problem = case.roster, case.problem
        named = zip(roster.numbers, roster.names, strict=True)
        names = [name or team_of.get(str(number), "") for number, name in named]
        problem = problem.as_reported()
        self.values = values
        self.case = replace(case, roster=replace(roster, names=names), problem=problem)
        self.ids: Ints = layer.index.to_numpy()[case.territory.rows]
        self._unit_of = {key: unit for unit, key in enumerate(self.ids.tolist())}
        self.plan = roster.districts(case.territory.texts(field))
        if (unknown := np.flatnonzero(self.plan >= len(roster))).size:
            raise InputError(
                tr(
                    "{field} puts {unit} in '{label}', which is not one of the teams.",
                    field=field,
                    unit=case.territory.names[unknown[0]],
                    label=case.territory.texts(field)[unknown[0]],
                )
            )
        self.cells = self._cells(layer[field].to_numpy(object)[case.territory.rows].tolist())
        self.now = self.scored(self.plan)

    def units(self, ids: Sequence[int]) -> Ints:
        return np.array([self._unit_of[key] for key in ids if key in self._unit_of], np.int64)

    def districts(self, cells: Sequence[Any]) -> Ints:
        return self.case.roster.districts(self._labels(cells))

    def scored(self, plan: Ints) -> tuple[Case, Score]:
        return with_leftovers(self.case, plan)

    def update(self, changes: Mapping[str, Sequence[tuple[int, Any]]]) -> bool:
        """Take new cells, by field. False if they need the layer to be read again."""
        problem = self.case.problem
        plan, locks = self.plan.copy(), self.locks.copy()
        for name, array in (("DISTRICT_FIELD", plan), ("LOCK_FIELD", locks)):
            if changed := changes.get(self.values[name]):
                ids, cells = zip(*changed, strict=True)
                units, districts = self.units(ids), self.districts(cells)
                if len(units) < len(ids) or districts.max() >= problem.districts:
                    return False
                array[units] = districts
        if not np.array_equal(locks, self.locks):
            problem = replace(problem, rules=replace(problem.rules, locks=locks))
            self.case = replace(self.case, problem=problem)
        self.plan, self.now = plan, self.scored(plan)
        return True

    @property
    def locks(self) -> Ints:
        locks = self.case.problem.rules.locks
        return np.full(len(self.plan), -1) if locks is None else locks

    def _labels(self, cells: Sequence[Any]) -> list[str]:
        return [self._label_of.get(text.casefold(), text) for text in map(fields.text_of, cells)]

    def _cells(self, of_units: list[Any]) -> list[Any]:
        """As the layer spells each district, or would."""
        spelled = dict(zip(self.plan.tolist(), of_units, strict=True))
        roster, text = self.case.roster, any(isinstance(cell, str) for cell in of_units)
        return [
            spelled.get(j, (roster.names[j] or str(number)) if text else number)
            for j, number in enumerate(roster.numbers)
        ]


def _commonest(labels: list[str], teams: list[str]) -> dict[str, str]:
    """Each label's team: a unit that was renumbered in the table still has its old one."""
    team_of: dict[str, str] = {}
    for (label, team), _ in Counter(zip(labels, teams, strict=False)).most_common():
        if label:
            team_of.setdefault(label, "" if team in team_of.values() else team)
    return team_of
