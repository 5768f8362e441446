"""Which of a workbook's sheets, or of an archive's files, is meant."""

from __future__ import annotations

from collections.abc import Callable, Collection
from contextlib import suppress

import pandas as pd

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from .keys import Keys
from .layout import NoTableError
from .provenance import amend_provenance, name_of, provenance


def sheet_named(titles: list[str], name: str, wanted: str) -> str:
    """The title that `wanted` means: by its spelling, its number from 1, or one of its words."""
    if (found := Keys(titles).find(wanted)) >= 0:
        return titles[found]
    if wanted.isdecimal() and 1 <= int(wanted) <= len(titles):
        return titles[int(wanted) - 1]
    if len(near := [title for title in titles if wanted in title.split()]) == 1:
        return near[0]  # "2021" for "Population en 2021"
    raise InputError(
        tr(
            "{table} has no sheet called {sheet}. Its sheets are {sheets}.",
            table=name,
            sheet=wanted,
            sheets=short_list(titles, most=40),
        )
    )


def first_table(
    titles: list[str], read: Callable[[str], pd.DataFrame], name: str, columns: Collection[str]
) -> pd.DataFrame:
    """The table of the likeliest sheet, where the user chose none.

    That is the first with the most of the expected `columns`. In a tie, a table beats mere notes.
    """
    best, best_merit = None, (-1, False)
    for title in titles:
        with suppress(NoTableError):
            table = read(title)
            found = int((Keys(list(table.columns)).find_all(columns) >= 0).sum())
            is_more_than_notes = len(table) > 0 and len(table.columns) > 1
            merit = (found, is_more_than_notes)
            if merit > best_merit:
                best, best_merit = table, merit
            if merit == (len(columns), True):
                break
    if best is None:
        raise NoTableError(name)
    if len(titles) > 1:
        note = tr(
            "No sheet was chosen, so {table} was read. The file has {sheets}.",
            table=name_of(best),
            sheets=short_list(titles),
        )
        amend_provenance(best, notes=[note, *provenance(best).notes])
    return best
