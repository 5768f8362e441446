"""The table of teams: their names, their districts' numbers, their sizes and their bases."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from ...common.labels import are_numbers, whole_number
from ...common.reporter import Reporter
from ...solvers.shared.arrays import Floats, Ints
from ..tables import fields
from ..tables.columns import (
    FTE,
    Columns,
    column_named,
    columns_like,
    holds_numbers,
    required_column,
)
from ..tables.coordinates import has_addresses
from ..tables.frames import check_rows
from ..tables.keys import Keys
from ..tables.provenance import name_of, provenance
from ..territory.projection import points_in
from ..territory.references import units_named, warn_of_feature_ids
from ..territory.territory import Territory
from .bases import bases_at

_NAME = ("name", "team", "nom", "équipe", "nombre", "equipo")
_SIZE = ("size", *FTE, "nurses", "taille", "tamaño")
BASE_COLUMNS = ("base", "unit")
# Words in the headings of a list of offices, in English, French, Spanish, Dutch and German.
_OFFICE = (
    r"names?|teams?|offices?|sites?|branch|agency|cent(er|re|ro)|nom|equipe|agence|bureau|antenne"
    r"|nombre|equipo|oficina|sede|delegacion|naam|kantoor|vestiging|locatie|standort|bue?ro|filiale"
)
_TOWN = r"base|location|town|city|ville|commune|ciudad|plaats|gemeente|ort|stadt"
_STAFF = (
    r"fte|etp|vte|staff|nurses|carers|employees|headcount|effectifs?|personn?[ae]l|infirmi\w+"
    r"|soignants|plantilla|enfermer\w+|empleados|personeel|medewerkers|verpleegk\w+|mitarbeite\w+"
    r"|pflegekrae?fte|vzae?|team size|(size|taille|tamano) (\w+ )*(team|equipe|equipo)"
)
_NOT_STAFF = r"id|code|phone|tel\w*|cost|cout|coste"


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
    size, base = _size_column(table), _base_column(table, territory)
    name = _name_column(table, base)
    number, has_points = column_named(table, "district"), _has_points(table)
    state_shares(table, reporter)
    if name != column_named(table, *_NAME):
        reporter.guess(tr("The teams are named by the column {column}.", column=name))
    if provenance(table).file and not (name or number or size or base or has_points):
        required_column(table, *_NAME)  # with no header, the first team would be lost
    columns = Columns(table, number, base)
    columns.optional(name, *_NAME)
    columns.optional(size, *_SIZE)
    if not has_points:
        columns.optional(number, "district")
        columns.optional(base, *BASE_COLUMNS)
    columns.report(reporter)
    names = fields.keys(table, name) if name else [""] * len(table)
    titles = team_titles(table, base)
    if base:
        warn_of_feature_ids(territory, table, reporter)
    elif has_points:
        bases_at(territory, table, titles, reporter)
    elif has_addresses(table):
        reporter.warn(
            tr(
                "{table} has addresses but no coordinates, so the teams have no base. No address "
                "is looked up: add the columns Latitude and Longitude.",
                table=name_of(table),
            )
        )
    numbers = _numbers(table, number, names, titles, reporter)
    return Teams(numbers, names, titles, _sizes(table, size, titles, reporter), table, base)


def state_shares(table: pd.DataFrame, reporter: Reporter) -> None:
    """Say how the teams share the work, unless a column is plainly called size."""
    if not (size := _size_column(table)):
        reporter.guess(
            tr(
                "{table} has no column called size, so all teams get equal shares.",
                table=name_of(table),
            )
        )
    elif size != column_named(table, *_SIZE):
        reporter.guess(tr("The teams share the work in proportion to {column}.", column=size))


def team_titles(table: pd.DataFrame, base: str | None = None) -> list[str]:
    """What messages call each team. The column `base` holds units, and so names no team."""
    column = _name_column(table, base)
    names = fields.texts(table, column) if column else [""] * len(table)
    return [name or tr("team {number}", number=row + 1) for row, name in enumerate(names)]


def _has_points(table: pd.DataFrame) -> bool:
    return isinstance(table, gpd.GeoDataFrame) and bool(table.geometry.notna().any())


def _name_column(table: pd.DataFrame, base: str | None) -> str | None:
    """A column with a plain name, or else one of words that tells the offices apart."""
    if named := column_named(table, *_NAME):
        return named
    for words in (_OFFICE, _TOWN):
        for column in sorted(columns_like(table, words), key=len):  # "Office" before "Office phone"
            cells = fields.texts(table, column)
            are_names = column != base and not holds_numbers(table[column])
            if are_names and len({*cells} - {""}) == len(cells):
                return column
    return None


def _base_column(table: pd.DataFrame, territory: Territory) -> str | None:
    """The column with the id of each base. Beside coordinates, one with no id names offices."""
    column = column_named(table, *BASE_COLUMNS)
    if column and provenance(table).coordinates:
        found = Keys(territory.ids).find_all(fields.texts(table, column))
        return column if (found >= 0).any() else None
    return column


def _size_column(table: pd.DataFrame) -> str | None:
    """A column with a plain name, or else one of numbers that counts an office's people."""
    others = [
        column
        for column in columns_like(table, _STAFF)
        if column not in columns_like(table, _NOT_STAFF)
        and provenance(table).coordinates  # scripts rely on equal shares for any other table
        and holds_numbers(table[column])
    ]
    return column_named(table, *_SIZE) or next(iter(others), None)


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
        return None
    sizes = fields.amounts(table, column, titles, empty=0.0)
    if not sizes.all():
        raise InputError(
            tr(
                "Column {column} of {table} needs a size above zero for {teams}. Fill it in, or "
                "delete the row.",
                column=column,
                table=name,
                teams=short_list(fields.with_rows(table, titles, sizes == 0)),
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


def office_points(teams: Teams, territory: Territory, bases: Ints) -> dict[int, shapely.Point]:
    """For each team that has a base: its own point, or else one within the base's unit."""
    if _has_points(teams.table) and not teams.base_column:
        points = points_in(teams.table, territory.projection.crs)
    else:
        points = shapely.point_on_surface(territory.shapes[bases])
    return {j: point for j, point in enumerate(points) if bases[j] >= 0}


def find_bases(teams: Teams, territory: Territory) -> Ints:
    """The unit of each team's base, by its id or its point; -1 for a team that has none."""
    table, column, titles = teams.table, teams.base_column, teams.titles
    bases = np.full(len(table), -1)
    if column:
        bases = units_named(territory, table, column)
    elif _has_points(table):
        bases = bases_at(territory, table, titles, Reporter())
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
