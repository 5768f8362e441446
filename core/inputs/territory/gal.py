"""GAL files, in which GeoDa and PySAL keep neighbours.

A header comes first, then for each unit its id, a count, and that many ids.
"""

from __future__ import annotations

from itertools import islice
from pathlib import Path

import numpy as np

from ...common.errors import InputError
from ...common.i18n import short_list, tr, trn
from ...solvers.shared.arrays import Ints
from ...solvers.shared.graphs import adjacency
from ..tables.keys import Keys
from ..tables.provenance import name_of
from .links import pairs_of
from .territory import Territory


def gal_text(territory: Territory) -> str:
    """The territory's links as a GAL file, with the units in the order of the layer's rows."""
    ids = [_word(key) for key in territory.ids]
    if len(set(ids)) < len(ids):
        raise InputError(
            tr("Some ids differ only in spaces, which GAL cannot hold. Choose another id field.")
        )
    graph = adjacency(len(ids), pairs_of(territory.links))
    neighbours = np.split(graph.indices, graph.indptr[1:-1])
    layer = _word(name_of(territory.layer)) or "units"
    lines = [f"0 {len(ids)} {layer} {_word(territory.id_field or 'fid')}"]
    for unit in np.argsort(territory.rows):
        lines.append(f"{ids[unit]} {len(neighbours[unit])}")
        lines.append(" ".join(ids[other] for other in neighbours[unit]))
    return "\n".join(lines) + "\n"


def read_gal(path: Path, territory: Territory) -> Ints:
    """The pairs of units that a GAL file links.

    A file that names no id field may number the rows instead, from 0 or 1.
    """
    header, neighbours = _parsed(path)
    keys = list(dict.fromkeys([*neighbours, *(key for row in neighbours.values() for key in row)]))
    units = Keys([_word(key) for key in territory.ids]).find_all(keys)
    if (units < 0).any() and len(header) == 1:
        for first in (0, 1):
            if set(keys) == {str(first + row) for row in range(len(territory))}:
                units = np.argsort(territory.rows)[[int(key) - first for key in keys]]
    if (units < 0).any():
        raise InputError(
            tr(
                "{path} names {keys}, which no unit has as its id. Unit ids look like {example}; "
                "check the id field.",
                path=path,
                keys=short_list(keys[place] for place in np.flatnonzero(units < 0)),
                example=territory.ids[0],
            )
        )
    unit = dict(zip(keys, units.tolist(), strict=True))
    pairs = [(unit[key], unit[other]) for key, row in neighbours.items() for other in row]
    return np.array(pairs, dtype=np.int64).reshape(-1, 2)


def _parsed(path: Path) -> tuple[list[str], dict[str, list[str]]]:
    """The words of the header, and the neighbours of each id."""
    try:
        data = path.read_bytes()
    except OSError as error:
        why = error.strerror
        raise InputError(tr("{path} cannot be read: {why}", path=path, why=why)) from error
    try:
        text = data.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
    first, *rest = text.strip().splitlines() or [""]
    header, words = first.split(), iter(" ".join(rest).split())
    neighbours = {}
    for key in words:
        count = next(words, "")
        neighbours[key] = list(islice(words, int(count[:9]))) if count.isdecimal() else []
        if not count.isdecimal() or len(neighbours[key]) != int(count[:9]):
            raise InputError(
                tr(
                    "{path} is not a whole GAL file: {key} must be followed by a number, and that "
                    "many neighbours.",
                    path=path,
                    key=key[:40],
                )
            )
    if str(len(neighbours)) not in header[:2] or not neighbours:
        raise InputError(
            trn(
                "{path} is not a whole GAL file: it lists {count:,} unit, which is not the number "
                "in its first line.",
                "{path} is not a whole GAL file: it lists {count:,} units, which is not the number "
                "in its first line.",
                len(neighbours),
                path=path,
            )
        )
    return header, neighbours


def _word(text: str) -> str:
    """A text as one word, since spaces separate the entries of a GAL file."""
    return "_".join(text.split())
