"""What becomes of a split unit's fields, so that none adds up to more than the unit had."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely

from ..common.i18n import short_list, tr
from ..common.names import words_of
from ..inputs.problem.case import Case
from ..inputs.tables.frames import own_columns
from ..interface.results import Column, OutputLayer
from ..solvers.shared.arrays import Floats, Ints

# Words in a field's name, in English, French, Spanish, Dutch and German.
_NO_COUNT = re.compile(
    r"pct|perc|pourc|porc|dens|dicht|\b(share|part|prop\w*|rate|ratio|taux|tasa|per|par|por|"
    r"mean|avg|average|moy\w*|prom\w*|media\w*|index|indice|rank|rang|growth|change|"
    r"code?|codigo|id|no|nr|area|surf\w*|superf\w*|km)\b"
)
_COUNT = re.compile(
    r"\b((tot|total)?(pop|pob)(ulation|lacion|tot|total)?|(in)?hab(itants?|itantes)?|inwoners|"
    r"bevolking|einwohner|people|persons?|person[an]e?s|residents?|households?|menages|hogares|"
    r"patients?|pacientes|clients?|visit[ae]?s?|care|soins)\b"
)
# A field of any other name is a count if it grows in step with the care, over enough units.
_FEWEST_UNITS, _LEAST_CORRELATION, _SLOPES = 8, 0.85, (0.6, 1.5)


class _Numbers(NamedTuple):
    """The layer's numeric fields that the run does not read: the counts, and all others."""

    counts: dict[str, Floats]
    others: list[str]


def with_tracts(layer: OutputLayer, case: Case, order: Ints) -> OutputLayer:
    """The units' layer, where each tract has its own ground, code and share of what is counted."""
    territory, numbers = case.territory, _numbers(case)
    split = territory.is_tract[order]

    def for_tracts(cells: list[Any]) -> list[Any]:
        return [cells[unit] if territory.is_tract[unit] else None for unit in order]

    columns = [
        Column("unit_id", "text", tr("Unit or tract"), [territory.ids[unit] for unit in order]),
        Column("split", "int", tr("Part of a split unit (1 = yes)"), split.astype(int).tolist()),
        Column(
            "share", "float", tr("Share of its unit's demand"), territory.shares[order].tolist()
        ),
    ]
    parts = [territory.parts.get(unit) for unit in order]
    labels = [
        Column("tract_id", "text", tr("Tract code"), [(p and p.code) or None for p in parts]),
        Column("tract_name", "text", tr("Tract name"), [(p and p.name) or None for p in parts]),
    ]
    shares = {name: territory.amounts(name, empty=0.0).tolist() for name in territory.shared_out}
    shares |= {name: _shared(case, by_row) for name, by_row in numbers.counts.items()}
    return replace(
        layer,
        columns=[*layer.columns, *columns, *(each for each in labels if any(each.values))],
        geometry="MultiPolygon",
        shapes=shapely.to_wkb(territory.shapes[order], hex=True).tolist(),
        replaced={name: for_tracts(cells) for name, cells in shares.items()},
        given_once=numbers.others,
    )


def sharing_in_words(case: Case) -> list[str]:
    """What the log says of the split units' fields."""
    numbers, sentences = _numbers(case), []
    if shared := [*case.territory.shared_out, *numbers.counts]:
        text = tr(
            "These fields of a split unit are taken for counts, and shared out among its tracts "
            "like its demand: {fields}.",
            fields=short_list(shared, most=30),
        )
        sentences.append(text)
    if numbers.others:
        text = tr(
            "These may be rates, years or codes, so they stay on its heaviest tract and are empty "
            "on the others: {fields}.",
            fields=short_list(numbers.others, most=30),
        )
        sentences.append(text)
    return sentences


def _numbers(case: Case) -> _Numbers:
    territory, found = case.territory, _Numbers({}, [])
    care = np.bincount(territory.rows, case.problem.units.care_min).astype(float)
    read = {name.lower() for name in ("fid", *territory.shared_out, *territory.repeated)}
    for name in own_columns(territory.layer):
        cells = territory.layer[name]
        kind = pd.api.types.infer_dtype(cells, skipna=True)
        if str(name).lower() in read or kind not in ("integer", "floating", "mixed-integer-float"):
            continue
        by_row = pd.to_numeric(cells).to_numpy(float, na_value=np.nan)
        if _is_count(str(name), by_row, care):
            found.counts[name] = by_row
        else:
            found.others.append(name)
    return found


def _is_count(name: str, by_row: Floats, care: Floats) -> bool:
    words, known = words_of(name.replace("%", " pct ")), by_row[~np.isnan(by_row)]
    are_fractions = ((known > 0) & (known < 1)).any() and (known <= 1).all()
    if _NO_COUNT.search(words) or are_fractions or not ((known >= 0) & (known < 2**53)).all():
        return False
    if _COUNT.search(words):
        return True
    both = (by_row > 0) & (care > 0)
    x, y = np.log(care[both]), np.log(by_row[both])
    if len(x) < _FEWEST_UNITS or np.ptp(x) == 0 or np.ptp(y) == 0:
        return False
    correlation = np.corrcoef(x, y)[0, 1]
    slope = correlation * y.std() / x.std()
    return bool(correlation >= _LEAST_CORRELATION and _SLOPES[0] <= slope <= _SLOPES[1])


def _shared(case: Case, by_row: Floats) -> list[float | None]:
    """Each unit's part of its row's count. Whole numbers stay whole, by the largest remainders."""
    rows, known = case.territory.rows, ~np.isnan(by_row)
    exact = np.where(known, by_row, 0)[rows] * case.territory.shares
    cells = exact.tolist()
    if (by_row[known] % 1 == 0).all():
        whole = np.floor(exact)
        left = np.where(known, by_row, 0) - np.bincount(rows, whole)
        order = np.lexsort([whole - exact, rows])
        rank = np.arange(len(rows)) - np.searchsorted(rows[order], rows[order])
        whole[order] += rank < left[rows[order]]
        cells = whole.astype(np.int64).tolist()
    return [cell if known[row] else None for cell, row in zip(cells, rows, strict=True)]
