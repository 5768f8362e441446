"""Coordinates as people write them in a cell: 50.63, 50°37'48"N, "50,63; 5,57" or POINT (5 50)."""

from __future__ import annotations

import math
import re
from typing import Any, Literal, NamedTuple

from .cells import text_of

_SAME_MARKS = str.maketrans("−–º˚′’‘´″”“\xa0\u202f．，", "--°°''''\"\"\"  .,")
_NUMBER = r"\d+(?:[.,]\d+)?"
# O is west in French and Spanish, and east in Dutch and German: see `Angle.side`.
_SIDE = r"[NSEWO]"
_SIDES_IN_FULL = {
    "N": re.compile(r"NORTH|NORTE|NOO?RD|NB"),
    "S": re.compile(r"SOUTH|S[UÜ]D|SUR|ZUID|ZB?"),
    "W": re.compile(r"WEST|OUEST|OESTE|WL"),
    "E": re.compile(r"EAST|ESTE?|OO?ST|OL"),
}
_ANGLE = re.compile(
    rf"(?P<before>{_SIDE})? ?(?P<sign>[+-])? ?(?P<degrees>{_NUMBER}|[.,]\d+)"
    rf"(?:(?: ?[°:] ?| )(?P<minutes>{_NUMBER})(?:(?: ?[':] ?| )(?P<seconds>{_NUMBER}))?)?"
    rf" ?(?:°|''|'|\")? ?(?P<after>{_SIDE})?"
)
_POINT = re.compile(r"(?:SRID=\d+;)?(?:MULTI)?POINT ?Z?M? ?\(+ ?(\S+) ([^\s)]+)[^,]*\)")
_LONGEST_PAIR = 100  # characters
_GAPS = (r" ?[;/|] ?", ", ", " ", ",")  # between two coordinates, the surest first


class Angle(NamedTuple):
    """A coordinate, with the letter for its side of the globe, or "".

    S and W have made it negative already. O has not, as it depends on the language.
    """

    value: float
    side: str

    @property
    def axis(self) -> Literal["x", "y"] | None:
        """Whether its letter makes it a longitude or a latitude."""
        return None if not self.side else "y" if self.side in "NS" else "x"


NO_ANGLE = Angle(math.nan, "")


class Pair(NamedTuple):
    """Two coordinates in the order of their cell. In well-known text (WKT), x is the first."""

    first: Angle
    second: Angle
    is_wkt: bool = False


def angle_in(cell: Any) -> Angle:
    """The coordinate in a cell, in which a point or a comma always marks decimals."""
    try:
        return Angle(float(cell), "")
    except (TypeError, ValueError):
        return _angle(_tidied(cell))


def pair_in(cell: Any) -> Pair | None:
    """The two coordinates in a cell, if it can be parted in only one way."""
    text = _tidied(cell)
    if len(text) > _LONGEST_PAIR:
        return None
    if point := _POINT.fullmatch(text):
        return Pair(angle_in(point[1]), angle_in(point[2]), is_wkt=True)
    text = text.strip("()[] ")
    for gap in _GAPS:
        halves = ((text[: cut.start()], text[cut.end() :]) for cut in re.finditer(gap, text))
        pairs = {Pair(_angle(a), _angle(b)) for a, b in halves if _is_exact(a) and _is_exact(b)}
        if len(pairs := {pair for pair in pairs if _belong_together(pair)}) == 1:
            return pairs.pop()
    return None


def _tidied(cell: Any) -> str:
    text = " ".join(text_of(cell).translate(_SAME_MARKS).upper().split())
    for letter, word in _SIDES_IN_FULL.items():
        text = word.sub(letter, text)
    return text


def _angle(text: str) -> Angle:
    found = _ANGLE.fullmatch(text.strip())
    if not found or (found["before"] and found["after"]):
        return NO_ANGLE
    written = [found[part] for part in ("degrees", "minutes", "seconds") if found[part]]
    parts = [float(part.replace(",", ".")) for part in written]
    if any(part > 60 for part in parts[1:]) or not all(map(str.isdigit, written[:-1])):
        return NO_ANGLE
    side = found["before"] or found["after"] or ""
    sign = -1 if found["sign"] == "-" or side in ("S", "W") else 1
    return Angle(sign * sum(part / 60**k for k, part in enumerate(parts)), side)


def _is_exact(text: str) -> bool:
    """Whether it is more than a small whole number, as the halves of "50,63" or "12/3" are."""
    return bool(re.search(r"\d[.,]\d|\d ?°|\d:.*[A-Z]|\d \d.*[A-Z]|[A-Z].*\d \d|\d{5}", text))


def _belong_together(pair: Pair) -> bool:
    one, other = pair.first, pair.second
    both_or_neither = one.axis is other.axis is None or {one.axis, other.axis} == {"x", "y"}
    return math.isfinite(one.value + other.value) and both_or_neither
