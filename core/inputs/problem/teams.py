"""The table of teams: their names, their districts' numbers, their sizes and their bases."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from ...common.labels import are_numbers, whole_number
from ...common.reporter import Reporter
from ...solvers.shared.arrays import Floats, Ints
from ..tables import fields
from ..tables.columns import FTE, Columns, required_column
from ..tables.frames import check_rows
from ..tables.provenance import name_of, provenance
from ..territory.locate import units_at
from ..territory.projection import points_in
from ..territory.references import units_named, warn_of_feature_ids
from ..territory.territory import Territory

_NAME = ("name", "team", "nom", "équipe", "nombre", "equipo")
_SIZE = ("size", *FTE, "nurses", "taille", "tamaño")
_BASE = ("base", "unit")


class Teams(NamedTuple):
    """The table of teams as it was read, with one entry a team."""

    numbers: list[int]
    names: list[str]
    titles: list[str]  # for messages, also where there are no names
    sizes: Floats | None
    table: pd.DataFrame
    base_column: str | None


def read_teams(territory: Territory, table: pd.DataFrame, reporter: Reporter) -> Teams:
    """Read the teams. Their bases are found apart, as they depend on which units are split."""
    check_rows(table)
    columns = Columns(table)
    name, number, size, base = found = [
        columns.optional(None, *names) for names in (_NAME, ("district",), _SIZE, _BASE)
    ]
    if provenance(table).file and not any(found):
        required_column(table, *_NAME)  # with no header, the first team would be lost
    columns.report(reporter)
    names = fields.keys(table, name) if name else [""] * len(table)
    titles = [name or tr("team {number}", number=row + 1) for row, name in enumerate(names)]
    if base:
        warn_of_feature_ids(territory, table, reporter)
    numbers = _numbers(table, number, names, titles, reporter)
    return Teams(numbers, names, titles, _sizes(table, size, titles, reporter), table, base)


def _numbers(
    table: pd.DataFrame, column: str | None, names: list[str], titles: list[str], reporter: Reporter
) -> list[int]:
    spelled = [whole_number(name) or 0 for name in names]
    if not column:
        numbers = list(range(1, len(table) + 1))
        # Teams called 2 and 1 take those numbers, or a field's 1 could mean either.
        return spelled if set(spelled) == set(numbers) else numbers
    labels = fields.keys(table, column, titles)
    if not are_numbers(labels):
        raise InputError(
            tr(
                "Column {column} of {table} must hold numbers from 1.",
                column=column,
                table=name_of(table),
            )
        )
    numbers = [int(label) for label in labels]
    if spelled != numbers and set(spelled) == set(numbers):
        reporter.warn(
            tr(
                "The teams of {table} are named by each other's numbers. Fields are read as their "
                "names; to be sure, give them other names.",
                table=name_of(table),
            )
        )
    return numbers


def _sizes(
    table: pd.DataFrame, column: str | None, titles: list[str], reporter: Reporter
) -> Floats | None:
    name = name_of(table)
    if not column:
        reporter.guess(
            tr("{table} has no column called size, so all teams get equal shares.", table=name)
        )
        return None
    sizes = fields.amounts(table, column, titles, empty=0.0)
    if not sizes.all():
        raise InputError(
            tr(
                "Column {column} of {table} needs a size above zero for {teams}.",
                column=column,
                table=name,
                teams=short_list(titles[row] for row in np.flatnonzero(sizes == 0)),
            )
        )
    if len(sizes) > 2 and np.isclose(sizes[-1], sizes[:-1].sum()):
        reporter.warn(
            tr(
                "{team} is as large as all other teams together, and gets half of the work. If "
                "that row of {table} is a total, delete it.",
                team=titles[-1],
                table=name,
            )
        )
    return sizes


def find_bases(teams: Teams, territory: Territory) -> Ints:
    """The unit of each team's base, by its id or its point; -1 for a team that has none."""
    table, column, titles = teams.table, teams.base_column, teams.titles
    bases = np.full(len(table), -1)
    if column:
        bases = units_named(territory, table, column)
    elif isinstance(table, gpd.GeoDataFrame) and table.geometry.notna().any():
        bases, _ = units_at(territory.shapes, points_in(table, territory.projection.crs))
        if (outside := (bases < 0) & (table.geometry.count_coordinates() > 0).to_numpy()).any():
            raise InputError(
                tr(
                    "The base of {teams} lies outside every unit. Move it into the unit that it "
                    "should serve.",
                    teams=short_list(titles[row] for row in np.flatnonzero(outside)),
                )
            )
    for unit, count in Counter(bases[bases >= 0].tolist()).items():
        if count > 1:
            raise InputError(
                tr(
                    "{teams} have their bases in the same unit, {unit}, which can be in only one "
                    "district. Remove a base, or use smaller units.",
                    teams=short_list(titles[row] for row in np.flatnonzero(bases == unit)),
                    unit=territory.names[unit],
                )
            )
    return bases
