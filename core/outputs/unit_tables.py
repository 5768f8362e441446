"""Which unit is in which district, and which units move, as tables for people."""

from __future__ import annotations

import re

import numpy as np
import shapely

from ..common.i18n import tr
from ..common.names import unaccented
from ..inputs.problem.case import Case
from ..inputs.problem.current_plan import current_plan
from ..inputs.territory.parts import Part
from ..inputs.territory.territory import Territory
from ..interface.results import Column
from ..solvers.districting.score import Score
from ..solvers.studies.staffing import Staffing
from .moves import moves

FEWEST_CELLS = 5  # the visits of fewer may be those of one home

_HEXAGON_ROUNDNESS, _ROUNDNESS_SLACK = np.pi * np.sqrt(3) / 6, 0.05
_SAMPLE = 500  # units whose shapes are looked at


def are_cells(territory: Territory) -> bool:
    """Whether most units are hexagons, in which a figure may be that of one patient's home."""
    hulls = shapely.convex_hull(territory.shapes[:: len(territory) // _SAMPLE + 1])
    six = territory.projection.flat(hulls[shapely.get_num_coordinates(hulls) == 7])
    roundness = 4 * np.pi * shapely.area(six) / shapely.length(six) ** 2
    return bool(2 * (abs(roundness - _HEXAGON_ROUNDNESS) < _ROUNDNESS_SLACK).sum() > len(hulls))


def part_of(territory: Territory, unit: int) -> Part:
    """A tract's place in its unit. A whole unit has the number 0, and no tract's code or name."""
    return territory.parts.get(unit) or Part(territory.ids[unit], territory.names[unit], 0, "", "")


def by_name(territory: Territory) -> list[int]:
    """The units as in an index: without regard to accents, and with 9 before 10."""

    def plain(text: str) -> str:
        return re.sub(r"\d+", lambda digits: digits[0].zfill(12), unaccented(text.casefold()))

    def key(unit: int) -> tuple[str, str, str, int]:
        part = part_of(territory, unit)
        return (
            plain(part.unit_name),
            part.unit_id,
            plain(part.name) + part.code.casefold(),
            part.number,
        )

    return sorted(range(len(territory)), key=key)


def unit_columns(case: Case, score: Score) -> list[Column]:
    """Every unit, by district and then by name."""
    order = sorted(by_name(case.territory), key=score.plan.__getitem__)
    roster, plan = case.roster, score.plan[order]
    columns = _identity(case.territory, order)
    columns.append(Column("district", "int", tr("District"), [roster.numbers[j] for j in plan]))
    if any(roster.names):
        columns.append(Column("team", "text", tr("Team"), [roster.title(j) for j in plan]))
    columns += _demand(case, score, order)
    if before := current_plan(case):
        former = [before[0].roster.title(j) for j in before[1].plan[order]]
        moved = [tr("yes") if each else None for each in score.moved[order]]
        columns.append(Column("former", "text", tr("Former district"), former))
        columns.append(Column("moved", "text", tr("Changes district"), moved))
    return columns


def move_columns(case: Case, score: Score) -> list[Column]:
    """Every unit that changes district, by name: an order by visits would show the homes."""
    place = np.argsort(by_name(case.territory))
    moved = sorted(moves(case, score), key=lambda move: place[move.unit])
    order = [each.unit for each in moved]
    return [
        *_identity(case.territory, order),
        Column("former", "text", tr("Former district"), [each.source for each in moved]),
        Column("new", "text", tr("New district"), [each.target for each in moved]),
        *_demand(case, score, order),
    ]


def _identity(territory: Territory, order: list[int]) -> list[Column]:
    parts = [part_of(territory, unit) for unit in order]
    columns = [
        Column("id", "text", tr("Code"), [each.unit_id for each in parts]),
        Column("name", "text", tr("Name"), [each.unit_name for each in parts]),
    ]
    codes = [each.code or (each.id if each.number else None) for each in parts]
    names = [each.name or None for each in parts]
    tracts = [
        Column("tract_id", "text", tr("Tract code"), codes),
        Column("tract_name", "text", tr("Tract name"), names),
    ]
    return columns + [each for each in tracts if any(each.values)]


def _demand(case: Case, score: Score, order: list[int]) -> list[Column]:
    if are_cells(case.territory):
        return []
    staff, units = Staffing(score), case.problem.units
    visits, hours = staff.a_day(units.visits[order]), staff.hours_a_day(units.care_min[order])
    return [
        Column("visits", "float", tr("Visits a day"), visits.tolist()),
        Column("care_h", "float", tr("Care (hours a day)"), hours.tolist()),
    ]
