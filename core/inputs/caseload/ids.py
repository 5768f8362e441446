"""The ids in the tables of nurses and patients: their order, and lists of them in one cell."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable

import numpy as np

from ...common.errors import InputError
from ...common.i18n import short_list, tr
from ...solvers.shared.arrays import Bools, Ints
from ..tables import fields
from ..tables.keys import Keys

_MOST_NAMED = 20  # rows in one message


def natural_order(ids: list[str]) -> Ints:
    """The positions of the ids once sorted, with N2 before N10.

    `labels.in_order` will not do: it merges labels that differ in letter case, and sorts N1 before
    N-1. Another order would give a seed another assignment.
    """

    def key(row: int) -> tuple[str, str]:
        return re.sub(r"\d+", lambda digits: digits[0].zfill(20), ids[row].casefold()), ids[row]

    return np.array(sorted(range(len(ids)), key=key))


def looked_up(
    known: list[str],
    cells: list[str],
    ids: list[str],
    field: str,
    *,
    optional: bool = False,
    first_is: Callable[[str], str] = fields.quoted_first,
) -> Ints:
    """The position in `known` of each row's cell; -1 for an empty one, if that is allowed."""
    found = Keys(known).find_all(cells)
    if wrong := [k for k in np.flatnonzero(found < 0) if cells[k] or not optional]:
        raise InputError(
            tr(
                "{field} is unknown for {rows}. It must be one of {known}.",
                field=field,
                rows=short_list(dict.fromkeys(ids[row] for row in wrong), most=_MOST_NAMED)
                + first_is(cells[wrong[0]]),
                known=short_list(known, most=8),
            )
        )
    return found


def mostly_in(cells: list[str], known: list[str]) -> bool:
    """Whether over half of the cells name something known. An empty one names nothing."""
    keys = Keys(list(dict.fromkeys(filter(None, known))))
    return bool(2 * (keys.find_all(cells) >= 0).sum() > len(cells))


def named(ids: list[str], rows: Bools) -> str:
    """The ids of some rows, as a short list for a message."""
    return short_list((ids[row] for row in np.flatnonzero(rows)), most=_MOST_NAMED)


def join_ids(ids: Iterable[str]) -> str:
    """Ids as a list for one cell, which `split_ids` reads back."""
    ids = list(ids)
    return ("; " if any(re.search(r"[\s,]", key) for key in ids) else " ").join(ids)


def split_ids(cell: str, known: Keys) -> list[str]:
    """The keys in a cell. It is not cut at a space or a comma that is part of a key."""
    for separator in (r"[;|\n]", r"[,+]", r"\s"):
        # Loose matching alone would take the list "A B" for the key "AB".
        if len(parts := [p.strip() for p in re.split(separator, cell) if p.strip()]) < 2:
            continue
        if known.find(cell) >= 0 and (known.find_all(parts) < 0).any():
            break
        return [key for part in parts for key in split_ids(part, known)]
    return [key] if (key := cell.strip(" ;|,+")) else []
