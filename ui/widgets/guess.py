"""First guesses at what a layer's fields hold, from their names and their first values."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from typing import Any

from qgis.core import QgsFeatureRequest, QgsVectorLayer

from ..layers.compat import is_null

Columns = dict[str, list[Any]]

MINUTES, HOURS, VISITS, PEOPLE = range(4)

_SAMPLED_ROWS = 2000
_ROW_NUMBERS = ("fid", "ogc_fid", "objectid", "gid", "cat")
_ID = r"\b(id|code?|codigo|cd|nis|ins|insee|fips|key|ags)\b|(uid|geoid|key|code)\b"
_NAME = r"\b(name|nom|nombre|naam|label|libelle)|name\b"
_DEMAND = (
    (MINUTES, r"\b(min|mins|minutes?|minutos)\b(?<!^min)|^minut"),
    (HOURS, r"\b(hours?|hrs|heures?|horas?)\b"),
    (MINUTES, r"\b(care|soins?|load|workload|charge|carga|demand[ea]?)\b"),
    (VISITS, r"visit"),
    (PEOPLE, r"pop|patient|pacient|elderly|habitant|poblacion|inwoners|bevolking"),
)
_SEXES = (r"m|male|males|men|h|hommes?|hombres?", r"f|female|females|women|w|v|femmes?|mujer(es)?")


def sampled(layer: QgsVectorLayer | None) -> Columns:
    if layer is None:
        return {}
    request = QgsFeatureRequest().setLimit(_SAMPLED_ROWS)
    request.setFlags(QgsFeatureRequest.Flag.NoGeometry)
    rows = [feature.attributes() for feature in layer.getFeatures(request)]
    return {
        name: [None if is_null(row[k]) else row[k] for row in rows]
        for k, name in enumerate(layer.fields().names())
    }


def id_field(columns: Columns) -> str | None:
    """A code that differs on every row: by its name, or else text that holds digits."""
    unique = [
        name
        for name, cells in columns.items()
        if name.lower() not in _ROW_NUMBERS
        and all(isinstance(cell, (int, str)) and cell != "" for cell in cells)
        and len(set(cells)) == len(cells)
    ]
    coded = (n for n in unique if all(isinstance(c, str) and _has_digit(c) for c in columns[n]))
    return _first(_ID, unique) or next(coded, None)


def name_field(columns: Columns) -> str | None:
    """Words that differ on most rows."""
    worded = [
        name
        for name, cells in columns.items()
        if 2 * len({c for c in cells if isinstance(c, str) and not c.isdigit()}) > len(cells)
    ]
    plain = (n for n in worded if not any(_has_digit(str(cell)) for cell in columns[n]))
    return _first(_NAME, worded) or next(plain, None)


def demand_field(columns: Columns) -> tuple[str | None, int]:
    """The field, and what it holds."""
    numeric = [n for n, cells in columns.items() if any(_has_digit(str(c)[:1]) for c in cells)]
    for holds, pattern in _DEMAND:
        if name := _first(pattern, numeric):
            return name, holds
    return None, MINUTES


def holds(field: str) -> int | None:
    return next((kind for kind, pattern in _DEMAND if _first(pattern, [field])), None)


def people_column(names: Iterable[str]) -> str | None:
    return next((n for n in names if holds(n) == PEOPLE or _words(n) == "total"), None)


def district_field(names: Iterable[str]) -> str | None:
    """The last, since a plan's own field is added after any older one."""
    return _first(r"^(district|distrito|team|equipe|equipo)\b", reversed(list(names)))


def age_bands(names: Iterable[str]) -> list[tuple[str, int | None, int]]:
    """Columns such as m_0_19 or "Women 65+": each with its sex (0, 1 or None) and first age."""
    bands = []
    for name in names:
        words = _words(name.replace("+", " plus"))
        found = re.search(r"(?<!\d)(\d\d?) (?:(?:a|to) )?(?:(\d{1,3})\b|p\b|plus|over|mas)", words)
        if found and int(found[1]) < int(found[2] or 200):
            sexes = (k for k, sex in enumerate(_SEXES) if re.search(rf"\b({sex})\b", words))
            bands.append((name, next(sexes, None), int(found[1])))
    return bands


def _first(pattern: str, names: Iterable[str]) -> str | None:
    return next((name for name in names if re.search(pattern, _words(name))), None)


def _words(name: str) -> str:
    """Lower case without accents, with a space between words and numbers."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "replace").decode()
    return " ".join(re.findall(r"[a-z]+|\d+", re.sub(r"(?<=[a-z])\?", "", plain.lower())))


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))
