"""First guesses at what a layer's fields hold, from their names and their first values."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from datetime import date
from enum import IntEnum
from typing import Any, NamedTuple

from qgis.core import QgsFeatureRequest, QgsVectorLayer

from ..layers.compat import is_null

Columns = dict[str, list[Any]]


class Holds(IntEnum):
    """What a field of demand counts. The numbers are the wizard's stored options of HOLDS."""

    MINUTES = 0
    HOURS = 1
    VISITS = 2
    PEOPLE = 3


class AgeBand(NamedTuple):
    """A column of people of some ages. `sex` is 0 for men, 1 for women and None for both."""

    column: str
    sex: int | None
    first_age: int


_SAMPLED_ROWS = 2000  # few enough to read while the user waits
_ROW_NUMBERS = ("fid", "ogc_fid", "objectid", "gid", "cat")
_ID = r"\b(id|code?|codigo|cd|nis|ins|insee|fips|key|ags)\b|(uid|geoid|key|code)\b"
_NAME = r"\b(name|nom|nombre|naam|label|libelle)|name\b"
_PLAN = (
    r"\b(district|distrito|team|equipe|equipo|sector|secteur|zon[ea]|territory|antenne|agence"
    r"|branch|office|wijk|bezirk|current|today|actu[ae]l)\b"
)
# The most exact sign first.
_DEMAND = (
    (Holds.MINUTES, r"\b(min|mins|minutes?|minutos)\b(?<!^min)|^minut"),
    (Holds.HOURS, r"\b(hours?|hrs|heures?|horas?)\b"),
    (Holds.MINUTES, r"\b(care|soins?|load|workload|charge|carga|demand[ea]?)\b"),
    (Holds.VISITS, r"visit"),
    (Holds.PEOPLE, r"pop|patient|pacient|elderly|habitant|poblacion|inwoners|bevolking"),
)
_TOTALS = ("total", "totaal", "totale", "ensemble", "insgesamt", "gesamt")
_SEXES = (r"m|male|males|men|h|hommes?|hombres?", r"f|female|females|women|w|v|femmes?|mujer(es)?")


def sampled(layer: QgsVectorLayer | None) -> Columns:
    """The first cells of each field, with None for an empty one."""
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
    """The field with a code that differs on every row: by its name, or else text with digits."""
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
    """The field with words that differ on most rows."""
    worded = [
        name
        for name, cells in columns.items()
        if 2 * len({c for c in cells if isinstance(c, str) and not c.isdigit()}) > len(cells)
    ]
    plain = (n for n in worded if not any(_has_digit(str(cell)) for cell in columns[n]))
    return _first(_NAME, worded) or next(plain, None)


def demand_field(columns: Columns) -> tuple[str | None, Holds]:
    """The field of numbers that says most exactly how much care is needed, and what it holds."""
    numeric = _numeric(columns)
    for holds, pattern in _DEMAND:
        if name := _first(pattern, numeric):
            return name, holds
    return None, Holds.MINUTES


def holds(field: str) -> Holds | None:
    """What a field counts, if its name says."""
    return next((kind for kind, pattern in _DEMAND if _first(pattern, [field])), None)


def people_column(names: Iterable[str]) -> str | None:
    """The first column whose name says that it counts people, or else the year nearest to this."""
    names = list(names)
    named = (n for n in names if holds(n) == Holds.PEOPLE or _words(n) in _TOTALS)
    years = (n for n in names if re.fullmatch(r"(19|20)\d\d", n.strip()))
    now = date.today().year
    return next(named, None) or min(years, key=lambda year: abs(int(year) - now), default=None)


def district_field(names: Iterable[str]) -> str | None:
    """The last field that is named as a district, since a plan's own comes after any older one."""
    return _first(r"^(district|distrito|team|equipe|equipo)\b", reversed(list(names)))


def plan_field(columns: Columns) -> str | None:
    """The field that puts the units in groups: by its name, or else the text with fewest values."""
    counts = {name: len(set(cells) - {None, ""}) for name, cells in columns.items()}
    grouping = [
        n
        for n, count in counts.items()
        if 1 < count < len(columns[n]) and not _is_amount(n, columns)
    ]
    worded = (
        name
        for name in grouping
        if 2 * counts[name] <= len(columns[name])
        and all(isinstance(cell, str) for cell in columns[name] if cell is not None)
    )
    return (
        district_field(grouping)
        or _first(_PLAN, grouping)
        or min(worded, key=counts.__getitem__, default=None)
    )


def visits_field(columns: Columns) -> str | None:
    """The first field of numbers that counts visits."""
    return next((name for name in _numeric(columns) if holds(name) == Holds.VISITS), None)


def age_bands(names: Iterable[str]) -> list[AgeBand]:
    """The columns with names such as m_0_19 or "Women 65+"."""
    bands = []
    for name in names:
        words = _words(name.replace("+", " plus"))
        found = re.search(r"(?<!\d)(\d\d?) (?:(?:a|to) )?(?:(\d{1,3})\b|p\b|plus|over|mas)", words)
        if found and int(found[1]) < int(found[2] or 200):
            sexes = (k for k, sex in enumerate(_SEXES) if re.search(rf"\b({sex})\b", words))
            bands.append(AgeBand(name, next(sexes, None), int(found[1])))
    return bands


def _is_amount(name: str, columns: Columns) -> bool:
    return holds(name) is not None and bool(_numeric({name: columns[name]}))


def _numeric(columns: Columns) -> list[str]:
    return [n for n, cells in columns.items() if any(_has_digit(str(c)[:1]) for c in cells)]


def _first(pattern: str, names: Iterable[str]) -> str | None:
    return next((name for name in names if re.search(pattern, _words(name))), None)


def _words(name: str) -> str:
    """Lower case without accents, with a space between words and numbers."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "replace").decode()
    return " ".join(re.findall(r"[a-z]+|\d+", re.sub(r"(?<=[a-z])\?", "", plain.lower())))


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))
