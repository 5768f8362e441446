"""A district's units as lines, and those lines in columns. No unit is ever left out."""

from __future__ import annotations

import math
import re
import unicodedata
from typing import NamedTuple

from ...core.common.i18n import tr, trn
from .lettering import Type
from .plan import Place

COLUMNS = 3

_FEWEST_ROWS = 5  # in a column, before the next is begun
_INDENT = "\N{NO-BREAK SPACE}" * 4


class Line(NamedTuple):
    """A line of a list. `head` goes above it if it begins a column, to say whose it is."""

    text: str
    head: tuple[str, ...] = ()


def lines_of(places: list[Place], letters: Type, width: float) -> list[Line]:
    """Units in alphabetical order, with the tracts of a split one beneath it."""
    blocks: list[tuple[str, str, list[str]]] = []  # a title, its heading and the lines beneath
    whole: dict[str, list[Place]] = {}
    for place in places:
        if place.is_part:
            heading = trn(
                "{unit}: {count} tract of {all}",
                "{unit}: {count} tracts of {all}",
                len(place.tracts),
                unit=_told_apart(place),
                all=place.pieces,
            )
            blocks.append((place.title, heading, _tracts(place, letters, width)))
        else:
            whole.setdefault(place.name, []).append(place)
    codes = [place.code for place in whole.pop("", [])]
    for name, (first, *others) in whole.items():
        if others:  # such as the tracts of a borough
            heading = trn(
                "{name}: {count} unit", "{name}: {count} units", len(others) + 1, name=name
            )
            own = [place.code for place in (first, *others)]
            blocks.append((name, heading, _run_on(own, letters, width, _INDENT)))
        else:
            blocks.append((name, _told_apart(first), []))
    lines: list[Line] = []
    for title, heading, beneath in sorted(blocks, key=lambda block: _alphabetical(block[0])):
        lines += map(Line, letters.wrapped(heading, width, _INDENT))
        head = (
            letters.wrapped(tr("{list}, continued", list=title), width, _INDENT) if beneath else []
        )
        lines += (Line(text, tuple(head)) for text in beneath)
    lines += map(Line, _run_on(codes, letters, width, ""))
    if count := codes.count(""):
        text = trn(
            "{count} unit has no name: see the map.",
            "{count} units have no name: see the map.",
            count,
        )
        lines += map(Line, letters.wrapped(text, width))
    return lines


def in_pages(lines: list[Line], first: int, further: int) -> list[list[str]]:
    """The text of each column of each page, given the rows on the first page and on the others."""
    pages: list[list[str]] = []
    while lines or not pages:
        most = further if pages else first
        for rows in range(min(max(math.ceil(len(lines) / COLUMNS), _FEWEST_ROWS), most), most + 1):
            columns, rest = _columns(lines, rows)
            if not rest:  # the last page's columns are of about one length
                break
        pages.append(columns)
        lines = rest
    return pages


def _columns(lines: list[Line], rows: int) -> tuple[list[str], list[Line]]:
    columns = []
    for _ in range(COLUMNS):
        head = list(lines[0].head) if lines and len(lines[0].head) < rows else []
        taken = rows - len(head)
        columns.append("\n".join(head + [line.text for line in lines[:taken]]))
        lines = lines[taken:]
    return columns, lines


def _tracts(place: Place, letters: Type, width: float) -> list[str]:
    names = (_with_code(tract.name, tract.code) for tract in place.tracts if tract.name)
    lines = [
        line
        for name in sorted(names, key=_alphabetical)
        for line in letters.wrapped(_INDENT + name, width, 2 * _INDENT)
    ]
    codes = [tract.code for tract in place.tracts if not tract.name]
    return lines + _run_on(codes, letters, width, _INDENT)


def _run_on(codes: list[str], letters: Type, width: float, indent: str) -> list[str]:
    """Codes are short, so several share a line."""
    lines: list[str] = []
    is_padded = len(set(map(len, codes))) == 1
    for code in sorted(filter(None, codes), key=None if is_padded else _alphabetical):
        if lines and letters.width(longer := f"{lines[-1]}, {code}") <= width:
            lines[-1] = longer
        else:
            lines += letters.wrapped(indent + code, width, indent + _INDENT)
    return lines


def _told_apart(place: Place) -> str:
    return place.title if place.is_alone else _with_code(place.name, place.code)


def _with_code(name: str, code: str) -> str:
    return f"{name} ({code})" if name and code and name != code else name or code


def _alphabetical(text: str) -> list[str]:
    """Without regard to accents or letter case, and with 2 before 10."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return [part.zfill(20) if part.isdecimal() else part for part in re.split(r"(\d+)", plain)]
