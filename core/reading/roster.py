"""What the districts are called, and what the user has said of each."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from itertools import count

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from .. import fields
from ..arrays import Floats, Ints
from ..columns import column_named, required_column
from ..errors import InputError
from ..reporter import Reporter
from ..territory.ground import shapes_in
from ..territory.territory import Territory
from ..words import some, tr
from . import Values
from .references import units_named, warn_of_feature_ids

_NAME = ("name", "team", "nom", "équipe", "nombre", "equipo")
_SIZE = ("size", "fte", "nurses", "taille", "tamaño")
_BASE = ("base", "unit")


@dataclass(frozen=True)
class Roster:
    """One entry a district: its number from 1, its name or "", its team's size and its base."""

    numbers: list[int]
    names: list[str]
    sizes: Floats | None = None
    bases: Ints | None = None

    def __len__(self) -> int:
        return len(self.numbers)

    def title(self, district: int) -> str:
        return self.names[district] or tr("District {number}", number=self.numbers[district])

    def districts(self, labels: list[str]) -> Ints:
        """The district that each label names; -1 if empty, and from `len(self)` up if unknown."""
        known = {"": -1} | {str(number): j for j, number in enumerate(self.numbers)}
        known |= {name.casefold(): j for j, name in enumerate(self.names) if name}
        unknown = count(len(self))
        for label in _in_order(labels):
            if label.casefold() not in known:
                number = label.lstrip("0") or "0"  # "01" is district 1
                known[label.casefold()] = known[number] if number in known else next(unknown)
        return np.array([known[label.casefold()] for label in labels], dtype=np.int64)


def read_roster(
    territory: Territory, values: Values, wanted: int, care_min: Floats, reporter: Reporter
) -> Roster:
    """`wanted` districts, or with 0 as many as the plan has, named as the user names them."""
    if values.get("TEAMS") is not None:
        return _teams(territory, values, reporter)
    plan_field = values.get("DISTRICT_FIELD") or values.get("CURRENT_FIELD")
    in_plan = territory.texts(plan_field) if plan_field else [""] * len(territory)
    locked = territory.texts(values["LOCK_FIELD"]) if values.get("LOCK_FIELD") else []
    labels = _in_order(in_plan + locked)
    wanted = wanted or len(_in_order(in_plan))
    if len(labels) > wanted:
        loads: Counter[str] = Counter()
        for label, care in zip(in_plan, care_min, strict=True):
            loads[label] += care
        needed = set(locked)
        ranked = sorted(labels, key=lambda label: (label not in needed, -loads[label]))
        labels = _in_order(ranked[:wanted])
        if plan_field:
            reporter.warn(
                tr(
                    "The current plan has more districts than the {count} asked for. Closing: "
                    "{labels}.",
                    count=wanted,
                    labels=some(_in_order(ranked[wanted:])),
                )
            )
    if not _are_numbers(labels):
        return Roster(list(range(1, wanted + 1)), labels + [""] * (wanted - len(labels)))
    numbers = {int(label) for label in labels}
    unused = (number for number in count(1) if number not in numbers)
    return Roster(
        sorted([*numbers, *(next(unused) for _ in range(wanted - len(numbers)))]), [""] * wanted
    )


def _in_order(labels: list[str]) -> list[str]:
    """The different labels, whatever their letter case, with "Team 2" before "Team 10"."""

    def natural(label: str) -> list[str]:
        return [p.zfill(20) if p.isdecimal() else p.casefold() for p in re.split(r"(\d+)", label)]

    distinct = {label.casefold(): label for label in sorted(set(labels)) if label}
    return sorted(distinct.values(), key=natural)


def _are_numbers(labels: list[str]) -> bool:
    numbers = {int(label) for label in labels if label.isdecimal() and 0 < int(label) < 2**31}
    return len(numbers) == len(labels)


def _teams(territory: Territory, values: Values, reporter: Reporter) -> Roster:
    table = values["TEAMS"]
    layer = table.attrs["name"]
    if len(table) == 0:
        raise InputError(tr("{layer} has no features, or none is selected.", layer=layer))
    name_column = column_named(table, *_NAME)
    names = fields.keys(table, name_column) if name_column else [""] * len(table)
    titles = [name or tr("team {number}", number=row + 1) for row, name in enumerate(names)]
    numbers = list(range(1, len(table) + 1))
    if column := column_named(table, "district"):
        labels = fields.keys(table, column, titles)
        if not _are_numbers(labels):
            raise InputError(
                tr(
                    "Column {column} of {table} must hold numbers from 1.",
                    column=column,
                    table=layer,
                )
            )
        numbers = [int(label) for label in labels]
    sizes = None
    if column := column_named(table, *_SIZE):
        sizes = fields.amounts(table, column, titles, empty=0.0)
        if not sizes.all():
            raise InputError(
                tr(
                    "Column {column} of {table} needs a size above zero for {teams}.",
                    column=column,
                    table=layer,
                    teams=some(titles[row] for row in np.flatnonzero(sizes == 0)),
                )
            )
    if "file" in table.attrs and not column_named(table, *_NAME, "district", *_SIZE, *_BASE):
        required_column(table, *_NAME)  # with no header, the first team would be lost
    if sizes is None:
        reporter.info(
            tr("{table} has no column called size, so all teams get equal shares.", table=layer)
        )
    if column_named(table, *_BASE):
        warn_of_feature_ids(table, values, reporter)
    return Roster(numbers, names, sizes, _bases(territory, table, titles))


def _bases(territory: Territory, table: pd.DataFrame, titles: list[str]) -> Ints:
    bases = np.full(len(table), -1)
    if column := column_named(table, *_BASE):
        bases = units_named(territory, table, column)
    elif isinstance(table, gpd.GeoDataFrame) and table.geometry.notna().any():
        points = shapely.point_on_surface(shapes_in(table, territory.ground.crs))
        team, unit = shapely.STRtree(territory.shapes).query(points, predicate="intersects")
        np.maximum.at(bases, team, unit)
        if (outside := (bases < 0) & (shapely.get_num_coordinates(points) > 0)).any():
            raise InputError(
                tr(
                    "The base of {teams} lies outside every unit. Move it into the unit that it "
                    "should serve.",
                    teams=some(titles[row] for row in np.flatnonzero(outside)),
                )
            )
    for unit, teams in Counter(bases[bases >= 0].tolist()).items():
        if teams > 1:
            raise InputError(
                tr(
                    "{teams} have their bases in the same unit, {unit}, which can be in only one "
                    "district. Remove a base, or use smaller units.",
                    teams=some(titles[row] for row in np.flatnonzero(bases == unit)),
                    unit=territory.names[unit],
                )
            )
    return bases
