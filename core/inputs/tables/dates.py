"""Dates written as text, in the orders and languages that people use."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from .keys import folded

# English, French, Spanish, Dutch and German.
_MONTHS = (
    "january janvier enero januari januar",
    "february fevrier febrero februari februar",
    "march mars marzo maart mrt marz",
    "april avril abril",
    "may mai mayo mei",
    "june juin junio juni",
    "july juillet julio juli",
    "august aout agosto augustus",
    "september septembre septiembre",
    "october octobre octubre oktober",
    "november novembre noviembre",
    "december decembre diciembre dezember",
)
_TIME = re.compile(r"(?<=\d)(T|,?\s+)\d\d?:\d\d.*")
_SERIAL = re.compile(r"([2-7]\d{4})([.,]\d*)?")  # a spreadsheet's count of days, 1954 to 2119
_SERIAL_ZERO = date(1899, 12, 30)
_PIVOT_YEAR = 69  # as in POSIX, 68 is 2068 and 69 is 1969


class Dates(NamedTuple):
    """A column read as dates. `values` is None for a cell that is empty, `ambiguous` or no date."""

    values: list[date | None]
    ambiguous: list[bool]


def parse_dates(texts: Sequence[str]) -> Dates:
    """Read one column as dates. 01/02/2024 follows the order that the other cells show."""
    readings = {text: _readings(text) for text in set(texts)}
    # A cell with only one reading shows the order: 0 for the day first, 1 for the month.
    orders = {1 - both.index(None) for both in readings.values() if both.count(None) == 1}
    order = orders.pop() if len(orders) == 1 else None
    dates = Dates([], [])
    for text in texts:
        first, second = both = readings[text]
        twofold = bool(first and second and first != second)
        dates.ambiguous.append(twofold and order is None)
        dates.values.append(
            (None if order is None else both[order]) if twofold else first or second
        )
    return dates


def _readings(text: str) -> tuple[date | None, date | None]:
    """The date if the day comes first, and if the month does."""
    if serial := _SERIAL.fullmatch(text):
        day = _SERIAL_ZERO + timedelta(int(serial[1]))
        return day, day
    text = _TIME.sub("", text)
    parts = re.findall(r"\d+", re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", text))
    months = [month for word in re.findall(r"[^\W\d_]{3,}", text) if (month := _month(word))]
    if months and len(parts) == 2:  # the last word, as "mar." before it is a Tuesday
        number, year = parts[::-1] if len(parts[0]) == 4 else parts
        return (_date(year, str(months.pop()), number),) * 2
    if len(parts) != 3:
        return None, None
    if len(parts[0]) == 4:
        return (_date(*parts),) * 2
    day_first = _date(*parts[::-1])
    # Nobody who puts the month first writes dots.
    return day_first, day_first if "." in text else _date(parts[2], parts[0], parts[1])


def _month(word: str) -> int | None:
    """The number of the one month whose name begins with this word, in any of the languages."""
    start = f" {folded(word)}"
    fitting = [number for number, names in enumerate(_MONTHS, 1) if start in f" {names}"]
    return fitting[0] if len(fitting) == 1 else None


def _date(year: str, month: str, day: str) -> date | None:
    if len(year) not in (2, 4):
        return None
    century = 0 if len(year) == 4 else 2000 if int(year) < _PIVOT_YEAR else 1900
    try:
        return date(century + int(year), int(month), int(day))
    except (ValueError, OverflowError):
        return None
